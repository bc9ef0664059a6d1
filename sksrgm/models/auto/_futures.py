"""Simulating the level after the data ends.

A future is one simulated path. Time is working time, in spans: the length of the data is 1.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincinv, ndtri

from sksrgm._common import Array
from sksrgm.models.auto._filter import BURST_DECAY_TIME, Noise, State

# The times after the end of the data at which futures are drawn. A step lies between two of them.
HORIZONS = np.append(0, np.geomspace(1e-3, 1e3, 128))
MIDPOINTS = (HORIZONS[1:] + HORIZONS[:-1]) / 2
N_FUTURES = 2048

# Standard deviation of the linear decay's logarithm: testing may stop short, or go on for years.
_DECAY_SPREAD = 1.0
# A curve that has held steady so far need not go on doing so.
_LEAST_DRIFT = 1.2
# The decay's speed depends on the rate, as a share of its average, only within this range.
_RATE_RANGE = (0.05, 2)


@dataclass(frozen=True)
class Tuning:
    """The constants that are tuned on real data; ``benchmarks/tune_auto.py`` scores them."""

    noise_scale: float = 0.3  # Size of the future's drift and bursts, relative to the past's.
    linear_decay: float = 0.7  # Median fall of a drifting log level per span.
    quadratic_decay: float = 0.12  # Its further fall per span squared: all testing ends some day.


_TUNED = Tuning()


class Start(NamedTuple):
    """Each future's log level at the end of the data, as the sum of two parts."""

    trend: Array  # The random walk, which lasts.
    burst: Array


class _RandomNumbers(NamedTuple):
    """Standard draws, the last axis being the futures. Every fit scales the same ones."""

    level_uniform: Array
    burst_normal: Array
    decay_normal: Array
    random_walk: Array  # (steps, futures), with a variance of 1 per span.
    bursts: Array  # (steps, futures), from 0 towards a stationary variance of 1.


@cache
def _common_random_numbers() -> _RandomNumbers:
    # A Kronecker sequence: irrational steps spread neighbouring draws evenly over (0, 1).
    irrationals = [(5**0.5 - 1) / 2, 2**0.5, 3**0.5]
    level, burst, decay = np.outer(irrationals, np.arange(1, N_FUTURES + 1)) % 1
    walk_shocks, burst_shocks = np.random.default_rng(0).normal(size=(2, len(MIDPOINTS), N_FUTURES))
    gaps = np.diff(MIDPOINTS, prepend=0)[:, None]
    return _RandomNumbers(
        level_uniform=level,
        burst_normal=ndtri(burst),
        decay_normal=ndtri(decay),
        random_walk=(walk_shocks * np.sqrt(gaps)).cumsum(axis=0),
        bursts=_ornstein_uhlenbeck(burst_shocks, gaps),
    )


def _ornstein_uhlenbeck(shocks: Array, gaps: Array) -> Array:
    """Turn standard normal `shocks` into paths that start at 0 and decay as bursts do."""
    kept = np.exp(-gaps / BURST_DECAY_TIME)
    paths = shocks * np.sqrt(1 - kept**2)
    for row in range(1, len(paths)):
        paths[row] += kept[row] * paths[row - 1]
    return paths


def draw_start(state: State) -> Start:
    """Draw each future's log level from its own entry of the filter's final `state`."""
    draws, variance = _common_random_numbers(), state.log_level_variance
    # Counts bound a level from above far better than from below, as a gamma distribution does.
    # With this shape, the error's mean is about 0.
    gamma_shape = 1 / variance + 0.5
    log_level_error = np.log(gammaincinv(gamma_shape, draws.level_uniform) * variance)
    # The burst is normal, given the log level.
    burst_slope = state.covariance / variance
    burst_mean = state.burst + burst_slope * log_level_error
    burst_variance = np.maximum(state.burst_variance - burst_slope * state.covariance, 0)
    burst = burst_mean + np.sqrt(burst_variance) * draws.burst_normal
    return Start(trend=state.log_level + log_level_error - burst, burst=burst)


def level_paths(start: Start, trend_rates: Array, noise: Noise, tuning: Tuning) -> Array:
    """Return the level in each step, shape (steps, futures).

    `trend_rates` are the futures' rates at the start, without the burst, over the average so far.
    """
    draws = _common_random_numbers()
    old_burst = start.burst * np.exp(-MIDPOINTS[:, None] / BURST_DECAY_TIME)
    walk = np.maximum(noise.drift, _LEAST_DRIFT) * draws.random_walk
    new_noise = tuning.noise_scale * (walk + noise.burst_size * draws.bursts)
    decay = np.where(noise.drift > 0, _decay(trend_rates, tuning), 0)
    return np.exp(start.trend + old_burst + new_noise - decay)


def standard_paths() -> Array:
    """Return paths, shape (steps, futures), that are standard normal in each step.

    Half of the variance lasts, and rises with the future's level at the start. The other half is
    its random walk.
    """
    draws = _common_random_numbers()
    walk = draws.random_walk / np.sqrt(MIDPOINTS[:, None])
    return (ndtri(draws.level_uniform) + walk) / np.sqrt(2)


def wind_down(time: Array, tuning: Tuning = _TUNED) -> Array:
    """Return how far each future's log level has fallen after a `time`, as testing winds down."""
    linear = tuning.linear_decay * np.exp(_DECAY_SPREAD * _common_random_numbers().decay_normal)
    return time * (linear + tuning.quadratic_decay * time)


def _decay(trend_rates: Array, tuning: Tuning) -> Array:
    """Return how far a drifting log level has fallen by each step.

    The further a rate has come down, the more of the testing lies behind, and the faster it decays.
    """
    return wind_down(MIDPOINTS[:, None] / np.sqrt(np.clip(trend_rates, *_RATE_RANGE)), tuning)
