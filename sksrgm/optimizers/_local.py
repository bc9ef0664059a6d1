"""Local refinement: Newton's method to the last digit, and its stand-ins on a line or at a kink."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.optimize import minimize

from sksrgm._common import Array
from sksrgm.optimizers._newton import Descent, Points, descend
from sksrgm.optimizers._problems import Problems
from sksrgm.optimizers._swarm import Objective

# Losses that differ by less than this share are a tie.
SAME_LOSS = 1e-8
# Points whose loss is within this share of their problem's best are finished exactly.
_CONTENDER, _CONTENDER_AT_A_KINK = 1e-3, 0.05
# Newton's method needs a few steps from there. After more, it is creeping along a valley.
MOST_EXACT_STEPS = 12
# The share of the way to a bound that is left after each stride along a valley.
_STILL_TO_GO = 1 - np.linspace(0, 1, 7)[1:] ** 2
# The grid on a bracket, from its left end to its right.
_ZOOM = np.linspace(-1, 1, 41)


def refine(problems: Problems, starts: Points, smooth: bool, max_iter: int = 200) -> Descent:
    """Descend from all `starts`, and take the best of each problem to its last digits."""
    return finish(problems, descend(problems, starts, max_iter, exact=False), smooth, max_iter)


def finish(problems: Problems, rough: Descent, smooth: bool, max_iter: int = 200) -> Descent:
    """Go on from the best points with exact Hessians or, for a loss with kinks, by Nelder-Mead."""
    lowest = rough.best_losses()
    margin = _CONTENDER if smooth else _CONTENDER_AT_A_KINK
    rows = np.flatnonzero((rough.losses <= lowest + margin * abs(lowest)) & (lowest < np.inf))
    if not len(rows):
        return rough
    x, losses, converged = rough.points.x.copy(), rough.losses.copy(), rough.converged.copy()
    if smooth:
        exact = descend(
            problems,
            rough.points[rows],
            min(max_iter, MOST_EXACT_STEPS),
            exact=True,
            patience=MOST_EXACT_STEPS,
        )
        x[rows], losses[rows], converged[rows] = exact.points.x, exact.losses, exact.converged
        history = exact.history
    else:
        for row in rows:
            x[row], losses[row] = _nelder_mead(problems, rough.points[np.array([row])], losses[row])
        history = [losses.min()]
    ends, history = rough.points.at(x), rough.history + history
    return replace(rough, points=ends, losses=losses, converged=converged, history=history)


def follow_valleys(
    problem: Problems, x: Array, bounds: Array, toward: Array, highest: float
) -> Array:
    """Follow profiles of the loss from `x` to the bounds, and return where each tops `highest`.

    `toward` tells, for each coordinate and side, whether to go there. This is a continuation
    method: the coordinate is held at each value in turn, and the others are minimised from a secant
    prediction. The strides start short, so that the prediction lands in the valley however narrow
    it has become. Returns the last point of each profile that was low enough.
    """
    held, sides = np.nonzero(toward)
    is_held, targets = np.eye(len(x), dtype=bool)[held], bounds[held, sides]
    ends, slopes = np.tile(x, (len(held), 1)), np.zeros(is_held.shape)
    rows = np.arange(len(held))
    for share in _STILL_TO_GO:
        if not len(rows):
            break
        values = (targets + (x[held] - targets) * share)[rows, None]
        strides = values - ends[rows, held[rows], None]
        low, high = (np.where(is_held[rows], values, side) for side in bounds.T)
        guesses = Points.in_box(ends[rows] + slopes[rows] * strides, low, high, owners=rows)
        minima = refine(problem, guesses, smooth=True)
        slopes[rows] = (minima.points.x - ends[rows]) / strides
        is_low = minima.losses <= highest
        rows = rows[is_low]
        ends[rows] = minima.points.x[is_low]
    return ends


def zoom(objective: Objective, left: float, right: float, smooth: bool) -> tuple[float, float]:
    """Return the minimum on a line and its loss, by ever finer grids and a last parabola."""
    finest = 3e-4 if smooth else 1e-10 * max(1, abs(left), abs(right))
    while True:
        inner = (left + right) / 2 + (right - left) / 2 * _ZOOM
        inner = np.minimum(np.maximum(inner, left), right)  # Quicker than np.clip.
        values = objective(inner[:, None])
        best, spacing = int(values.argmin()), inner[1] - inner[0]
        left, right = inner[max(best - 1, 0)], inner[min(best + 1, len(inner) - 1)]
        if spacing < finest:
            break
    if smooth and 0 < best < len(inner) - 1:
        before, here, after = values[best - 1 : best + 2]
        second_difference = before + after - 2 * here
        if 0 < second_difference < np.inf:
            vertex = inner[best] + spacing * (before - after) / (2 * second_difference)
            loss = objective(np.array([[vertex]]))[0]
            if loss <= here:
                return vertex, loss
    return inner[best], values[best]


def _nelder_mead(problems: Problems, start: Points, loss: float) -> tuple[Array, float]:
    x, low, high = start.x[0].copy(), start.low[0], start.high[0]
    free = high > low
    if not free.any():
        return x, loss

    def of_free(values: Array) -> float:
        point = x.copy()
        point[free] = values
        return problems(point[None], start.owners)[0]

    # A simplex can collapse at a kink; a fresh one gets it moving again.
    for size in (0.1, 0.01, 0.1, 0.01):
        inward = np.where(x + size <= high, size, -size)[free]
        found = minimize(
            of_free,
            x[free],
            method="Nelder-Mead",
            bounds=np.column_stack((low, high))[free],
            options={
                "initial_simplex": np.vstack((x[free], x[free] + np.diag(inward))),
                "xatol": 1e-9,
                "fatol": np.inf,
            },
        )
        gain = loss - found.fun
        if gain > 0:
            x[free], loss = found.x, found.fun
        if gain <= SAME_LOSS * abs(loss) or free.sum() == 1:
            break
    return x, loss
