"""A function such as SciPy's global optimizers behind the common interface."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from functools import partial
from pickle import PicklingError
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult
from sklearn.base import BaseEstimator

from sksrgm._common import Array, Seed, as_generator, draw_seeds
from sksrgm._storage import Stored
from sksrgm.optimizers._swarm import Objective, call_objective, check_box

# Such functions share no notion of an iteration. This many evaluations count as one, as they do
# for a population of the default size.
_ITERATION = 30
_SEEDS = {"rng", "seed"}


def is_function(optimizer: Any) -> bool:
    """Return whether `optimizer` is to be called itself, having no ``minimize`` method."""
    return callable(optimizer) and not (
        isinstance(optimizer, type) or hasattr(optimizer, "minimize")
    )


def name_of(optimizer: Any) -> str:
    """Return the name of a function, or of an optimizer's class."""
    while isinstance(optimizer, partial):
        optimizer = optimizer.func
    if isinstance(optimizer, FunctionOptimizer):
        return name_of(optimizer.function)
    return getattr(optimizer, "__name__", type(optimizer).__name__)


def parameters_of(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    """Return the parameters of a function that takes ``(func, bounds)``; refuse any other."""
    try:
        signature = inspect.signature(function)
    except ValueError:  # Compiled functions may not tell.
        return {}
    seeds = dict.fromkeys(_SEEDS & signature.parameters.keys())
    try:
        takes_bounds = "x0" not in signature.bind("func", "bounds", **seeds).arguments
    except TypeError:
        takes_bounds = False
    if not takes_bounds:
        raise ValueError(
            f"optimizer={name_of(function)} cannot be called with (func, bounds) alone, as "
            "scipy.optimize.dual_annealing can. Give its other arguments by name with "
            "functools.partial, or wrap it in a function of (func, bounds)."
        )
    return signature.parameters


def _seeding(function: Callable[..., Any], random_state: Seed) -> dict[str, Any]:
    """Return the keyword that seeds `function`, unless it takes none or has been given one."""
    parameters = parameters_of(function)
    if _SEEDS & getattr(function, "keywords", {}).keys():
        return {}
    if "rng" in parameters:
        return {"rng": as_generator(random_state)}
    return {"seed": draw_seeds(random_state, 1)[0]} if "seed" in parameters else {}


class _Spent(BaseException):
    """Leaves the function when the budget is spent, even if it catches every `Exception`."""


class _Tally:
    """The ``func`` that the function gets. It keeps every loss, and the best point."""

    def __init__(self, objective: Objective, low: Array, high: Array, budget: int | None) -> None:
        self.objective, self.low, self.high, self.budget = objective, low, high, budget
        self.losses: list[float] = []
        self.best_position, self.best_loss = low, np.inf

    def evaluate(self, rows: Array) -> tuple[Array, Array]:
        points = np.fmin(np.fmax(rows, self.low), self.high)
        return points, call_objective(self.objective, points)

    def __call__(self, x: ArrayLike) -> Any:
        # SciPy's vectorized=True passes a point per column.
        rows = np.atleast_2d(np.transpose(x))
        left = len(rows) if self.budget is None else self.budget - len(self.losses)
        if left == 0:
            raise _Spent
        points, losses = self.evaluate(rows[:left])
        self.losses += losses.tolist()
        if losses.min() < self.best_loss:
            self.best_position, self.best_loss = points[losses.argmin()], losses.min()
        if left < len(rows):
            raise _Spent
        return losses if np.ndim(x) == 2 else float(losses[0])

    def __getstate__(self) -> dict[str, Any]:
        if self.budget is not None:
            raise PicklingError(
                "max_evaluations cannot be kept by an optimizer that evaluates in other "
                "processes. Leave its workers at 1, and set n_jobs instead."
            )
        return vars(self)


class FunctionOptimizer(Stored, BaseEstimator):
    """Runs ``function(func, bounds)``, and cuts it off after `max_evaluations`."""

    # `make_optimizer` hands it out, so it may be stored.
    __module__ = "sksrgm.optimizers"

    def __init__(self, function: Callable[..., Any], max_evaluations: int | None = None) -> None:
        self.function = function
        self.max_evaluations = max_evaluations

    def minimize(
        self, objective: Objective, bounds: ArrayLike, random_state: Seed = None
    ) -> OptimizeResult:
        """Return the function's answer or, if it was cut off, the best point that it tried."""
        low, high = check_box(bounds)
        pairs = list(zip(low.tolist(), high.tolist(), strict=True))
        tally = _Tally(objective, low, high, self.max_evaluations)
        with np.errstate(all="ignore"):
            try:
                answer = self.function(tally, pairs, **_seeding(self.function, random_state))
            # Older SciPy's compiled code hands the exception on as the cause of a SystemError.
            except (_Spent, SystemError) as error:
                if not isinstance(error.__cause__ or error, _Spent):
                    raise
                answer = tally.best_position
            (x,), (loss,) = tally.evaluate(self._point_in(answer, len(low))[None])
        so_far = np.minimum.accumulate(tally.losses)[_ITERATION - 1 : -1 : _ITERATION]
        return OptimizeResult(
            x=x,
            fun=float(loss),
            nit=len(so_far) + 1,
            # What the function evaluates in other processes, only it can count.
            nfev=max(len(tally.losses), getattr(answer, "nfev", 0)),
            history=np.append(np.maximum(so_far, loss), loss),
            success=loss < np.inf,
        )

    def _point_in(self, answer: Any, dimensions: int) -> Array:
        try:
            point = np.asarray(getattr(answer, "x", answer), dtype=float).reshape(dimensions)
        except (TypeError, ValueError):
            point = np.array(np.nan)
        if np.isnan(point).any():
            raise ValueError(
                f"optimizer={name_of(self.function)} returned no point of {dimensions} "
                f"coordinate(s): {getattr(answer, 'message', answer)!r}. It must return the best "
                "point, or a result that has it as x."
            )
        return point
