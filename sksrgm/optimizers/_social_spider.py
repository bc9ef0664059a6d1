"""Social spider optimization."""

from __future__ import annotations

import numpy as np
from scipy.spatial.distance import cdist

from sksrgm._common import Array, check_range
from sksrgm.optimizers._base import Optimizer
from sksrgm.optimizers._swarm import Swarm


class SocialSpider(Optimizer):
    """Social spider optimization (Cuevas, Cienfuegos, Zaldivar and Perez-Cisneros 2013).

    Between 65% and 90% of the spiders are female. A spider's weight w runs from 0 for the worst
    to 1 for the best, and another at distance d feels its vibration V = w exp(-d^2).

    - A female X moves by r1 V_c (c - X) + r2 V_b (b - X) toward her nearest heavier spider c and
      the best spider b; or, with probability 1 - `attraction`, as far away from them.
    - A male above the males' median weight is dominant, and moves by r1 V_f (f - X) toward his
      nearest female f. Other males move by r1 (m - X) toward the males' weighted mean m.
    - Females and dominant males add a random step r3 (u - 1/2).
    - A dominant male mates with the females within half a mean side of the box. Each dimension
      of the child comes from one of these parents, drawn by weight. A child that beats the
      worst spider takes its place and its sex.

    The paper measures d and the random step in the problem's own units, which silences every
    vibration in a box of side 2000. Here both are in units of the box's sides.

    Parameters
    ----------
    population_size, max_iter, max_evaluations, n_iter_no_change
        See `Optimizer`.
    attraction : float, default=0.7
        The paper's PF.
    randomness : float, default=0.02
        Scale of the random step, as a share of the box's side.

    Examples
    --------
    >>> from sksrgm.optimizers import SocialSpider
    >>> SocialSpider().minimize(lambda x: (x[:, 0] - 2) ** 2, [(0, 5)], 0).x.round(1)
    array([2.])
    """

    def __init__(
        self,
        population_size: int = 30,
        max_iter: int | None = 100,
        max_evaluations: int | None = None,
        n_iter_no_change: int | None = None,
        *,
        attraction: float = 0.7,
        randomness: float = 0.02,
    ) -> None:
        super().__init__(population_size, max_iter, max_evaluations, n_iter_no_change)
        self.attraction = attraction
        self.randomness = randomness

    def begin(self, swarm: Swarm) -> None:
        """Make the first spiders female and the rest male."""
        check_range("attraction", self.attraction, 0, 1)
        check_range("randomness", self.randomness)
        swarm.memory.n_females = int((0.9 - 0.25 * swarm.rng.random()) * len(swarm.losses))

    def step(self, swarm: Swarm) -> None:
        """Move females and males, then mate."""
        swarm.move(self._cooperate(swarm))
        self._mate(swarm)

    @staticmethod
    def _web(swarm: Swarm) -> tuple[Array, Array, Array]:
        """Return the weights, the squared distances, and which spiders are dominant males."""
        losses, n_females = swarm.losses, swarm.memory.n_females
        usable = losses < np.inf
        worst = losses.max(where=usable, initial=-np.inf)
        spread = worst - losses.min()
        weights = np.where(usable, (worst - losses) / spread if spread > 0 else 1.0, 0.0)
        males = np.sort(weights[n_females:])
        dominant = weights > males[(len(males) - 1) // 2]
        dominant[:n_females] = False
        unit = swarm.to_unit(swarm.positions)
        return weights, cdist(unit, unit, "sqeuclidean"), dominant

    def _cooperate(self, swarm: Swarm) -> Array:
        X, n_females = swarm.positions, swarm.memory.n_females
        weights, squared, dominant = self._web(swarm)
        everyone = np.arange(len(X))
        r1, r2, r3, coin = swarm.rng.random((4, len(X), 1))
        noise = self.randomness * swarm.width * r3 * (swarm.rng.random(X.shape) - 0.5)

        def pull(source: Array | np.integer, distances: Array) -> Array:
            vibration = weights[source] * np.exp(-distances[everyone, source])
            return vibration[:, None] * (X[source] - X)

        to_heavier = np.where(weights > weights[:, None], squared, np.inf)
        social = r1 * pull(to_heavier.argmin(axis=1), to_heavier) + r2 * pull(
            weights.argmax(), squared
        )
        moves = np.where(coin < self.attraction, social, -social) + noise

        male_weights = (
            weights[n_females:] if weights[n_females:].any() else np.ones(len(X) - n_females)
        )
        centre = np.einsum("i,id->d", male_weights / male_weights.sum(), X[n_females:])
        courting = r1 * pull(squared[:, :n_females].argmin(axis=1), squared) + noise
        moves[n_females:] = np.where(dominant[:, None], courting, r1 * (centre - X))[n_females:]
        return X + moves

    def _mate(self, swarm: Swarm) -> None:
        X, n_females = swarm.positions, swarm.memory.n_females
        weights, squared, dominant = self._web(swarm)
        near = squared <= 0.5**2
        near[:, n_females:] = False
        fathers = np.flatnonzero(dominant & near.any(axis=1))
        if not len(fathers):
            return
        near[fathers, fathers] = True
        wheels = (near[fathers] * weights).cumsum(axis=1)[:, None]
        spins = swarm.rng.random((len(fathers), X.shape[1], 1)) * wheels[..., -1:]
        parents = (wheels[..., :-1] <= spins).sum(axis=2)
        for child, loss in zip(*swarm.evaluate(X[parents, np.arange(X.shape[1])]), strict=True):
            worst = swarm.losses.argmax()
            if loss < swarm.losses[worst]:
                X[worst], swarm.losses[worst] = child, loss
