"""The local solver: a trust-region Newton method that moves many points as one array.

Each point has its own problem, box, trust radius and stop, so where it ends does not depend on the
other problems in the batch. The Hessian is Gauss and Newton's estimate, as in Levenberg-Marquardt,
or the exact one. See Nocedal and Wright, Numerical Optimization, chapters 4 and 10.

An iteration minimises each point's quadratic model within its trust region (`_Solver.propose`),
evaluates the result, and accepts or rejects it (`_Solver.advance`). There are two additions:

- A step along a narrow, curved valley may raise the loss only because it left the valley's floor.
  Before it is rejected, it gets one short corrective step, like a second-order correction.
- The points of one problem are a multistart. Those that will not beat its best one are abandoned.

Arrays have a row per point, and d is the number of coordinates that can move.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from sksrgm._common import Array
from sksrgm.optimizers._problems import Problems, gauss_newton_model, newton_model

_FIRST_RADIUS, _LARGEST_RADIUS, _SMALLEST_RADIUS = 0.7, 8.0, 1e-7
# The radius grows after a step whose actual reduction of the loss is this share of the predicted.
_GOOD_RATIO = 0.25
# It grows to this multiple of the step's length.
_GROWTH, _GROWTH_AFTER_CORRECTION = 2.5, 1.5
# A point duplicates the best one if a step takes it this near, or to this share of its distance.
_DUPLICATE_DISTANCE, _DUPLICATE_CONTRACTION = 0.05, 0.7
# A point has converged once the predicted reduction is less than this share of its loss.
_ROUGH_TOLERANCE, _EXACT_TOLERANCE = 1e-5, 1e-8
# A correction is tried if it may undo this share of the rise in the loss.
_SHARE_TO_UNDO = 0.8

# Quadratic models are packed into one array of shape (points, 2 + d, d), so that one NumPy call
# selects or replaces all of their parts. These index its second axis.
_CENTRE, _GRADIENT, _HESSIAN = 0, 1, slice(2, None)


@dataclass
class Points:
    """Points with a row each: the position, the bounds of its box, and the problem it belongs to.

    `owners` holds the problems' numbers. A point is held in a coordinate whose two bounds are
    equal. `frozen` lists the coordinates in which all are held, which need no derivatives.
    """

    x: Array
    low: Array
    high: Array
    owners: Array
    frozen: tuple[int, ...] = ()

    @classmethod
    def in_box(cls, x: Array, low: Array, high: Array, owners: Array | int = 0) -> Points:
        """Return `x`, moved into a box that is given for all rows or for each."""
        x = np.minimum(np.maximum(np.atleast_2d(x), low), high)
        zeros = np.zeros(x.shape)
        return cls(x, low + zeros, high + zeros, owners + np.zeros(len(x), int))

    @classmethod
    def joined(cls, parts: list[Points]) -> Points:
        """Return the rows of all `parts`, in order."""
        fields = zip(*((part.x, part.low, part.high, part.owners) for part in parts), strict=True)
        x, low, high, owners = map(np.concatenate, fields)
        return cls(x, low, high, owners, parts[0].frozen)

    def __getitem__(self, rows: Array) -> Points:
        return Points(self.x[rows], self.low[rows], self.high[rows], self.owners[rows], self.frozen)

    def at(self, x: Array) -> Points:
        """Return the same boxes and problems with other positions."""
        return Points(x, self.low, self.high, self.owners, self.frozen)


@dataclass
class Descent:
    """Where the points ended, and which had `converged` or were still `moving` by then.

    A point that is neither was abandoned, or has no finite loss. `last_step` is each point's latest
    accepted step. `history` has the lowest loss after each iteration.
    """

    points: Points
    losses: Array
    converged: Array
    moving: Array
    last_step: Array
    history: list[float]

    def best_rows(self) -> Array:
        """Return the row of the best point of each problem, in the order of the problems."""
        owners = self.points.owners
        return _best_rows(self.losses, owners, _first_rows(owners))

    def best_losses(self) -> Array:
        """Return, for each point, the lowest loss in its problem."""
        best, owners = self.best_rows(), self.points.owners
        problem_index = owners[best].searchsorted(owners)
        return self.losses[best][problem_index]


def _first_rows(owners: Array) -> Array:
    """Return where each problem's points begin, once they are sorted by problem."""
    sizes = np.bincount(owners)
    return (sizes.cumsum() - sizes)[sizes > 0]


def _best_rows(losses: Array, owners: Array, first_rows: Array) -> Array:
    """Sort by problem and then by loss, and return the first row of each problem."""
    return np.lexsort((losses, owners))[first_rows]


def _capped_step(gradient: Array, hessian: Array, radius: Array) -> tuple[Array, Array]:
    """Return Newton's step, cut to `radius` along each eigenvector, and the predicted reduction."""
    curvature, eigenvectors = np.linalg.eigh(hessian)
    slope = (gradient[:, None] @ eigenvectors)[:, 0]
    # The absolute curvature leads downhill at a saddle too, and its floor caps the step. Capping
    # each direction alone lets a flat one run without shortening the others.
    modified_curvature = np.maximum(abs(curvature), abs(slope) / radius) + 1e-300
    along = -slope / modified_curvature
    predicted = -(along * (slope + curvature * along / 2)).sum(axis=1)
    return (eigenvectors @ along[:, :, None])[:, :, 0], predicted


def _bounded_step(model: Array, low: Array, high: Array, radius: Array) -> tuple[Array, Array]:
    """Return each point's trial position within its box, and the predicted reduction.

    This is an active-set method: a coordinate stays on its bound if the gradient or the step
    would take it outside, and the step is solved again for the others.
    """
    x, gradient, hessian = model[:, _CENTRE], model[:, _GRADIENT], model[:, _HESSIAN]
    active = np.where(gradient > 0, x <= low, x >= high)
    while True:
        reduced_gradient = np.where(active, 0, gradient)
        reduced_hessian = np.where(active[:, None] | active[:, :, None], 0, hessian)
        step, predicted = _capped_step(reduced_gradient, reduced_hessian, radius[:, None])
        step[active] = 0
        steps_to_bound = (np.where(step < 0, low, high) - x) / step
        blocked = steps_to_bound == 0
        if not blocked.any():
            break
        active |= blocked
    # The whole step is shortened to the first bound, since clipping would turn it out of a narrow
    # valley. It overshoots by a hair, so that the clip below puts it exactly on that bound.
    share = np.fmin.reduce(abs(steps_to_bound) * (1 + 1e-9), axis=1, initial=1, keepdims=True)
    return np.minimum(np.maximum(x + share * step, low), high), predicted


def _is_correctable(rise: Array, model: Array, step_length: Array) -> Array:
    """Return where a much shorter step may undo the `rise` in the loss that a step has caused.

    `model` is the one at the end of that step. It is judged by its Cauchy step, which is the best
    one along the gradient.
    """
    gradient, hessian = model[:, _GRADIENT], model[:, _HESSIAN]
    squared_norm = (gradient * gradient).sum(axis=1)
    multiple = squared_norm / (gradient[:, None] @ hessian @ gradient[:, :, None])[:, 0, 0]
    cauchy_reduction = multiple * squared_norm / 2
    cauchy_length = multiple * np.sqrt(squared_norm)
    return (cauchy_reduction > _SHARE_TO_UNDO * rise) & (cauchy_length < step_length / 3)


class _Solver:
    """The state of `descend`. `columns` are the coordinates that can move."""

    def __init__(
        self, problems: Problems, starts: Points, columns: Array, exact: bool, patience: float
    ) -> None:
        self.problems, self.starts, self.columns = problems, starts, columns
        self.model_of = newton_model if exact or not problems.residual_block else gauss_newton_model
        self.tolerance = _EXACT_TOLERANCE if exact else _ROUGH_TOLERANCE
        self.patience = patience
        self.history: list[float] = []
        self.first_rows = _first_rows(starts.owners)

        # These, and `losses`, have a row for every start and all coordinates.
        self.problem_index = np.sort(starts.owners)[self.first_rows].searchsorted(starts.owners)
        self.boxes = np.hstack((starts.low, starts.high))
        self.x, self.previous_x = starts.x.copy(), starts.x.copy()
        self.last_trial = starts.x.copy()
        self.converged = np.zeros(len(starts.x), bool)

        # These have only the `rows` that are still moving, and only the `columns`.
        self.rows = np.arange(len(starts.x))
        self.low, self.high = starts.low[:, columns], starts.high[:, columns]
        self.radius = np.full(len(self.rows), _FIRST_RADIUS)
        self.losses, self.accepted_model = self._evaluate(self.x[:, columns])
        # The next step starts from `model`: at `x`, or at the failed trial that it is `correcting`.
        self.model = self.accepted_model
        self.correcting = np.zeros(len(self.rows), bool)

    def _evaluate(self, trial: Array) -> tuple[Array, Array]:
        """Return the losses and the packed quadratic models at the moving points' `trial`."""
        x = self.x[self.rows]
        x[:, self.columns] = trial
        losses, gradient, hessian = self.model_of(
            self.problems, x, self.starts.owners[self.rows], self.columns, self.low, self.high
        )
        model = np.concatenate((trial[:, None], gradient[:, None], hessian), axis=1)
        return losses, np.where(np.isfinite(model), model, 0)

    def propose(self) -> tuple[Array, Array]:
        """Stop the points that are done; return the others' trials and predicted reductions."""
        radius = np.where(self.correcting, self.radius / 4, self.radius)
        trial, predicted = _bounded_step(self.model, self.low, self.high, radius)
        losses = self.losses[self.rows]
        can_improve = (predicted > self.tolerance * abs(losses)) & (radius > _SMALLEST_RADIUS)
        self.converged[self.rows] = ~can_improve & (losses < np.inf)
        moving = self.correcting | (can_improve & self._may_become_best(losses, trial, predicted))
        if moving.all():
            return trial, predicted
        self.last_trial[self.rows[:, None], self.columns] = trial
        self._keep(moving)
        return trial[moving], predicted[moving]

    def _keep(self, moving: Array) -> None:
        self.rows, self.low, self.high = self.rows[moving], self.low[moving], self.high[moving]
        self.model, self.accepted_model = self.model[moving], self.accepted_model[moving]
        self.radius, self.correcting = self.radius[moving], self.correcting[moving]

    def _may_become_best(self, losses: Array, trial: Array, predicted: Array) -> Array:
        """Return which points may yet beat their problem's best one, and do not duplicate it."""
        best_rows = _best_rows(self.losses, self.starts.owners, self.first_rows)
        best = best_rows[self.problem_index[self.rows]]
        gap = losses - self.losses[best]
        # At its present pace, a point needs gap / predicted steps to catch up.
        may_catch_up = predicted * self.patience > gap * len(self.history)

        best_x = self.x[best][:, self.columns]
        distance = abs(self.model[:, _CENTRE] - best_x).max(axis=1)
        next_distance = abs(trial - best_x).max(axis=1)
        is_approaching = (next_distance < _DUPLICATE_CONTRACTION * distance) & (predicted < gap)
        is_near = next_distance < _DUPLICATE_DISTANCE
        shares_box = (self.boxes[best] == self.boxes[self.rows]).all(axis=1)
        is_duplicate = (is_near | is_approaching) & shares_box & (best != self.rows)
        return may_catch_up & ~is_duplicate

    def advance(self, trial: Array, predicted: Array) -> None:
        """Accept each `trial` that lowers the loss, and adapt the radii to how the models did."""
        losses, model = self._evaluate(trial)
        reduction = self.losses[self.rows] - losses
        step_length = abs(trial - self.accepted_model[:, _CENTRE]).max(axis=1)
        accepted = reduction > 0
        rows = self.rows[accepted]
        self.losses[rows], self.previous_x[rows] = losses[accepted], self.x[rows]
        self.x[rows[:, None], self.columns] = trial[accepted]
        self.history.append(self.losses.min())

        growth = np.where(self.correcting, _GROWTH_AFTER_CORRECTION, _GROWTH)
        grown = np.minimum(np.maximum(self.radius, growth * step_length), _LARGEST_RADIUS)
        went_well = self.correcting | (reduction > _GOOD_RATIO * predicted)
        radius_if_accepted = np.where(went_well, grown, step_length / 2)
        if accepted.all():  # The usual case, which needs none of the selecting below.
            self.model = self.accepted_model = model
            self.radius, self.correcting = radius_if_accepted, ~accepted
            return

        is_first_failure = ~(accepted | self.correcting)
        self.correcting = is_first_failure & _is_correctable(-reduction, model, step_length)
        shrunk = np.minimum(step_length, self.radius) / 4
        radius_if_failed = np.where(self.correcting, step_length, shrunk)
        self.radius = np.where(accepted, radius_if_accepted, radius_if_failed)
        self.accepted_model = np.where(accepted[:, None, None], model, self.accepted_model)
        self.model = np.where(self.correcting[:, None, None], model, self.accepted_model)

    def take_last_steps(self) -> None:
        """Try the converged points' last trials, which takes their losses alone and no model."""
        rows = np.flatnonzero(self.converged & (self.last_trial != self.x).any(axis=1))
        if len(rows):
            losses = self.problems(self.last_trial[rows], self.starts.owners[rows])
            better = rows[losses < self.losses[rows]]
            self.losses[rows] = np.minimum(losses, self.losses[rows])
            self.x[better] = self.last_trial[better]


def descend(
    problems: Problems, starts: Points, max_iter: int, *, exact: bool, patience: float = 100
) -> Descent:
    """Move each start downhill within its box. Coordinates should be of order one.

    Unless `exact`, the Gauss-Newton model is used where the problems have residuals. It is cheap
    and robust from afar, but slow over the last digits, so it stops sooner.

    A point is abandoned if it runs into the best one of its problem, or if its steps so far,
    times those it needs at its present pace to catch up with that one, exceed `patience`.
    """
    moving = np.zeros(len(starts.x), bool)
    columns = np.array([j for j in range(starts.x.shape[1]) if j not in starts.frozen], dtype=int)
    if not len(columns):
        return Descent(
            points=starts,
            losses=problems(starts.x, starts.owners),
            converged=~moving,
            moving=moving,
            last_step=np.zeros(starts.x.shape),
            history=[],
        )
    solver = _Solver(problems, starts, columns, exact, patience)
    proposal = solver.propose()
    while len(solver.rows) and len(solver.history) < max_iter:
        solver.advance(*proposal)
        proposal = solver.propose()
    moving[solver.rows] = True
    last_step = solver.x - solver.previous_x
    solver.take_last_steps()
    ends = starts.at(solver.x)
    return Descent(ends, solver.losses, solver.converged, moving, last_step, solver.history)
