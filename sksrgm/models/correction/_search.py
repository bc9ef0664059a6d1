"""The squared error of both totals, and the space in which it is minimised."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from sksrgm._common import Array
from sksrgm.fitting import AutoSpace, Curve, OneFit, Range, SquaredError
from sksrgm.models.correction._delays import DelayedCurve
from sksrgm.models.correction._totals import Totals
from sksrgm.optimizers import GridNewton, Points, Starts, search_from

# Each row costs an integral, so a log with over twice as many is first searched on so many.
_COARSE_ROWS = 16
_ROWS_ASIDE = np.array([-3, -2, -1, -0.5, 0.5, 1, 2, 3])


class _BothCurves(Curve):
    """The faults fixed by each time and then those found, in one row."""

    def __init__(self, curve: Curve) -> None:
        assert isinstance(curve, DelayedCurve)
        self.curve = curve

    def g(self, t: Array, *values: Any) -> Array:
        columns = self.curve.g_fixed(t, *values), self.curve.g(t, *values)
        return np.hstack(np.broadcast_arrays(*columns))


class ErrorOfBoth(SquaredError):
    """The mean squared error over both totals."""

    def __init__(self, totals: Totals) -> None:
        super().__init__(totals)
        # Those found come last, since the amplitude is solved for in units of the last value.
        self.totals, self.y = totals, np.append(totals.fixed, totals.y)
        self.weights = np.tile(self.weights, 2) / 2

    def __call__(self, curve: Curve, values: Sequence[Any], a: Range) -> tuple[Array, Array]:
        return self.of_shapes(_BothCurves(curve).g(self.times, *values), a, self.weights)

    def residuals(self, curve: Curve, values: Sequence[Any], a: Range) -> tuple[Array, Array]:
        return super().residuals(_BothCurves(curve), values, a)

    def first_failure(self) -> float:
        return SquaredError(self.totals).first_failure()


class CorrectionSpace(AutoSpace):
    """The parameters of a curve and of a delay."""

    curve: DelayedCurve
    loss: ErrorOfBoth

    def can_stack(self, shared_times: bool) -> bool:
        """Return False, since the stacked losses have one column."""
        return False

    def suggested_starts(self) -> Array:
        """Return the curve that best fits the faults found alone, with a few typical delays."""
        return self._starts_from_found

    @cached_property
    def _starts_from_found(self) -> Array:
        base = self.curve.base
        ranges = dict(list(self.ranges.items())[: 1 + len(base.parameters)])
        space = AutoSpace(base, SquaredError(self.loss.totals), ranges)
        own = space.search(GridNewton()).x
        low, high = np.reshape([p.typical_box for p in self.free[len(own) :]], (-1, 2)).T
        starts = [np.append(own, low + share * (high - low)) for share in (0.1, 0.4, 0.7)]
        return np.clip(starts, self.low, self.high)

    def search_within(
        self, low: Array, high: Array, optimizer: GridNewton, start: Array | None
    ) -> OptimizeResult:
        """Find the optimum in a part of the box; for a long log, from that of a few rows."""
        if not (high > low).any():
            return self.result_at(low)
        if len(self.loss.times) <= 2 * _COARSE_ROWS:
            found = super().search_within(low, high, optimizer, start)
        else:
            coarse_loss = ErrorOfBoth(self.loss.totals.thinned(_COARSE_ROWS))
            coarse = CorrectionSpace(self.curve, coarse_loss, self.ranges)
            rough = coarse.search_within(low, high, optimizer, start)
            x = rough.ties if start is None else np.vstack((rough.ties, start))
            found = self._continued(rough, Points.in_box(x, low, high), optimizer)
        is_delay_free = self.free[-1].name == self.curve.of_delay[-1].name
        if is_delay_free and self.curve.delay_name == "constant":
            # The loss has a kink wherever the delay passes a row, and often a dip between two.
            x = np.tile(found.x, (len(_ROWS_ASIDE), 1))
            x[:, -1] += _ROWS_ASIDE / len(self.loss.times)
            x = np.vstack((found.ties, x))
            found = self._continued(found, Points.in_box(x, low, high), optimizer)
        return found

    def _continued(
        self, earlier: OptimizeResult, points: Points, optimizer: GridNewton
    ) -> OptimizeResult:
        """Return the best optimum near `points`, with the evaluations of the `earlier` search."""
        starts = Starts(points, 0, points.low[0], points.high[0])
        (found,) = search_from(OneFit(self), [starts], smooth=True, max_iter=optimizer.max_iter)
        found.nfev += earlier.nfev
        return found
