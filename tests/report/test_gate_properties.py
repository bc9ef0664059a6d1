"""What must hold of the gate on any log."""

import numpy as np
import pandas as pd
import pytest

from sksrgm.io import FailureData, read_failures, read_groups
from sksrgm.models.auto import fit_forecaster
from sksrgm.report import make_report
from sksrgm.report._analysis import Outlook, measure_rate, stale_export
from sksrgm.report._findings import Goals

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def random_counts(seed, rows):
    rng = np.random.default_rng(seed)
    trend = rng.choice([2, 10, 30]) * np.exp(-rng.choice([0, 2, 4]) * np.arange(rows) / rows)
    return np.trim_zeros(rng.poisson(trend * rng.gamma(4, 0.25, rows)), "b")


def log_of(counts, unit="week", **fields):
    t, origin = np.arange(1, len(counts) + 1), pd.Timestamp("2020-01-06")
    return FailureData(t, np.cumsum(counts), unit=unit, origin=origin, **fields)


def outlook_on(log, **goals):
    return Outlook(log, fit_forecaster(log), Goals(horizon=1, coverage=0.9, **goals))


@pytest.mark.parametrize("seed", range(4))
def test_more_silent_weeks_never_turn_a_pass_into_a_failure(seed):
    unit, week = ("week", 1) if seed % 2 else ("day", 7)
    counts = random_counts(seed, 45)
    logs = [log_of(np.pad(counts, (0, weeks * week)), unit) for weeks in range(2, 9)]
    models = [fit_forecaster(log) for log in logs]
    for earlier, log, model in zip(models, logs[1:], models[1:], strict=False):
        # A target that only just passes is one that the next week may cost the pass.
        rate = earlier.summary(0.6).loc["intensity", "upper"]
        assert measure_rate(log, 1.01 * rate, 0.8, model).holds(0.8)
    assert len(stale_export(logs[0])) == len(stale_export(logs[-1]))


@pytest.mark.parametrize("seed", range(4))
def test_stricter_goals_never_turn_a_failure_into_a_pass(seed):
    log = log_of(np.pad(random_counts(seed, 20), (0, seed)))
    model = fit_forecaster(log)
    for lax_to_strict in (
        [(factor, None) for factor in (100, 1.1, 1, 0.9, 0.01)],
        [(1.3, min_chance) for min_chance in (None, 0.6, 0.8, 0.9999)],
    ):
        verdicts = [
            measure_rate(log, factor * model.intensity(), min_chance, model).holds(min_chance)
            for factor, min_chance in lax_to_strict
        ]
        assert verdicts == sorted(verdicts, reverse=True)
        assert set(verdicts) == {True, False}


@pytest.mark.parametrize("seed", range(4))
def test_a_target_at_the_average_rate_has_the_chance_of_growth(seed):
    counts = random_counts(seed, 82) if seed else np.full(82, 6)
    log = log_of(counts * (np.arange(len(counts)) % 7 < 5), "day")
    outlook = outlook_on(log, target_intensity=log.y[-1] / log.t[-1])
    (target,) = outlook.gate_targets()
    assert target.probability == outlook.growth().probability == outlook.model.growth_probability_


def test_a_steady_log_that_ends_on_a_friday_is_not_growing():
    # Its average is 7% above that of whole weeks, which so many bugs would make a sure difference.
    log = log_of(600 * (np.arange(26) % 7 < 5), "day")
    assert outlook_on(log).growth().verdict == "unclear"


# Two days are too few for a trend, so these reports only count, which is quick.
START, END = "2024-03-04", "2024-03-05"
CLOSED = [{"Status": "Closed", "Created": END, "Resolved": END}]
# Each is a bug's rows, none of which shows it to be closed beyond doubt.
NOT_SURELY_CLOSED = [
    [{"Status": "Open"}],
    [{"Status": "Reopened", "Resolved": END}],
    [{"Status": "Failed QA", "Resolved": END}],
    [{"Status": "Parked"}],
    [{"Status": "Open", "Created": "2024-01-08"}],
    [{"Status": "Open", "Priority": ""}],
    [{"Status": "Closed", "Resolved": END}, {"Status": "Reopened"}],
]


def export_of(bugs):
    usual = {"Created": START, "Resolved": "", "Priority": "Blocker"}
    rows = [{"Issue key": f"A-{n}"} | usual | row for n, bug in enumerate(bugs) for row in bug]
    return pd.DataFrame(rows)


def random_bugs(rng):
    """Return closed bugs, and a few others."""
    others = rng.choice(len(NOT_SURELY_CLOSED), 3)
    return [CLOSED] * 8 + [NOT_SURELY_CLOSED[index] for index in others]


def least_limit(export):
    """Return the lowest limit on open blockers that passes; all lower ones must fail."""
    log = read_failures(export, where={"Priority": "Blocker"}, start=START, end=END)
    verdicts = [make_report(log, max_open=limit).gate["passed"] for limit in range(6)]
    assert verdicts == sorted(verdicts)
    return verdicts.index(True)


@pytest.mark.parametrize("seed", range(3))
def test_each_open_or_unsure_bug_counts_against_the_limit(seed):
    bugs = random_bugs(np.random.default_rng(seed))
    assert least_limit(export_of(bugs)) == 3
    for bug in NOT_SURELY_CLOSED:
        assert least_limit(export_of([*bugs, bug])) == 4, bug


@pytest.mark.parametrize("seed", range(6))
def test_the_order_of_rows_never_changes_a_verdict(seed):
    export = export_of([*random_bugs(np.random.default_rng(seed)), NOT_SURELY_CLOSED[-1]])
    orders = [export, export[::-1], export.sample(frac=1, random_state=seed)]
    assert [least_limit(rows.reset_index(drop=True)) for rows in orders] == [4, 4, 4]


@pytest.mark.parametrize("seed", range(3))
def test_the_groups_of_a_report_partition_its_open_bugs(seed):
    rng = np.random.default_rng(seed)
    export = export_of([CLOSED] * 8 + [NOT_SURELY_CLOSED[0]] * 7)
    export["Priority"] = rng.choice(["Blocker", "Major", "Minor", ""], len(export))
    log, groups = read_groups(export, "Priority", end=END)
    found = make_report(log, max_open=0, groups=groups).to_dict()
    assert sum(group["open"] for group in found["groups"]) == found["data"]["open"] == 7
