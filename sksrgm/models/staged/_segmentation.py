"""The best breaks of a staged model, by dynamic programming over segments.

A cloud of trial curves prices every segment at once through running sums. The most promising
segmentations are then fitted exactly, their curves join the cloud, and that repeats until the
best ones are all exact. Positions count distinct times: segment (i, j) holds times i to j - 1.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from sksrgm._common import Array
from sksrgm.fitting import (
    RESIDUAL_LOSSES,
    AutoSpace,
    Curve,
    Ranges,
    Sample,
    samples_per_block,
    solve_many,
)
from sksrgm.models.staged._pricing import DEAREST, Prices, first_cloud

# With more distinct times than this, breaks are placed coarsely first and then row by row.
_MOST_POSITIONS = {"squared_error": 1000, "absolute_error": 300}
_SHORTLIST = 5
_MOST_ROUNDS = 30
# Every so many positions are priced first. A split that must cost this many times as much as the
# best among those is ruled out; the margin allows for the coarseness of the cloud.
_COARSE_STEP, _MARGIN = 4, 3

Span = tuple[int, int]
# The segments that a search needs fitted before it can go on, each with a guess of its curve.
Wanted = dict[Span, Array]


def segment(sample: Sample, first: int, last: int) -> Sample:
    """Return the rows of the distinct times from `first` up to but without `last`."""
    return sample[sample.stops[first - 1] if first else 0 : sample.stops[last - 1]]


class Segmenter:
    """Finds the cheapest split of a sample into stages; `find_cuts` runs one or many."""

    def __init__(self, curve: Curve, sample: Sample, loss: str, ranges: Ranges) -> None:
        self.curve, self.sample, self.loss, self.ranges = curve, sample, loss, ranges
        self.n_evaluations = 0
        self.history: list[float] = []
        # The positions of the stages' ends, with 0 in front.
        self.cuts: list[int] = []
        # The cost and the parameters of each segment that has been fitted.
        self.fitted: dict[Span, tuple[float, dict[str, float]]] = {}

    def space(self, rows: Sample) -> AutoSpace:
        """Return the search space of one stage."""
        return AutoSpace(self.curve, RESIDUAL_LOSSES[self.loss](rows), self.ranges)

    def search(self, cloud: Array, n_stages: int, min_size: int) -> Iterator[Wanted]:
        """Find `cuts`, pausing whenever segments must be added to `fitted`."""
        size = len(self.sample.stops)
        count = min(size, _MOST_POSITIONS[self.loss])
        even = np.arange(n_stages + 1) * size // n_stages
        positions = np.union1d(np.linspace(0, size, count + 1).round().astype(int), even)
        stride = -(-size // count)
        yield from self._settle(positions, cloud, n_stages, min_size)
        while stride > 1:
            reach, stride = 4 * stride, -(-stride // 10)
            nearby = np.add.outer(self.cuts[1:-1], np.arange(-reach, reach + 1, stride))
            positions = np.union1d(nearby.clip(0, size).astype(int), self.cuts)
            cloud = np.vstack((cloud, self._curves_of(list(self.fitted))))
            yield from self._settle(positions, cloud, n_stages, min_size)

    def _curves_of(self, spans: list[Span]) -> Array:
        return np.array([list(self.fitted[span][1].values()) for span in spans])

    def _settle(
        self, positions: Array, cloud: Array, n_stages: int, min_size: int
    ) -> Iterator[Wanted]:
        lowest, self.cuts = np.inf, []
        prices = self._prices(positions, cloud)
        possible = _promising(prices, positions - positions[:, None] >= min_size, n_stages)
        costs = prices.costs(possible)
        for _ in range(_MOST_ROUNDS):
            paths = _shortlist(costs, n_stages)
            spans = {
                (i, j): (int(positions[i]), int(positions[j]))
                for path in paths
                for i, j in pairwise(path)
            }
            new = {pair: span for pair, span in spans.items() if span not in self.fitted}
            if new:
                yield dict(zip(new.values(), prices.best_curves(list(new)), strict=True))
            for pair, span in spans.items():
                costs[pair] = self.fitted[span][0]
            for path in paths:
                total = sum(costs[pair] for pair in pairwise(path))
                if total < lowest or not self.cuts:
                    self.cuts, lowest = positions[path].tolist(), total
            self.history.append(lowest / self.sample.weights.sum())
            if not new:
                break
            fitted_curves = self._prices(positions, self._curves_of(list(new.values())))
            costs = np.minimum(costs, fitted_curves.costs(possible))

    def _prices(self, positions: Array, cloud: Array) -> Prices:
        self.n_evaluations += len(cloud)
        return Prices(self.curve, self.sample, self.loss, self.ranges["a"], positions, cloud)


def find_cuts(segmenters: Sequence[Segmenter], n_stages: int, min_size: int) -> None:
    """Run the searches side by side, and fit the segments that all of them want as one batch."""
    searches = [
        each.search(first_cloud(each.space(each.sample), each.sample), n_stages, min_size)
        for each in segmenters
    ]
    size = samples_per_block(len(segmenters[0].sample.t))
    while wanted := [
        (segmenter, span, guess)
        for segmenter, search in zip(segmenters, searches, strict=True)
        for span, guess in next(search, {}).items()
    ]:
        for first in range(0, len(wanted), size):
            _fit_segments(wanted[first : first + size])


def _fit_segments(wanted: list[tuple[Segmenter, Span, Array]]) -> None:
    samples = [segment(owner.sample, *span) for owner, span, _ in wanted]
    first = wanted[0][0]
    guesses = [dict(zip(owner.ranges, guess, strict=True)) for owner, _, guess in wanted]
    fits = solve_many(first.curve, samples, first.loss, first.ranges, guesses, with_verdict=False)
    for (owner, span, _), fit in zip(wanted, fits, strict=True):
        owner.fitted[span] = min(fit.best.loss * fit.sample.weights.sum(), DEAREST), fit.params
        owner.n_evaluations += fit.best.n_evaluations


def _cheapest_paths(costs: Array, n_stages: int) -> tuple[list[Array], list[Array]]:
    """Return, per number of stages, the cost from position 0 to each one, and the step back."""
    totals, steps = [np.where(np.arange(len(costs)) == 0, 0, np.inf)], [np.zeros(len(costs), int)]
    for _ in range(n_stages):
        options = totals[-1][:, None] + costs
        totals.append(options.min(axis=0))
        steps.append(options.argmin(axis=0))
    return totals, steps


def _promising(prices: Prices, long_enough: Array, n_stages: int) -> Array:
    """Return which pairs of positions may be a stage of the best split, by branch and bound."""
    index = np.arange(len(long_enough))
    coarse = np.union1d(index[::_COARSE_STEP], index[-1:])
    priced = np.zeros(long_enough.shape, bool)
    priced[np.ix_(coarse, coarse)] = priced[0] = priced[:, -1] = True
    priced &= long_enough
    costs = prices.costs(priced)
    highest = _MARGIN * abs(_cheapest_paths(costs, n_stages)[0][-1][-1]) + 1e-9 * prices.squares[-1]
    # A segment costs at least as much as any within it.
    inner = costs[
        np.ix_(coarse[coarse.searchsorted(index)], coarse[coarse.searchsorted(index, "right") - 1])
    ]
    floor = np.where(priced, costs, np.where(inner < DEAREST, inner, 0))
    floor[~long_enough] = np.inf
    before = _cheapest_paths(floor, n_stages - 1)[0]
    after = _cheapest_paths(floor.T[::-1, ::-1], n_stages - 1)[0]
    around = [before[k][:, None] + after[n_stages - 1 - k][::-1] for k in range(n_stages)]
    return long_enough & (np.min(around, axis=0) + floor <= highest)


def _shortlist(costs: Array, n_stages: int) -> list[list[int]]:
    """Return the best paths, and the best whose breaks lie in other valleys."""
    last = len(costs) - 1
    if n_stages == 1:
        return [[0, last]]
    before, back = _cheapest_paths(costs, n_stages - 1)
    after, onward = _cheapest_paths(costs.T[::-1, ::-1], n_stages - 1)

    def trace(steps: list[Array], stages: int, position: Any) -> list[int]:
        path = [int(position)]
        for stage in range(stages, 0, -1):
            path.append(int(steps[stage][path[-1]]))
        return path

    paths = []
    for stage in range(1, n_stages):
        through = before[stage] + after[n_stages - stage][::-1]
        padded = np.pad(through, 1, constant_values=np.inf)
        in_valley = (through <= padded[:-2]) & (through <= padded[2:])
        order = through.argsort(kind="stable")[: np.isfinite(through).sum()]
        for position in (*order[:_SHORTLIST], *order[in_valley[order]][:_SHORTLIST]):
            rest = trace(onward, n_stages - stage, last - position)[1:]
            paths.append(trace(back, stage, position)[::-1] + [last - i for i in rest])
    return paths
