"""The verdict of a satellite or an event in plain words, for the cards and the terminal."""

from dataclasses import replace
from functools import partial
from statistics import geometric_mean

from thermoscore.catalog import configs
from thermoscore.core.numbers import delay_words
from thermoscore.core.times import iso_date
from thermoscore.core.wording import counted, listed
from thermoscore.results.event import Result, SatelliteResult
from thermoscore.results.scores import Answer
from thermoscore.verdict import leads
from thermoscore.verdict.advantages import fitted_sentences, seeing_observations
from thermoscore.verdict.answers import answer_from
from thermoscore.verdict.evidence import gross_error_sentence, joined, left_out_sentence, level_text
from thermoscore.verdict.findings import (
    NONE_RANKED,
    Findings,
    has_rivals,
    lead_groups,
    main_groups,
    older_peaks_remark,
    orbit_remarks,
)
from thermoscore.verdict.gains import gain_sentences
from thermoscore.verdict.gross_forecasts import gross_forecasts
from thermoscore.verdict.peaks import peak_remarks
from thermoscore.verdict.questions import AS_IT_IS, AT_THE_PEAK, FOR_AN_ORBIT, ONCE_CALIBRATED, Question
from thermoscore.verdict.series_names import place_words, series_noun
from thermoscore.verdict.storm_orbit import in_phases_sentence, storm_drag_km

_ONE_STORM = (
    "This is what happened in one storm, and another may reverse it. A suite of storms shows how far it carries."
)
_ONE_PERIOD = (
    "This is what happened in one period, and another may reverse it, as a model's errors last for weeks. A suite of "
    "events from several years shows how far it carries."
)
# A smaller seasonal cycle, in percent, is shown in the table of seasons alone.
_LEAST_CYCLE_PCT = 5


def of_event(result: Result, by_lead: bool = False) -> Findings:
    """Put into words the verdict of an event's only satellite, or else the one over all of them.

    With `by_lead`, it answers for a forecast's leads in place of the main questions.
    """
    parts = result.satellites
    judged = parts[0] if len(parts) == 1 else result
    if len(parts) == 1:
        findings = of_satellite(result, parts[0], by_lead)
    else:
        findings = _over_satellites(result, by_lead)

    after = list(findings.after)
    if by_lead:
        after += leads.remarks([result])
    else:
        after += orbit_remarks(judged.answers, judged.answers_with_observations)
        after += older_peaks_remark([result])
    models = [standing.model for part in parts for standing in part.standings]
    after += fitted_sentences(models, [(part.satellite, result.event.start) for part in parts])
    if has_rivals(judged.answers, judged.answers_with_observations):
        is_one_storm = result.event.kind == "storm" and not any(part.storm_beside for part in parts)
        after.append(_ONE_STORM if is_one_storm else _ONE_PERIOD)
    return replace(findings, after=after)


def of_satellite(result: Result, part: SatelliteResult, by_lead: bool = False) -> Findings:
    """Put the facts of one satellite's verdict into words. `of_event` adds how far they carry."""
    before = part.caveats + gain_sentences(part)
    if by_lead:
        alone = [replace(result, satellites=[part])]
        return Findings(lead_groups(part.answers, alone), before + gross_forecasts(alone))
    groups = main_groups(part.answers, part.answers_with_observations, partial(_satellite_detail, result, part))
    after = peak_remarks(part) + _storm_alone(part) + _seasonal_errors(part)
    if not groups:
        after.append(NONE_RANKED)
    return Findings(groups, before + _gross_errors(part), after)


def _over_satellites(result: Result, by_lead: bool) -> Findings:
    parts = result.satellites
    before = []
    for part in parts:
        before += [f"{configs.satellite_title(part.satellite)}: {caveat}" for caveat in part.caveats]
    if by_lead:
        groups = lead_groups(result.answers, [result])
        before += gross_forecasts([result])
    else:
        groups = main_groups(result.answers, result.answers_with_observations, partial(_event_detail, result))
        for part in parts:
            before += [f"{place_words(part)}, {sentence}" for sentence in _gross_errors(part)]
            before += [f"{configs.satellite_title(part.satellite)}: {remark}" for remark in peak_remarks(part)]
    noun = series_noun(parts)
    averaged = f"These are means over the {counted(len(parts), noun)}."
    return Findings(groups, before, after=[averaged if groups else NONE_RANKED])


def _gross_errors(part: SatelliteResult) -> list[str]:
    """Name the models that are off by a factor of two or more, in one paragraph."""
    sentences = []
    for standing in part.standings:
        model = standing.model
        sentences.append(gross_error_sentence(model, part.value(model, "mean_oc"), part.value(model, "rms_oc")))
    return [joined(*sentences)] if any(sentences) else []


def _satellite_detail(result: Result, part: SatelliteResult, question: Question, answer: Answer) -> tuple[str, str]:
    """Say how the best model errs on this satellite."""
    model = answer.best
    level = level_text(part.value(model, "mean_oc"))
    if question == AS_IT_IS:
        return f"It is {level} on average{_level_at_peak(part, model)}.", ""
    if question == ONCE_CALIBRATED:
        closest = [found[AS_IT_IS.key].best for found in (part.answers, part.answers_with_observations) if found]
        return "", "" if model in closest else f"Uncalibrated, {model} is {level}."
    if question == AT_THE_PEAK:
        of_runner_up = [f"The peak of {rival} is {_peak_words(part, rival)}." for rival in list(answer.losses)[1:2]]
        return f"Its peak is {_peak_words(part, model)}.", joined(*of_runner_up)
    left_out = _left_out(part, answer, "samples on the event's dates")
    return "", joined(_orbit_span(result, [part]), left_out, _orbit_in_phases(part, answer))


def _orbit_span(result: Result, parts: list[SatelliteResult]) -> str:
    """Give the span of the answer for an orbit, if the other answers are on the storm's phases."""
    if all(part.protocol != "phases" for part in parts):
        return ""
    # The end is the first moment after the event.
    return f"This is on the event's dates, {iso_date(result.event.start)} to {iso_date(result.event.end - 1)}."


def _left_out(judged: Result | SatelliteResult, answer: Answer, reason: str) -> str:
    """Name the models that are ranked with an answer's best one by spread, but take no part in it."""
    for answers in (judged.answers, judged.answers_with_observations):
        by_spread = answers.get(ONCE_CALIBRATED.key)
        if by_spread and answer.best in by_spread.losses:
            return left_out_sentence(answer, list(by_spread.losses), reason)
    return ""


def _orbit_in_phases(part: SatelliteResult, answer: Answer) -> str:
    """Answer for an orbit on the storm's phases too, if they are the headline and tell another story."""
    if part.protocol != "phases":
        return ""
    is_observing = answer.best in seeing_observations(part)
    rivals = [one.model for one in part.standings if one.rank and one.sees_observations == is_observing]
    return in_phases_sentence(answer, storm_drag_km(part, rivals), "the storm's phases")


def _peak_words(part: SatelliteResult, model: str) -> str:
    """Describe the height and the time of a model's peak, like '30% too high and 3.0 h late'."""
    ratio_max, delay_h = part.peak(model)
    if not ratio_max or delay_h is None:
        return "unknown"
    # The peak's ratio is C/O, whereas the words are for O/C.
    return f"{level_text(1 / ratio_max)} and {delay_words(delay_h)}"


def _level_at_peak(part: SatelliteResult, model: str) -> str:
    """Continue a sentence on a model's mean with its error at the peak, so that a good mean hides no missed storm."""
    ratio_max, _ = part.peak(model)
    peak = part.answers.get(AT_THE_PEAK.key)
    # The answer for the peak says it of its own best model.
    if not ratio_max or not peak or peak.best == model:
        return ""
    return f", and {level_text(1 / ratio_max)} at the peak"


def _storm_alone(part: SatelliteResult) -> list[str]:
    """Name the models that are closest in the storm of a longer event."""
    if len(part.storm_beside) < 2:
        return []
    closest = []
    for question in (AS_IT_IS, ONCE_CALIBRATED):
        losses = {model: part.value_in("phases", "total", model, question.metric) for model in part.storm_beside}
        closest.append(answer_from({model: loss for model, loss in losses.items() if loss is not None}).best)
    as_it_is, calibrated = closest
    storm = part.phases[-1]
    opening = f"In the storm alone, from {iso_date(storm.start)} to {iso_date(storm.end)}, {as_it_is} is closest"
    for_an_orbit = ""
    drag_km = storm_drag_km(part, part.storm_beside)
    if len(drag_km) > 1:
        best, second, *_ = answer_from(drag_km).losses
        for_an_orbit = (
            f"For an orbit, {best} is closest there, with a median of {leads.km_text(drag_km[best])} against "
            f"{leads.km_text(drag_km[second])} for {second}."
        )
    if as_it_is == calibrated:
        return [joined(f"{opening} both as it is and once calibrated.", for_an_orbit)]
    return [joined(f"{opening} as it is, and {calibrated} once calibrated.", for_an_orbit)]


def _seasonal_errors(part: SatelliteResult) -> list[str]:
    """Name the models whose error has a large cycle, in one sentence for each cycle. This is no test."""
    sentences = []
    large = [harmonic for harmonic in part.diagnostics.harmonics if harmonic.amplitude_pct >= _LEAST_CYCLE_PCT]
    for cycle in ("annual", "semiannual"):
        models = [f"{one.model} (±{one.amplitude_pct:.0f}%)" for one in large if one.cycle == cycle]
        if models:
            sentences.append(f"In these data, the {cycle} cycle of the error is large for {listed(models)}.")
    return sentences


def _event_detail(result: Result, question: Question, answer: Answer) -> tuple[str, str]:
    """Say how the best model errs over the satellites, and on which of them another is over 5% closer."""
    opening = ""
    if question == AS_IT_IS:
        ratios = [part.value(answer.best, "mean_oc") for part in result.satellites]
        opening = f"It is {level_text(geometric_mean(ratio for ratio in ratios if ratio))} on average."
    sentences = []
    if question == FOR_AN_ORBIT:
        sentences.append(_orbit_span(result, result.satellites))
    for part in result.satellites:
        for own_answers in (part.answers, part.answers_with_observations):
            own = own_answers.get(question.key)
            if own and answer.best in own.losses and answer.best not in (own.best, *own.equal):
                sentences.append(f"{place_words(part)}, {own.best} is closer.")
            if own and question == FOR_AN_ORBIT and (in_phases := _orbit_in_phases(part, own)):
                sentences.append(f"{place_words(part)}: {in_phases}")
    return opening, joined(*sentences, _left_out(result, answer, "samples"))
