"""The regression gate: a candidate's scores against a baseline's."""

from dataclasses import replace
from pathlib import Path

from thermoscore.catalog import configs
from thermoscore.core.errors import InputError, suggestion
from thermoscore.gate.checks import Check, ModelCase, ScoreSet, check_scores
from thermoscore.gate.paired import paired_changes
from thermoscore.gate.rules import Rules, regression_rules
from thermoscore.gate.sides import ComparedScores, read_side
from thermoscore.gate.summary import GateResult


def compare(
    baseline: Path, candidate: Path, models: tuple[str, str] | None, rules_file: Path | None, judge: str | None
) -> GateResult:
    """Checks every score that has a rule. `models` pits the second against the first; `judge` overrides the rules'."""
    rules = regression_rules(rules_file)
    rules = rules.model_copy(update={"judge": judge}) if judge else rules
    one_run = baseline.resolve() == candidate.resolve()
    old, new = read_side(baseline, with_outdated=True), read_side(candidate, with_outdated=False)
    before, after = old.scores, new.scores
    if models:
        if (
            one_run
            and configs.model_name(models[0]) == configs.model_name(models[1])
            and len({*models} & _models_of(old)) < 2
        ):
            raise InputError(f"--models names {models[0]} twice, so nothing would be checked")
        called = f"{models[1]} against {models[0]}"
        before, after = _only(old, models[0], called, baseline), _only(new, models[1], called, candidate)
    checks = _with_failed_runs(check_scores(before, after, rules), new, one_run)
    if not checks:
        raise InputError(f"{baseline}: no rule applies to any of its scores, so nothing would be checked")
    notes = [*old.notes, *new.notes] if not one_run else list(new.notes)
    notes += _unchecked(old, checks)
    notes += _idle_rules(before, rules, rules_file) if rules_file else []
    notes += [] if one_run else _differences(old, new)
    return GateResult(checks, paired_changes(checks, rules), rules.judge == "campaign", notes)


def _models_of(side: ComparedScores) -> set[str]:
    return {subject.model for subject in side.scores}


def _only(side: ComparedScores, model: str, called: str, path: Path) -> ScoreSet:
    known = sorted(_models_of(side))
    model = model if model in known else configs.model_name(model)
    if model not in known and not side.failures:
        raise InputError(f"{path}: has no model '{model}'.{suggestion(model, known)}")
    return {subject._replace(model=called): scores for subject, scores in side.scores.items() if subject.model == model}


def _with_failed_runs(checks: list[Check], candidate: ComparedScores, one_run: bool) -> list[Check]:
    """Says why an event is missing. Where one run holds both models, either may have made an event fail."""
    why = {failure.event: f"its last run failed: {' '.join(failure.message.split())}" for failure in candidate.failures}
    explained = [
        replace(check, detail=f"{check.detail}; {why[check.subject.event]}") if check.subject.event in why else check
        for check in checks
    ]
    checked = {check.subject.event for check in checks}
    for failure in candidate.failures:
        if one_run and failure.event not in checked and not failure.lacked_observations:
            explained.append(Check(ModelCase(failure.event, "-", "-"), "presence", "failed", why[failure.event]))
    return explained


def _unchecked(baseline: ComparedScores, checks: list[Check]) -> list[str]:
    checked = {check.subject.event for check in checks}
    events = [failure.event for failure in baseline.failures if failure.event not in checked]
    return [f"Not checked, as the baseline has no scores of them: {', '.join(events)}."] if events else []


def _idle_rules(baseline: ScoreSet, rules: Rules, path: Path) -> list[str]:
    """The user's rules that could match a score, but none of this baseline's."""
    known = {key for scores in baseline.values() for key, score in scores.items() if score.value is not None}
    keys = [(rule.protocol, scope, rule.metric) for rule in rules.rules for scope in rule.scopes]
    idle = [" ".join(key) for key in keys if key not in known]
    if not idle or rules.rules == regression_rules().rules:
        return []
    return [f"{path}: the baseline has no such scores, so these rules checked nothing: {'; '.join(idle)}."]


def _differences(baseline: ComparedScores, candidate: ComparedScores) -> list[str]:
    """What besides the models differs between the two sides."""
    if any(side.scores and not side.results for side in (baseline, candidate)):
        return ["A CSV file has no provenance, so it is not known whether the observations and drivers are the same."]
    notes = []
    earlier = {result.event.id: result.provenance for result in baseline.results}
    for result in candidate.results:
        event, new = result.event.id, result.provenance
        old = earlier.get(event, new)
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
