"""What planning and the report ask of an `AutoSRGM`'s futures, beyond its public methods."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

from sksrgm._common import Array
from sksrgm.models._process import MeanValueFunction
from sksrgm.models._targets import time_to_intensity, time_to_reliability
from sksrgm.models.auto._estimator import AutoSRGM


class TargetPlan(NamedTuple):
    """The further test time after which a target holds, its interval, and its chance today."""

    further_time: float
    lower: float
    upper: float
    probability: float


class Futures(NamedTuple):
    """Equally likely futures, a row for each.

    Attributes
    ----------
    expected : (futures, periods)
        The failures expected in each period.
    rates : (futures, periods)
        The intensity at each period's end; with a working week, the rate over a whole week.
    dispersions : (futures,)
        The variance of a count over its mean. A count is negative binomial, or Poisson at 1.
    """

    expected: Array
    rates: Array
    dispersions: Array


def growth_verdict(model: AutoSRGM) -> Literal["growth", "decay", "unclear"]:
    """Return whether the rate is clearly below its average so far, clearly above, or neither."""
    verdict = model._process.verdict
    if verdict.rate_has_fallen:
        return "growth"
    return "decay" if verdict.rate_has_risen else "unclear"


def has_working_week(model: AutoSRGM) -> bool:
    """Return whether the log's rows repeat every 7, as days do."""
    return model._process.week.day_factors is not None


def chance_of_target(
    model: AutoSRGM, target: float, mission: float | None, further_time: float = 0
) -> float:
    """Return the chance that a target holds: an intensity, or with a mission a reliability."""
    process = model._process
    with np.errstate(all="ignore"):
        return process.chance_of_target(target, mission, process.sample.end + further_time)


def plan_target(
    model: AutoSRGM, target: float, mission: float | None, coverage: float
) -> TargetPlan:
    """Return when such a target holds for good."""

    def wait(process: MeanValueFunction) -> float:
        with np.errstate(all="ignore"):
            if mission is None:
                return time_to_intensity(process, target)
            return time_to_reliability(process, target, mission)

    estimate = wait(model._process)
    soon = wait(model._process.quantile_future((1 - coverage) / 2))
    late = wait(model._process.quantile_future((1 + coverage) / 2))
    probability = chance_of_target(model, target, mission)
    return TargetPlan(estimate, min(soon, estimate), max(late, estimate), probability)


def forecast_periods(model: AutoSRGM, edges: Array, coverage: float) -> Array:
    """Return the lower end, median and upper end of the count between each two `edges`."""
    levels = np.array([1 - coverage, 1, 1 + coverage]) / 2
    with np.errstate(all="ignore"):
        return model._process.quantiles_between(edges[:-1], edges[1:], levels)


def futures_of(model: AutoSRGM, edges: Array) -> Futures:
    """Return the futures behind all of the model's answers, for the periods between `edges`."""
    process = model._process
    with np.errstate(all="ignore"):
        expected = np.maximum(np.diff(process.expected_by(process.horizon_at(edges))), 0)
        return Futures(expected, process.rates(edges[1:]), process.ensemble.dispersions)
