"""The failure process that an ensemble's futures describe."""

from __future__ import annotations

import numpy as np
from scipy.interpolate import PchipInterpolator

from sksrgm._common import Array
from sksrgm._uncertainty import central_quantiles
from sksrgm.fitting import Intervals, Sample
from sksrgm.models._process import Process
from sksrgm.models.auto._ensemble import AHEAD, Ensemble

_SURE = 0.9
# More than this many times the failures found, or the time tested, is a guess and not a bound.
_LARGEST_MULTIPLE = 10


class _RateHeld(Process):
    """Another process's last intensity, held from the end of its data on."""

    def __init__(self, process: Process) -> None:
        self.sample, end = process.sample, np.array([process.sample.end])
        self._rate, self._seen = process.intensity(end)[0], process.mean(end)[0]

    def mean(self, t: Array) -> Array:
        return self._seen + self._rate * (t - self.sample.end)

    def intensity(self, t: Array) -> Array:
        return np.full(t.shape, self._rate)


class _RateQuantile(Process):
    """The future whose intensity is, at each time, one quantile of all the futures'."""

    def __init__(self, whole: EnsembleProcess, level: float) -> None:
        self.sample, self._whole = whole.sample, whole
        self._knots = self.sample.end * (1 + AHEAD)
        self._rises = np.quantile(np.diff(whole.ensemble.futures), level, axis=0)

    def mean(self, t: Array) -> Array:
        return np.interp(t, self._knots, np.append(0, self._rises.cumsum()))

    def intensity(self, t: Array) -> Array:
        middles = (self._knots[1:] + self._knots[:-1]) / 2
        return np.interp(t, middles, self._rises / np.diff(self._knots))

    def outlook(self) -> tuple[Process, float]:
        return self._whole.outlook_of(self, _LARGEST_MULTIPLE)


class EnsembleProcess(Process):
    """The smoothed past, then the middle one of the futures."""

    n_free = 2

    def __init__(self, sample: Sample, kind: str, bins: Intervals, ensemble: Ensemble) -> None:
        self.sample, self.kind, self.ensemble = sample, kind, ensemble
        self.seen, futures = bins.counts.sum(), ensemble.futures
        self._past = PchipInterpolator(bins.edges, np.append(0, ensemble.past.cumsum()))
        # The mean of the middle fifth is a median that is smooth enough to have a slope.
        middle = np.sort(futures, axis=0)[2 * len(futures) // 5 : 3 * len(futures) // 5]
        self._future = PchipInterpolator(AHEAD, middle.mean(axis=0))
        self.rates = futures[:, 1] / AHEAD[1] / sample.end
        self.growth_probability = float((self.rates < self.seen / sample.end).mean())
        self.grows = self.growth_probability >= _SURE
        self.decays = self.growth_probability <= 1 - _SURE
        self.is_bounded = self.grows and (ensemble.totals <= self.seen).mean() >= 0.75

    def _curve(self, t: Array, derivative: int) -> Array:
        u = t / self.sample.end
        future = self._future(np.clip(u - 1, 0, AHEAD[-1]), derivative)
        if not derivative:
            future += self.seen + np.maximum(u - 1 - AHEAD[-1], 0) * self._future(AHEAD[-1], 1)
        return np.maximum(np.where(u < 1, self._past(np.minimum(u, 1), derivative), future), 0)

    def mean(self, t: Array) -> Array:
        return self._curve(t, 0)

    def intensity(self, t: Array) -> Array:
        return self._curve(t, 1) / self.sample.end

    def remaining(self, t: Array) -> Array:
        total = self.seen + self._future(AHEAD[-1]) if self.is_bounded else np.inf
        return np.maximum(total - self.mean(t), 0)

    def outlook(self) -> tuple[Process, float]:
        return self.outlook_of(self, AHEAD[-1])

    def outlook_of(self, future: Process, spans: float) -> tuple[Process, float]:
        """Return what a plan may rest on in `future`, and up to what time."""
        # Without growth in the data, a falling rate is the prior's doing: no basis for a plan.
        # While the rate rises, not even today's can be counted on to last.
        basis = future if self.grows else _RateHeld(future)
        return basis, self.sample.end * (1 if self.decays else spans)

    def _due(self, t: Array) -> Array:
        ahead, futures = np.maximum(t / self.sample.end - 1, 0), self.ensemble.futures
        knot = np.minimum(AHEAD.searchsorted(ahead, side="right"), len(AHEAD) - 1)
        share = (ahead - AHEAD[knot - 1]) / (AHEAD[knot] - AHEAD[knot - 1])
        return futures[:, knot - 1] + share * (futures[:, knot] - futures[:, knot - 1])

    def quantiles(self, t: Array, levels: Array) -> Array:
        return self.quantiles_between(np.array([self.sample.end]), t, levels)

    def quantiles_between(self, start: Array, stop: Array, levels: Array) -> Array:
        """Return quantiles, shape (periods, levels), of the failures in future periods."""
        means = self._due(stop) - self._due(start)
        return central_quantiles(means, self.ensemble.dispersions, levels)

    def chance_of_target(self, target: float, mission: float | None) -> float:
        """Return the share of futures in which a target holds at the end of the data."""
        if mission is None:
            return float((self.rates <= target).mean())
        return float((np.exp(-self._due(np.array([self.sample.end + mission]))) >= target).mean())

    def at_level(self, level: float) -> Process:
        """Return a lucky or an unlucky future, to see how far a planned date may move."""
        return _RateQuantile(self, level)

    def remaining_quantiles(self, levels: Array) -> Array:
        """Return quantiles of the number of failures that are still to come."""
        ends = central_quantiles(self.ensemble.totals[:, None], self.ensemble.dispersions, levels)[
            0
        ]
        return np.where((levels > 0.5) & (ends > _LARGEST_MULTIPLE * self.seen), np.inf, ends)
