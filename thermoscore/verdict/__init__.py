"""Which model is best: the questions, their answers for an event and for a campaign, and the answers in words."""
