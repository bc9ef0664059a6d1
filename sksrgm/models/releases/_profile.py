"""The failure rate to expect at each stage ahead, from the releases that have been there.

Three simple forecasts are made of the logarithm of the rate:

- persistence: the current release keeps its recent rate;
- ratio: its recent rate changes by the factor by which the earlier releases' did (chain ladder);
- level: it has the rate that the earlier releases had.

Each is weighted by the inverse of its mean squared error on the earlier releases, a common way to
combine forecasts. So the more those releases agree on a ratio or a level, the more it counts.

Arrays have the shape (releases, stages), or broadcast to it. In names, "log" means logarithm.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sksrgm._common import Array
from sksrgm.models.releases._release import Release

# Each mean squared error starts from one imagined release that had this error.
_PRIOR_SQUARED_ERROR = 0.5
# How far releases differ changes more slowly than their rates do.
_DISCOUNT_OF_ERRORS = 0.9
# Forecasts that lie apart are less sure: their variance adds to that of the result so many times.
_DISAGREEMENT_FACTOR = 2
# A rate is measured over a window that reaches at least this share of the horizon to either side.
_WINDOW_SHARE = 0.25
# A release's maturity compares all of its failures with those of about so many memories.
_MATURITY_MEMORIES = 4
# This keeps means defined at a stage that no release has seen; they then count for nothing.
_LEAST_WEIGHT = 1e-12


@dataclass(frozen=True)
class Tuning:
    """The constants that are tuned on real data; ``benchmarks/shipping_table.py`` scores them."""

    memory: float = 0.2  # How far back a recent rate looks, over the product's time scale.
    discount: float = 0.6  # A release's weight over that of the next one.
    variance_scale: float = 0.27  # The combined forecast's variance over that of its parts.


class Profile(NamedTuple):
    """The normal distribution of the log rate at each stage, and what it rests on."""

    log_rate: Array
    variance: Array
    persistence: Array  # The weight of that forecast, over the mean weight of the three.
    time_scale: float  # The distance from shipping within which half of a release's failures come.
    memory: float  # The age at which a failure counts 1/e towards a recent rate.


class _Forecast(NamedTuple):
    log_rate: Array
    variance: Array


class _Weights(NamedTuple):
    """Each release's weight at each stage. The newest has 1, if it is like the current one."""

    in_means: Array
    in_errors: Array

    def mean(self, values: Array) -> Array:
        return (self.in_means * values).sum(axis=0) / self.in_means.sum(axis=0)

    def mean_square(self, errors: Array, degrees_lost: float | Array = 0) -> Array:
        total = _PRIOR_SQUARED_ERROR + (self.in_errors * errors**2).sum(axis=0)
        return total / (1 + self.in_errors.sum(axis=0) - degrees_lost)

    def next_value(self, values: Array) -> _Forecast:
        """Forecast one more release's value by the mean; its variance includes the mean's own."""
        shares = self.in_errors / self.in_errors.sum(axis=0)
        deviations = values - (shares * values).sum(axis=0)
        scatter = self.mean_square(deviations, degrees_lost=(shares * self.in_errors).sum(axis=0))
        return _Forecast(self.mean(values), scatter * (1 + 1 / self.in_means.sum(axis=0)))


def fit_profile(current: Release, earlier: list[Release], stages: Array, tuning: Tuning) -> Profile:
    """Return the profile at `stages`, which lie after the end of the current log."""
    now = current.end
    time_scale = _time_scale(earlier, tuning.discount)
    memory = tuning.memory * time_scale

    low, high = _windows(stages, now, memory)
    counts = np.array([release.total_at(high) - release.total_at(low) for release in earlier])
    observed = np.array([np.clip(release.end, low, high) - low for release in earlier])
    shares_seen, likeness = observed / (high - low), _likeness(current, earlier, memory)
    weights = _Weights(
        in_means=likeness * _discounted(shares_seen, tuning.discount) + _LEAST_WEIGHT,
        in_errors=likeness * _discounted(shares_seen, _DISCOUNT_OF_ERRORS) + _LEAST_WEIGHT,
    )
    log_rates = _log_rates(counts, np.where(observed > 0, observed, high - low), weights)

    # One more failure keeps a ratio moderate where there were next to none.
    own_recent = 1 + current.recent_count(now, memory)
    recent = 1 + np.array([[release.recent_count(now, memory)] for release in earlier])
    own_log_rate = np.full(stages.shape, np.log(own_recent / memory))
    changes = log_rates - np.log(recent / memory)
    change = weights.next_value(changes)
    # The logarithm of a count n has a variance of about 1 / n. That of the earlier releases' counts
    # matters the more, the further their ratio must be carried to reach ours.
    own_noise = 1 / own_recent
    their_noise = weights.mean(1 / recent) * weights.mean(np.log(own_recent / recent)) ** 2

    persistence = _Forecast(own_log_rate, weights.mean_square(changes) + own_noise)
    ratio = _Forecast(own_log_rate + change.log_rate, change.variance + own_noise + their_noise)
    level = weights.next_value(log_rates)
    log_rate, variance, shares = _combined([persistence, ratio, level])
    return Profile(log_rate, tuning.variance_scale * variance, 3 * shares[0], time_scale, memory)


def _discounted(shares_seen: Array, discount: float) -> Array:
    """Return weights that fall by `discount` with each newer release that has seen a stage."""
    newer = shares_seen[::-1].cumsum(axis=0)[::-1] - shares_seen
    return shares_seen * discount**newer


def _time_scale(earlier: list[Release], discount: float) -> float:
    """Return the product's time scale. It stands in for days and weeks, so no unit is assumed."""
    log_scales = np.log([release.time_scale() for release in earlier])
    weights = _discounted(np.ones(len(earlier)), discount)
    return float(np.exp(np.average(log_scales, weights=weights)))


def _windows(stages: Array, now: float, memory: float) -> tuple[Array, Array]:
    """Return the ends of a window around each stage. None spans shipping, where a rate may jump."""
    half_width = np.maximum(memory, _WINDOW_SHARE * (stages - now))
    low, high = np.maximum(stages - half_width, now), stages + half_width
    has_shipped = stages > 0
    return (
        np.where(has_shipped, np.maximum(low, 0), low),
        np.where(has_shipped, high, np.minimum(high, 0)),
    )


def _likeness(current: Release, earlier: list[Release], memory: float) -> Array:
    """Return a column that is 1 for a release that was as mature at this stage, and else less.

    A young release, whose failures are mostly recent, goes on otherwise than an old branch does.
    """

    def maturity(release: Release) -> float:
        recent = release.recent_count(current.end, _MATURITY_MEMORIES * memory)
        return np.log1p(release.total_at(current.end)) - np.log1p(recent)

    differences = np.array([[maturity(release)] for release in earlier]) - maturity(current)
    return 1 / (1 + differences**2) ** 2


def _log_rates(counts: Array, lengths: Array, weights: _Weights) -> Array:
    """Return the log rates in windows of these `lengths`.

    Half a failure more makes the logarithm of a Poisson count nearly unbiased. It shrinks where
    all releases were quiet, or it would be forecast as failures.
    """
    typical_count = (0.5 + (weights.in_means * counts).sum(axis=0)) / (
        1 + weights.in_means.sum(axis=0)
    )
    return np.log((counts + 0.5 * np.minimum(typical_count, 1)) / lengths)


def _combined(forecasts: list[_Forecast]) -> tuple[Array, Array, Array]:
    """Return the forecasts' weighted mean, its unscaled variance, and each one's share in it."""
    log_rates, variances = np.array(forecasts).transpose(1, 0, 2)
    precisions = 1 / variances
    shares = precisions / precisions.sum(axis=0)
    log_rate = (shares * log_rates).sum(axis=0)
    disagreement = (shares * (log_rates - log_rate) ** 2).sum(axis=0)
    return log_rate, 1 / precisions.mean(axis=0) + _DISAGREEMENT_FACTOR * disagreement, shares
