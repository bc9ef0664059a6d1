"""When the futures of an `AutoSRGM` meet a target."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sksrgm.models._process import Process
from sksrgm.models._targets import time_to_intensity, time_to_reliability
from sksrgm.models.auto._estimator import AutoSRGM


class TargetPlan(NamedTuple):
    """The further test time after which a target holds, and its interval."""

    further_time: float
    lower: float
    upper: float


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
    return TargetPlan(estimate, min(soon, estimate), max(late, estimate))
