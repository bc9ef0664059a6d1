"""The release time of the lowest cost."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from sksrgm._common import check_range
from sksrgm.models import (
    BaseSRGM,
    Process,
    crossing,
    process_of,
    time_to_reliability,
    times_ahead,
    warn_if_contradicted,
)
from sksrgm.planning._own_cost import lowest_cost


class ReleasePlan(NamedTuple):
    """The cheapest time to release.

    Attributes
    ----------
    time : float
        On the clock of the data; inf if testing never stops paying or the floor is never met.
    further_time : float
        The same, counted from the end of the data.
    cost : float
        Expected cost of all testing and all failures; inf if field failures have no end.
    """

    time: float
    further_time: float
    cost: float


def optimal_release_time(
    model: BaseSRGM,
    test_failure_cost: float | None = None,
    field_failure_cost: float | None = None,
    time_cost: float | None = None,
    *,
    cost: Callable[[Any, float], float] | None = None,
    min_reliability: float | None = None,
    mission: float | None = None,
    lifetime: float = np.inf,
    earliest: float | None = None,
) -> ReleasePlan:
    """Return the release time of the lowest expected cost (Okumoto and Goel 1980).

    The cost at T is ``test_failure_cost * m(T) + field_failure_cost * (m(lifetime) - m(T)) +
    time_cost * T``, or your own ``cost(model, T)``. Its local minima are compared, so the low early
    intensity of an S-shaped curve is not mistaken for the end.

    Parameters
    ----------
    model : fitted estimator
        Any estimator of this library.
    test_failure_cost, field_failure_cost : float
        Cost of one failure before and after release.
    time_cost : float
        Cost of one unit of test time.
    cost : callable, optional
        In place of those three: takes the model and one time, and returns the cost of releasing
        then. It may return inf to rule a time out. It is tried at some 500 times, up to `lifetime`
        or 1,000 lengths of the log ahead, and further only while it still falls. A cost that never
        rises again, is never finite or is NaN raises ValueError.
    min_reliability, mission : float, optional
        A floor: from release on, a mission of this length must pass with at least this chance.
    lifetime : float, default=inf
        The end of the product's life, on the clock of the data. No later release is considered.
    earliest : float, optional
        The first possible release; by default the end of the data. 0 gives the textbook answer,
        which may lie in the past.

    Returns
    -------
    ReleasePlan

    Examples
    --------
    >>> from sksrgm import GoelOkumoto
    >>> model = GoelOkumoto(fixed={"a": 100, "b": 0.1}).fit([1, 2], [10, 18])
    >>> round(optimal_release_time(model, 1, 11, 2).time, 2)  # log(a b (11 - 1) / 2) / b
    39.12
    >>> def cost(model, T):
    ...     return model.predict(T) + 11 * model.remaining_failures(T) + 2 * T
    >>> round(optimal_release_time(model, cost=cost).time, 2)
    39.12
    """
    warn_if_contradicted(model)
    process = process_of(model)
    end = process.sample.end
    start = end if earliest is None else earliest
    costs = _three_costs(test_failure_cost, field_failure_cost, time_cost, cost)
    check_range("earliest", start)
    if lifetime != np.inf:
        check_range("lifetime", lifetime, start)
    if (min_reliability is None) != (mission is None):
        raise ValueError("A reliability floor needs both min_reliability and mission.")
    with np.errstate(all="ignore"):
        if min_reliability is not None and mission is not None:
            start += time_to_reliability(process, min_reliability, mission, start)
        if start > lifetime or start == np.inf:
            best = lowest = np.inf
        elif cost is not None:
            best, lowest = lowest_cost(partial(cost, model), process, start, lifetime)
        else:
            best, lowest = _lowest_linear_cost(process, costs, start, lifetime)
    return ReleasePlan(float(best), float(best - end), float(lowest))


def _three_costs(test_failure: Any, field_failure: Any, time: Any, own: Any) -> list[float]:
    """Return the three costs, checked, or none where the user's `own` function replaces them."""
    costs = {
        "test_failure_cost": test_failure,
        "field_failure_cost": field_failure,
        "time_cost": time,
    }
    given = [name for name, value in costs.items() if value is not None]
    if callable(test_failure) or len(given) != (3 if own is None else 0):
        raise ValueError(
            "Give either all of test_failure_cost, field_failure_cost and time_cost, or in their "
            "place cost=function, by that keyword."
        )
    if not (own is None or callable(own)):
        raise ValueError(f"cost must be a function of the model and a time T; got {own!r}.")
    for name in given:
        check_range(name, costs[name])
    return [costs[name] for name in given]


def _lowest_linear_cost(
    process: Process, costs: list[float], start: float, lifetime: float
) -> tuple[float, float]:
    """Return the cheapest time under the three costs, and its cost."""
    test_failure_cost, field_failure_cost, time_cost = costs
    saving = field_failure_cost - test_failure_cost
    best = _cheapest(process, time_cost / saving, start, lifetime) if saving > 0 else start
    if best == np.inf:
        return np.inf, np.inf
    at = np.array([best])
    in_field = (
        process.remaining(at) if lifetime == np.inf else process.between(at, np.array([lifetime]))
    )
    field_cost = field_failure_cost * in_field[0] if field_failure_cost else 0
    return best, test_failure_cost * process.mean(at)[0] + time_cost * best + field_cost


def _cheapest(fitted: Process, break_even: float, start: float, lifetime: float) -> float:
    """Minimise ``break_even * T - m(T)``, which falls while the intensity is above break-even."""
    if break_even == 0:
        return lifetime
    (process, reach), end = fitted.planning_basis(), fitted.sample.end
    times = times_ahead(start, end, reach if lifetime == np.inf else lifetime)
    if lifetime < np.inf:
        times = np.append(times, lifetime)
    pays = ~(process.intensity(times) <= break_even)
    if lifetime == np.inf and (pays[-1] or reach == end):
        return np.inf
    turns = np.flatnonzero(pays[:-1] & ~pays[1:])
    minima = [crossing(process.intensity, break_even, times[i], times[i + 1]) for i in turns]
    candidates = np.array([start, *minima, *([lifetime] if pays[-1] else [])])
    return candidates[(break_even * candidates - process.mean(candidates)).argmin()]
