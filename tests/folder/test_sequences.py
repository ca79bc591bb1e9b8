"""Random sequences of runs, failures, edits and comparisons, against the rule as docs/automation.md states it.

The baseline is always run with a good model. On each day, the candidate's model is that one, or it is three times too
high, or it lacks two hours.
"""

import json
import tempfile
from collections import Counter
from contextlib import ExitStack, chdir
from dataclasses import dataclass, field
from pathlib import Path
from unittest import mock

from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from tests.support.cli import event_file, numbers, thermoscore, write
from tests.support.tracks import grace, save
from thermoscore.workflows.event import run_event

DAYS = ["14", "15", "16", "17"]
GOOD = grace("TIEGCM-Heelis-01")
STRICT = "rules: [{protocol: timescale, scopes: [epoch, orbit], metric: rmse}]"
# The baseline, the candidate and any options. The strict rules allow no change at all.
COMPARISONS = [
    ["baseline", "candidate", "--rules", "strict.yaml"],
    ["baseline", "candidate", "--judge", "campaign"],
    ["baseline", "candidate/scores.csv"],
    ["baseline/scores.csv", "candidate", "--rules", "strict.yaml"],
]
EVENT_FILES = ("scores.csv", "scores.json", "windows.csv", "track-grace-a.nc")

sides = st.sampled_from([("baseline",), ("candidate",), ("baseline", "candidate")])
some_days = st.lists(st.sampled_from(DAYS), min_size=1, max_size=3, unique=True)
faults = st.sampled_from([None, "too high", "gap"])
suites = st.sampled_from([None, None, "one/suite.yaml", "two/suite.yaml"])


@dataclass
class Expected:
    """What the rule says of a folder."""

    is_worse: dict = field(default_factory=dict)
    outdated: set = field(default_factory=set)
    dropped: set = field(default_factory=set)
    # The events of each campaign, by its suite, or by themselves for a list.
    campaigns: dict = field(default_factory=dict)
    tables_are_fresh: bool = False

    def enter(self, days, suite):
        is_list = suite is None and len(days) > 1
        again = [key for key, held in self.campaigns.items() if key == suite or (is_list and set(days) & set(held))]
        for key in again:
            self.dropped |= set(self.campaigns.pop(key))
        if suite or is_list:
            self.campaigns[suite or tuple(days)] = days
        self.dropped -= set(days).union(*self.campaigns.values())

    @property
    def current(self):
        return set(self.is_worse) - self.outdated - self.dropped


def save_model(faults_by_day):
    day, hour = GOOD["time"].dt.strftime("%d"), GOOD["time"].dt.hour
    fault = day.map(faults_by_day)
    table = GOOD.assign(density=GOOD["density"].where(fault != "too high", 3 * GOOD["density"]))
    save(table[(fault != "gap") | ~hour.isin([4, 5])], "candidate.csv")


class Folders(RuleBasedStateMachine):
    def __init__(self, seen):
        super().__init__()
        self.seen = seen
        self.cleanup = ExitStack()
        self.cleanup.enter_context(chdir(self.cleanup.enter_context(tempfile.TemporaryDirectory())))
        self.expected = {"baseline": Expected(), "candidate": Expected()}
        self.faults = dict.fromkeys(DAYS)
        self.last_run = None
        for day in DAYS:
            event_file(f"2005-05-{day}", f"2005-05-{day}T12:00", "grace-a", name=f"{day}.yaml")
        save(GOOD, "baseline.csv")
        save_model(self.faults)
        write("strict.yaml", STRICT)
        save(GOOD[GOOD.index % 40 > 0].assign(density=1.2 * GOOD["density"]), "gappy.csv")
        write("broken.csv", "time,density\nsoon,high\n")

    def teardown(self):
        self.cleanup.close()

    def names(self, days, suite):
        if not suite:
            return [f"{day}.yaml" for day in days]
        return [write(suite, f"kind: suite\nevents: {[f'../{day}.yaml' for day in days]}\n")]

    @initialize(days=some_days, suite=suites)
    def start(self, days, suite):
        self.run(("baseline", "candidate"), days, suite, has_neighbour=False)

    @rule(fault=faults, place=st.integers(0, 2), is_run_again=st.sampled_from([True, True, False]))
    def edit_the_model(self, fault, place, is_run_again):
        days = self.last_run[0]
        self.faults = dict.fromkeys(DAYS) | {days[place % len(days)]: fault}
        save_model(self.faults)
        if is_run_again:
            self.run(["candidate"], *self.last_run)

    @rule(has_neighbour=st.booleans(), fault=faults)
    def run_all_that_the_baseline_holds(self, has_neighbour, fault):
        days = sorted(self.expected["baseline"].is_worse)
        self.faults = dict.fromkeys(DAYS) | {days[-1]: fault}
        save_model(self.faults)
        self.run(["candidate"], days, None, has_neighbour)

    @rule()
    def edit_the_model_during_a_run_and_put_it_back(self):
        def with_an_edit(*arguments):
            save_model(dict.fromkeys(DAYS, "too high"))
            finished = run_event(*arguments)
            save_model(self.faults)
            return finished

        days, suite, _ = self.last_run
        # Other options come first, so that the run with the edit skips nothing.
        numbers(*self.names(days, suite), "--model", "m=baseline.csv", "--out", "candidate")
        with mock.patch("thermoscore.workflows.run.run_event", with_an_edit):
            numbers(*self.names(days, suite), "--model", "m=candidate.csv", "--out", "candidate")
        self.run(["candidate"], days, suite, has_neighbour=False)

    @rule(sides=sides, days=some_days, suite=suites, has_neighbour=st.booleans())
    def run(self, sides, days, suite, has_neighbour):
        for side in sides:
            models = ["--model", f"m={side}.csv"]
            if has_neighbour and side == "candidate":
                models += ["--model", "neighbour=gappy.csv"]
            numbers(*self.names(days, suite), *models, "--out", side)
            expected = self.expected[side]
            expected.enter(days, suite)
            expected.is_worse |= {day: side == "candidate" and bool(self.faults[day]) for day in days}
            expected.outdated -= set(days)
            expected.tables_are_fresh = True
            self.assert_equals_a_fresh_run(side, days[0], models)
            if side == "candidate":
                self.last_run = days, suite, has_neighbour

    def assert_equals_a_fresh_run(self, side, day, models):
        with tempfile.TemporaryDirectory() as fresh:
            numbers(f"{day}.yaml", *models, "--out", fresh)
            for name in EVENT_FILES:
                assert Path(side, day, name).read_bytes() == Path(fresh, day, name).read_bytes()

    @rule(sides=sides, days=some_days, suite=suites, how=st.sampled_from(["broken", "absent", "stopped"]))
    def fail(self, sides, days, suite, how):
        for side in sides:
            expected = self.expected[side]
            if how == "stopped":
                with mock.patch("thermoscore.workflows.run.run_event", side_effect=KeyboardInterrupt):
                    numbers(*self.names(days, suite), "--model", "m=broken.csv", "--out", side, status=130)
            else:
                numbers(*self.names(days, suite), "--model", f"m={how}.csv", "--out", side, status=2)
            expected.outdated |= set(days) & set(expected.is_worse)
            # Only a run that came as far as its events writes the tables.
            expected.tables_are_fresh = how == "broken" and bool(suite or len(days) > 1)
            if how == "broken":
                expected.enter(days, suite)

    @rule(arguments=st.sampled_from([[], ["no-such-event"], ["--obs", "mine=absent.csv"]]))
    def run_without_an_event(self, arguments):
        numbers(*arguments, "--out", "candidate", status=2)

    @rule(sides=sides)
    def report(self, sides):
        for side in sides:
            thermoscore("report", side, "--format", "none")
            self.expected[side].tables_are_fresh = True

    @invariant()
    def the_gate_fails_exactly_what_is_worse_or_missing(self):
        baseline, candidate = self.expected["baseline"], self.expected["candidate"]
        counting = candidate.current | (candidate.dropped & baseline.dropped) - candidate.outdated
        if not all(day in counting and day in candidate.is_worse for day in baseline.is_worse):
            state = "missing"
        elif any(candidate.is_worse[day] for day in baseline.is_worse):
            state = "worse"
        else:
            state = "equal"
        self.seen[state] += 1
        for arguments in COMPARISONS:
            if Path(arguments[0]).exists() and Path(arguments[1]).exists():
                thermoscore("compare", *arguments, status=0 if state == "equal" else 1)

    @invariant()
    def the_tables_hold_exactly_the_current_results(self):
        for side, expected in self.expected.items():
            if not expected.tables_are_fresh or not Path(side, "campaign.json").exists():
                continue
            events = json.loads(Path(side, "campaign.json").read_text())["events"]
            assert sorted(events) == sorted(expected.current)
            rows = [row for day in events for row in Path(side, day, "scores.csv").read_text().splitlines()[1:]]
            assert Path(side, "scores.csv").read_text().splitlines()[1:] == rows


def test_a_worse_model_never_passes_an_equal_one_never_fails_and_a_rerun_equals_a_fresh_run():
    quick = settings(
        max_examples=12, stateful_step_count=10, suppress_health_check=list(HealthCheck), phases=[Phase.generate]
    )
    seen = Counter()
    run_state_machine_as_test(lambda: Folders(seen), settings=quick)
    assert min(seen[state] for state in ("equal", "worse", "missing")) >= 10
