"""A weighted cloud of parameter values that stands for a curve's prior."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtri, softmax
from scipy.stats import qmc

from sksrgm._common import Array
from sksrgm.fitting import SMALLEST_G, AutoSpace, Curve, Intervals, PoissonCounts, Ranges
from sksrgm.optimizers import GridNewton

# Points are drawn from the prior, and around the best fit at these shares of the prior's width.
_CLOSER = (0.2, 0.04, 0.008)


@dataclass(frozen=True, eq=False)
class Cloud:
    """Columns of parameter `values`, and each row's share of the prior."""

    curve: Curve
    values: list[Any]
    prior: Array

    def rises(self, edges: Array) -> Array:
        """Return g's rise between `edges`, a column per point."""
        rises = np.exp(np.atleast_2d(self.curve._log_increments(edges, *self.values)))
        return np.clip(np.nan_to_num(rises.T, nan=0), SMALLEST_G, 1 / SMALLEST_G)

    def has_ceiling(self) -> Array:
        """Return which points have a finite g(inf)."""
        return np.broadcast_to(np.ravel(self.curve.ceiling(*self.values)) < np.inf, len(self.prior))


def _active(data: Intervals, span: float) -> Intervals:
    """Return the bins up to twice the time of the last failure, in the log's own unit.

    They set the prior's time scale. If all quiet time did, more of it would speak against the very
    curves that foresaw it.
    """
    kept = (data.edges[:-1] < 2 * data.edges[1:][data.counts > 0].max()).sum()
    return Intervals(data.edges[: kept + 1] * span, data.counts[:kept], data.weights[:kept])


def prior_cloud(curve: Curve, ranges: Ranges, data: Intervals, span: float) -> Cloud:
    """Return a cloud for `data`, whose edges are in units of `span`.

    The prior is normal on each parameter's scale, and its typical range is three standard
    deviations either way. Extra points around the best fit, weighted down to match, keep the
    cloud fine enough however many failures there are.
    """
    space = AutoSpace(curve, PoissonCounts(_active(data, span)), ranges)
    if not space.free:
        return Cloud(curve, space.unpack(np.empty((1, 0)))[0], np.ones(1))
    # Undoing the squeeze of distant decades makes a rate's prior log-normal.
    squeezed = np.array([p.scale == "wide_log" for p in space.free])

    def spread_out(x: Any) -> Array:
        return np.where(squeezed, np.sinh(x), x)

    walls = spread_out(space.low), spread_out(space.high)
    low, high = spread_out(np.transpose([p._focus for p in space.free]))
    centre, deviation = np.clip((low + high) / 2, *walls), (high - low) / 6
    # Rounded, so that the time unit cannot move it.
    best = ((spread_out(space.search(GridNewton()).x) - centre) / deviation).clip(-6, 6).round(3)
    size = 16 * 4 ** min(len(best) - 1, 2)
    normal = ndtri(qmc.Sobol(len(best), scramble=False).random(2 * size) + 0.25 / size)
    parts = [(0 * best, 1.0, 2 * size), *((best, share, size) for share in _CLOSER)]
    z = np.vstack([middle + share * normal[:count] for middle, share, count in parts])
    density = sum(
        count / share ** len(best) * np.exp(-(((z - middle) / share) ** 2).sum(axis=1) / 2)
        for middle, share, count in parts
    )
    x = np.clip(centre + deviation * z, *walls)
    values = space.unpack(np.where(squeezed, np.arcsinh(x), x))[0]
    return Cloud(curve, values, softmax(-(z**2).sum(axis=1) / 2 - np.log(density)))
