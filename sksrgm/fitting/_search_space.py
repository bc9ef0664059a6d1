"""Search spaces: the box that an optimizer sees, and the loss as a function on it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from sksrgm._common import Array
from sksrgm.fitting._constraints import Ranges
from sksrgm.fitting._curve import Curve
from sksrgm.fitting._losses import Loss, Range
from sksrgm.fitting._parameter import searched
from sksrgm.fitting._rounding import rounding_error
from sksrgm.optimizers import call_objective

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


class Space(ABC):
    """A box of coordinates for the free parameters. Calling it gives the losses of points."""

    low: Array
    high: Array

    def __init__(self, curve: Curve, loss: Loss, ranges: Ranges) -> None:
        self.curve, self.loss, self.ranges = curve, loss, ranges
        parameters = searched(curve.parameters)
        self.free = [p for p in parameters if ranges[p.name][0] < ranges[p.name][1]]
        self._slots = [parameters.index(p) for p in self.free]
        self._given = [ranges[p.name][0] for p in curve.parameters]
        low, high = ranges["a"]
        self._a_range = (low, low if low == high else high)
        self.watches_rounding = (
            curve._is_users and len(self.free) > 0 and self._is_exact_when_typical()
        )

    @property
    def bounds(self) -> Array:
        """The box as (low, high) pairs."""
        return np.column_stack((self.low, self.high))

    @property
    def n_rows(self) -> int:
        """The length of the arrays that one point's loss takes."""
        return max(self.loss.times.shape[-1], self.curve._failures_read)

    @abstractmethod
    def unpack(self, points: Array) -> tuple[list[Any], Range]:
        """Return the curve's parameter values as columns, and the range of `a`."""

    @abstractmethod
    def encode(self, params: dict[str, float]) -> Array:
        """Return the point of the box that is nearest to `params`."""

    def evaluate(self, points: Array) -> tuple[Array, Array]:
        """Return the losses and amplitudes of `points`."""
        return in_blocks(self._evaluate_block, points, self.n_rows)

    def _evaluate_block(self, points: Array) -> tuple[Array, Array]:
        values, a = self.unpack(points)
        losses, amplitudes = self.loss(self.curve, values, a)
        return self.screened(losses, values), amplitudes

    def residuals(self, points: Array) -> tuple[Array, Array]:
        """Return the losses and residuals of a block of `points`."""
        values, a = self.unpack(points)
        losses, residuals = self.loss.residuals(self.curve, values, a)
        return self.screened(losses, values), residuals

    def screened(self, losses: Array, values: list[Any]) -> Array:
        """Return `losses`, with NaN for the members that a search must not choose."""
        if not self.watches_rounding:
            return losses
        noise = rounding_error(self.curve, values, self.loss.end)
        return np.where(noise > self.loss.rounding_tolerance, np.nan, losses)

    def typical_values(self, count: int = 1) -> list[Any]:
        """Return the curve's values at a typical point, as columns of `count` equal members."""
        values: list[Any] = self._given.copy()
        for slot, p in zip(self._slots, self.free, strict=True):
            # No two are equal, since a formula may divide by their difference.
            value = p.typical_value(self.loss.end, 0.5 + 0.01 * slot)
            values[slot] = np.full((count, 1), np.clip(value, *self.ranges[p.name]))
        return values

    def _is_exact_when_typical(self) -> bool:
        """Return whether g is smooth to the last digits, unlike a table or a numerical integral."""
        with np.errstate(all="ignore"):
            return bool(rounding_error(self.curve, self.typical_values(), self.loss.end)[0] < 1e-12)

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


class RawSpace(Space):
    """Every free parameter, `a` included, linearly between its bounds."""

    def __init__(self, curve: Curve, loss: Loss, ranges: Ranges, failures: float) -> None:
        super().__init__(curve, loss, ranges)
        defaults = {
            p.name: (
                0 if p.lowest == 0 else p.rescale(p.typical[0], loss.end),
                p.rescale(p.typical[1], loss.end),
            )
            for p in self.free
        }
        if ranges["a"][0] < ranges["a"][1]:
            middle = [p.typical_value(loss.end) for p in searched(curve.parameters)]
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
        self.box: Ranges = ranges | dict(zip(self.names, box, strict=True))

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
