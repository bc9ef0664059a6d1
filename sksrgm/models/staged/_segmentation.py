"""The best breaks of a staged model, by dynamic programming over segments.

A cloud of trial curves prices every segment at once through running sums. The most promising
segmentations are then fitted exactly, their curves join the cloud, and that repeats until the
best ones are all exact. Positions count distinct times: segment (i, j) holds times i to j - 1.
"""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
from scipy.stats import qmc

from sksrgm._common import Array
from sksrgm.fitting import RESIDUAL_LOSSES, SMALLEST_G, AutoSpace, Curve, Ranges, Sample
from sksrgm.optimizers import GridNewton

# With more distinct times than this, breaks are placed coarsely first and then row by row.
_MOST_POSITIONS = {"squared_error": 1000, "absolute_error": 300}
_SHORTLIST = 5
_MOST_ROUNDS = 30
_BLOCK = 2**20


def segment(sample: Sample, first: int, last: int) -> Sample:
    """Return the rows of the distinct times from `first` up to but without `last`."""
    return sample[sample.stops[first - 1] if first else 0 : sample.stops[last - 1]]


class Segmenter:
    """Finds the cheapest split of a sample into stages."""

    def __init__(self, curve: Curve, sample: Sample, loss: str, ranges: Ranges) -> None:
        self.curve, self.sample, self.loss, self.ranges = curve, sample, loss, ranges
        self.n_evaluations = 0
        self.history: list[float] = []
        self._exact: dict[tuple[int, int], tuple[float, list[float]]] = {}

    def space(self, rows: Sample) -> AutoSpace:
        """Return the search space of one stage."""
        return AutoSpace(self.curve, RESIDUAL_LOSSES[self.loss](rows), self.ranges)

    def best_cuts(self, n_stages: int, min_size: int) -> list[int]:
        """Return the positions of the stages' ends, with 0 in front."""
        size = len(self.sample.stops)
        count = min(size, _MOST_POSITIONS[self.loss])
        even = np.arange(n_stages + 1) * size // n_stages
        positions = np.union1d(np.linspace(0, size, count + 1).round().astype(int), even)
        cloud, stride = self._first_cloud(), -(-size // count)
        cuts = self._settle(positions, cloud, n_stages, min_size)
        while stride > 1:
            reach, stride = 4 * stride, -(-stride // 10)
            offsets = np.arange(-reach, reach + 1, stride)
            positions = np.union1d(
                np.add.outer(cuts[1:-1], offsets).clip(0, size).astype(int), cuts
            )
            cloud = np.vstack([cloud, *(row for _, row in self._exact.values())])
            cuts = self._settle(positions, cloud, n_stages, min_size)
        return cuts

    def _settle(self, positions: Array, cloud: Array, n_stages: int, min_size: int) -> list[int]:
        costs = np.full((len(positions), len(positions)), np.inf)
        too_short = positions - positions[:, None] < min_size
        best: list[int] = []
        lowest = np.inf
        for _ in range(_MOST_ROUNDS):
            # A segment that no trial curve can price is dear, not impossible.
            costs = np.fmin(np.fmin(costs, self._price(positions, cloud)), 1e300)
            costs[too_short] = np.inf
            fresh = []
            for path in _shortlist(costs, n_stages):
                cuts, total = positions[path].tolist(), 0.0
                for (i, j), span in zip(pairwise(path), pairwise(cuts), strict=True):
                    if span not in self._exact:
                        fresh.append(self._fit(*span))
                    costs[i, j] = self._exact[span][0]
                    total += costs[i, j]
                if total < lowest or not best:
                    best, lowest = cuts, total
            self.history.append(lowest / self.sample.weights.sum())
            if not fresh:
                break
            cloud = np.array(fresh)
        return best

    def _fit(self, first: int, last: int) -> list[float]:
        rows = segment(self.sample, first, last)
        space = self.space(rows)
        result = space.search(GridNewton())
        self.n_evaluations += result.nfev
        params = list(space.params(result.x).values())
        self._exact[first, last] = min(result.fun * rows.weights.sum(), 1e300), params
        return params

    def _first_cloud(self) -> Array:
        """Return rows of (a, parameters...) that span the curve's shapes."""
        space = self.space(self.sample)
        points = np.empty((1, 0))
        if space.free:
            count = (384 if len(space.free) == 1 else 2048) // (1 if space.loss.smooth else 4)
            axes = space.axes(40)
            spread = qmc.Halton(len(axes), scramble=False).random(count)
            points = np.column_stack(
                [
                    np.interp(u, np.linspace(0, 1, len(a)), a)
                    for u, a in zip(spread.T, axes, strict=True)
                ]
            )
        shapes = np.hstack(np.broadcast_arrays(np.ones((len(points), 1)), *space.unpack(points)[0]))
        if space.loss.smooth:
            return shapes
        # The absolute error has no running sums for `a`, so curves are pinned to a few rows.
        rows = np.linspace(0, len(self.sample.t) - 1, 20).astype(int)
        a = self.sample.y[rows] / self._g(shapes, self.sample.t[rows])
        cloud = shapes.repeat(len(rows), axis=0)
        cloud[:, 0] = np.clip(a, *self.ranges["a"]).ravel()
        return cloud

    def _g(self, cloud: Array, t: Array) -> Array:
        return np.atleast_2d(self.curve.g(t, *cloud.T[1:, :, None]))

    def _price(self, positions: Array, cloud: Array) -> Array:
        """Return, for each pair of positions, the lowest cost among the cloud's curves."""
        self.n_evaluations += len(cloud)
        step = max(1, _BLOCK // len(self.sample.t))
        blocks = [
            self._running_sums(positions, cloud[i : i + step]) for i in range(0, len(cloud), step)
        ]
        sums = [np.hstack(parts) for parts in zip(*blocks, strict=True)]
        costs = np.full((len(positions), len(positions)), np.inf)
        squares = self._at(positions, self.sample.y[None] ** 2)[:, 0]
        for i in range(len(positions) - 1):
            if self.loss == "absolute_error":
                costs[i, i + 1 :] = np.fmin.reduce(sums[0][i + 1 :] - sums[0][i], axis=1)
                continue
            gy, gg = (running[i + 1 :] - running[i] for running in sums[:2])
            a = np.clip(gy / gg, *sums[2])
            explained = np.fmax.reduce(a * (2 * gy - a * gg), axis=1)
            costs[i, i + 1 :] = squares[i + 1 :] - squares[i] - explained
        return costs

    def _running_sums(self, positions: Array, cloud: Array) -> tuple[Array, ...]:
        g, y = self._g(cloud, self.sample.t), self.sample.y
        if self.loss == "absolute_error":
            return (self._at(positions, abs(cloud[:, :1] * g - y)),)
        top = np.where(g[:, -1] > SMALLEST_G, g[:, -1], np.nan)
        g = g / top[:, None]
        g[g < 1e-100] = 0
        return (
            self._at(positions, g * y),
            self._at(positions, g * g),
            np.outer(self.ranges["a"], top),
        )

    def _at(self, positions: Array, values: Array) -> Array:
        """Return the weighted sums of `values` before each position, a column per curve."""
        running = np.pad((values * self.sample.weights).cumsum(axis=1), ((0, 0), (1, 0)))
        return running.T[np.append(0, self.sample.stops)[positions]]


def _cheapest_paths(costs: Array, n_stages: int) -> tuple[list[Array], list[Array]]:
    """Return, per number of stages, the cost from position 0 to each one, and the step back."""
    totals, steps = [np.where(np.arange(len(costs)) == 0, 0, np.inf)], [np.zeros(len(costs), int)]
    for _ in range(n_stages):
        options = totals[-1][:, None] + costs
        totals.append(options.min(axis=0))
        steps.append(options.argmin(axis=0))
    return totals, steps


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
