"""The lowest point of a user's function of the release time, of which nothing else is known."""

from __future__ import annotations

from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from sksrgm._common import Array
from sksrgm.models import Process

# Further time in lengths of the log. The first are always tried, the rest while the cost falls.
_NEAR = np.concatenate(([0], np.geomspace(1e-4, 0.01, 20), np.geomspace(0.0102, 1e3, 480)))
_FAR = np.geomspace(1.2e3, 1e9, 75)
# The search stops at a cost of this size, before a user's exponential overflows.
_HUGE = 1e100
# Costs that differ by a smaller share are equal but for rounding.
_ROUNDING = 1e-12
_MOST_MINIMA = 10


def one_number(value: Any, name: str) -> float:
    """Return what the user's function `name` gave, or raise unless that is a single number."""
    if isinstance(value, np.ndarray | pd.Series) and value.size == 1:
        value = value.item()
    if not isinstance(value, Real):
        raise ValueError(
            f"{name} must return one number, but what it returned is of the type "
            f"{type(value).__name__}. Pick out the field, row or column that you mean."
        )
    return float(value)


def lowest_cost(
    cost: Callable[[float], Any], process: Process, start: float, lifetime: float
) -> tuple[float, float]:
    """Return the time from `start` to `lifetime` at which `cost` is lowest, and that cost."""

    def checked(time: float) -> float:
        value = one_number(cost(float(time)), "cost")
        if not value > -np.inf:
            raise ValueError(
                f"The cost is not finite at T = {time:g}: it is {value}. Make it a number there, "
                "or leave such times out with earliest or lifetime."
            )
        return value

    times, costs = _scan(checked, process, start, lifetime)
    if costs.min() == np.inf:
        raise ValueError(
            f"The cost is not finite at any time from {start:g} to {times[-1]:g}. If it counts "
            "remaining_failures, this fit may have no ceiling: count the failures up to the end "
            "of the product's life L instead, as predict(L) - predict(T), and give lifetime=L."
        )
    is_lowest = costs <= costs.min() + _ROUNDING * abs(costs.min())
    if is_lowest[-1] and not is_lowest[0] and times[-1] < lifetime:
        raise ValueError(
            f"The cost falls without end: it is {costs[0]:.6g} at T = {start:g}, and has not risen "
            f"again by T = {times[-1]:.3g}, where it is {costs[-1]:.6g}. Add a cost of test time, "
            "or give the latest possible release as lifetime."
        )
    first = is_lowest.argmax()
    best = times[first], costs[first]
    for low, high in _brackets(times, costs):
        options = {"xatol": 1e-10 * high}
        found = minimize_scalar(checked, bounds=(low, high), method="bounded", options=options)
        if found.fun < best[1] - _ROUNDING * abs(best[1]):
            best = found.x, found.fun
    return best


def _scan(
    cost: Callable[[float], float], process: Process, start: float, lifetime: float
) -> tuple[Array, Array]:
    """Return rising times from `start`, and the cost at each."""
    span = process.sample.end
    if lifetime < np.inf:
        times = start + span * np.append(_NEAR, _FAR)
        times = np.union1d(times[times < lifetime], np.linspace(start, lifetime, 100))
        always = len(times)
    else:
        # Far out, a fit without a finite optimum is shaped by the limits of its search.
        is_trusted = process.planning_basis()[1] == np.inf
        times = start + span * (np.append(_NEAR, _FAR) if is_trusted else _NEAR)
        always = len(_NEAR)
    costs: list[float] = []
    for time in times:
        costs.append(cost(time))
        has_run_off = _HUGE < abs(costs[-1]) < np.inf and abs(costs[-1]) > abs(costs[0])
        if has_run_off or (len(costs) >= always > 1 and not costs[-1] < costs[-2]):
            break
    return times[: len(costs)], np.array(costs)


def _brackets(times: Array, costs: Array) -> list[tuple[float, float]]:
    """Return the times on either side of the lowest local minima."""
    padded = np.pad(costs, 1, constant_values=np.inf)
    minima = np.flatnonzero((costs < padded[:-2]) & (costs <= padded[2:]))
    lowest = minima[costs[minima].argsort()[:_MOST_MINIMA]]
    return [(times[max(i - 1, 0)], times[min(i + 1, len(times) - 1)]) for i in lowest]
