"""A second look from the optimum of a search, which serves both the fit and its verdict.

Newton's method stalls where the loss is nearly level: in a narrow valley that leads out to a limit
of the box, and on a limit, beside a shallow dip. One pass follows the valleys in either direction.
If it finds a clearly lower loss, that is the optimum. If a valley stays level, its end is a tie,
from which the verdict learns that the optimum lies at infinity.
"""

from __future__ import annotations

import numpy as np
from scipy.optimize import OptimizeResult

from sksrgm._common import Array
from sksrgm.fitting._auto_space import EARLY_SHARE, MANY_COORDINATES, AutoSpace, as_one_search
from sksrgm.fitting._problems import OneFit
from sksrgm.optimizers import (
    MOST_EXACT_STEPS,
    GridNewton,
    Points,
    Starts,
    descend,
    follow_valleys,
    search_from,
)

# The shares of the way from one bound to the other at which a line through the box is tried.
_SHARES_OF_LINE = np.linspace(0, 1, 18)[1:-1]
# A better optimum gets a pass of its own.
_MOST_PASSES = 3


def reviewed(
    space: AutoSpace, found: OptimizeResult, optimizer: GridNewton, outward: bool = True
) -> OptimizeResult:
    """Return `found` with the ends of its level valleys as ties, or a better optimum.

    The valleys that lead `outward` hardly change the curve, so only a verdict needs them.
    """
    if not space.free or found.fun == np.inf:
        return found
    for _ in range(_MOST_PASSES):
        problem, highest = OneFit(space), space.highest_tie(found.fun)
        to_beat = found.fun - (highest - found.fun)
        ends = _valley_ends(space, problem, found, outward)
        on_lines = _inward_on_lines(space, problem, found.x, to_beat)
        starts = np.vstack((ends, on_lines, _narrow_optima(space, problem)))
        if not len(starts):
            break
        in_box = Starts(Points.in_box(starts, space.low, space.high), 0, space.low, space.high)
        (again,) = search_from(problem, [in_box], space.loss.smooth, optimizer.max_iter)
        # However small the gain, a fit that stalled on its way to a limit belongs on that limit.
        has_stalled = space.may_run_off(found.x).any() and not space.on_limits(found.x).any()
        has_arrived = has_stalled and space.on_limits(again.x).any()
        if again.fun >= (found.fun if has_arrived else to_beat):
            found.update(ties=np.vstack((found.ties, ends)), nfev=found.nfev + problem.count)
            break
        found = as_one_search(found, again)
    return found


def _is_large(space: AutoSpace) -> bool:
    """Return whether the grid is so coarse that the costlier starts are worth their time."""
    return len(space.free) >= MANY_COORDINATES and space.loss.smooth


def _valley_ends(space: AutoSpace, problem: OneFit, found: OptimizeResult, outward: bool) -> Array:
    """Return how far the valleys lead, out to the limits or in from them, at no higher loss."""
    x, highest = found.x, space.highest_tie(found.fun)
    if space.on_limits(found.ties).any():
        inward = space.on_limits(x)[:, ::-1] & _is_large(space)
        return follow_valleys(problem, x, space.bounds, inward, highest)
    if not (outward and space.may_run_off(x)):
        return np.empty((0, len(x)))
    # A ceiling can run off by any coordinate, if two of them go to 0 together.
    toward = space.is_far_out(x) | (space.share_found(x) < EARLY_SHARE)
    ends = follow_valleys(problem, x, space.bounds, toward & (x[:, None] != space.bounds), highest)
    # A valley that bends or has kinks may be lost, so look on the faces that it heads for.
    for j, side in np.argwhere(space.is_limit & space.is_far_out(ends).any(axis=0)):
        if space.on_limits(ends).any():
            break
        low, high = space.low.copy(), space.high.copy()
        low[j] = high[j] = space.bounds[j, side]
        on_face = space.search_within(low, high, GridNewton(), ends)
        if on_face.fun <= highest:
            ends = np.vstack((ends, on_face.x))
    return ends


def _inward_on_lines(space: AutoSpace, problem: OneFit, x: Array, to_beat: float) -> Array:
    """Move each coordinate of `x` that is on a limit alone; return the best point, if it wins."""
    held, sides = np.nonzero(space.on_limits(x))
    if not len(held):
        return np.empty((0, len(x)))
    across = np.eye(len(x))[held] * (space.bounds[held, 1 - sides] - x[held])[:, None]
    points = np.vstack(x + _SHARES_OF_LINE[:, None, None] * across)
    losses = problem(points)
    return points[(losses == losses.min()) & (losses < to_beat)]


def _narrow_optima(space: AutoSpace, problem: OneFit) -> Array:
    """Take a large curve's suggested starts into their narrow optima, by exact Newton steps."""
    starts = space.suggested_starts()
    if not (len(starts) and _is_large(space)):
        return starts[:0]
    points = Points.in_box(starts, space.low, space.high)
    return descend(problem, points, MOST_EXACT_STEPS, exact=True, patience=np.inf).points.x
