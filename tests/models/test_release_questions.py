"""Derived quantities against closed forms and independent numerical solutions."""

import numpy as np
import pytest
from pytest import approx
from scipy.special import lambertw
from support import known

from sksrgm import DelayedSShaped, GoelOkumoto, MusaOkumoto, PowerLaw, YamadaImperfect
from sksrgm.planning import optimal_release_time

GO = known(GoelOkumoto, a=100, b=0.1)
# Its intensity is 0.099 at the end of the data, t = 0.1, and peaks at 3.68 at t = 10.
EARLY_S = known(DelayedSShaped, end=0.1, a=100, b=0.1)


def late_root(intensity):
    """Solve a b^2 t exp(-b t) = intensity for EARLY_S, past the peak."""
    return -lambertw(-intensity / 10, -1).real / 0.1


def test_exponential_closed_forms():
    assert GO.intensity() == approx(10 / np.e)
    assert GO.mtbf([0, 20]) == approx([0.1, np.e**2 / 10])
    assert GO.remaining_failures() == approx(100 / np.e)
    assert GO.remaining_failures([0, 20]) == approx([100, 100 / np.e**2])
    assert GO.reliability(2, t=50) == approx(np.exp(-100 * (np.exp(-5) - np.exp(-5.2))))
    assert GO.reliability([0, 0.1]) == approx([1, np.exp(-100 * (np.exp(-1) - np.exp(-1.01)))])
    assert GO.time_to_intensity(0.5) == approx(10 * np.log(20) - 10)
    mission_failures = 100 * (1 - np.exp(-0.2))
    assert GO.time_to_reliability(0.9, 2) == approx(
        10 * np.log(mission_failures / -np.log(0.9)) - 10
    )


def test_targets_that_hold_or_never_will():
    assert GO.time_to_intensity(5) == 0
    assert GO.time_to_intensity(0) == np.inf
    rising = known(PowerLaw, a=1, b=1.5)
    assert rising.time_to_intensity(100) == np.inf
    assert rising.time_to_reliability(0.5, 1e-3) == np.inf
    assert known(YamadaImperfect, a=100, b=1, alpha=1e-3).time_to_intensity(1) == np.inf


def test_curves_without_a_ceiling():
    logarithmic = known(MusaOkumoto, a=10, b=2)
    assert logarithmic.remaining_failures() == np.inf
    assert logarithmic.time_to_intensity(1e-6) == approx(10 / 1e-6 - 0.5 - 10)


def test_low_intensity_before_the_peak_does_not_count():
    assert EARLY_S.intensity() < 0.5
    assert EARLY_S.time_to_intensity(0.5) == approx(late_root(0.5) - 0.1)
    assert EARLY_S.time_to_intensity(4) == 0


def test_release_time_closed_form():
    plan = optimal_release_time(GO, 1, 11, 2)
    time = 10 * np.log(50)
    assert plan == approx((time, time - 10, 98 + 11 * 2 + 2 * time))


def test_release_now_when_testing_does_not_pay():
    assert optimal_release_time(GO, 1, 2, 50).further_time == 0
    assert optimal_release_time(GO, 5, 1, 0).further_time == 0
    assert optimal_release_time(GO, 1, 2, 5, earliest=0).time == approx(10 * np.log(2))


@pytest.mark.parametrize("time_cost", [5, 20, 29, 31, 50])
def test_release_time_of_an_s_curve_is_the_lowest_cost_on_a_fine_grid(time_cost):
    t = np.linspace(0.1, 100, 100_000)
    found = 100 * (1 - (1 + 0.1 * t) * np.exp(-0.1 * t))
    cost = found + 11 * (100 - found) + time_cost * t
    plan = optimal_release_time(EARLY_S, 1, 11, time_cost)
    assert plan.time == approx(t[cost.argmin()], abs=2e-3)
    assert plan.cost == approx(cost.min())


def test_reliability_floor_and_lifetime():
    floor = {"min_reliability": 0.9, "mission": 2}
    assert optimal_release_time(GO, 1, 11, 2, **floor).time == approx(
        10 * np.log(100 * (1 - np.exp(-0.2)) / -np.log(0.9))
    )
    assert optimal_release_time(known(PowerLaw, a=1, b=1.5), 1, 11, 2, **floor).time == np.inf
    assert optimal_release_time(GO, 1, 11, 2, lifetime=20).time == 20
    assert optimal_release_time(GO, 1, 11, 0).time == np.inf


@pytest.mark.parametrize(
    ("question", "message"),
    [
        (lambda: GO.reliability(-1), "mission is -1"),
        (lambda: GO.time_to_reliability(0.9, -1), "mission must be"),
        (lambda: GO.time_to_reliability(1, 1), "strictly between 0 and 1"),
        (lambda: GO.time_to_intensity(-1), "at least 0"),
        (lambda: GO.forecast(20, coverage=90), "strictly between 0 and 1"),
        (lambda: GO.forecast(5), r"before the end of the data.*10 \+ h"),
        (lambda: GO.summary(0), "strictly between 0 and 1"),
        (lambda: optimal_release_time(GO, -1, 2, 3), "test_failure_cost must be"),
        (lambda: optimal_release_time(GO, 1, 2, 3, mission=1), "both min_reliability and"),
    ],
)
def test_bad_questions(question, message):
    with pytest.raises(ValueError, match=message):
        question()
