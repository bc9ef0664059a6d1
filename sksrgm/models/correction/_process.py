"""A fit of both totals. Every question but that for the faults fixed is about those found."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice
from typing import Any, cast

import numpy as np

from sksrgm._common import Array
from sksrgm.fitting import AutoSpace, Solution, SquaredError
from sksrgm.models._process import CurveProcess
from sksrgm.models._simulate import MOST_FAILURE_TIMES
from sksrgm.models.correction._delays import DelayedCurve


def _of_base_curve(joint: Solution) -> Solution:
    """Return the part of a fit that is about the faults found."""
    base = cast(DelayedCurve, joint.space.curve).base

    def own(by_name: dict[str, Any]) -> dict[str, Any]:
        return dict(islice(by_name.items(), 1 + len(base.parameters)))

    return replace(
        joint,
        space=AutoSpace(base, SquaredError(joint.sample), own(joint.space.ranges)),
        best=replace(joint.best, params=own(joint.params)),
        limit=own(joint.limit) if joint.limit else None,
    )


class CorrectionProcess(CurveProcess):
    """The curve of the faults found, and the `joint` fit that also has the delay."""

    def __init__(self, solution: Solution) -> None:
        super().__init__(_of_base_curve(solution))
        self.joint, self.delayed = solution, cast(DelayedCurve, solution.space.curve)
        self.delay_values = list(solution.params.values())[1 + len(self.values) :]

    def fixed(self, t: Array) -> Array:
        """Return the faults expected to be fixed by each time."""
        fixed = self.a * self.delayed.g_fixed(t, *self.values, *self.delay_values)[0]
        # After a log with late failures alone, the faults found rise slower than their curve.
        return np.minimum(fixed, self.mean(t))

    def estimates(self) -> dict[str, float]:
        """Return the parameters, with 0 or inf for those that ran off to a limit of the search."""
        return CurveProcess(self.joint).estimates()

    def draw_fixed(self, t: Array, found: Array, kind: str, rng: np.random.Generator) -> Array:
        """Give each fault of a simulated log a delay, and return the total fixed by each row."""
        if found[-1] > MOST_FAILURE_TIMES:
            raise ValueError(
                f"The model finds {found[-1]:.3g} faults by t = {t[-1]:g}, too many to give each "
                "a delay. Give an earlier end, or count in larger units."
            )
        rows = np.arange(len(t)).repeat(np.diff(found, prepend=0).astype(int))
        found_at = t[rows]
        if kind == "counts":
            # Within its interval, a fault is found where the curve reaches a uniform height.
            heights, grid = np.append(0, self.mean(t)), np.union1d(t, np.linspace(0, t[-1], 1000))
            reached = heights[rows] + rng.random(len(rows)) * np.diff(heights)[rows]
            found_at = np.minimum(np.interp(reached, self.mean(grid), grid), found_at)
            found_at = np.maximum(found_at, np.append(0, np.nextafter(t, np.inf))[rows])
        fixed_at = found_at + self.delayed.delay.draw(len(rows), rng, *self.delay_values)
        return np.sort(fixed_at).searchsorted(t, side="right").astype(float)
