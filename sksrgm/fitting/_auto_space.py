"""The space of the default search, and that search for one sample or for many.

A curve is m(t) = a g(t). The amplitude `a` is profiled out: the loss solves for it at each point.
So a point has one coordinate for each free parameter of g, on that parameter's own scale.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, Self, cast

import numpy as np
from scipy.optimize import OptimizeResult

from sksrgm._common import Array
from sksrgm.fitting._constraints import Ranges
from sksrgm.fitting._curve import Curve
from sksrgm.fitting._losses import PIECE, Loss, Range
from sksrgm.fitting._parameter import Parameter, SearchedParameter, grid_axis
from sksrgm.fitting._problems import ManyFits, OneFit
from sksrgm.fitting._search_space import Space
from sksrgm.optimizers import (
    GridNewton,
    Points,
    Starts,
    grid_minima,
    grid_points,
    grid_starts,
    points_per_axis,
    search_from,
    shortlisted,
)

# From so many coordinates on, the grid is too coarse to lead near every optimum.
MANY_COORDINATES = 4
# Local optima that are nearer than this, in every coordinate, count as one.
_SAME_OPTIMUM = 0.1
# How many of the grid's local minima a resample starts from.
_GRID_STARTS = 4
# Another optimum is a rival if it is worse by at most so many of the loss's tolerances. That is
# three times the squared error, or 10 less in log-likelihood.
_RIVAL_TOLERANCES = 1000
# Many such optima lie along one level valley, so the best few are enough.
_MOST_RIVALS = 8
# A fit that has found less than this share of its own ceiling may be on its way to infinity.
EARLY_SHARE = 1e-3
# The width of a coordinate's box where the user's bounds lie wholly outside the declared limits.
_FALLBACK_WIDTH = 2
# A bound that differs from a limit by less than this, as a coordinate, is that limit.
_SAME_BOUND = 1e-9
_CUT = (
    "bounds for {0} are ({1:g}, {2:g}), which reach beyond the limits that this curve declares, so "
    "{0} was searched only from {3:.4g} to {4:.4g}. Narrow them, or give None for an open end."
)


def _open_sides(p: Parameter) -> tuple[bool, bool]:
    """Return whether the lower and the upper limit stand for a value that no fit can reach."""
    if p.scale == "linear":  # A point in the data may be at either end of it.
        return False, False
    if p.scale == "log1p":  # 0 is a valid fit.
        return False, True
    return True, True


def _search_interval(
    p: SearchedParameter, low: float, high: float, span: float
) -> tuple[tuple[float, float], tuple[bool, bool]]:
    """Return the coordinates between which `p` is searched, and which of the two are open limits.

    That is the range from `low` to `high`, cut to the limits that the curve declares.
    """
    wanted_low = -np.inf if low == p.lowest else p.encode(low, span)
    wanted_high = np.inf if high == np.inf else p.encode(high, span)
    # A bound below the usual lowest value is asked for on purpose, and so overrides the limit.
    box_low = wanted_low if low < p.lowest else max(wanted_low, p.box[0])
    box_high = min(wanted_high, p.box[1])
    if box_low >= box_high:
        box_low = max(wanted_low, wanted_high - _FALLBACK_WIDTH)
        box_high = min(wanted_high, wanted_low + _FALLBACK_WIDTH)
    is_open_below, is_open_above = _open_sides(p)
    is_limit = is_open_below and box_low != wanted_low, is_open_above and box_high != wanted_high
    return (box_low, box_high), is_limit


def as_one_search(first: OptimizeResult, second: OptimizeResult) -> OptimizeResult:
    """Return `second` with the evaluations of both, and a history that falls to its loss."""
    history = np.maximum(first.history, second.fun)
    second.update(
        nfev=first.nfev + second.nfev,
        nit=first.nit,
        history=np.append(history[:-1], second.fun),
    )
    return second


class AutoSpace(Space):
    """The free parameters of g on their own scales, in units of the data's time span.

    Attributes
    ----------
    low, high : (coordinates,)
        The box. It is finite even where a parameter's range is not.
    is_limit : (coordinates, 2)
        Whether the lower and the upper bound only cut off a range that goes on, towards 0 or
        infinity. A fit that ends on such a bound has no finite optimum.
    """

    def __init__(self, curve: Curve, loss: Loss, ranges: Ranges) -> None:
        super().__init__(curve, loss, ranges)
        box, self.is_limit = np.empty((len(self.free), 2)), np.empty((len(self.free), 2), bool)
        for j, p in enumerate(self.free):
            box[j], self.is_limit[j] = _search_interval(p, *ranges[p.name], loss.end)
        self.low, self.high = box[:, 0], box[:, 1]

    def unpack(self, points: Array) -> tuple[list[Any], Range]:
        """Return the curve's parameter values as columns, and the range of `a`."""
        values = self._given.copy()
        for j, (slot, p) in enumerate(zip(self._slots, self.free, strict=True)):
            values[slot] = p.decode(points[:, j : j + 1], self.loss.end)
        return values, self._a_range

    def encode(self, params: dict[str, float]) -> Array:
        """Return the point of the box that is nearest to `params`."""
        x = [p.encode(params[p.name], self.span_of(p, params)) for p in self.free]
        return np.minimum(np.maximum(x, self.low), self.high)

    def span_of(self, parameter: Parameter, params: dict[str, float]) -> float:
        """Return the time span in whose units `parameter` is searched at `params`."""
        return self.loss.end

    def cut_bounds(self, names: Iterable[str]) -> list[str]:
        """Return a warning for each of `names` whose given bounds reach beyond the box."""
        warnings, span = [], self.loss.end
        for p, box in zip(self.free, self.bounds, strict=True):
            low, high = self.ranges[p.name]
            is_cut_below = low > p.lowest and p.encode(low, span) < box[0] - _SAME_BOUND
            is_cut_above = high < np.inf and p.encode(high, span) > box[1] + _SAME_BOUND
            if p.name in names and (is_cut_below or is_cut_above):
                warnings.append(_CUT.format(p.name, low, high, *p.decode(box, span)))
        return warnings

    def on_limits(self, x: Array) -> Array:
        """Return, per coordinate and side, whether `x` is on a bound that `is_limit`."""
        return self.is_limit & (x[..., None] == self.bounds)

    def axes(self, count: int, low: Array | None = None, high: Array | None = None) -> list[Array]:
        """Return the values of each coordinate in a coarse grid."""
        low = self.low if low is None else low
        high = self.high if high is None else high
        return [
            grid_axis((lowest, highest), p.typical_box, count)
            for p, lowest, highest in zip(self.free, low, high, strict=True)
        ]

    def is_far_out(self, x: Array) -> Array:
        """Return, per coordinate and side, whether `x` is well on its way to infinity.

        That is more than a third of the way from the typical range to the parameter's own limit.
        """
        typical = np.array([p.typical_box for p in self.free])
        limits = np.array([p.box for p in self.free])
        thresholds = (2 * typical + limits) / 3
        is_beyond = np.stack((x < thresholds[:, 0], x > thresholds[:, 1]), axis=-1)
        return is_beyond & [_open_sides(p) for p in self.free]

    def share_found(self, x: Array, spans: float = 1) -> Array:
        """Return g after so many time spans over g(inf) for the points `x`; NaN if that is inf."""
        values = self.unpack(np.atleast_2d(x))[0]
        ceiling = self.curve.ceiling(*values)
        g = self.curve.g(np.atleast_1d(spans * self.loss.end), *values)
        return np.ravel(np.where(ceiling < np.inf, g / ceiling, np.nan))

    def may_run_off(self, x: Array) -> Array:
        """Return which of the points `x` are far out, or so far below their ceiling as to be."""
        return (self.share_found(x) < EARLY_SHARE) | self.is_far_out(x).any(axis=(-2, -1))

    def suggested_starts(self) -> Array:
        """Return the points that the curve itself asks a search to try."""
        suggested = self.curve._narrow_optima(self.loss.first_failure(), self.loss.end)
        return np.reshape([*map(self.encode, suggested)], (len(suggested), len(self.free)))

    def search(self, optimizer: GridNewton, start: Array | None = None) -> OptimizeResult:
        """Find the optimum deterministically: from a grid, `suggested_starts` and any `start`."""
        starts = self.suggested_starts()
        if start is not None:
            starts = np.vstack((starts, start))
        found = self.search_within(self.low, self.high, optimizer, starts if len(starts) else None)
        return self.prefer_nested(found, optimizer)

    def search_from_coarse(self, coarse: AutoSpace, optimizer: GridNewton) -> OptimizeResult:
        """Find the optimum from those starts that do best on a `coarse` copy of the same data."""
        coarse_problem, problem = OneFit(coarse), OneFit(self)
        starts = self.shortlist(coarse_problem, optimizer.n_starts)
        losses = coarse_problem(starts.points.x)
        is_rival = losses <= coarse._highest_rival(losses.min())
        best = Starts(
            starts.points[is_rival], is_rival[: starts.n_faces].sum(), self.low, self.high
        )
        found = search_from(problem, [best], smooth=True, max_iter=optimizer.max_iter)[0]
        found.nfev += coarse_problem.count
        return self.prefer_nested(found, optimizer)

    def shortlist(self, problem: OneFit, n_starts: int) -> Starts:
        """Return the best distinct points that the default search's starts lead to in `problem`."""
        axes = self.grid_axes(self.low, self.high)
        starts = grid_starts(axes, problem(grid_points(axes)), n_starts, self.suggested_starts())
        return shortlisted(problem, starts, n_starts)

    def highest_tie(self, loss: float) -> float:
        """Return the highest loss that cannot be told from `loss`."""
        return loss + 1e-3 * self.loss.tolerance(loss)

    def _highest_rival(self, loss: Any) -> Any:
        """Return the highest loss of an optimum that may beat `loss` on slightly different data."""
        return loss + _RIVAL_TOLERANCES * self.loss.tolerance(loss)

    def prefer_nested(self, found: OptimizeResult, optimizer: GridNewton) -> OptimizeResult:
        """Return the optimum of the simpler curve nested in this one, if that is as good."""
        names, simpler = [p.name for p in self.free], self.curve._simpler
        is_allowed = all(
            name in names and self.ranges[name][0] <= value <= self.ranges[name][1]
            for name, value in simpler.items()
        )
        if not simpler or not is_allowed:
            return found
        low, high = self.low.copy(), self.high.copy()
        for name, value in simpler.items():
            j = names.index(name)
            low[j] = high[j] = self.free[j].encode(value, self.loss.end)
        nested = self.search_within(low, high, optimizer, found.x)
        if nested.fun > self.highest_tie(found.fun):
            return found
        return as_one_search(found, nested)

    def search_within(
        self, low: Array, high: Array, optimizer: GridNewton, start: Array | None
    ) -> OptimizeResult:
        """Find the optimum in a part of the box."""
        if not (high > low).any():
            return self.result_at(low)
        return optimizer.minimize(
            OneFit(self),
            np.column_stack((low, high)),
            start=start,
            axes=self.grid_axes(low, high),
            smooth=self.loss.smooth,
        )

    def grid_axes(self, low: Array, high: Array) -> list[Array]:
        """Return the axes of the default search's grid in a part of the box."""
        return self.axes(points_per_axis(int((high > low).sum())), low, high)

    def can_stack(self, shared_times: bool) -> bool:
        """Return whether this fit can join others in `ManyFits`, with the same times or not."""
        if not self.free or self.curve._failures_read > 0:
            return False
        return self.loss.smooth and self.n_rows <= PIECE

    @classmethod
    def search_many(cls, spaces: Sequence[Self]) -> list[OptimizeResult]:
        """Do the default search in each of `spaces`, which `can_stack`, as one batch."""
        if len(spaces[0].free) == 1:
            # The search along a line is as quick alone.
            return [space.search(GridNewton()) for space in spaces]
        problems, optimizer, starts = ManyFits(spaces), GridNewton(), []
        for space in spaces:
            axes = space.grid_axes(space.low, space.high)
            values = OneFit(space)(grid_points(axes))
            problems.count += len(values)
            starts.append(grid_starts(axes, values, optimizer.n_starts, space.suggested_starts()))
        found = search_from(problems, starts, smooth=True, max_iter=optimizer.max_iter)
        pairs = zip(spaces, found, strict=True)
        return [space.prefer_nested(best, optimizer) for space, best in pairs]

    def starts_for_resamples(self, problems: ManyFits, x: Array, rivals: Array) -> Points:
        """Return starts for samples that were simulated from the fit `x`.

        Each gets `x`, those of the fit's other local optima, `rivals`, that suit it nearly as well,
        its `suggested_starts`, and its best grid points if all samples share the grid's curves.
        """
        candidates = np.vstack((x, rivals[abs(rivals - x).max(axis=1) > _SAME_OPTIMUM]))
        losses = problems.table(candidates)
        is_near = losses <= self._highest_rival(losses[:, :1])
        is_near[:, 1:] &= losses[:, 1:].argsort(kind="stable").argsort() < _MOST_RIVALS
        owners, chosen = np.nonzero(is_near)
        starts = candidates[chosen]
        if problems.loss.shares_times:
            on_grid, their_owners = self._starts_on_grid(problems)
            starts, owners = np.vstack((starts, on_grid)), np.append(owners, their_owners)
        if len(self.suggested_starts()):
            suggested = [cast(AutoSpace, space).suggested_starts() for space in problems.spaces]
            starts = np.vstack((starts, *suggested))
            owners = np.append(owners, np.arange(len(suggested)).repeat(len(suggested[0])))
        return Points.in_box(starts, self.low, self.high, owners)

    def _starts_on_grid(self, problems: ManyFits) -> tuple[Array, Array]:
        """Return each sample's best local minima on the grid, and the samples' numbers."""
        axes = self.grid_axes(self.low, self.high)
        grid = grid_points(axes)
        tables = problems.table(grid).reshape(-1, *map(len, axes))
        if len(axes) == 1:
            return grid[tables.argmin(axis=1)], np.arange(len(tables))
        minima = [grid_minima(table, _GRID_STARTS) for table in tables]
        owners = np.arange(len(tables)).repeat([len(own) for own in minima])
        return grid[np.concatenate(minima)], owners
