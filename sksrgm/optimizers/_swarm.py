"""The state of one search: the box, the budget, the population and the best point so far."""

from __future__ import annotations

from collections.abc import Callable
from types import SimpleNamespace
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from sksrgm._common import Array

Objective: TypeAlias = Callable[[Array], Array]


def check_box(bounds: ArrayLike) -> tuple[Array, Array]:
    """Split `bounds` into its lower and upper corner."""
    try:
        box = np.asarray(bounds, dtype=float)
    except (TypeError, ValueError):
        box = np.empty(0)
    if box.ndim != 2 or box.shape[1] != 2 or not len(box) or not np.isfinite(box).all():
        raise ValueError(
            f"bounds must hold one finite (low, high) pair per dimension; got {bounds!r}."
        )
    if (box[:, 0] > box[:, 1]).any():
        raise ValueError(f"bounds {bounds!r} are reversed. Write each pair as (low, high).")
    return box[:, 0].copy(), box[:, 1].copy()


def call_objective(objective: Objective, points: Array) -> Array:
    """Return the losses of `points`, with inf for any that is not finite."""
    losses = np.asarray(objective(points.copy()), dtype=float)
    if losses.shape != points.shape[:1]:
        raise ValueError(
            f"The objective returned shape {losses.shape} for points of shape {points.shape}. "
            "It must return one loss per row; sum over axis=1."
        )
    return np.where(np.isfinite(losses), losses, np.inf)


class Swarm:
    """What an update rule sees of a running search.

    Parameters
    ----------
    objective : callable
        Maps an ``(n, d)`` array to ``n`` losses.
    low, high : ndarray of shape (d,)
        Corners of the box.
    positions : ndarray of shape (n, d)
        The first population; it is evaluated at once.
    rng : numpy.random.Generator
        The only source of randomness that a rule may use.
    max_evaluations : float, default=inf
        Points beyond this budget are not evaluated and get an infinite loss.

    Attributes
    ----------
    positions : ndarray of shape (n, d)
        The population.
    losses : ndarray of shape (n,)
        Its losses; never NaN.
    best_position : ndarray of shape (d,)
        The best point evaluated so far.
    best_loss : float
        Its loss.
    width : ndarray of shape (d,)
        ``high - low``.
    progress : float
        The share of the run that is over, from 0 to 1.
    n_evaluations : int
        Points evaluated so far.
    memory : types.SimpleNamespace
        Whatever the rule keeps between steps.
    """

    # Indexes the axis of the runs, which only a `Lockstep` has.
    _runs: tuple[Array, ...] = ()

    def __init__(
        self,
        objective: Objective,
        low: Array,
        high: Array,
        positions: Array,
        rng: np.random.Generator,
        max_evaluations: float = np.inf,
    ) -> None:
        self._objective = objective
        self.low, self.high, self.width = low, high, high - low
        self.rng = rng
        self.max_evaluations = max_evaluations
        self.n_evaluations = 0
        self.progress = 0.0
        self.memory = SimpleNamespace()
        self.best_position, self.best_loss = self.confine(positions[0]), np.inf
        self.positions, self.losses = self.evaluate(positions)

    def confine(self, points: Array) -> Array:
        """Return `points` clipped to the box; NaN goes to the lower bound."""
        return np.fmin(np.fmax(points, self.low), self.high)

    def to_unit(self, points: Array) -> Array:
        """Return `points` in coordinates in which the box is the unit cube."""
        return (points - self.low) / np.where(self.width > 0, self.width, 1)

    def evaluate(self, points: Array) -> tuple[Array, Array]:
        """Return `points` clipped to the box, and their losses. The population stays put."""
        points = self.confine(points)
        count = int(min(len(points), self.max_evaluations - self.n_evaluations))
        if count == 0:
            return points, np.full(points.shape[:-1], np.inf)
        losses = self._losses_of(points[:count])
        self.n_evaluations += count
        if count < len(points):
            losses = np.concatenate((losses, np.full(points[count:].shape[:-1], np.inf)))
        self._note_best(points, losses)
        return points, losses

    def _losses_of(self, points: Array) -> Array:
        return call_objective(self._objective, points)

    def _note_best(self, points: Array, losses: Array) -> None:
        best = losses.argmin()
        if losses[best] < self.best_loss:
            self.best_position, self.best_loss = points[best].copy(), float(losses[best])

    def move(self, points: Array) -> None:
        """Replace the population with `points`."""
        self.positions, self.losses = self.evaluate(points)

    def move_if_no_worse(self, points: Array) -> None:
        """Move each member to its row of `points`, unless that is worse."""
        points, losses = self.evaluate(points)
        accepted = losses <= self.losses
        self.positions = np.where(accepted[..., None], points, self.positions)
        self.losses = np.minimum(losses, self.losses)


def keep_best(count: int, elite: tuple[Array, Array], swarm: Swarm) -> tuple[Array, Array]:
    """Return the `count` best positions and losses among an elite and the population."""
    losses = np.concatenate((elite[1], swarm.losses))
    order = losses.argsort(axis=0, kind="stable")[:count], *swarm._runs
    return np.concatenate((elite[0], swarm.positions))[order], losses[order]


def ranked(swarm: Swarm, count: int) -> tuple[Array, Array]:
    """Return the `count` best positions and losses of the population, best first."""
    return keep_best(count, (swarm.positions[:0], swarm.losses[:0]), swarm)
