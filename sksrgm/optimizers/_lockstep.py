"""Several independent runs that take each step together, so that they share NumPy's overhead.

The runs are one more axis, just before the dimensions: positions have the shape (n, runs, d).
Each run draws from its own generator, so it goes exactly where it would have gone alone.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from sksrgm._common import Array
from sksrgm.optimizers._swarm import Objective, Swarm, call_objective


class _Generators:
    """Draws for each run what it would draw alone."""

    def __init__(self, generators: Sequence[np.random.Generator]) -> None:
        self.generators = generators

    def random(self, shape: tuple[int, ...] | None = None) -> Array:
        *leading, runs, last = shape or (len(self.generators), 1)
        draws = np.empty((runs, *leading, last))
        for generator, own in zip(self.generators, draws, strict=True):
            generator.random(out=own)
        return np.ascontiguousarray(draws.transpose(*range(1, len(leading) + 1), 0, -1))


class Lockstep(Swarm):
    """The swarms of several runs as one. Counts and the budget are those of each run."""

    def __init__(
        self,
        objective: Objective,
        low: Array,
        high: Array,
        positions: Sequence[Array],
        generators: Sequence[np.random.Generator],
        max_evaluations: float,
    ) -> None:
        self._runs = (np.arange(len(generators)),)
        rng: Any = _Generators(generators)
        # With a row per run, NumPy clips along one long axis and not many short ones.
        low, high = np.tile(low, (len(generators), 1)), np.tile(high, (len(generators), 1))
        super().__init__(objective, low, high, np.stack(positions, axis=1), rng, max_evaluations)

    def _losses_of(self, points: Array) -> Array:
        rows = points.reshape(-1, points.shape[-1])
        return call_objective(self._objective, rows).reshape(points.shape[:-1])

    def _note_best(self, points: Array, losses: Array) -> None:
        best: Any = losses.argmin(axis=0), *self._runs
        better = losses[best] < self.best_loss
        self.best_position = np.where(better[:, None], points[best], self.best_position)
        self.best_loss = np.minimum(losses[best], self.best_loss)
