from thermoscore.scoring.ranking import ranks


def test_losses_that_differ_by_rounding_share_a_rank_and_keep_their_order():
    found = ranks({"worst": 0.4, "sum": 0.1 + 0.2, "literal": 0.3, "best": 0.299})
    assert list(found.items()) == [("best", 1), ("sum", 2), ("literal", 2), ("worst", 4)]
