"""Bayesian model averaging: weigh every candidate by how well it predicted, and draw futures.

A member is a curve's shape g(t), with a sample of points from the prior of its parameters. A
candidate is one such point with one noise setting for the level that multiplies g'(t). Time is
working time, in spans: the length of the data is 1.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.special import gammaincinv, softmax

from sksrgm._common import Array, roulette
from sksrgm.fitting import Curve, Intervals
from sksrgm.models.auto._filter import FilterResult, Noise, State, filter_levels
from sksrgm.models.auto._futures import HORIZONS, N_FUTURES, Tuning, draw_start, level_paths
from sksrgm.models.auto._prior import PriorSample

# A level is steady, drifts slowly or drifts fast. For each: its noise and its prior probability.
_DRIFTS = np.array([0, 1.4, 6])
_BURST_SIZES = np.array([0, 0.3, 0.9])
_DRIFT_PRIOR = np.array([0.33, 0.5, 0.17])
# Dispersions are spaced geometrically from 1 to this, or to the bins' mean count if that is more.
_HIGH_DISPERSION = 16
_N_DISPERSIONS = 5
# Prior odds of the recent rate against one drifting curve.
_RECENT_RATE_ODDS = 8
# The likelihood is tempered by this power, since no member is the truth.
_LIKELIHOOD_POWER = 0.6
# A cap on the failures in one step, so that sums over a future that explodes stay finite.
_MOST_PER_STEP = 1e100
_STRATIFIED_UNIFORMS = (np.arange(N_FUTURES) + 0.5) / N_FUTURES


class ConstantRate(Curve):
    """g(t) = t. With a drifting level, it is the recent rate."""

    def g(self, t: Array) -> Array:
        return t

    def ceiling(self) -> Any:
        return np.inf


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Equally likely futures, and the members behind them.

    Attributes
    ----------
    member_weights : (members, 2)
        Posterior probabilities. The constant rate is the last row; columns are steady and drifting.
    smoothed_counts : (bins,)
        The failures expected in each bin, given all of the data.
    futures : (futures, horizons)
        The further failures expected up to each of the `horizons`.
    remaining : (futures,)
        The further failures expected in all; inf if they go on for ever.
    dispersions : (futures,)
        The variance of counts over their mean.
    rates_without_lull : (futures,)
        The rate at the end of the data over the average so far, leaving out a negative burst.
    draw_past : function
        Gives the failures expected in each bin by each future's own past, shape (futures, bins).
        Only confidence bands need them, so they are not drawn with the fit.
    horizons : (horizons,)
        The times after the end of the data at which the futures are drawn, from 0 up.
    """

    member_weights: Array
    smoothed_counts: Array
    futures: Array
    remaining: Array
    dispersions: Array
    rates_without_lull: Array
    draw_past: Callable[[], Array]
    horizons: Array = field(default_factory=HORIZONS.copy)


class _Candidates(NamedTuple):
    """Each future's candidate, as indices of a point and of a noise setting."""

    point: Array
    setting: Array


def fit_ensemble(
    curves: list[PriorSample], bins: Intervals, span: float, tuning: Tuning
) -> Ensemble:
    """Combine `curves` and the constant rate on `bins`, whose edges are in units of `span`."""
    members = [*curves, PriorSample(ConstantRate(), values=[], weights=np.ones(1))]
    n_failures = bins.counts.sum()
    noise, noise_prior = _noise_settings(bins)
    is_drifting = noise.drift > 0

    # Weigh the candidates, and draw one for each future.
    past_increments = _increments(members, bins.edges * span)
    filtered = filter_levels(bins, past_increments, noise)
    prior = _candidate_prior(members, noise_prior, is_drifting)
    posterior = softmax(_LIKELIHOOD_POWER * filtered.log_likelihood + np.log(prior))
    drawn = _systematic_resample(posterior)

    # From here on, the last axis is the futures.
    state = State(*(part[drawn.point, drawn.setting] for part in filtered.final_state))
    drawn_noise = Noise(*(part[drawn.setting] for part in noise))
    increments = _increments(members, (1 + HORIZONS) * span)[:, drawn.point]
    start = draw_start(state)
    # The first step gives the rate per span, whose average so far is `n_failures`.
    trend_rates = np.exp(start.trend) * increments[0] / HORIZONS[1] / n_failures
    futures = _cumulative_failures(level_paths(start, trend_rates, drawn_noise, tuning), increments)

    has_ceiling = np.concatenate([member.has_ceiling() for member in members])
    is_finite = has_ceiling[drawn.point] | is_drifting[drawn.setting]
    return Ensemble(
        member_weights=_member_weights(members, posterior, is_drifting),
        smoothed_counts=_smoothed_shares(filtered, past_increments, drawn) * n_failures,
        futures=futures,
        remaining=np.where(is_finite, futures[:, -1], np.inf),
        dispersions=drawn_noise.dispersion,
        # A lull is no proof of growth, but a burst speaks against it.
        rates_without_lull=trend_rates * np.exp(np.maximum(state.burst, 0)),
        draw_past=partial(_draw_past, bins, past_increments, drawn, start.trend + start.burst),
    )


def ensemble_without_failures(n_curves: int, bins: Intervals) -> Ensemble:
    """Return the futures of a log that has no failure, and so no trend: constant rates.

    Under a flat prior, the failures expected per span are exponential with a mean of 1. Its
    quantiles are the classical bounds, such as 3 failures per span at 95%.
    """
    rates = -np.log1p(-_STRATIFIED_UNIFORMS)
    member_weights = np.zeros((n_curves + 1, 2))
    member_weights[-1, 0] = 1
    return Ensemble(
        member_weights=member_weights,
        smoothed_counts=bins.counts,
        futures=np.outer(rates, HORIZONS),
        remaining=np.full(N_FUTURES, np.inf),
        dispersions=np.ones(N_FUTURES),
        rates_without_lull=np.full(N_FUTURES, np.inf),
        draw_past=partial(np.outer, rates, np.diff(bins.edges)),
    )


def _draw_past(bins: Intervals, increments: Array, drawn: _Candidates, last: Array) -> Array:
    """Return the failures expected in each bin, on paths that end at the `last` log levels."""
    noise, _ = _noise_settings(bins)
    # The filter is run again, since its arrays are too large to keep with every fit.
    filtered = filter_levels(bins, increments, noise)
    shocks = np.random.default_rng(1).normal(size=(len(bins.counts) - 1, N_FUTURES))
    levels = filtered.sampled_levels(drawn.point, drawn.setting, last, shocks)
    expected = levels * increments[:, drawn.point]
    # The filter's normal errors add up to a biased total. Given the failures found it is gamma, so
    # each path keeps its shape and its rank, and takes its total from that distribution.
    rough_totals, dispersions = expected.sum(axis=0), noise.dispersion[drawn.setting]
    uniforms = _STRATIFIED_UNIFORMS[rough_totals.argsort().argsort()]
    totals = dispersions * gammaincinv(bins.counts.sum() / dispersions + 0.5, uniforms)
    return (expected * (totals / rough_totals)).T


def _increments(members: list[PriorSample], edges: Array) -> Array:
    """Return g's rise between `edges` at all members' points, shape (intervals, points)."""
    return np.hstack([member.increments(edges) for member in members])


def _noise_settings(bins: Intervals) -> tuple[Noise, Array]:
    """Return every pair of a drift and a dispersion, and their prior weights."""
    dispersions = np.geomspace(1, max(_HIGH_DISPERSION, bins.counts.mean()), _N_DISPERSIONS)
    drift_index = np.repeat(np.arange(len(_DRIFTS)), _N_DISPERSIONS)
    noise = Noise(
        drift=_DRIFTS[drift_index],
        burst_size=_BURST_SIZES[drift_index],
        dispersion=np.tile(dispersions, len(_DRIFTS)),
    )
    return noise, _DRIFT_PRIOR[drift_index] / noise.dispersion


def _candidate_prior(members: list[PriorSample], noise_prior: Array, is_drifting: Array) -> Array:
    """Return prior weights, shape (points, settings). The last point is the constant rate."""
    prior = np.outer(np.concatenate([member.weights for member in members]), noise_prior)
    prior[-1, is_drifting] *= _RECENT_RATE_ODDS
    return prior


def _systematic_resample(posterior: Array) -> _Candidates:
    """Draw candidates by systematic resampling: at even steps of the cumulative `posterior`."""
    flat_indices = roulette(posterior.ravel(), _STRATIFIED_UNIFORMS)
    return _Candidates(*np.unravel_index(flat_indices, posterior.shape))


def _smoothed_shares(filtered: FilterResult, increments: Array, drawn: _Candidates) -> Array:
    """Return each bin's share of the failures so far, averaged over the `drawn` candidates."""
    expected = filtered.smoothed_levels(drawn.point, drawn.setting) * increments[:, drawn.point]
    return (expected / expected.sum(axis=0)).mean(axis=1)


def _cumulative_failures(levels: Array, increments: Array) -> Array:
    """Turn two arrays of shape (steps, futures) into failures, shape (futures, horizons)."""
    per_step = np.minimum(levels * increments, _MOST_PER_STEP)
    return np.vstack((np.zeros(N_FUTURES), per_step.cumsum(axis=0))).T


def _member_weights(members: list[PriorSample], posterior: Array, is_drifting: Array) -> Array:
    """Sum the candidates' `posterior` for each member, steady and drifting."""
    ends = np.cumsum([len(member.weights) for member in members])
    parts = np.split(posterior, ends[:-1])
    return np.array([[part[:, ~is_drifting].sum(), part[:, is_drifting].sum()] for part in parts])
