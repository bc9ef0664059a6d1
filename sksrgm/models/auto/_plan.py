"""What the report asks of an `AutoSRGM`'s futures beyond its public methods."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sksrgm._common import Array
from sksrgm.models._process import Process
from sksrgm.models._targets import time_to_intensity, time_to_reliability
from sksrgm.models.auto._estimator import AutoSRGM


class TargetPlan(NamedTuple):
    """The further test time after which a target holds, its interval, and its chance today."""

    further_time: float
    lower: float
    upper: float
    probability: float


def plan_target(
    model: AutoSRGM, target: float, mission: float | None, coverage: float
) -> TargetPlan:
    """Return when a target holds: an intensity, or with a mission a reliability."""

    def wait(process: Process) -> float:
        with np.errstate(all="ignore"):
            if mission is None:
                return time_to_intensity(process, target)
            return time_to_reliability(process, target, mission)

    estimate = wait(model._process)
    soon, late = (wait(model._process.at_level((1 + side * coverage) / 2)) for side in (-1, 1))
    probability = model._process.chance_of_target(target, mission)
    return TargetPlan(estimate, min(soon, estimate), max(late, estimate), probability)


def forecast_periods(model: AutoSRGM, edges: Array, coverage: float) -> Array:
    """Return the lower end, median and upper end of the count between each two `edges`."""
    levels = np.array([1 - coverage, 1, 1 + coverage]) / 2
    with np.errstate(all="ignore"):
        return model._process.quantiles_between(edges[:-1], edges[1:], levels)
