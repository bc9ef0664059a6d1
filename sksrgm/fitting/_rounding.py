"""Measuring how many digits a formula loses to rounding, after More and Wild (2011).

A formula that is typed as a paper prints it subtracts nearly equal numbers far out in its box. The
noise that is left can happen to fit the data, so a search must stay away from it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from sksrgm._common import Array
from sksrgm.fitting._curve import Curve

# Times just before 1, so close that a smooth curve is a cubic there. Their spacings have no common
# measure, which the steps of the rounding could match.
_OFFSETS = np.sqrt([0, 0.013, 0.085, 0.176, 0.31, 0.552, 0.759, 1])
_TIMES = 0.98765 + 1e-4 * _OFFSETS
_CUBIC = np.linalg.qr(np.vander(_OFFSETS - 0.5, 4))[0]
_LESS_CUBIC = np.eye(len(_OFFSETS)) - _CUBIC @ _CUBIC.T
# A curve that is exactly level at so small a value stands on one step of its rounding.
_TINY = 1e-9


def _distance_from_cubic(g: Array) -> Array:
    return abs(np.einsum("kn,mn->km", g - g[:, :1], _LESS_CUBIC)).max(axis=1)


def rounding_error(curve: Curve, values: Sequence[Any], end: Any) -> Array:
    """Return the relative noise in g near the time `end`, for each member of a population."""
    g = np.atleast_2d(curve.g(end * _TIMES, *values))
    is_stuck = (g[:, -1] == g[:, 0]) & (g[:, 0] < _TINY)
    return np.where(is_stuck, 1, _distance_from_cubic(g) / abs(g[:, 0]))


def rounding_noise(curve: Curve, values: Sequence[Any], end: float) -> float:
    """Return the absolute noise in one curve's g up to `end`. A few kinks do not count as noise."""
    times = np.outer(np.linspace(0, end, 16)[1:], _TIMES)
    g = np.reshape(curve.g(times.ravel(), *values), times.shape)
    return float(np.median(np.nan_to_num(_distance_from_cubic(g), posinf=0)))
