"""Standard errors and profile-likelihood intervals of a Poisson fit."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import chdtri

from sksrgm._common import Array
from sksrgm.fitting import NO_OPTIMUM, Curve, Loss, Range, Solution, free_names
from sksrgm.optimizers import GridNewton, derivatives

REMAINING = "remaining_failures"
# A total or remainder that may be e^18 times its estimate has no upper end.
_FARTHEST = 18


def _still_to_come(curve: Curve, values: Any, end: float) -> Array:
    return np.ravel(curve.ceiling(*values) - curve.g(np.array([end]), *values))


class _GivenRemainder(Loss):
    """A likelihood over the curves that leave `remainder` failures; None, any finite number."""

    is_likelihood = True

    def __init__(self, loss: Loss, remainder: float | None) -> None:
        self.loss, self.remainder, self.times = loss, remainder, loss.times

    def __call__(self, curve: Curve, values: Any, a: Range) -> tuple[Array, Array]:
        share = _still_to_come(curve, values, self.end)
        allowed = share < np.inf
        if self.remainder is not None:
            given = self.remainder / share
            allowed, a = allowed & (a[0] <= given) & (given <= a[1]), (given, given)
        losses, amplitudes = self.loss(curve, values, a)
        return np.where(allowed, losses, np.inf), amplitudes


def _crossing(excess: Callable[[float], float], start: float, wall: float) -> float:
    """Walk from `start` toward `wall`; return where `excess` turns positive, else `wall`."""
    inside, stride = start, 0.05
    while inside != wall:
        outside = (
            inside + np.copysign(stride, wall - start) if stride < abs(wall - inside) else wall
        )
        if excess(outside) > 0:
            if excess(inside) >= 0:
                return inside
            return brentq(lambda u: min(excess(u), 1e6), inside, outside, xtol=1e-7)
        inside, stride = outside, stride * 2
    return wall


class _Profiler:
    def __init__(self, solution: Solution, coverage: float, dispersion: float) -> None:
        self.solution, self.space = solution, solution.space
        optimum = self.space.search(GridNewton(), self.space.encode(solution.params))
        self.x, self.params = optimum.x, self.space.params(optimum.x)
        self.threshold = optimum.fun + dispersion * chdtri(1, 1 - coverage) / 2
        self.latest = self.params
        self.inside = [self.params]

    def excess(self, loss: Loss, **fixed: float) -> float:
        """Return by how much the best fit under a constraint is worse than the threshold."""
        ranges = {**self.space.ranges, **{name: (value, value) for name, value in fixed.items()}}
        space = type(self.space)(self.space.curve, loss, ranges)
        starts = np.array([space.encode(self.latest), space.encode(self.params)])
        optimum = space.search(GridNewton(), starts)
        if optimum.fun <= self.threshold + 1e-4:
            self.latest = space.params(optimum.x)
            self.inside.append(self.latest)
        return optimum.fun - self.threshold

    def shape_interval(self, j: int) -> list[float]:
        space, p = self.space, self.space.free[j]
        span = space.span_of(p, self.params)

        def excess(u: float) -> float:
            return self.excess(space.loss, **{p.name: p._decode(u, span)})

        ends = []
        for wall, bound in zip(space.bounds[j], space.ranges[p.name], strict=True):
            u = _crossing(excess, self.x[j], wall)
            ends.append(bound if u == wall and p.scale != "linear" else p._decode(u, span))
        return ends

    def log_interval(
        self, excess: Callable[[float], float], centre: float, low: float, high: float
    ) -> list[float]:
        start, ends = np.log(centre), []
        walls = (
            max(np.log(low), min(start, 0) - 2 * _FARTHEST),
            min(np.log(high), start + (0 if self.solution.limit else _FARTHEST)),
        )
        for wall, bound in zip(walls, (low, high), strict=True):
            u = _crossing(lambda u: excess(np.exp(u)), start, wall)
            ends.append(bound if u == wall else np.exp(u))
        return ends

    def remainder(self, params: dict[str, float]) -> float:
        a, *values = params.values()
        return a * _still_to_come(self.space.curve, values, self.space.loss.end).item()

    def remainder_interval(self) -> list[float]:
        space = self.space
        met = [self.remainder(params) for params in self.inside]
        if "a" not in free_names(space.ranges):
            return [min(met), max(met)]
        if self.excess(_GivenRemainder(space.loss, None)) > 0:
            return [np.inf, np.inf]
        lower, upper = self.log_interval(
            lambda remainder: self.excess(_GivenRemainder(space.loss, remainder)),
            max(self.remainder(self.latest), 1e-9),
            0,
            np.inf,
        )
        return [min(lower, *met), max(upper, *met)]


def profile_intervals(solution: Solution, coverage: float, dispersion: float) -> dict[str, Any]:
    """Return (lower, upper) for each parameter and for the failures that remain."""
    profiler, space = _Profiler(solution, coverage, dispersion), solution.space
    intervals = {name: list(pair) for name, pair in space.ranges.items()}
    for j, p in enumerate(space.free):
        intervals[p.name] = profiler.shape_interval(j)
    if "a" in free_names(space.ranges):
        intervals["a"] = profiler.log_interval(
            lambda a: profiler.excess(space.loss, a=a), profiler.params["a"], *space.ranges["a"]
        )
    intervals[REMAINING] = profiler.remainder_interval()
    if solution.limit or (intervals["a"][1] == np.inf and intervals[REMAINING][0] < np.inf):
        intervals[REMAINING][1] = np.inf
    return intervals


def standard_errors(solution: Solution, dispersion: float) -> dict[str, float]:
    """Return standard errors from the observed information; NaN where it does not apply."""
    space, params = solution.space, solution.params
    free = free_names(space.ranges)
    errors = {name: np.nan if name in free else 0.0 for name in params} | {REMAINING: np.nan}
    centre, spacing = np.append(space.encode(params), np.log(params["a"])), 1e-4
    low = np.append(space.low, np.log(space.ranges["a"][0])) + 2 * spacing
    high = np.append(space.high, np.log(space.ranges["a"][1])) - 2 * spacing
    # The likelihood has no curvature to speak of at a wall, or at the kink of a change point.
    regular = (low < centre) & (centre < high) & [*(p.scale != "linear" for p in space.free), True]
    if solution.status == NO_OPTIMUM or not regular.any():
        return errors

    def natural(points: Array) -> tuple[list[Any], Array]:
        full = np.tile(centre, (len(points), 1))
        full[:, regular] = points
        return space.unpack(full[:, :-1])[0], np.exp(full[:, -1])

    def loss(points: Array) -> Array:
        values, a = natural(points)
        return space.loss(space.curve, values, (a, a))[0]

    def quantities(points: Array) -> Array:
        values, a = natural(points)
        remainder = a * _still_to_come(space.curve, values, space.loss.end)
        return np.array(np.broadcast_arrays(a, *map(np.ravel, values), remainder))

    x, steps = centre[regular][None], spacing * np.eye(regular.sum())
    information = derivatives(loss, x, np.full(x.shape, spacing))[1][0]
    if not (np.isfinite(information).all() and np.linalg.eigvalsh(information).min() > 0):
        return errors
    slopes = (quantities(x + steps) - quantities(x - steps)) / 2
    variances = dispersion * np.einsum("qi,ij,qj->q", slopes, np.linalg.inv(information), slopes)
    for name, variance in zip(errors, variances, strict=True):
        if variance > 0:
            errors[name] = float(np.sqrt(variance))
    return errors
