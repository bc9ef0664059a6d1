"""A state-space filter and smoother for the level of a curve's failure rate.

A growth curve expects a g(t) failures by the time t, where g is its shape. Here the constant a
becomes a level that changes, so the rate is level(t) g'(t). The logarithm of the level is a random
walk, which lasts, plus a burst, which decays (an Ornstein-Uhlenbeck process).

As in the dynamic Poisson model of West, Harrison and Migon (1985), each bin has a prediction step,
and then an update by its count. Time runs from 0 to 1, the end of the data; that unit is a span.
In this file, "log" always means logarithm.

A candidate is one point of a curve's parameters with one noise setting. All are filtered at once,
so arrays have the shape (points, settings), or broadcast to it, unless another is given.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import expit, gammaln, wrightomega

from sksrgm._common import Array
from sksrgm.fitting import Intervals

# The time in which a burst falls to 1/e of its size.
BURST_DECAY_TIME = 0.05
# A new build may raise a drifting level at once. Jumps per span, and the variance of their log.
_JUMP_RATE = 0.05
_JUMP_VARIANCE = 4
# A count that is just what was expected is no jump, however the time unit rounds.
_LEAST_JUMP = 1e-9
# These keep the negative binomial defined where a count is Poisson, or has a mean of 0.
_LEAST_EXCESS_DISPERSION = 1e-6
_LEAST_SHAPE = 1e-300


class Noise(NamedTuple):
    """Noise settings. Each array has an entry per setting."""

    drift: Array  # Standard deviation of the random walk over one span.
    burst_size: Array  # Stationary standard deviation of the burst.
    dispersion: Array  # Variance of a count over its mean.


class State(NamedTuple):
    """The bivariate normal distribution of the log level and of the burst, which is part of it."""

    log_level: Array
    burst: Array
    log_level_variance: Array
    burst_variance: Array
    covariance: Array


@dataclass(frozen=True, eq=False)
class FilterResult:
    """The filter's path through the bins, and where it ended.

    Attributes
    ----------
    filtered_log_levels : (bins, points, settings)
        The log level in each bin, given the counts up to and including its own.
    updates : (bins, points, settings)
        The filtered log level minus the predicted one.
    smoother_gains : (bins, points, settings)
        The regression coefficient of the previous bin's log level on this bin's.
    backward_variances : (bins, points, settings)
        The variance that this regression leaves.
    final_state : State of (points, settings)
        The state at the end of the data.
    log_likelihood : (points, settings)
        The log-probability of the counts, each given those before it, up to a constant.
    """

    filtered_log_levels: Array
    updates: Array
    smoother_gains: Array
    backward_variances: Array
    final_state: State
    log_likelihood: Array

    def smoothed_levels(self, point: Array, setting: Array) -> Array:
        """Return some candidates' levels given all counts, shape (bins, candidates).

        This is the backward pass of Rauch, Tung and Striebel, on the log level alone.
        """
        return self._backward_pass(self.filtered_log_levels[:, point, setting], point, setting)

    def sampled_levels(self, point: Array, setting: Array, last: Array, shocks: Array) -> Array:
        """Draw those levels, given the `last` log levels and standard normal `shocks`.

        This is backward sampling: the same pass, with the noise that each regression leaves.
        """
        spreads = np.sqrt(np.maximum(self.backward_variances[1:, point, setting], 0))
        drawn = self.filtered_log_levels[:-1, point, setting] + spreads * shocks
        return self._backward_pass(np.vstack((drawn, last)), point, setting)

    def _backward_pass(self, log_levels: Array, point: Array, setting: Array) -> Array:
        predicted = self.filtered_log_levels[:, point, setting] - self.updates[:, point, setting]
        gains = self.smoother_gains[:, point, setting]
        for row in range(len(log_levels) - 1, 0, -1):
            log_levels[row - 1] += gains[row] * (log_levels[row] - predicted[row])
        return np.exp(log_levels)


def filter_levels(bins: Intervals, increments: Array, noise: Noise) -> FilterResult:
    """Filter the counts for every candidate. `increments`, shape (bins, points), are g's rises."""
    counts, widths = bins.counts, np.diff(bins.edges)
    increments = increments[..., None]  # An axis for the settings.
    first = np.flatnonzero(counts > 0)[0]
    state, log_likelihood = _initial_state(counts[first], increments[: first + 1], noise)
    # The empty bins before the first failure share its level.
    log_levels = np.tile(state.log_level, (len(counts), 1, 1))
    updates, smoother_gains = np.zeros(log_levels.shape), np.ones(log_levels.shape)
    backward_variances = np.zeros(log_levels.shape)
    for row in range(first + 1, len(counts)):
        count, width = counts[row], widths[row]
        variance_before = state.log_level_variance
        state, lag_covariance = _predict(state, width, noise)
        expected = np.exp(state.log_level) * increments[row]
        log_pmf = _log_predictive_pmf(count, expected, state.log_level_variance, noise.dispersion)
        if count > 0:
            log_pmf_with_jump = _log_pmf_with_jump(count, expected, width, noise)
            state, log_pmf = _mix_in_jump(state, log_pmf, log_pmf_with_jump)
        log_likelihood += log_pmf
        smoother_gains[row] = lag_covariance / state.log_level_variance
        backward_variances[row] = variance_before - smoother_gains[row] * lag_covariance
        state, updates[row] = _update(state, count, expected, noise.dispersion)
        log_levels[row] = state.log_level
    return FilterResult(
        filtered_log_levels=log_levels,
        updates=updates,
        smoother_gains=smoother_gains,
        backward_variances=backward_variances,
        final_state=State(*np.broadcast_arrays(*state)),
        log_likelihood=np.where(np.isfinite(log_likelihood), log_likelihood, -np.inf),
    )


def _initial_state(count: float, increments: Array, noise: Noise) -> tuple[State, Array]:
    """Return the state and log-likelihood after the first bin with failures, which has `count`.

    `increments` run up to that bin. An overdispersed count is worth n = count / dispersion Poisson
    failures. Under a flat prior the level is then gamma, with shape 1 + n and its mode at the count
    over g's rise so far. The log of a gamma variable has a variance of about 1 / shape.

    The count has set the level, so it cannot also test the curve. The evidence that is left is
    that all n failures, and at least one, fell in the last of these bins.
    """
    rise_so_far = increments.sum(axis=0)
    effective_count = count / noise.dispersion
    share_of_last_bin = increments[-1] / rise_so_far
    log_likelihood = np.log(share_of_last_bin) * np.maximum(effective_count, 1)
    state = State(
        log_level=np.broadcast_to(np.log(count / rise_so_far), log_likelihood.shape),
        burst=np.zeros(log_likelihood.shape),
        log_level_variance=1 / (1 + effective_count),
        burst_variance=noise.burst_size**2,
        covariance=np.zeros(len(noise.burst_size)),
    )
    return state, log_likelihood


def _predict(state: State, width: float, noise: Noise) -> tuple[State, Array]:
    """Return the state a bin later, and the covariance of the old log level with the new.

    This is Kalman's prediction: the mean x becomes F x, and the covariance P becomes F P F' + Q.
    The log level loses what the burst loses, and gains the burst's new variance q and the walk's w:

        F = | 1  -decayed |      Q = | q + w  q |
            | 0   kept    |          | q      q |
    """
    kept = np.exp(-width / BURST_DECAY_TIME)
    decayed = 1 - kept
    new_burst_variance = (1 - kept**2) * noise.burst_size**2
    new_walk_variance = noise.drift**2 * width
    # The first row of F P: the new log level's covariance with each part of the old state.
    with_old_log_level = state.log_level_variance - decayed * state.covariance
    with_old_burst = state.covariance - decayed * state.burst_variance
    carried_variance = with_old_log_level - decayed * with_old_burst
    predicted = State(
        log_level=state.log_level - decayed * state.burst,
        burst=kept * state.burst,
        log_level_variance=carried_variance + new_burst_variance + new_walk_variance,
        burst_variance=kept**2 * state.burst_variance + new_burst_variance,
        covariance=kept * with_old_burst + new_burst_variance,
    )
    return predicted, with_old_log_level


def _update(state: State, count: float, expected: Array, dispersion: Array) -> tuple[State, Array]:
    """Return the state given a bin's `count`, and how far that moved the log level.

    The log level moves to its posterior mode, as in a Laplace approximation. Its variance follows
    the conjugate gamma update: the level's shape, 1 / variance, grows by count / dispersion. The
    burst is not observed, and follows by its regression on the log level.
    """
    variance = state.log_level_variance
    # The count's precision over the prediction's.
    relative_information = variance * count / dispersion
    # The step to the mode solves step = variance (count - expected exp(step)) / dispersion. That
    # takes Lambert's W, and wrightomega(z) is W(exp(z)) without the overflow.
    z = np.log(variance * expected / dispersion) + relative_information
    step = relative_information - wrightomega(z)
    precision_ratio = 1 + relative_information
    burst_slope = state.covariance / variance
    explained_variance = burst_slope * state.covariance * (1 - 1 / precision_ratio)
    updated = State(
        log_level=state.log_level + step,
        burst=state.burst + burst_slope * step,
        log_level_variance=variance / precision_ratio,
        burst_variance=state.burst_variance - explained_variance,
        covariance=state.covariance / precision_ratio,
    )
    return updated, step


def _log_predictive_pmf(count: float, expected: Array, variance: Array, dispersion: Array) -> Array:
    """Return the log-probability of `count`, less the term -log(count!) that all candidates share.

    The count is negative binomial. `expected` is its mean if the log level is as predicted, and
    the `variance` of that prediction adds to both its mean and its dispersion.
    """
    # The lognormal mean, expected exp(variance / 2), to first order.
    mean = expected * (1 + variance / 2)
    # The count's variance over its mean, less the 1 of a Poisson count.
    excess_dispersion = dispersion - 1 + expected * variance + _LEAST_EXCESS_DISPERSION
    shape = mean / excess_dispersion + _LEAST_SHAPE
    log_pmf_at_zero = -shape * np.log1p(excess_dispersion)
    if count == 0:
        return log_pmf_at_zero
    log_rising_factorial = gammaln(count + shape) - gammaln(shape)
    return log_pmf_at_zero + log_rising_factorial - count * np.log1p(1 / excess_dispersion)


def _log_pmf_with_jump(count: float, expected: Array, width: float, noise: Noise) -> Array:
    """Return the log-probability of an upward jump in the bin and then `count`, less that term.

    The jump in the log level is normal, and much wider than the count's likelihood. So the integral
    over jumps has a Laplace approximation: the normal density at the jump that fits the count,
    times the area under a Poisson likelihood of the log level, which is 1 / count.
    """
    # Half a failure keeps the ratio moderate where next to none were expected.
    padded_count = count + 0.5
    jump = np.log(padded_count / (expected + 0.5))
    prior_probability = _JUMP_RATE * width
    scale = prior_probability / np.sqrt(2 * np.pi * _JUMP_VARIANCE) / padded_count
    log_pmf = np.log(scale) + gammaln(count + 1) - jump**2 / (2 * _JUMP_VARIANCE)
    return np.where((noise.drift > 0) & (jump > _LEAST_JUMP), log_pmf, -np.inf)


def _mix_in_jump(state: State, log_pmf: Array, log_pmf_with_jump: Array) -> tuple[State, Array]:
    """Return the predicted state and the count's log-probability, if the level may have jumped.

    The mixture of the two cases is collapsed into one normal: the log level gains the jump's
    variance, weighted by the posterior probability of a jump.
    """
    jump_probability = expit(log_pmf_with_jump - log_pmf)
    variance = state.log_level_variance + _JUMP_VARIANCE * jump_probability
    return state._replace(log_level_variance=variance), np.logaddexp(log_pmf, log_pmf_with_jump)
