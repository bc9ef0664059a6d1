"""SciPy's differential evolution behind the common interface."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from scipy.optimize import differential_evolution

from sksrgm._common import Array
from sksrgm.optimizers._base import Optimizer
from sksrgm.optimizers._function import parameters_of
from sksrgm.optimizers._swarm import Swarm

# SciPy 1.15 brought the new name, and the old one is on its way out.
_SEED_KEYWORD = "rng" if "rng" in parameters_of(differential_evolution) else "seed"


class _Finished(Exception):
    """Leaves SciPy's loop when a limit is reached."""


class DifferentialEvolution(Optimizer):
    """Differential evolution (Storn and Price 1997), as SciPy implements it.

    With the default strategy, a trial point takes each dimension, with probability
    `recombination`, from best + F (X1 - X2), and replaces its parent if it is no worse.
    Generations are evaluated at once, and SciPy's own polishing and stopping rule are off.

    Parameters
    ----------
    population_size, max_iter, max_evaluations, n_iter_no_change
        See `Optimizer`.
    strategy, mutation, recombination
        See `scipy.optimize.differential_evolution`.

    Examples
    --------
    >>> from sksrgm.optimizers import DifferentialEvolution
    >>> DifferentialEvolution().minimize(lambda x: (x[:, 0] - 2) ** 2, [(0, 5)], 0).x.round(1)
    array([2.])
    """

    _smallest_population = 6

    def __init__(
        self,
        population_size: int = 30,
        max_iter: int | None = 100,
        max_evaluations: int | None = None,
        n_iter_no_change: int | None = None,
        *,
        strategy: str = "best1bin",
        mutation: float | tuple[float, float] = (0.5, 1.0),
        recombination: float = 0.7,
    ) -> None:
        super().__init__(population_size, max_iter, max_evaluations, n_iter_no_change)
        self.strategy = strategy
        self.mutation = mutation
        self.recombination = recombination

    def _iterate(self, swarm: Swarm, goes_on: Callable[[], bool]) -> None:
        first_losses = [swarm.losses]

        def generation(columns: Array) -> Array:
            if first_losses:
                return first_losses.pop()
            losses = swarm.evaluate(columns.T)[1]
            if not goes_on():
                raise _Finished
            return losses

        with suppress(_Finished):
            differential_evolution(
                generation,
                np.column_stack((swarm.low, swarm.high)),
                strategy=self.strategy,
                mutation=self.mutation,
                recombination=self.recombination,
                init=swarm.positions,
                maxiter=2**62,
                tol=0,
                atol=-1,
                polish=False,
                updating="deferred",
                vectorized=True,
                **{_SEED_KEYWORD: swarm.rng},
            )
