"""The loop that every population optimizer shares."""

from __future__ import annotations

from collections.abc import Callable
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult
from sklearn.base import BaseEstimator

from sksrgm._common import Seed, as_generator, check_count
from sksrgm._storage import Stored
from sksrgm.optimizers._swarm import Objective, Swarm, check_box


class Optimizer(Stored, BaseEstimator):
    """Base class of the population optimizers.

    A subclass writes `step`, and `begin` if it keeps state. This class owns the loop, the
    bounds, the budget, NaN and inf, the best point so far and the history.

    Parameters
    ----------
    population_size : int, default=30
        Number of members.
    max_iter : int or None, default=100
        Most iterations. None leaves the length of the run to `max_evaluations`.
    max_evaluations : int or None, default=None
        Most points to evaluate, the first population included. Schedules follow whichever
        of the two limits is nearer.
    n_iter_no_change : int or None, default=None
        Stop after this many iterations in a row without a better point.

    Attributes
    ----------
    wants_start : bool
        Whether an estimator should pass start points that it derives from its data.

    Examples
    --------
    >>> from sksrgm.optimizers import Optimizer
    >>> class Jitter(Optimizer):
    ...     def step(self, swarm):
    ...         noise = swarm.rng.normal(size=swarm.positions.shape)
    ...         swarm.move(swarm.best_position + noise * (1 - swarm.progress) ** 2)
    >>> result = Jitter().minimize(lambda x: ((x - 2) ** 2).sum(axis=1), [(-5, 5)], 0)
    >>> result.x.round(2)
    array([2.])
    """

    _smallest_population: ClassVar[int] = 4

    def __init__(
        self,
        population_size: int = 30,
        max_iter: int | None = 100,
        max_evaluations: int | None = None,
        n_iter_no_change: int | None = None,
    ) -> None:
        self.population_size = population_size
        self.max_iter = max_iter
        self.max_evaluations = max_evaluations
        self.n_iter_no_change = n_iter_no_change

    @property
    def wants_start(self) -> bool:
        """Whether an estimator should pass start points that it derives from its data."""
        return False

    def begin(self, swarm: Swarm) -> None:
        """Check the algorithm's own settings and put its first state in ``swarm.memory``."""

    def step(self, swarm: Swarm) -> None:
        """Apply the update rule once."""
        raise NotImplementedError(f"{type(self).__name__} must define step(self, swarm).")

    def minimize(
        self,
        objective: Objective,
        bounds: ArrayLike,
        random_state: Seed = None,
        *,
        start: ArrayLike | None = None,
    ) -> OptimizeResult:
        """Minimise a batched function in a box.

        Parameters
        ----------
        objective : callable
            Maps an ``(n, d)`` array to ``n`` losses. NaN and inf mark unusable points.
        bounds : array-like of shape (d, 2)
            A finite ``(low, high)`` pair per dimension.
        random_state : int, numpy generator or None, default=None
            The same seed gives the same result.
        start : array-like of shape (m, d), optional
            Points that replace the first members of the random first population.

        Returns
        -------
        scipy.optimize.OptimizeResult
            With ``x``, ``fun``, ``nit``, ``nfev``, ``history`` (the best loss after each
            iteration) and ``success`` (whether any point had a finite loss).
        """
        self._check_limits()
        low, high = check_box(bounds)
        rng = as_generator(random_state)
        positions = low + (high - low) * rng.random((self.population_size, len(low)))
        if start is not None:
            given = np.reshape(start, (-1, len(low)))[: self.population_size]
            positions[: len(given)] = given
        history: list[float] = []
        with np.errstate(all="ignore"):
            swarm = Swarm(objective, low, high, positions, rng, self.max_evaluations or np.inf)
            self.begin(swarm)
            if swarm.n_evaluations < swarm.max_evaluations:
                self._iterate(swarm, self._bookkeeper(swarm, history))
        return OptimizeResult(
            x=swarm.best_position,
            fun=swarm.best_loss,
            nit=len(history),
            nfev=swarm.n_evaluations,
            history=np.array(history or [swarm.best_loss]),
            success=swarm.best_loss < np.inf,
        )

    def _iterate(self, swarm: Swarm, goes_on: Callable[[], bool]) -> None:
        self.step(swarm)
        while goes_on():
            self.step(swarm)

    def _bookkeeper(self, swarm: Swarm, history: list[float]) -> Callable[[], bool]:
        """Return a function that records a finished iteration and says whether to go on."""
        first_loss, first_count = swarm.best_loss, swarm.n_evaluations
        max_iter = self.max_iter or (swarm.max_evaluations - first_count)
        patience = self.n_iter_no_change or np.inf
        stalled = 0

        def goes_on() -> bool:
            nonlocal stalled
            stalled = (
                0 if swarm.best_loss < (history[-1] if history else first_loss) else stalled + 1
            )
            history.append(swarm.best_loss)
            spent = (swarm.n_evaluations - first_count) / (swarm.max_evaluations - first_count)
            swarm.progress = max(len(history) / max_iter, spent)
            return swarm.progress < 1 and stalled < patience

        return goes_on

    def _check_limits(self) -> None:
        check_count("population_size", self.population_size, self._smallest_population)
        if self.max_iter is not None or self.max_evaluations is None:
            check_count("max_iter", self.max_iter)
        if self.max_evaluations is not None:
            check_count("max_evaluations", self.max_evaluations)
        if self.n_iter_no_change is not None:
            check_count("n_iter_no_change", self.n_iter_no_change)
