"""The gate's warnings: what it did not check, and what besides the models differs between the two sides."""

from pathlib import Path

from thermoscore.catalog.added_models import PERSISTENCE
from thermoscore.gate.like_for_like import ModelPair
from thermoscore.gate.model_scores import ModelCase, ModelScores, ScoreKey
from thermoscore.gate.rules import Rules, regression_rules
from thermoscore.gate.sides import GateInput
from thermoscore.results.provenance import Provenance

_MOST_NAMED = 5


def baseline_notes(baseline: GateInput, checked_events: set[str]) -> list[str]:
    """Say which of the baseline's results are not current, whether they are checked, and which events have none."""
    notes = []
    for event, place in baseline.dropped.items():
        if event in checked_events:
            notes.append(
                f"{place} is checked, although its campaign no longer has it. To stop that, delete the folder."
            )
        else:
            notes.append(f"{place} is not checked: its campaign was run again without it.")
    with_scores = {case.event for case in baseline.scores}
    for event in baseline.failures:
        if event in with_scores:
            notes.append(f"The baseline's result of {event} is from before a run of that event that failed.")
    if unchecked := [event for event in baseline.failures if event not in checked_events]:
        notes.append(f"Not checked, as the baseline has no scores of them: {', '.join(unchecked)}.")
    return notes


def idle_rule_notes(baseline: dict[ModelCase, ModelScores], rules: Rules, path: Path) -> list[str]:
    """Name the user's rules that could match a score, but match none of this baseline's."""
    if rules.rules == regression_rules().rules:
        return []
    idle = []
    for rule in rules.rules:
        for scope in rule.scopes:
            key = ScoreKey(rule.protocol, scope, rule.metric)
            found = [scores.own_score(key) for scores in baseline.values()]
            if not any(score and score.value is not None for score in found):
                idle.append(" ".join(key))
    if not idle:
        return []
    return [f"{path}: the baseline has no such scores, so these rules checked nothing: {'; '.join(idle)}."]


def sample_notes(pairs: dict[ModelCase, ModelPair]) -> list[str]:
    """Say where the checked values are not those of scores.csv, and where the samples may differ unseen."""
    rescored = [case for case, pair in pairs.items() if pair.was_rescored]
    unseen = [case for case, pair in pairs.items() if pair.may_differ_unseen]
    cut = []
    for case, pair in pairs.items():
        is_moved = any(side.own != side.written for side in (pair.baseline, pair.candidate))
        # Persistence shares its issue times with every model, so it is nearly always moved.
        if is_moved and case not in rescored + unseen and case.model != PERSISTENCE:
            cut.append(case)
    notes = []
    if rescored:
        notes.append(
            f"The two sides have other samples, and were scored again on those they share: {_named(rescored)}."
        )
    if storms := [case for case, pair in pairs.items() if pair.storm_was_rescored]:
        notes.append(
            "The two sides chose other orbits as the storm, so its response was scored again from the baseline's quiet "
            f"interval: {_named(storms)}."
        )
    if cut:
        notes.append(
            "Another model's gaps move the values in scores.csv, so these were checked on their own samples: "
            f"{_named(cut)}."
        )
    if unseen:
        notes.append(
            "Some samples are missing, and a bare CSV file or a result of an earlier release does not say which. "
            "These may have been scored on other samples, or not on all of theirs, so compare new result folders: "
            f"{_named(unseen)}."
        )
    return notes


def provenance_notes(pairs: dict[ModelCase, ModelPair]) -> list[str]:
    """Say where the two sides had different observations or drivers."""
    notes = []
    for case, pair in pairs.items():
        old, new = pair.baseline.source, pair.candidate.source
        if old and new:
            notes += _differences(case.event, old.result.provenance, new.result.provenance)
        else:
            notes.append(
                "A CSV file has no provenance, so it is not known whether the observations and drivers are the same."
            )
    return list(dict.fromkeys(notes))


def _differences(event: str, old: Provenance, new: Provenance) -> list[str]:
    notes = []
    observations = {record.satellite: record for record in old.observations}
    for record in new.observations:
        before = observations.get(record.satellite, record)
        if before.digest != record.digest:
            notes.append(
                f"{event}, {record.satellite}: scored on different observations ({before.samples:,} samples, "
                f"{before.description}; against {record.samples:,}, {record.description})."
            )
    if old.set_release and new.set_release and old.set_release != new.set_release:
        notes.append(
            f"{event}: the baseline used release {old.set_release} of SET's indices and the candidate "
            f"{new.set_release}. SET's revisions move JB2008's mean O/C by up to 39%."
        )
    drivers = {use.table: use.digest for use in old.drivers}
    for use in new.drivers:
        if drivers.get(use.table, use.digest) != use.digest:
            notes.append(f"{event}: scored with different drivers ({use.table}).")
    return notes


def _named(cases: list[ModelCase]) -> str:
    names = [f"{case.model} on {case.satellite} in {case.event}" for case in cases[:_MOST_NAMED]]
    if len(cases) > _MOST_NAMED:
        names.append(f"and {len(cases) - _MOST_NAMED:,} more")
    return "; ".join(names)
