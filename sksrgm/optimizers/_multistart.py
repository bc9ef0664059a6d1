"""The global search: where to start in a box, and the best end, for many problems at once.

A face of the box is where one coordinate is on a bound. Each face has a start that is held on it,
so that an optimum on the boundary is found exactly. All starts get a short first round of descent,
those with more to gain get a second, and the best are then finished to the last digits.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import OptimizeResult

from sksrgm._common import Array
from sksrgm.optimizers._local import SAME_LOSS, finish
from sksrgm.optimizers._newton import Descent, Points, descend
from sksrgm.optimizers._problems import Problems

_FIRST_ROUND_STEPS = 10
# Points that are farther apart than this, in any coordinate, are in different places.
_DISTINCT = 0.12
# Points that are nearer than this, in every coordinate, have found the same optimum.
_SAME_OPTIMUM = 0.01
# The multiples of an extrapolated step that are tried.
_STEP_MULTIPLES = np.linspace(0.88, 1.12, 49)[:, None]


def points_per_axis(dimensions: int) -> int:
    """Return how many values of each coordinate the coarse grid can afford."""
    return {1: 40, 2: 14, 3: 8, 4: 6}.get(dimensions, 4 if dimensions < 7 else 2)


def _n_spread_starts(dimensions: int, n_starts: int) -> int:
    """Return how many starts to add to the grid's, which gets coarser with each coordinate."""
    return n_starts * {1: 0, 2: 0, 3: 2, 4: 40}.get(dimensions, 60)


def _patience(points: Points) -> float:
    """Return `descend`'s patience. On a fine grid, the winning start is soon near the best."""
    return {1: 14, 2: 14, 3: 30}.get(points.x.shape[1] - len(points.frozen), 60)


def grid_points(axes: Sequence[Array]) -> Array:
    """Return every combination of the values in `axes`, a row each, in C order."""
    points = np.empty((*map(len, axes), len(axes)))
    for j, axis in enumerate(axes):
        # With the grid's axis j last, `axis` broadcasts along it.
        points[..., j].swapaxes(j, -1)[...] = axis
    return points.reshape(-1, len(axes))


def spread_over(axes: Sequence[Array], count: int) -> Array:
    """Return evenly scattered points that are dense where the values of `axes` are."""
    # An additive recurrence whose strides are powers of the generalised golden ratio.
    ratio = 2.0
    for _ in range(30):
        ratio = (1 + ratio) ** (1 / (len(axes) + 1))
    shares = (0.5 + np.outer(ratio ** -np.arange(1.0, len(axes) + 1), np.arange(count))) % 1
    columns = [
        np.interp(share * (len(axis) - 1), np.arange(len(axis)), axis)
        for share, axis in zip(shares, axes, strict=True)
    ]
    return np.column_stack(columns)


def grid_minima(values: Array, count: int) -> Array:
    """Return the flat indices of the `count` best local minima of the `values` on a grid."""
    is_minimum = np.ones(values.shape, dtype=bool)
    for j in range(values.ndim):
        along, flags = values.swapaxes(0, j), is_minimum.swapaxes(0, j)
        flags[1:] &= along[1:] < along[:-1]
        flags[:-1] &= along[:-1] <= along[1:]
    return np.flatnonzero(is_minimum)[values[is_minimum].argsort(kind="stable")[:count]]


@dataclass(frozen=True, eq=False)
class Starts:
    """One problem's box and starts. The first `n_faces` are each held on a face of the box."""

    points: Points
    n_faces: int
    low: Array
    high: Array


def grid_starts(axes: Sequence[Array], values: Array, n_starts: int, given: Array) -> Starts:
    """Return the best grid point of each face, the best local minima, and the `given` points."""
    shape = [len(axis) for axis in axes]
    low, high = np.array([(axis[0], axis[-1]) for axis in axes]).T
    values, index = values.reshape(shape), np.arange(values.size).reshape(shape)
    faces = [(j, side) for j in np.flatnonzero(high > low) for side in (0, -1)]
    on_faces = [index.take(side, j).flat[values.take(side, j).argmin()] for j, side in faces]
    flat_indices = np.append(on_faces, grid_minima(values, n_starts)).astype(int)
    chosen = np.unravel_index(flat_indices, shape)
    x = [np.column_stack([axis[i] for axis, i in zip(axes, chosen, strict=True)]), given]
    n_free = len(faces) // 2
    if count := _n_spread_starts(max(n_free, 1), n_starts):
        x.append(spread_over(axes, count))
    points = Points.in_box(np.vstack(x), low, high)
    points.frozen = tuple(np.flatnonzero(high == low))
    for row, (j, _) in enumerate(faces):
        points.low[row, j] = points.high[row, j] = points.x[row, j]
    return Starts(points, len(faces), low, high)


def shortlisted(problem: Problems, starts: Starts, n_starts: int) -> Starts:
    """Descend from `starts`, and return the ends on the faces and the best distinct others."""
    ends = descend(
        problem,
        starts.points,
        3 * _FIRST_ROUND_STEPS,
        exact=False,
        patience=_patience(starts.points),
    )
    x = ends.points.x
    others: list[int] = []
    for row in starts.n_faces + ends.losses[starts.n_faces :].argsort(kind="stable"):
        if len(others) == 4 * n_starts:
            break
        distances = abs(x[others] - x[row]).max(axis=1)
        if (distances > _DISTINCT).all():
            others.append(row)
    return replace(starts, points=ends.points[np.array([*range(starts.n_faces), *others])])


def search_from(
    problems: Problems, starts: Sequence[Starts], smooth: bool, max_iter: int
) -> list[OptimizeResult]:
    """Return the optimum of each problem, given the starts of each.

    Their history and count of evaluations are those of the batch, the count shared out evenly.
    """
    sizes = [len(own.points.x) for own in starts]
    points = Points.joined([own.points for own in starts])
    points.owners = np.arange(len(starts)).repeat(sizes)
    first = descend(
        problems, points, min(max_iter, _FIRST_ROUND_STEPS), exact=False, patience=_patience(points)
    )
    rough = _second_round(problems, starts, first, max_iter)
    ends = finish(problems, rough, smooth, max_iter)
    results = []
    for number, own in enumerate(starts):
        rows = ends.points.owners == number
        x, losses = ends.points.x[rows], ends.losses[rows]
        spent = problems.count // len(starts)
        results.append(result_of(x, losses, own.low, own.high, ends.history, spent))
    return results


def _second_round(
    problems: Problems, starts: Sequence[Starts], first: Descent, max_iter: int
) -> Descent:
    """Go on with the points that are still moving, and restart from each problem's best point.

    That point is tried on every face and in the whole box if it has not converged, or if it is
    held on a face and no free start agrees. If it is in a long valley, which often ends at a face,
    its last step is extrapolated there.
    """
    ends, trials = first.points, []
    for number, (own, row) in enumerate(zip(starts, first.best_rows(), strict=True)):
        is_held = (ends.high[row] - ends.low[row] < own.high - own.low).any()
        if not first.converged[row] or (is_held and not _is_reached_freely(first, row, own)):
            low = np.vstack((own.points.low[: own.n_faces], own.low))
            high = np.vstack((own.points.high[: own.n_faces], own.high))
            trials.append(Points.in_box(ends.x[row], low, high, number))
        is_in_valley = first.moving[row] or abs(first.last_step[row]).max() > _DISTINCT
        if is_in_valley and not is_held:
            trials.append(
                _extrapolated_to_face(problems, ends.x[row], first.last_step[row], own, number)
            )
    # Only the problems with work left go on, so that none depends on the others in the batch.
    unfinished = np.concatenate([ends.owners[first.moving], *(trial.owners for trial in trials)])
    if not len(unfinished):
        return first
    goes_on = first.moving.copy()
    goes_on[first.best_rows()[unfinished]] = True
    second = descend(
        problems,
        Points.joined([ends[goes_on], *trials]),
        max_iter,
        exact=False,
        patience=_patience(ends) / 2,
    )
    return Descent(
        Points.joined([second.points, ends[~goes_on]]),
        np.append(second.losses, first.losses[~goes_on]),
        np.append(second.converged, first.converged[~goes_on]),
        np.append(second.moving, first.moving[~goes_on]),
        np.vstack((second.last_step, first.last_step[~goes_on])),
        first.history + second.history,
    )


def _extrapolated_to_face(
    problems: Problems, x: Array, step: Array, own: Starts, owner: int
) -> Points:
    """Return the point at which the line from `x` along `step` leaves the box, held on that face.

    A valley bends a little on the way, so the best of several points near there is taken.
    """
    bounds = np.where(step < 0, own.low, own.high)
    distances = np.where(step == 0, np.inf, (bounds - x) / step)
    j = distances.argmin()
    low, high = own.low.copy(), own.high.copy()
    low[j] = high[j] = bounds[j]
    to_face = np.nan_to_num(distances[j]) * step
    trials = Points.in_box(x + to_face * _STEP_MULTIPLES, low, high, owner)
    return trials[problems(trials.x, trials.owners).argmin(axis=0, keepdims=True)]


def _is_reached_freely(descent: Descent, row: int, own: Starts) -> bool:
    """Return whether a point with the whole box has converged where the point `row` has."""
    points = descent.points
    is_free = ((points.low == own.low) & (points.high == own.high)).all(axis=1)
    is_there = abs(points.x - points.x[row]).max(axis=1) < _SAME_OPTIMUM
    return (is_free & is_there & descent.converged & (points.owners == points.owners[row])).any()


def result_of(
    x: Array, losses: Array, low: Array, high: Array, history: list[float], n_evaluations: int
) -> OptimizeResult:
    """Return the best of the points `x`. Of those that tie, the one on most faces wins."""
    order = losses.argsort(kind="stable")
    lowest = losses[order[0]]
    tied = order[losses[order] <= lowest + SAME_LOSS * abs(lowest)]
    n_faces = ((x[tied] == low) | (x[tied] == high)).sum(axis=1)
    best = tied[n_faces.argmax()]
    return OptimizeResult(
        x=x[best],
        fun=float(losses[best]),
        ties=x[tied],
        nit=len(history) + 1,
        nfev=n_evaluations,
        history=np.maximum(np.minimum.accumulate([*history, lowest]), losses[best]),
        success=losses[best] < np.inf,
    )
