"""The release time under a user's own cost."""

import math

import numpy as np
import pytest
from pytest import approx
from support import TRUTHS, known

from sksrgm import (
    AutoSRGM,
    DelayedSShaped,
    GoelOkumoto,
    JelinskiMoranda,
    MorandaGeometric,
    MusaOkumoto,
    all_curves,
)
from sksrgm.datasets import load_dataset
from sksrgm.planning import optimal_release_time

GO = known(GoelOkumoto, a=100, b=0.1)


def linear(time_cost, lifetime=np.inf):
    """Return the built-in cost, with 1 for a failure in test and 11 for one in the field."""

    def cost(model, T):
        if lifetime < np.inf:
            return 11 * model.predict(lifetime) - 10 * model.predict(T) + time_cost * T
        return model.predict(T) + 11 * model.remaining_failures(T) + time_cost * T

    return cost


@pytest.mark.parametrize(("a", "time"), [(100, 39.12), (110, 40.07)])
def test_the_built_in_cost_restated(a, time):
    plan = optimal_release_time(known(GoelOkumoto, a=a, b=0.1), cost=linear(2))
    exact = 10 * np.log(a / 2)
    assert plan == approx((exact, exact - 10, a + 20 + 2 * exact))
    assert round(plan.time, 2) == time


@pytest.mark.parametrize(
    ("model", "time_cost", "options"),
    [
        *((known(c, a=100, **TRUTHS[c.__name__]), 9, {"lifetime": 99}) for c in all_curves()[::4]),
        *((known(DelayedSShaped, end=0.1, a=100, b=0.1), cost, {}) for cost in (5, 29, 31)),
        (known(GoelOkumoto, end=1e-3, a=100, b=0.1), 2, {}),
        (GO, 50, {}),
        (GO, 50, {"earliest": 0}),
        (GO, 2, {"lifetime": 20}),
        (GO, 2, {"lifetime": 10}),
        (GO, 2, {"min_reliability": 0.9, "mission": 2}),
    ],
)
def test_both_ways_agree(model, time_cost, options):
    cost = linear(time_cost, options.get("lifetime", np.inf))
    expected = optimal_release_time(model, 1, 11, time_cost, **options)
    assert optimal_release_time(model, cost=cost, **options) == approx(expected, rel=1e-6)


@pytest.mark.parametrize("cls", [AutoSRGM, JelinskiMoranda, MorandaGeometric])
def test_both_ways_agree_beyond_the_curves(cls):
    data = load_dataset("musa_sys1")
    model = cls(loss=data.loss).fit(data.t, data.y)
    expected = optimal_release_time(model, 1, 11, 1e-3, lifetime=1e6)
    plan = optimal_release_time(model, cost=linear(1e-3, 1e6), lifetime=1e6)
    assert plan.cost == approx(expected.cost, rel=1e-3)
    assert plan.time == approx(expected.time, rel=0.02)


@pytest.mark.parametrize(
    ("cost", "time"),
    [
        (lambda model, T: min((T - 20) ** 2 + 1, (T - 300) ** 2), 300),
        (lambda model, T: math.exp(T) - math.exp(30) * T, 30),
        (lambda model, T: np.inf if T < 50 else T, 50),
        (lambda model, T: linear(2)(model, T) + 500 * (T > 30), 30),
        (lambda model, T: 7, 10),
    ],
)
def test_costs_of_other_shapes(cost, time):
    assert optimal_release_time(GO, cost=cost).time == approx(time, rel=1e-6)


@pytest.mark.parametrize(
    ("model", "cost", "message"),
    [
        (GO, linear(0), "falls without end.*cost of test time"),
        (GO, lambda model, T: -T, "falls without end"),
        (GO, lambda model, T: 1 / T, "falls without end"),
        (GO, lambda model, T: -math.exp(T), "falls without end"),
        (known(MusaOkumoto, a=10, b=2), linear(2), "not finite at any time.*lifetime=L"),
        (GO, lambda model, T: np.nan if T > 30 else -T, "not finite at T = 30.*nan"),
        (GO, lambda model, T: -np.inf, "not finite at T = 10"),
        (GO, lambda model, T: None, "one number.*NoneType"),
        (GO, 5, "must be a function"),
    ],
)
def test_bad_costs(model, cost, message):
    with pytest.raises(ValueError, match=message):
        optimal_release_time(model, cost=cost)


@pytest.mark.parametrize(
    ("costs", "own"), [((), None), ((1, 11), None), ((1, 11, 2), linear(2)), ((linear(2),), None)]
)
def test_one_kind_of_cost_is_needed(costs, own):
    with pytest.raises(ValueError, match="Give either all of"):
        optimal_release_time(GO, *costs, cost=own)
