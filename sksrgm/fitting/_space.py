"""Search spaces: the box that an optimizer sees, and the loss as a function on it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from sksrgm._common import Array
from sksrgm.fitting._constraints import Ranges
from sksrgm.fitting._curve import Curve
from sksrgm.fitting._losses import Loss, PoissonTimes, Range
from sksrgm.fitting._parameter import Parameter, grid_axis
from sksrgm.optimizers import GridNewton, call_objective, points_per_axis

# Populations are evaluated in blocks of about this many numbers, so memory follows the data.
BLOCK = 2**15


def in_blocks(
    evaluate: Callable[[Array], tuple[Array, Array]], points: Array, n_rows: int
) -> tuple[Array, Array]:
    """Return the losses and amplitudes of `points`, a few points at a time."""
    step = max(1, BLOCK // n_rows)
    if len(points) <= step:
        return evaluate(points)
    blocks = [evaluate(points[i : i + step]) for i in range(0, len(points), step)]
    return np.concatenate([b[0] for b in blocks]), np.concatenate([b[1] for b in blocks])


class Space:
    """A box of coordinates for the free parameters. Calling it gives the losses of points."""

    low: Array
    high: Array

    def __init__(self, curve: Curve, loss: Loss, ranges: Ranges) -> None:
        self.curve, self.loss, self.ranges = curve, loss, ranges
        self.free = [p for p in curve.parameters if ranges[p.name][0] < ranges[p.name][1]]
        self._slots = [curve.parameters.index(p) for p in self.free]
        self._given = [ranges[p.name][0] for p in curve.parameters]
        low, high = ranges["a"]
        self._a_range = (low, low if low == high else high)

    @property
    def bounds(self) -> Array:
        """The box as (low, high) pairs."""
        return np.column_stack((self.low, self.high))

    @property
    def n_rows(self) -> int:
        """The length of the arrays that one point's loss takes."""
        return max(len(self.loss.times), self.curve._failures_read)

    def unpack(self, points: Array) -> tuple[list[Any], Range]:
        """Return the curve's parameter values as columns, and the range of `a`."""
        raise NotImplementedError

    def encode(self, params: dict[str, float]) -> Array:
        """Return the point of the box that is nearest to `params`."""
        raise NotImplementedError

    def evaluate(self, points: Array) -> tuple[Array, Array]:
        """Return the losses and amplitudes of `points`."""
        return in_blocks(
            lambda block: self.loss(self.curve, *self.unpack(block)), points, self.n_rows
        )

    def __call__(self, points: Array) -> Array:
        """Return the losses of `points`."""
        return self.evaluate(points)[0]

    def params(self, x: Array) -> dict[str, float]:
        """Return all parameters at `x`, in natural units and exactly within their ranges."""
        values = [self.evaluate(x[None])[1], *self.unpack(x[None])[0]]
        return {
            name: min(max(np.asarray(value).item(), low), high)
            for (name, (low, high)), value in zip(self.ranges.items(), values, strict=True)
        }

    def result_at(self, x: Array) -> OptimizeResult:
        """Return the result of a search that has only `x` to look at."""
        loss = call_objective(self, x[None])
        return OptimizeResult(x=x, fun=loss[0], ties=x[None], nit=1, nfev=1, history=loss)


class AutoSpace(Space):
    """`a` in closed form; the rest on their own scales, in units of the time span."""

    def __init__(self, curve: Curve, loss: Loss, ranges: Ranges) -> None:
        super().__init__(curve, loss, ranges)
        box, self.is_limit = np.empty((len(self.free), 2)), np.empty((len(self.free), 2), bool)
        for j, p in enumerate(self.free):
            low, high = ranges[p.name]
            wanted = (
                p._encode(low, loss.end) if low > p._lowest else -np.inf,
                p._encode(high, loss.end) if high < np.inf else np.inf,
            )
            box[j] = max(wanted[0], p._box[0]), min(wanted[1], p._box[1])
            if box[j, 0] >= box[j, 1]:
                box[j] = max(wanted[0], wanted[1] - 2), min(wanted[1], wanted[0] + 2)
            closed = p.scale == "linear"
            self.is_limit[j] = (
                box[j, 0] != wanted[0] and not closed and p.scale != "log1p",
                box[j, 1] != wanted[1] and not closed,
            )
        self.low, self.high = box[:, 0], box[:, 1]

    def unpack(self, points: Array) -> tuple[list[Any], Range]:
        """Return the curve's parameter values as columns, and the range of `a`."""
        values = self._given.copy()
        for j, (slot, p) in enumerate(zip(self._slots, self.free, strict=True)):
            values[slot] = p._decode(points[:, j : j + 1], self.loss.end)
        return values, self._a_range

    def encode(self, params: dict[str, float]) -> Array:
        """Return the point of the box that is nearest to `params`."""
        x = [p._encode(params[p.name], self.span_of(p, params)) for p in self.free]
        return np.clip(x, self.low, self.high)

    def span_of(self, parameter: Parameter, params: dict[str, float]) -> float:
        """Return the time span in whose units `parameter` is searched at `params`."""
        return self.loss.end

    def on_limits(self, x: Array) -> Array:
        """Return, per coordinate and side, whether `x` is on a wall that stands for infinity."""
        return self.is_limit & (x[..., None] == self.bounds)

    def axes(self, count: int, low: Array | None = None, high: Array | None = None) -> list[Array]:
        """Return the values of each coordinate in a coarse grid."""
        walls = (self.low if low is None else low, self.high if high is None else high)
        return [
            grid_axis((lowest, highest), p._focus, count)
            for p, lowest, highest in zip(self.free, *walls, strict=True)
        ]

    def search(self, optimizer: GridNewton, start: Array | None = None) -> OptimizeResult:
        """Find the optimum deterministically."""
        if isinstance(self.loss, PoissonTimes) and self.loss.total:
            first = self.loss.times[self.loss.rows[0]]
            for params in self.curve._narrow_optima(first, self.loss.end):
                start = np.vstack([self.encode(params), *([] if start is None else [start])])
        return self.search_within(self.low, self.high, optimizer, start)

    def search_within(
        self, low: Array, high: Array, optimizer: GridNewton, start: Array | None
    ) -> OptimizeResult:
        """Find the optimum in a part of the box."""
        if not (high > low).any():
            return self.result_at(low)
        return optimizer.minimize(
            self,
            np.column_stack((low, high)),
            start=start,
            axes=self.axes(points_per_axis(int((high > low).sum())), low, high),
            smooth=self.loss.smooth,
        )


class RawSpace(Space):
    """Every free parameter, `a` included, linearly between its bounds."""

    def __init__(self, curve: Curve, loss: Loss, ranges: Ranges, failures: float) -> None:
        super().__init__(curve, loss, ranges)
        defaults = {
            p.name: (
                0 if p._lowest == 0 else p._rescale(p.typical[0], loss.end),
                p._rescale(p.typical[1], loss.end),
            )
            for p in self.free
        }
        if ranges["a"][0] < ranges["a"][1]:
            middle = [p._decode(sum(p._focus) / 2, loss.end) for p in curve.parameters]
            share = min(1.0, float(curve.g(np.array([loss.end]), *middle)[0]))
            defaults["a"] = (0, 10 * failures / max(share, 0.01))
        self.names = list(defaults)
        box = []
        for name, (lowest, highest) in defaults.items():
            low, high = ranges[name]
            width = highest - lowest
            low = low if low > -np.inf else min(lowest, high - width)
            box.append((low, high if high < np.inf else max(highest, 2 * low, low + width)))
        self.low, self.high = np.reshape(box, (-1, 2)).T

    def unpack(self, points: Array) -> tuple[list[Any], Range]:
        """Return the curve's parameter values as columns, and the range of `a`."""
        values: list[Any] = self._given.copy()
        for j, slot in enumerate(self._slots):
            values[slot] = points[:, j : j + 1]
        a = points[:, -1] if len(self.names) > len(self.free) else self._a_range[0]
        return values, (a, a)

    def encode(self, params: dict[str, float]) -> Array:
        """Return the point of the box that is nearest to `params`."""
        return np.clip([params[name] for name in self.names], self.low, self.high)
