"""The deterministic default: a coarse grid, then local refinement."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult
from sklearn.base import BaseEstimator

from sksrgm._common import Array, Seed, check_count
from sksrgm._storage import Stored
from sksrgm.optimizers._local import SAME_LOSS, refine, zoom
from sksrgm.optimizers._swarm import Objective, call_objective, check_box

_FIRST_ROUND = 15


def points_per_axis(dimensions: int) -> int:
    """Return how many values of each coordinate the coarse grid can afford."""
    return {1: 40, 2: 16, 3: 14, 4: 8, 5: 6}.get(dimensions, 4 if dimensions < 8 else 2)


def grid_points(axes: Sequence[Array]) -> Array:
    """Return every combination of the values in `axes`, a row each, in C order."""
    points = np.empty((*map(len, axes), len(axes)))
    for j, axis in enumerate(axes):
        points[..., j] = axis.reshape(-1, *[1] * (len(axes) - 1 - j))
    return points.reshape(-1, len(axes))


class CountedObjective:
    """An objective that counts the points it is given and never returns NaN."""

    def __init__(self, objective: Objective) -> None:
        self.objective, self.count = objective, 0

    def __call__(self, points: Array) -> Array:
        """Return the losses of `points`."""
        self.count += len(points)
        return call_objective(self.objective, points)


class GridNewton(Stored, BaseEstimator):
    """Deterministic search: a coarse grid, then Newton's method from its best valleys.

    This is what ``optimizer=None`` uses. Each face of the box is searched too, and a point on a
    face wins a tie, so a loss that keeps falling toward a bound ends exactly there. It suits a
    few coordinates, each of order one. On a single coordinate, finer grids and a parabola do
    the refining.

    Parameters
    ----------
    n_starts : int, default=4
        How many local minima of the grid are refined.
    max_iter : int, default=200
        Most Newton iterations.

    Examples
    --------
    >>> from sksrgm.optimizers import GridNewton
    >>> GridNewton().minimize(lambda x: (x[:, 0] - 2) ** 2, [(0, 5)]).x.round(6)
    array([2.])
    """

    def __init__(self, n_starts: int = 4, max_iter: int = 200) -> None:
        self.n_starts = n_starts
        self.max_iter = max_iter

    def minimize(
        self,
        objective: Objective,
        bounds: ArrayLike,
        random_state: Seed = None,
        *,
        start: ArrayLike | None = None,
        axes: Sequence[Array] | None = None,
        smooth: bool = True,
    ) -> OptimizeResult:
        """Minimise a batched function in a box.

        Parameters
        ----------
        objective, bounds
            See `Optimizer.minimize`.
        random_state : ignored
            The search is deterministic.
        start : array-like of shape (m, d), optional
            Further points to refine.
        axes : list of ndarray, optional
            The grid's rising values in each dimension, both bounds included. Evenly spaced by
            default.
        smooth : bool, default=True
            False adds a Nelder-Mead search, for a loss with kinks.

        Returns
        -------
        scipy.optimize.OptimizeResult
            As from `Optimizer.minimize`, and ``ties``: the points that are as good as ``x``.
        """
        check_count("n_starts", self.n_starts)
        check_count("max_iter", self.max_iter)
        low, high = check_box(bounds)
        if axes is None:
            axes = list(np.linspace(low, high, points_per_axis(len(low))).T)
        counted = CountedObjective(objective)
        with np.errstate(all="ignore"):
            grid = grid_points(axes)
            values = counted(grid).reshape([len(axis) for axis in axes])
            history = [values.min()]
            given = np.empty((0, len(low))) if start is None else np.reshape(start, (-1, len(low)))
            given = np.minimum(np.maximum(given, low), high)
            if len(low) == 1:
                x, losses = self._search_line(counted, axes[0], values, given[:, 0], smooth)
            else:
                x, losses = self._search_box(counted, grid, values, given, smooth, history)
            history.append(losses.min())
            order = losses.argsort(kind="stable")
            tied = order[losses[order] <= losses[order[0]] + SAME_LOSS * abs(losses[order[0]])]
        best = tied[((x[tied] == low) | (x[tied] == high)).sum(axis=1).argmax()]
        return OptimizeResult(
            x=x[best],
            fun=float(losses[best]),
            ties=x[tied],
            nit=len(history),
            nfev=counted.count,
            history=np.maximum(np.minimum.accumulate(history), losses[best]),
            success=losses[best] < np.inf,
        )

    def _valleys(self, values: Array) -> Array:
        """Return the flat indices of the grid's best local minima."""
        valley = np.ones(values.shape, dtype=bool)
        for j in range(values.ndim):
            along, flags = values.swapaxes(0, j), valley.swapaxes(0, j)
            flags[1:] &= along[1:] < along[:-1]
            flags[:-1] &= along[:-1] <= along[1:]
        return np.flatnonzero(valley)[values[valley].argsort(kind="stable")[: self.n_starts]]

    def _search_line(
        self, objective: Objective, axis: Array, values: Array, given: Array, smooth: bool
    ) -> tuple[Array, Array]:
        last = len(axis) - 1
        brackets = [(axis[max(i - 1, 0)], axis[min(i + 1, last)]) for i in self._valleys(values)]
        for point in given:
            if not any(left <= point <= right for left, right in brackets):
                brackets.append((max(point - 0.02, axis[0]), min(point + 0.02, axis[last])))
        found = [zoom(objective, left, right, smooth) for left, right in brackets]
        x, losses = np.array([*found, (axis[0], values[0]), (axis[last], values[last])]).T
        return x[:, None], losses

    def _search_box(
        self,
        objective: Objective,
        grid: Array,
        values: Array,
        given: Array,
        smooth: bool,
        history: list[float],
    ) -> tuple[Array, Array]:
        low, high = grid[0], grid[-1]
        index = np.arange(values.size).reshape(values.shape)
        faces = [(j, side) for j in np.flatnonzero(high > low) for side in (0, -1)]
        on_faces = [index.take(side, j).flat[values.take(side, j).argmin()] for j, side in faces]
        x = np.vstack((grid[on_faces], grid[self._valleys(values)], given))
        lows, highs = np.tile(low, (len(x), 1)), np.tile(high, (len(x), 1))
        for row, (j, _) in enumerate(faces):
            lows[row, j] = highs[row, j] = x[row, j]
        first_round = min(self.max_iter, _FIRST_ROUND)
        x, losses, steps = refine(objective, x, objective(x), lows, highs, smooth, first_round)
        history += steps
        if len(steps) >= first_round or losses.argmin() < len(faces):
            # The leader is in a long valley, or held on a face. Let it go, and try it on every
            # face, since such a valley often ends at one.
            rows = [*range(len(x)), *range(len(faces) + 1)]
            again = np.clip(x[losses.argmin()], lows, highs)[: len(faces) + 1]
            x, losses = np.vstack((x, again)), np.append(losses, objective(again))
            x, losses, steps = refine(
                objective, x, losses, lows[rows], highs[rows], smooth, self.max_iter
            )
            history += steps
        return x, losses
