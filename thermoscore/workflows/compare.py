"""The regression gate: everything that a baseline holds, against a candidate's current results."""

from pathlib import Path

from thermoscore.catalog import configs
from thermoscore.core.errors import InputError, suggestion
from thermoscore.gate.checks import Check, check_model, judged_alone
from thermoscore.gate.like_for_like import ModelPair
from thermoscore.gate.model_scores import ModelCase, ModelScores
from thermoscore.gate.notes import baseline_notes, idle_rule_notes, provenance_notes, sample_notes
from thermoscore.gate.paired import paired_changes
from thermoscore.gate.rules import regression_rules
from thermoscore.gate.sides import GateInput, read_side
from thermoscore.gate.summary import GateResult
from thermoscore.results.campaign import Failure


def compare(
    baseline: Path, candidate: Path, models: tuple[str, str] | None, rules_file: Path | None, judge: str | None
) -> GateResult:
    """Check every score of the baseline that has a rule.

    Args:
        baseline: A result folder, scores.json or scores.csv.
        candidate: Another, or the same one if it holds both models.
        models: An old and a new model, to check the second against the first. Without them, each model is checked
            against the one of its own name.
        rules_file: The user's rules.
        judge: "scores" or "campaign", in place of what the rules say.
    """
    rules = regression_rules(rules_file)
    if judge:
        rules = rules.model_copy(update={"judge": judge})
    is_one_run = baseline.resolve() == candidate.resolve()
    old = read_side(baseline)
    new = old if is_one_run else read_side(candidate)
    before, after = old.scores, new.scores
    if models:
        old_model, new_model = _model_in(old, models[0], baseline), _model_in(new, models[1], candidate)
        if is_one_run and old_model == new_model:
            raise InputError(f"--models names {models[0]} twice, so nothing would be checked")
        label = f"{models[1]} against {models[0]}"
        before, after = _only(before, old_model, label), _only(after, new_model, label)
    after = {case: scores for case, scores in after.items() if _candidate_has(case.event, old, new)}
    if is_one_run:
        # A dropped result may be from before the new model existed.
        before = {case: scores for case, scores in before.items() if case in after or case.event not in old.dropped}

    checks = []
    pairs = {}
    for case, scores in before.items():
        if case in after:
            pairs[case] = ModelPair(scores, after[case], rules.coverage_loss)
            checks += check_model(case, pairs[case], rules)
        else:
            checks.append(Check(case, "presence", "failed", _why_missing(case, list(after), new)))
    checks = [judged_alone(check) if check.case.event in old.dropped else check for check in checks]
    if is_one_run:
        checks += _broken_events(new, {check.case.event for check in checks})
    if not checks:
        raise InputError(f"{baseline}: no rule applies to any of its scores, so nothing would be checked")

    notes = list(dict.fromkeys(old.warnings + new.warnings))
    notes += baseline_notes(old, {check.case.event for check in checks})
    if rules_file:
        notes += idle_rule_notes(before, rules, rules_file)
    if not is_one_run:
        notes += provenance_notes(pairs)
    notes += sample_notes(pairs)
    return GateResult(checks, paired_changes(checks, rules), rules.judge == "campaign", notes)


def _candidate_has(event: str, baseline: GateInput, candidate: GateInput) -> bool:
    """Tell whether the candidate's result counts. An outdated one never does; a dropped one does if both are."""
    if event in candidate.failures:
        return False
    return event not in candidate.dropped or event in baseline.dropped


def _model_in(side: GateInput, name: str, path: Path) -> str:
    """Return a model's name as the side spells it. If a run failed, the model may be missing for that reason."""
    known = sorted({case.model for case in side.scores})
    if name not in known:
        name = configs.model_name(name)
    if name not in known and not side.failures:
        raise InputError(f"{path}: has no model '{name}'.{suggestion(name, known)}")
    return name


def _only(scores: dict[ModelCase, ModelScores], model: str, label: str) -> dict[ModelCase, ModelScores]:
    return {case._replace(model=label): own for case, own in scores.items() if case.model == model}


def _why_missing(case: ModelCase, present: list[ModelCase], candidate: GateInput) -> str:
    of_event = [other for other in present if other.event == case.event]
    missing = "event"
    if any(other.satellite == case.satellite for other in of_event):
        missing = "model"
    elif of_event:
        missing = "satellite"
    why = f"the {missing} is missing from the candidate"
    if case.event in candidate.failures:
        return f"{why}; {_failure_text(candidate.failures[case.event])}"
    if case.event in candidate.dropped and not of_event:
        return f"{why}; its campaign was run again without it"
    return why


def _broken_events(run: GateInput, checked: set[str]) -> list[Check]:
    """Fail the events of one run that have no scores. Either of its two models may have made them fail."""
    return [
        Check(ModelCase(event, "-", "-"), "presence", "failed", _failure_text(failure))
        for event, failure in run.failures.items()
        if event not in checked and event not in run.dropped and not failure.lacked_observations
    ]


def _failure_text(failure: Failure) -> str:
    return f"its last run failed: {' '.join(failure.message.split())}"
