"""Newton's method from many start points at once, with derivatives by finite differences."""

from __future__ import annotations

from functools import cache
from itertools import combinations

import numpy as np

from sksrgm._common import Array
from sksrgm.optimizers._swarm import Objective

_DIFFERENCE = 1e-4
_LONGEST_STEP = 1.5
_SHORTEST_STEP = 2e-5
_SMALLEST_GAIN = 1e-11
# A start is given up when its steps so far, times those it needs at its present pace to catch
# the leader, exceed this.
_PATIENCE = 400

# The line search is one batch: the Newton step at several lengths, then ever more damped ones.
_STRETCH = np.array([1, 2, 5, 0.5, 0.2, 0.04, 1, 1, 1, 1, 1])[:, None]
_DAMPING = np.array([0, 0, 0, 0, 0, 0, 1e-5, 1e-3, 0.1, 10, 1e3])[:, None]


@cache
def _stencil(dimensions: int) -> tuple[Array, Array, Array]:
    """Return offsets, and the matrices that turn losses there into gradient and Hessian."""
    unit = np.eye(dimensions)
    pairs = list(combinations(range(dimensions), 2))
    forward = np.vstack([unit, *(unit[i] + unit[j] for i, j in pairs)])
    offsets = np.vstack((np.zeros(dimensions), forward, -forward))
    centre, plus, minus = np.split(np.eye(len(offsets)), [1, 1 + len(forward)])
    bend = plus + minus - 2 * centre
    hessian = np.zeros((dimensions, dimensions, len(offsets)))
    hessian[range(dimensions), range(dimensions)] = bend[:dimensions]
    for row, (i, j) in enumerate(pairs, dimensions):
        hessian[i, j] = hessian[j, i] = (bend[row] - bend[i] - bend[j]) / 2
    return offsets, (plus - minus)[:dimensions].T / 2, hessian.reshape(dimensions**2, -1).T


def derivatives(objective: Objective, centres: Array, spacing: Array) -> tuple[Array, Array]:
    """Return gradients and Hessians at `centres`, in units of `spacing`."""
    count, dimensions = centres.shape
    offsets, to_gradient, to_hessian = _stencil(dimensions)
    points = centres[:, None] + spacing[:, None] * offsets
    losses = objective(points.reshape(-1, dimensions)).reshape(count, -1)
    losses = losses - losses[:, :1]
    return losses @ to_gradient, (losses @ to_hessian).reshape(count, dimensions, dimensions)


def _trial_steps(objective: Objective, x: Array, low: Array, high: Array) -> Array:
    """Return a fan of steps per point that hold the coordinates pressed against a bound."""
    free = high - low > 2.5 * _DIFFERENCE
    spacing = _DIFFERENCE * free
    centres = np.minimum(np.maximum(x, low + 1.01 * spacing), high - 1.01 * spacing)
    gradient, hessian = derivatives(objective, centres, spacing)
    gradient += (hessian @ (x - centres)[..., None])[..., 0] / _DIFFERENCE
    free &= np.where(gradient > 0, x > low, x < high) & np.isfinite(gradient)
    hessian = np.where(free[:, None] & free[..., None], hessian, 0)
    curvature, axes = np.linalg.eigh(hessian)
    curvature = abs(curvature)[:, None]
    slope = np.where(free, gradient, 0)[:, None] @ axes
    largest = curvature.max(axis=2, keepdims=True)
    # Capping each axis alone lets a flat one run without shortening the others.
    curvature = np.maximum(curvature, abs(slope) * (_DIFFERENCE / _LONGEST_STEP)) + 1e-300
    steps = slope / (curvature + _DAMPING * largest) @ axes.transpose(0, 2, 1)
    return steps * (-_DIFFERENCE * _STRETCH) * free[:, None]


def newton(
    objective: Objective, x: Array, losses: Array, low: Array, high: Array, max_iter: int = 200
) -> tuple[Array, Array, list[float]]:
    """Descend from each row of `x`, inside its own row of `low` and `high`.

    Coordinates should be of order one, and the objective must not return NaN. Starts that cannot
    catch up with the best are left where they are. Returns the points, their losses and the best
    loss after each iteration.
    """
    x, losses = x.copy(), losses.copy()
    active = np.flatnonzero((losses < np.inf) & (high > low).any(axis=1))
    history: list[float] = []
    while len(active) and len(history) < max_iter:
        here, before, floor, roof = x[active], losses[active], low[active], high[active]
        steps = _trial_steps(objective, here, floor, roof)
        trials = np.fmin(np.fmax(here[:, None] + steps, floor[:, None]), roof[:, None])
        values = objective(trials.reshape(-1, x.shape[1])).reshape(len(active), -1)
        after = np.minimum(values.min(axis=1), before)
        gain = before - after
        best = trials[np.arange(len(active)), values.argmin(axis=1)]
        x[active], losses[active] = np.where(gain[:, None] > 0, best, here), after
        history.append(losses.min())
        needed = np.maximum(
            _SMALLEST_GAIN * abs(after), (after - history[-1]) * len(history) / _PATIENCE
        )
        active = active[(gain > needed) & (abs(steps[:, 0]).max(axis=1) > _SHORTEST_STEP)]
    return x, losses, history
