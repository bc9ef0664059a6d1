"""The demonstration test against Wald's lines and bounds."""

from math import inf, log

import numpy as np
import pytest
from pytest import approx

from sksrgm.planning import demonstrate


def outcome(*arguments, **options):
    result = demonstrate(*arguments, **options)
    return result.decision, result.time, result.further_time


def test_the_lines_of_musas_chart():
    result = demonstrate([1], [0], 1)
    lines = result.accept_time, result.reject_time, result.time_per_failure
    assert lines == approx((2.197, -2.197, 0.693), abs=5e-4)


def test_each_risk_moves_its_own_line():
    result = demonstrate([1], [0], 0.5, discrimination=3, consumer_risk=0.01, producer_risk=0.2)
    lines = result.accept_time, result.reject_time, result.time_per_failure
    assert lines == approx((log(80), -log(4.95), log(3)))


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
@pytest.mark.parametrize(
    ("t", "y", "decision", "time", "further_time"),
    [
        ([1], [0], "continue", None, log(9) - 1),
        ([5], [0], "accept", log(9), 0),
        ([0, 1, 2], [0, 1, 2], "continue", None, log(36) - 2),
        # It crosses in the gap before the second failure, and the burst after that comes too late.
        ([1, *[3] * 9], range(1, 11), "accept", log(18), 0),
        ([0.1, 0.2, 0.3, 0.4, 99], [1, 2, 3, 4, 4], "reject", 0.4, inf),
        ([0.5] * 4, [1, 2, 3, 4], "reject", 0.5, inf),
        # As counts, the burst may have come before the line was reached.
        ([1, 3], [1, 10], "reject", 3, inf),
        ([1, 2, 3, 4], [2, 2, 2, 2], "accept", log(36), 0),
    ],
)
def test_decisions_in_any_unit(t, y, decision, time, further_time, unit):
    expected = decision, time and time * unit, further_time * unit
    assert outcome(np.multiply(t, unit), y, 1 / unit) == approx(expected)


def test_kind_settles_rows_that_could_be_either():
    assert outcome([2.5], [1], 1) == approx(("accept", log(9), 0))
    assert outcome([2.5], [1], 1, kind="counts") == approx(("continue", None, log(18) - 2.5))


@pytest.mark.parametrize("period", [None, 0.25, 3])
def test_simulated_builds_are_misjudged_within_the_risks(period):
    rng, runs = np.random.default_rng(0), 2000

    def decision(rate):
        if period is None:
            t, y = rng.exponential(1 / rate, 200).cumsum(), np.arange(1, 201)
        else:
            t, y = period * np.arange(1, 401), rng.poisson(rate * period, 400).cumsum()
        return demonstrate(t, y, 1).decision

    good_rejected = np.mean([decision(1) != "accept" for _ in range(runs)])
    bad_accepted = np.mean([decision(2) != "reject" for _ in range(runs)])
    assert 0.02 < good_rejected <= 0.1
    assert 0.02 < bad_accepted <= 0.1 / 0.9
    assert good_rejected + bad_accepted <= 0.2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"target_intensity": 0}, "more than 0"),
        ({"target_intensity": np.nan}, "finite number"),
        ({"discrimination": 1}, "more than 1"),
        ({"consumer_risk": 10}, "between 0 and 1"),
        ({"consumer_risk": 0.9, "producer_risk": 0.9}, "sum to less than 1"),
        ({"kind": "gaps"}, "Unknown kind"),
        ({"y": [3, 1]}, "cumulative"),
        ({"t": [], "y": []}, "Too few rows"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(ValueError, match=message):
        demonstrate(**{"t": [1, 2], "y": [1, 3], "target_intensity": 1} | options)
