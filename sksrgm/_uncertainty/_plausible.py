"""Curves that the data also allows: the parameter uncertainty behind a forecast and a band."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from sksrgm._common import Array
from sksrgm._uncertainty._posterior import Posterior
from sksrgm._uncertainty._region import LikelihoodRegion
from sksrgm.fitting import AutoSpace, Intervals, PoissonCounts, PoissonTimes, Solution, free_names
from sksrgm.optimizers import GridNewton

# A space over a Poisson likelihood, and parameters that are good in it.
PoissonFit = tuple[AutoSpace, dict[str, float]]

_BINS = 40
_NEXT_TO_NONE = 1e-6


class PlausibleCurves:
    """The curves that one or two likelihoods allow. An interval reaches as far as either's."""

    def __init__(self, parts: Iterable[Posterior | LikelihoodRegion]) -> None:
        self._parts = list(parts)

    def quantiles(self, quantity: Callable[..., Array], levels: Array) -> Array:
        """Return quantiles, shape (times, levels), of `a` times `quantity` of the other values."""
        each = np.array([part.quantiles(quantity, levels) for part in self._parts])
        lowest, highest = np.fmin.reduce(each), np.fmax.reduce(each)
        return np.asarray(np.where(levels < 0.5, lowest, highest))


def plausible_curves(solution: Solution, data: Intervals, dispersion: float) -> PlausibleCurves:
    """Return the curves that `data` also allows.

    They come from the likelihood alone. A posterior would go where its prior has the most room,
    and have no mass on a limit such as alpha = 0 or a constant rate. It serves for `a` alone.
    """
    method = LikelihoodRegion if solution.space.free else Posterior
    return PlausibleCurves(method(*fit, dispersion) for fit in poisson_fits(solution, data))


def poisson_fits(
    solution: Solution, data: Intervals, space_type: type[AutoSpace] = AutoSpace
) -> list[PoissonFit]:
    """Return the likelihoods of binned counts that stand for the uncertainty of any fit.

    A least-squares fit can lie far from the likelihood's. So it gets two: that of the data, whose
    intervals hold their level, and that of its own fitted counts, whose intervals hold the fit.
    """
    space = solution.space
    a, *values = solution.params.values()

    def mean(t: Array) -> Array:
        return a * space.curve.g(t, *values)

    def space_of(counts: Intervals) -> AutoSpace:
        return space_type(space.curve, PoissonCounts(counts), space.ranges)

    if space.loss.is_likelihood or not free_names(space.ranges):
        exact = isinstance(space.loss, PoissonTimes)
        return [(space_of(_bin(data, mean, exact)), solution.params)]

    # Least-squares weights are relative. Kish's effective sample size gives them a scale.
    weights = data.weights / data.weights.max()
    data = replace(data, weights=weights * weights.sum() / (weights**2).sum())
    data = _bin(data, mean, exact=False)
    totals = np.where(data.edges > 0, mean(data.edges), 0)
    of_fit = space_of(_never_empty(replace(data, counts=np.maximum(np.diff(totals), 0))))
    of_data = space_of(_never_empty(data))
    start = of_data.encode(solution.params)
    best = of_data.search_within(space.low, space.high, GridNewton(), start)
    if best.fun == np.inf:  # Failures came where this curve can have none.
        return [(of_fit, solution.params)]
    return [(of_fit, solution.params), (of_data, of_data.params(best.x))]


def _never_empty(data: Intervals) -> Intervals:
    """Give a stage without failures next to none, so that its amplitude has a logarithm."""
    if data.counts.sum() >= _NEXT_TO_NONE:
        return data
    return replace(data, counts=_NEXT_TO_NONE * np.diff(data.edges) / np.ptp(data.edges))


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
