"""How a level goes on after the data ends. Time is in units of the log's span."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincinv, ndtri

from sksrgm._common import Array
from sksrgm.models.auto._drift import BURST_LIFE, Track

# Time after the end of the data at which futures are drawn.
AHEAD = np.append(0, np.geomspace(1e-3, 1e3, 128))
DRAWS = 2048

_MIDDLES = (AHEAD[1:] + AHEAD[:-1])[:, None] / 2
# Standard deviation of the fade's logarithm: testing may stop short, or go on for years.
_FADE_SPREAD = 1.0
# A curve that has held steady so far need not go on doing so.
_LEAST_DRIFT = 1.2
# The fall in the rate, against its average, between which the fade's clock follows it.
_FALLS = (0.05, 2)


@dataclass(frozen=True)
class Tuning:
    """The constants that are tuned on real data; ``benchmarks/tune_auto.py`` scores them."""

    carry: float = 0.3  # Share of the drift and of new bursts that goes on after the data ends.
    fade: float = 0.7  # Median fall of a drifting log level per span.
    ending: float = 0.12  # Its further fall per span squared: no product is tested for ever.


class Start(NamedTuple):
    """Each future's log level at the end of the data, as the part that lasts and a burst."""

    lasting: Array
    burst: Array


class _Luck(NamedTuple):
    """The chance in each future. It is the same in every fit."""

    level: Array
    burst: Array
    fade: Array
    walk: Array
    bursts: Array


@cache
def _luck() -> _Luck:
    # Irrational steps spread neighbouring draws evenly over each distribution.
    level, burst, fade = np.outer([(5**0.5 - 1) / 2, 2**0.5, 3**0.5], np.arange(1, DRAWS + 1)) % 1
    steps, bursts = np.random.default_rng(0).normal(size=(2, len(_MIDDLES), DRAWS))
    gaps = np.diff(_MIDDLES, axis=0, prepend=0)
    kept = np.exp(-gaps / BURST_LIFE)
    bursts *= np.sqrt(1 - kept**2)
    for row in range(1, len(bursts)):
        bursts[row] += kept[row] * bursts[row - 1]
    return _Luck(level, ndtri(burst), ndtri(fade), (steps * np.sqrt(gaps)).cumsum(axis=0), bursts)


def draw_start(track: Track, point: Array, temperament: Array) -> Start:
    """Draw each future's level from what its candidate knows at the end of the data."""
    luck, drawn = _luck(), (point, temperament)
    # Counts bound a level from above far better than from below, as a gamma distribution does.
    variance = track.variance[drawn]
    error = np.log(gammaincinv(1 / variance + 0.5, luck.level) * variance)
    burst = track.burst[drawn] + track.burst_share[drawn] * error
    burst += np.sqrt(track.burst_variance[drawn]) * luck.burst
    return Start(track.levels[-1][drawn] + error - burst, burst)


def level_paths(start: Start, fall: Array, drift: Array, size: Array, tuning: Tuning) -> Array:
    """Return each future's level between the times in `AHEAD`.

    `fall` is its lasting rate as a share of the log's average. The further that has come down, the
    longer the log is against the life of the testing, and the faster a drifting level fades.
    """
    luck, age = _luck(), _MIDDLES * (drift > 0) / np.sqrt(np.clip(fall, *_FALLS))
    fade = age * (tuning.fade * np.exp(_FADE_SPREAD * luck.fade) + tuning.ending * age)
    wander = tuning.carry * (np.maximum(drift, _LEAST_DRIFT) * luck.walk + size * luck.bursts)
    return np.exp(start.lasting + start.burst * np.exp(-_MIDDLES / BURST_LIFE) + wander - fade)
