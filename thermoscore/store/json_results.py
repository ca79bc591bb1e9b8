"""The formats of scores.json and campaign.json."""

from thermoscore.results.campaign import Campaign
from thermoscore.results.event import Result
from thermoscore.store.versions import JsonFormat

SCORES = JsonFormat("a scores.json of thermoscore", Result, version=1)
CAMPAIGN = JsonFormat("a campaign.json of thermoscore", Campaign, version=1)
