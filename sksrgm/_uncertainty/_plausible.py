"""Curves that the data also allows: the parameter uncertainty behind a forecast and a band."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from sksrgm._common import Array
from sksrgm._uncertainty._posterior import Posterior
from sksrgm._uncertainty._region import LikelihoodRegion
from sksrgm.fitting import AutoSpace, Intervals, PoissonCounts, PoissonTimes, Solution, free_names
from sksrgm.optimizers import GridNewton

PlausibleCurves: TypeAlias = Posterior | LikelihoodRegion

_BINS = 40
_MOST_INFLATION = 25
_NEXT_TO_NONE = 1e-6


def plausible_curves(solution: Solution, data: Intervals, dispersion: float) -> PlausibleCurves:
    """Return the curves that `data` also allows.

    They come from the likelihood alone. A posterior would go where its prior has the most room,
    and have no mass on a limit such as alpha = 0 or a constant rate. It serves for `a` alone.
    """
    space, temperature = quasi_likelihood(solution, data, dispersion)
    return (LikelihoodRegion if space.free else Posterior)(space, solution.params, temperature)


def quasi_likelihood(
    solution: Solution, data: Intervals, dispersion: float, space_type: type[AutoSpace] = AutoSpace
) -> tuple[AutoSpace, float]:
    """Return a space over a Poisson likelihood of `data` for any fit, and its temperature."""
    space = solution.space
    a, *values = solution.params.values()

    def mean(t: Array) -> Array:
        return a * space.curve.g(t, *values)

    if not space.loss.is_likelihood:
        # Least-squares weights are relative. Kish's effective sample size gives them a scale.
        weights = data.weights / data.weights.max()
        data = replace(data, weights=weights * weights.sum() / (weights**2).sum())
    binned = _bin(data, mean, exact=isinstance(space.loss, PoissonTimes))
    temperature = dispersion
    if not space.loss.is_likelihood and free_names(space.ranges):
        if binned.counts.any():
            temperature *= _inefficiency(solution, binned, dispersion, space_type)
        # The fitted counts stand in for the data, which centres the draws on this fit.
        totals = mean(binned.edges)
        if binned.edges[0] == 0:
            totals[0] = 0
        counts = np.maximum(np.diff(totals), 0)
        if counts.sum() < _NEXT_TO_NONE:
            # A stage that is level would leave no amplitude from which to measure the others.
            counts = _NEXT_TO_NONE * np.diff(binned.edges) / np.ptp(binned.edges)
        binned = replace(binned, counts=counts)
    return space_type(space.curve, PoissonCounts(binned), space.ranges), temperature


def _bin(data: Intervals, mean: Callable[[Array], Array], exact: bool) -> Intervals:
    """Merge rows into a few bins, evenly along the curve, so the cost does not grow with them."""
    cuts = data.edges
    if exact:
        cuts = cuts[-1] * np.union1d(np.linspace(0, 1, 1000), np.geomspace(1e-7, 1, 200))
    if len(cuts) > _BINS + 1:
        height = mean(cuts) - mean(cuts[:1])
        along = (cuts - cuts[0]) / np.ptp(cuts) + height / (height[-1] or 1)
        marks = along.searchsorted(np.linspace(0, along[-1], _BINS + 1)[1:-1] + 1e-9)
        cuts = cuts[np.unique([0, *marks, len(cuts) - 1])]
    return data.merged(cuts, exact)


def _inefficiency(
    solution: Solution, data: Intervals, dispersion: float, space_type: type[AutoSpace]
) -> float:
    """Estimate by what factor a least-squares fit varies more than the likelihood's.

    By Hausman's identity the excess is the variance of the difference of the two fits, which the
    likelihood ratio between them measures.
    """
    space = solution.space
    likelihood = space_type(space.curve, PoissonCounts(data), space.ranges)
    a, *values = solution.params.values()
    start = likelihood.encode(solution.params)
    lowest = likelihood.search_within(space.low, space.high, GridNewton(), start).fun
    excess = 2 * (likelihood.loss(space.curve, values, (a, a))[0][0] - lowest) / dispersion
    return float(np.fmin(1 + max(excess, 0) / len(free_names(space.ranges)), _MOST_INFLATION))
