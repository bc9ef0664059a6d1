"""Standard errors and profile-likelihood intervals of a Poisson fit.

A quantity's profile is the lowest loss among the fits that hold it at a given value. Its interval
ends where the profile crosses a threshold: the optimum's loss plus half a chi-squared quantile,
times the dispersion. `u` is the value in the coordinate that is searched, such as its logarithm.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import chdtri

from sksrgm._common import Array
from sksrgm._uncertainty._progress import progress_bar
from sksrgm.fitting import (
    NO_OPTIMUM,
    AutoSpace,
    Curve,
    Loss,
    OneFit,
    Range,
    Solution,
    free_names,
    rate_at,
)
from sksrgm.optimizers import GridNewton, Points, hessian_at, refine

REMAINING, MTBF = "remaining_failures", "mtbf"
# A total or remainder that may be e^18 times its estimate has no upper end.
_FARTHEST = 18
# One that is e^7 times more or less than the failures found is well on its way to a limit.
_FAR_OUT = 7
# In log-likelihood: a full search that gains no more than this confirms a local one.
_CONFIRMED = 1e-3
_MOST_LOCAL_SEARCHES, _MOST_STEPS = 3, 40

# A quantity that is in proportion to `a`, for a = 1, given a curve, its values and the data's end.
PerAmplitude = Callable[[Curve, Any, float], Array]
# The loss and the fixed parameters that hold a profiled quantity at a coordinate.
Constraint = Callable[[float], tuple[Loss, dict[str, float]]]


def _still_to_come(curve: Curve, values: Any, end: float) -> Array:
    return np.ravel(curve.ceiling(*values) - curve.g(np.array([end]), *values))


def _final_rate(curve: Curve, values: Any, end: float) -> Array:
    return np.ravel(rate_at(curve, end, *values))


class _GivenQuantity(Loss):
    """A likelihood over the curves whose `quantity` has this `value`; None, any finite one."""

    is_likelihood = True

    def __init__(self, loss: Loss, quantity: PerAmplitude, value: float | None) -> None:
        self.loss, self.quantity, self.value = loss, quantity, value
        self.times, self.rounding_tolerance = loss.times, loss.rounding_tolerance

    def _amplitude(self, curve: Curve, values: Any, a: Range) -> tuple[Array, Range]:
        """Return which members can meet the constraint, and the range of `a` that does."""
        share = self.quantity(curve, values, self.end)
        if self.value is None:
            return share < np.inf, a
        given = self.value / share
        return (share < np.inf) & (a[0] <= given) & (given <= a[1]), (given, given)

    def __call__(self, curve: Curve, values: Any, a: Range) -> tuple[Array, Array]:
        allowed, a = self._amplitude(curve, values, a)
        losses, amplitudes = self.loss(curve, values, a)
        return np.where(allowed, losses, np.inf), amplitudes

    def residuals(self, curve: Curve, values: Any, a: Range) -> tuple[Array, Array]:
        allowed, a = self._amplitude(curve, values, a)
        losses, residuals = self.loss.residuals(curve, values, a)
        return np.where(allowed, losses, np.inf), residuals

    def first_failure(self) -> float:
        return self.loss.first_failure()

    def tolerance(self, best: float) -> float:
        return self.loss.tolerance(best)


def _crossing(excess: Callable[[float], float], start: float, limit: float) -> float:
    """Return where `excess` turns positive between `start` and `limit`, or else `limit`.

    Doubling strides bracket the root, and Brent's method finds it.
    """
    # Each fit starts from the one before, so the same value asked twice could get two answers.
    excess = cache(excess)
    inside, stride = start, 0.05
    while inside != limit:
        if stride < abs(limit - inside):
            outside = inside + np.copysign(stride, limit - start)
        else:
            outside = limit
        if excess(outside) > 0:
            if excess(inside) >= 0:
                return inside
            return brentq(lambda u: min(excess(u), 1e6), inside, outside, xtol=1e-7, disp=False)
        inside, stride = outside, stride * 2
    return limit


class _Profiler:
    """The profiles of one fit.

    `inside` collects the fits that were found within the threshold, and `latest` is the warm start
    for the next one.
    """

    def __init__(self, solution: Solution, coverage: float, dispersion: float) -> None:
        self.solution, self.space = solution, solution.space
        optimum = self.space.search(GridNewton(), self.space.encode(solution.params))
        self.x, self.params = optimum.x, self.space.params(optimum.x)
        self.threshold = optimum.fun + dispersion * chdtri(1, 1 - coverage) / 2
        self.latest = self.params
        self.inside = [self.params]

    def excess(self, loss: Loss, fixed: dict[str, float], locally: bool = False) -> float:
        """Return by how much the best fit under a constraint is worse than the threshold.

        A search that goes on `locally` from the latest fit can only overstate that.
        """
        ranges = {**self.space.ranges, **{name: (value, value) for name, value in fixed.items()}}
        space = type(self.space)(self.space.curve, loss, ranges)
        starts = np.array([space.encode(self.latest), space.encode(self.params)])
        if locally and _suits_local_search(space):
            points = Points.in_box(starts, space.low, space.high)
            ends = refine(OneFit(space), points, True, _MOST_STEPS)
            x, lowest = ends.points.x[ends.losses.argmin()], ends.losses.min()
        else:
            optimum = space.search(GridNewton(), starts)
            x, lowest = optimum.x, optimum.fun
        if lowest <= self.threshold + 1e-4:
            self.latest = space.params(x)
            self.inside.append(self.latest)
        return lowest - self.threshold

    def crossing(self, constraint: Constraint, start: float, limit: float) -> float:
        """Return where the profile passes the threshold, by local fits that a full one confirms."""
        for _ in range(_MOST_LOCAL_SEARCHES):
            start = _crossing(lambda u: self.excess(*constraint(u), locally=True), start, limit)
            if start == limit or self.excess(*constraint(start)) > -_CONFIRMED:
                return start
        return _crossing(lambda u: self.excess(*constraint(u)), start, limit)

    def far_out(self) -> Array:
        """Return, per coordinate and side, whether the latest fit is well on its way to infinity.

        Where two quantities run off together, the profile of one rises only because the other has
        come to the end of the search box, or of a formula's digits. Such a profile has no end.
        """
        return self.space.is_far_out(self.space.encode(self.latest)) & self.space.is_limit

    def shape_interval(self, j: int) -> list[float]:
        space, p = self.space, self.space.free[j]
        span = space.span_of(p, self.params)
        ends = []
        for side, limit in enumerate(space.bounds[j]):
            u = self.crossing(lambda u: (space.loss, {p.name: p.decode(u, span)}), self.x[j], limit)
            far_out = self.far_out()
            is_open = u == limit or (far_out[j, side] and far_out.sum() > 1)
            bound = space.ranges[p.name][side]
            ends.append(bound if is_open and p.scale != "linear" else p.decode(u, span))
        return ends

    def log_interval(
        self, constraint: Constraint, centre: float, low: float, high: float
    ) -> list[float]:
        """Return the interval of a positive quantity, whose logarithm `constraint` takes."""
        start, ends = np.log(centre), []
        limits = (
            max(np.log(low), min(start, 0) - 2 * _FARTHEST),
            min(np.log(high), start + (0 if self.solution.limit else _FARTHEST)),
        )
        found = np.log(self.solution.sample.y.max())
        for limit, bound, sign in zip(limits, (low, high), (-1, 1), strict=True):
            u = self.crossing(constraint, start, limit)
            is_open = u == limit or (sign * (u - found) > _FAR_OUT and self.far_out().any())
            ends.append(bound if is_open else np.exp(u))
        return ends

    def amplitude_interval(self) -> list[float]:
        loss, (low, high) = self.space.loss, self.space.ranges["a"]
        return self.log_interval(lambda u: (loss, {"a": np.exp(u)}), self.params["a"], low, high)

    def value_of(self, quantity: PerAmplitude, params: dict[str, float]) -> float:
        a, *values = params.values()
        return a * quantity(self.space.curve, values, self.space.loss.end).item()

    def holding(self, quantity: PerAmplitude) -> Constraint:
        return lambda u: (_GivenQuantity(self.space.loss, quantity, np.exp(u)), {})

    def remainder_interval(self) -> list[float]:
        space = self.space
        seen = [self.value_of(_still_to_come, params) for params in self.inside]
        if "a" not in free_names(space.ranges):
            return [min(seen), max(seen)]
        if self.excess(_GivenQuantity(space.loss, _still_to_come, None), {}) > 0:
            return [np.inf, np.inf]
        centre = max(self.value_of(_still_to_come, self.latest), 1e-9)
        lower, upper = self.log_interval(self.holding(_still_to_come), centre, 0, np.inf)
        return [min(lower, *seen), max(upper, *seen)]

    def mtbf_interval(self) -> list[float]:
        """Return the reciprocals of the highest and the lowest intensity at the end of the data."""
        seen = list(self.inside)
        rates = np.array([self.value_of(_final_rate, params) for params in seen])
        ends = []
        # Each search starts from the most extreme fit that the parameters' profiles have found.
        for farthest, reach in ((rates.argmax(), _FARTHEST), (rates.argmin(), -2 * _FARTHEST)):
            self.latest, u = seen[farthest], np.log(rates[farthest])
            if "a" in free_names(self.space.ranges) and np.isfinite(u):
                limit = u + reach
                u = self.crossing(self.holding(_final_rate), u, limit)
                if u == limit:
                    u = np.copysign(np.inf, reach)
            ends.append(np.exp(-u))
        return ends


def _suits_local_search(space: AutoSpace) -> bool:
    """Return whether the loss is smooth, in more coordinates than a grid can cover as quickly."""
    return len(space.free) > 1 and all(p.scale != "linear" for p in space.free)


def profile_intervals(
    solution: Solution, coverage: float, dispersion: float, with_mtbf: bool
) -> dict[str, Any]:
    """Return (lower, upper) for each parameter, the remaining failures and perhaps the MTBF."""
    profiler, space = _Profiler(solution, coverage, dispersion), solution.space
    profiles: dict[str, Callable[[], list[float]]] = {
        p.name: partial(profiler.shape_interval, j) for j, p in enumerate(space.free)
    }
    if "a" in free_names(space.ranges):
        profiles["a"] = profiler.amplitude_interval
    profiles[REMAINING] = profiler.remainder_interval
    if with_mtbf:
        profiles[MTBF] = profiler.mtbf_interval
    intervals = {name: list(pair) for name, pair in space.ranges.items()}
    with progress_bar(len(profiles), "interval") as bar:
        for name, profile in profiles.items():
            intervals[name] = profile()
            bar.update()
    if solution.limit or (intervals["a"][1] == np.inf and intervals[REMAINING][0] < np.inf):
        intervals[REMAINING][1] = np.inf
    return intervals


def standard_errors(solution: Solution, dispersion: float) -> dict[str, float]:
    """Return standard errors from the observed information; NaN where it does not apply."""
    space, params = solution.space, solution.params
    free = free_names(space.ranges)
    errors = {name: np.nan if name in free else 0.0 for name in params}
    errors |= {REMAINING: np.nan, MTBF: np.nan}
    centre, spacing = np.append(space.encode(params), np.log(params["a"])), 1e-4
    low = np.append(space.low, np.log(space.ranges["a"][0])) + 2 * spacing
    high = np.append(space.high, np.log(space.ranges["a"][1])) - 2 * spacing
    # The likelihood has no curvature to speak of on a bound, or at the kink of a change point.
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
        mtbf = 1 / (a * _final_rate(space.curve, values, space.loss.end))
        return np.array(np.broadcast_arrays(a, *map(np.ravel, values), remainder, mtbf))

    x, steps = centre[regular][None], spacing * np.eye(regular.sum())
    information = hessian_at(loss, x[0], spacing)
    if not np.isfinite(information).all():
        return errors
    curvatures, axes = np.linalg.eigh(information)
    if curvatures.min() <= 0:
        return errors
    slopes = (quantities(x + steps) - quantities(x - steps)) / 2
    variances = dispersion * ((slopes @ axes) ** 2 / curvatures).sum(axis=1)
    for name, variance in zip(errors, variances, strict=True):
        if variance > 0:
            errors[name] = float(np.sqrt(variance))
    return errors
