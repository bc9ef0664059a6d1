"""The artificial bee colony."""

from __future__ import annotations

import numpy as np

from sksrgm._common import Array, check_count, roulette
from sksrgm.optimizers._base import Optimizer
from sksrgm.optimizers._swarm import Swarm


class BeeColony(Optimizer):
    """Artificial bee colony (Karaboga 2005).

    A bee at food source X changes one random dimension j to X_j + phi (X_j - K_j), with K
    another source and phi uniform on [-1, 1], and keeps the change if it is better. An employed
    bee visits each source. As many onlookers then choose sources in proportion to their fitness,
    1 / (1 + f) for a loss f >= 0 and 1 - f otherwise. Last, a scout replaces the most exhausted
    source with a random one, if it has failed more than `limit` times in a row.

    The bees of a phase fly at once; of several onlookers at one source, the best counts.

    Parameters
    ----------
    population_size, max_iter, max_evaluations, n_iter_no_change
        See `Optimizer`.
        The population is the food sources, so an iteration evaluates twice as many points.
    limit : int or None, default=None
        None is the number of sources times the number of dimensions.

    Examples
    --------
    >>> from sksrgm.optimizers import BeeColony
    >>> BeeColony().minimize(lambda x: (x[:, 0] - 2) ** 2, [(0, 5)], 0).x.round(1)
    array([2.])
    """

    def __init__(
        self,
        population_size: int = 30,
        max_iter: int | None = 100,
        max_evaluations: int | None = None,
        n_iter_no_change: int | None = None,
        *,
        limit: int | None = None,
    ) -> None:
        super().__init__(population_size, max_iter, max_evaluations, n_iter_no_change)
        self.limit = limit

    def begin(self, swarm: Swarm) -> None:
        """Start each source's count of failed visits."""
        if self.limit is not None:
            check_count("limit", self.limit)
        swarm.memory.failures = np.zeros(len(swarm.losses), dtype=int)

    def step(self, swarm: Swarm) -> None:
        """Send out employed bees, onlookers and at most one scout."""
        size, failures = len(swarm.losses), swarm.memory.failures
        self._visit(swarm, np.arange(size))
        fitness = np.where(swarm.losses >= 0, 1 / (1 + abs(swarm.losses)), 1 - swarm.losses)
        self._visit(swarm, roulette(fitness, swarm.rng.random(size)))
        spent = failures.argmax()
        if failures[spent] > (self.limit or swarm.positions.size):
            found, loss = swarm.evaluate(
                swarm.low + swarm.width * swarm.rng.random((1, len(swarm.low)))
            )
            swarm.positions[spent], swarm.losses[spent], failures[spent] = found[0], loss[0], 0

    @staticmethod
    def _visit(swarm: Swarm, sources: Array) -> None:
        X, failures = swarm.positions, swarm.memory.failures
        size, dimensions = X.shape
        r = swarm.rng.random((3, size))
        j = (r[0] * dimensions).astype(int)
        other = (sources + (1 + r[1] * (size - 1)).astype(int)) % size
        trials, own = X[sources], X[sources, j]
        trials[np.arange(size), j] = own + (2 * r[2] - 1) * (own - X[other, j])
        trials, losses = swarm.evaluate(trials)
        failures += np.bincount(sources, minlength=size)
        better = losses < swarm.losses[sources]
        np.minimum.at(swarm.losses, sources, losses)
        winners = better & (losses == swarm.losses[sources])
        improved = sources[winners]
        X[improved], failures[improved] = trials[winners], 0
