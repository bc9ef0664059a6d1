"""Moth-flame optimization."""

from __future__ import annotations

import numpy as np

from sksrgm.optimizers._base import Optimizer
from sksrgm.optimizers._swarm import Swarm, keep_best, ranked


class MothFlame(Optimizer):
    """Moth-flame optimization (Mirjalili 2015).

    The flames are the N best points so far, best first. Moth i spirals around flame F_i to
    ``|F_i - X| exp(s) cos(2 pi s) + F_i``, with s uniform on [r, 1] per dimension and r falling
    from -1 to -2. The number of flames in use falls from N to 1; moths beyond it follow the
    last.

    Parameters
    ----------
    population_size, max_iter, max_evaluations, n_iter_no_change
        See `Optimizer`.

    Examples
    --------
    >>> from sksrgm.optimizers import MothFlame
    >>> MothFlame().minimize(lambda x: (x[:, 0] - 2) ** 2, [(0, 5)], 0).x.round(1)
    array([2.])
    """

    _in_lockstep = True

    def begin(self, swarm: Swarm) -> None:
        """Light the first flames."""
        swarm.memory.flames = ranked(swarm, len(swarm.losses))

    def step(self, swarm: Swarm) -> None:
        """Spiral each moth around its flame."""
        X, size = swarm.positions, len(swarm.losses)
        burning = round(size - swarm.progress * (size - 1))
        flames = swarm.memory.flames[0][np.minimum(np.arange(size), burning - 1)]
        s = 1 - (2 + swarm.progress) * swarm.rng.random(X.shape)
        swarm.move(abs(flames - X) * np.exp(s) * np.cos(2 * np.pi * s) + flames)
        swarm.memory.flames = keep_best(size, swarm.memory.flames, swarm)
