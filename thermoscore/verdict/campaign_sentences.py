"""A campaign's verdict in plain words: what happened in its events, and which years and heights it speaks for."""

from functools import partial

from thermoscore.catalog import configs
from thermoscore.core.times import as_datetime
from thermoscore.core.wording import counted, listed
from thermoscore.results.campaign import ORBIT_TABLE, PEAK_TABLE, PUBLISHED, Board, Campaign, Case
from thermoscore.results.event import Result
from thermoscore.results.scores import Answer
from thermoscore.verdict import leads, sentences
from thermoscore.verdict.advantages import fitted_sentences
from thermoscore.verdict.campaign import only_event, verdict_boards
from thermoscore.verdict.conditions import reversal_sentence
from thermoscore.verdict.evidence import gross_error_sentence, is_gross, joined, left_out_sentence, level_text
from thermoscore.verdict.findings import (
    NONE_RANKED,
    Findings,
    has_rivals,
    lead_groups,
    main_groups,
    older_peaks_remark,
    orbit_remarks,
)
from thermoscore.verdict.gains import blend_gain
from thermoscore.verdict.gross_forecasts import gross_forecasts
from thermoscore.verdict.overlaps import episodes_of
from thermoscore.verdict.peaks import campaign_peak_remarks
from thermoscore.verdict.questions import AS_IT_IS, AT_THE_PEAK, FOR_AN_ORBIT, MAIN_QUESTIONS, ONCE_CALIBRATED, Question
from thermoscore.verdict.storm_orbit import in_phases_over_events

# With more satellites than these, their years and heights are given together.
_MOST_NAMED_SATELLITES = 4
_NOT_PUBLISHED = "CCMC's scores hold no along-track or peak errors, so its runs take no part in those questions."
_FEW_EVENTS = "With under four independent events there is no test, and more events may reverse this."
_INTERVALS = (
    "A gap is how much more error a model has than the leader. Its interval is that of the average over such a mix of "
    "events, and single events can lie far outside it. One that includes equal errors leaves the order open. The "
    "intervals come from paired t-tests, and are wide enough for all of a question's to hold at once 95% of the time, "
    "if the events are independent."
)
_OWN_TABLES = {FOR_AN_ORBIT: ORBIT_TABLE, AT_THE_PEAK: PEAK_TABLE}
_SUBJECTS = {ORBIT_TABLE: "The answer for an orbit", PEAK_TABLE: "The answer at the peak"}
_OTHER_YEARS = "Events close in time share their errors, so other years and heights may order the models differently."


def of_campaign(
    campaign: Campaign, results: list[Result], cases: list[Case], boards: list[Board], by_lead: bool = False
) -> Findings:
    """Put the verdict over a campaign's events into words. That of a single event is its own.

    Args:
        campaign: The campaign, with its answers.
        results: Its events' results, with their verdicts.
        cases: Their cases.
        boards: Its leaderboards, with the headline first.
        by_lead: Whether to answer for a forecast's leads, in place of the main questions.
    """
    if result := only_event(campaign, results):
        return sentences.of_event(result, by_lead)
    answers = campaign.answers
    headline = boards[0]
    if by_lead:
        groups = lead_groups(answers, results)
        before = gross_forecasts(results)
        after = leads.remarks(results)
        reach = f"This speaks for {_years_and_heights(cases)}."
        overlaps = _overlaps([cases])
    else:
        groups = main_groups(answers, campaign.answers_with_observations, partial(_detail, headline, results, cases))
        before = _blend_gain(answers) + _gross_errors(headline, cases)
        after = orbit_remarks(answers, campaign.answers_with_observations) + older_peaks_remark(results)
        after += campaign_peak_remarks(results)
        if any(model.endswith(PUBLISHED) for model in headline.ranked):
            after.append(_NOT_PUBLISHED)
        reach = _reach(cases, boards)
        overlaps = _overlaps([_judged_cases(cases, board) for board in verdict_boards(boards)])
    if not groups:
        return Findings(groups, before, after=[NONE_RANKED])

    models = [standing.model for standing in headline.standings]
    after += fitted_sentences(models, [(case.satellite, case.event.start) for case in cases])
    if has_rivals(answers, campaign.answers_with_observations):
        after.append(joined(reach, _OTHER_YEARS))
        after += overlaps
        is_tested = any(answer.gaps for answer in [*answers.values(), *campaign.answers_with_observations.values()])
        after.append(joined(_INTERVALS, _untested(answers, by_lead)) if is_tested else _FEW_EVENTS)
    return Findings(groups, before, after)


def _untested(answers: dict[str, Answer], by_lead: bool) -> str:
    """Name the main questions whose answers rest on too few events for a test, while others have one."""
    titles = []
    for question in MAIN_QUESTIONS:
        answer = answers.get(question.key)
        if answer and len(answer.losses) > 1 and not answer.gaps:
            titles.append(f"'{question.title}'")
    if by_lead or not titles:
        return ""
    return f"With under four independent events, there is no test for {listed(titles)}."


def _judged_cases(cases: list[Case], board: Board) -> list[Case]:
    """Keep the cases on which a leaderboard's models are ranked."""
    ranked = set(board.ranked)
    return [case for case in cases if ranked <= case.tables.get(board.table, {}).keys()] or cases


def _reach(cases: list[Case], boards: list[Board]) -> str:
    """Say which years and heights the headline speaks for, and those of any answer that rests on others."""
    headline, *further = verdict_boards(boards)
    of_headline = _years_and_heights(_judged_cases(cases, headline))
    said = [f"This speaks for {of_headline}."]
    for board in further:
        own = _years_and_heights(_judged_cases(cases, board))
        if board.all_answers and own != of_headline:
            said.append(f"{_SUBJECTS[board.table]} speaks for {own}.")
    return joined(*said)


def _overlaps(case_sets: list[list[Case]]) -> list[str]:
    """Name the events that overlap within the cases of any answer, in one paragraph."""
    groups = []
    for cases in case_sets:
        by_episode: dict[str, list[str]] = {}
        for event, episode in episodes_of(case.event for case in cases).items():
            by_episode.setdefault(episode, []).append(event)
        groups += [listed(events) for events in by_episode.values() if len(events) > 1]
    if not groups:
        return []
    return [
        f"These events overlap, so the test and the intervals count them as one: {'; '.join(dict.fromkeys(groups))}."
    ]


def _detail(
    headline: Board, results: list[Result], cases: list[Case], question: Question, answer: Answer
) -> tuple[str, str]:
    """Say how the best model errs over the events, under which conditions another is closer, and who is left out."""
    opening = ""
    if question == AS_IT_IS and (mean_oc := headline.value(answer.best, "mean_oc")):
        opening = f"It is {level_text(mean_oc)} on average."
    reversals = [reversal_sentence(question, answer, cases, _OWN_TABLES.get(question, headline.table))]
    if question == FOR_AN_ORBIT:
        if headline.table.startswith("phases/"):
            reversals.append("This is on each event's dates.")
        reversals.append(in_phases_over_events(answer, results))

    observing = {model for case in cases for model in case.seeing_observations}
    rivals = [model for model in headline.ranked if (model in observing) == (answer.best in observing)]
    scored_here = [model for model in rivals if not model.endswith(PUBLISHED)]
    return opening, joined(*reversals, left_out_sentence(answer, scored_here, "samples in too many events"))


def _blend_gain(answers: dict[str, Answer]) -> list[str]:
    calibrated = answers.get(ONCE_CALIBRATED.key)
    if calibrated and (gain := blend_gain(calibrated.losses)):
        return [f"Each event was left out of its own fit. {gain}"]
    return []


def _gross_errors(headline: Board, cases: list[Case]) -> list[str]:
    """Name the models that are off by a factor of two or more, over all events or else in some, in one paragraph."""
    overall = []
    in_some = []
    for standing in headline.standings:
        model = standing.model
        if sentence := gross_error_sentence(model, headline.value(model, "mean_oc"), headline.value(model, "rms_oc")):
            overall.append(sentence)
            continue
        own = [case for case in cases if model in case.tables.get(headline.table, {})]
        gross = {case.event.id for case in own if is_gross(case.tables[headline.table][model]["mean_oc"])}
        if gross:
            in_some.append(f"{model} in {len(gross)} of {counted(len({case.event.id for case in own}), 'event')}")
    if in_some:
        overall.append(f"Off by a factor of two or more: {listed(in_some)}.")
    return [joined(*overall)] if overall else []


def _years_and_heights(cases: list[Case]) -> str:
    """Say from which years and heights these cases come, satellite by satellite if there are few."""
    by_source: dict[str, list[Case]] = {}
    for case in cases:
        source = "global means" if case.is_global_mean else configs.satellite_title(case.satellite)
        by_source.setdefault(source, []).append(case)
    if len(by_source) > _MOST_NAMED_SATELLITES:
        by_source = {counted(len(by_source), "satellite"): cases}
    phrases = [f"{source} in {_years(own)}{_heights(own)}" for source, own in by_source.items()]
    return "; and for ".join(phrases)


def _years(cases: list[Case]) -> str:
    """List the years that the cases reach into, like '2001 to 2003 and 2005'."""
    years: set[int] = set()
    for case in cases:
        # The end is the first moment after the event.
        years.update(range(as_datetime(case.event.start).year, as_datetime(case.event.end - 1).year + 1))
    firsts = [year for year in sorted(years) if year - 1 not in years]
    lasts = [year for year in sorted(years) if year + 1 not in years]
    phrases = []
    for first, last in zip(firsts, lasts, strict=True):
        if last == first + 1:
            phrases += [str(first), str(last)]
        else:
            phrases.append(_from_to(first, last))
    return listed(phrases)


def _heights(cases: list[Case]) -> str:
    """Continue a sentence with the range of the cases' mean heights, to 10 km, if any is known."""
    heights = [int(round(case.altitude_km, -1)) for case in cases if case.altitude_km]
    if not heights:
        return ""
    return f", at {_from_to(min(heights), max(heights))} km"


def _from_to(low: int, high: int) -> str:
    return str(low) if low == high else f"{low} to {high}"
