"""Local refinement: Newton's method, and what stands in for it on a line or at a kink."""

from __future__ import annotations

import numpy as np
from scipy.optimize import minimize

from sksrgm._common import Array
from sksrgm.optimizers._newton import newton
from sksrgm.optimizers._swarm import Objective

SAME_LOSS = 1e-8
_STILL_TO_GO = 1 - np.linspace(0, 1, 7)[1:] ** 2
_ZOOM = np.linspace(-1, 1, 41)


def refine(
    objective: Objective,
    x: Array,
    losses: Array,
    low: Array,
    high: Array,
    smooth: bool,
    max_iter: int = 200,
) -> tuple[Array, Array, list[float]]:
    """Run `newton`; for a loss with kinks, then Nelder-Mead on the points near the best."""
    x, losses, history = newton(objective, x, losses, low, high, max_iter)
    if not smooth and losses.min() < np.inf:
        for row in np.flatnonzero(losses <= losses.min() + 0.05 * abs(losses.min())):
            x[row], losses[row] = _simplex(objective, x[row], losses[row], low[row], high[row])
        history.append(losses.min())
    return x, losses, history


def follow_valley(
    objective: Objective, x: Array, bounds: Array, j: int, wall: float, highest: float
) -> Array:
    """Walk along a valley's floor until coordinate `j` is at `wall` or the loss tops `highest`.

    The strides start short and each repeats the last one's direction, so they land in the valley
    however narrow it has become.
    """
    low, high = bounds.T.copy()
    heading = np.zeros(len(x))
    for place in wall + (x[j] - wall) * _STILL_TO_GO:
        low[j] = high[j] = place
        guess = np.clip(x + heading * (place - x[j]), low, high)[None]
        (found,), (loss,), _ = newton(objective, guess, objective(guess), low[None], high[None])
        if loss > highest:
            break
        x, heading = found, (found - x) / (place - x[j])
    return x


def zoom(objective: Objective, left: float, right: float, smooth: bool) -> tuple[float, float]:
    """Return the minimum on a line and its loss, by ever finer grids and a last parabola."""
    finest = 3e-4 if smooth else 1e-10 * max(1, abs(left), abs(right))
    while True:
        inner = np.clip((left + right) / 2 + (right - left) / 2 * _ZOOM, left, right)
        values = objective(inner[:, None])
        best, spacing = int(values.argmin()), inner[1] - inner[0]
        left, right = inner[max(best - 1, 0)], inner[min(best + 1, len(inner) - 1)]
        if spacing < finest:
            break
    if smooth and 0 < best < len(inner) - 1:
        before, here, after = values[best - 1 : best + 2]
        bend = before + after - 2 * here
        if 0 < bend < np.inf:
            vertex = inner[best] + spacing * (before - after) / (2 * bend)
            loss = objective(np.array([[vertex]]))[0]
            if loss <= here:
                return vertex, loss
    return inner[best], values[best]


def _simplex(
    objective: Objective, x: Array, loss: float, low: Array, high: Array
) -> tuple[Array, float]:
    free = high > low
    if not free.any():
        return x, loss
    x = x.copy()

    def of_free(values: Array) -> float:
        point = x.copy()
        point[free] = values
        return objective(point[None])[0]

    # A simplex can collapse in a crease; a fresh one gets it moving again.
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
