"""Judging whether the optimum that the default search found can be trusted."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.optimize import OptimizeResult

from sksrgm._common import Array
from sksrgm.fitting._auto_space import AutoSpace
from sksrgm.fitting._coarsening import find_optimum
from sksrgm.fitting._constraints import free_names, parameter_ranges
from sksrgm.fitting._rounding import rounding_error
from sksrgm.fitting._sample import Sample
from sksrgm.optimizers import GridNewton

# A fit that has found less than this share of its own ceiling is on its way to infinity.
_SMALLEST_SHARE = 1e-6

OK, ON_BOUND, NO_OPTIMUM, STOPPED_SHORT = "ok", "on a bound", "no finite optimum", "stopped short"
# For the refits of a tool that asks only for their curves.
NOT_JUDGED = "not judged"


class Verdict(NamedTuple):
    """A problem's lowest loss, without its offset, and the status of any fit that reaches it.

    `message` is the warning, and `limit` the limiting curve where the data sets no ceiling.
    """

    lowest: float
    status: str = OK
    message: str = ""
    limit: dict[str, float] | None = None


def judge(space: AutoSpace, sample: Sample, optimum: OptimizeResult) -> Verdict:
    """Return the verdict on an `optimum` from `find_optimum`."""
    runs_off, no_ceiling = _runs_off(space, optimum)
    if space.free and sample.late_rate and space.loss.first_failure() == sample.end:
        # With all failures in the last row, a steeper curve always fits better.
        runs_off, no_ceiling = True, space.ranges["a"][1] == np.inf
    limit = space.params(optimum.x) if no_ceiling else None
    # On the plateau that leads to a distant bound, the search stops somewhat short of it.
    near = _near_bounds(space, optimum, 0.9)
    if near and not no_ceiling:
        limit = _limit_without(space, sample, near)
    if runs_off or limit is not None:
        message = _DEGENERATE if limit is None else _NO_CEILING
        message = _TOO_LATE if sample.late_rate else message
        return Verdict(optimum.fun, NO_OPTIMUM, message + _widening_advice(space, optimum.x), limit)
    if near and (pressed := _near_bounds(space, optimum, 1e-6)):
        return Verdict(optimum.fun, ON_BOUND, _PRESSED.format(" and ".join(pressed)))
    return Verdict(optimum.fun)


def _runs_off(space: AutoSpace, optimum: OptimizeResult) -> tuple[bool, bool]:
    """Return whether the optimum lies at infinity, and whether the ceiling goes with it."""
    if not space.free:
        return False, False
    a_is_free = space.ranges["a"][1] == np.inf
    # That can happen with no coordinate near infinity, if two of them go to 0 together.
    if a_is_free and (space.share_found(optimum.ties) < _SMALLEST_SHARE).any():
        return True, True
    at_limit = optimum.ties[space.on_limits(optimum.ties).any(axis=(1, 2))]
    if not len(at_limit):
        if not _is_held_by_rounding(space, optimum.x):
            return False, False
        at_limit = optimum.x
    # A limiting curve has a ceiling only if it flattens within sight of the data.
    flattens = (space.share_found(at_limit, spans=100) > 0.99).all()
    return True, a_is_free and not flattens


def _is_held_by_rounding(space: AutoSpace, x: Array) -> bool:
    """Return whether `x` is on its way to a limit, where a user's formula runs out of digits."""
    if not (space.watches_rounding and space.may_run_off(x)):
        return False
    noise = rounding_error(space.curve, space.unpack(x[None])[0], space.loss.end)[0]
    return noise > 1e-3 * space.loss.rounding_tolerance


def _widening_advice(space: AutoSpace, x: Array) -> str:
    """Return a sentence on the limits of a user's curve that hold the fit; they may be narrow."""
    names = [p.name for p, on in zip(space.free, space.on_limits(x), strict=True) if on.any()]
    if not (names and space.curve._is_users):
        return ""
    return (
        f" The search ended on the declared limits of {' and '.join(names)}. If a finite optimum "
        "may lie beyond them, widen those limits in the curve's parameters."
    )


def _near_bounds(space: AutoSpace, optimum: OptimizeResult, share: float) -> list[str]:
    """Return the parameters that lie within a relative distance of a bound set by the user."""
    natural = parameter_ranges(space.curve)
    bounded = [name for name in free_names(space.ranges) if space.ranges[name] != natural[name]]
    params = space.params(optimum.x) if bounded else {}
    return [
        name
        for name in bounded
        for bound, end in zip(space.ranges[name], natural[name], strict=True)
        if bound != end and abs(params[name] - bound) <= share * max(abs(bound), abs(params[name]))
    ]


def _limit_without(space: AutoSpace, sample: Sample, names: list[str]) -> dict[str, float] | None:
    """Return the limiting curve, if only the bounds on `names` give the fit a ceiling."""
    natural = parameter_ranges(space.curve)
    ranges = {**space.ranges, **{name: natural[name] for name in names}}
    if ranges["a"][0] < ranges["a"][1]:
        ranges["a"] = (ranges["a"][0], np.inf)
    wider = type(space)(space.curve, space.loss, ranges)
    optimum = find_optimum(wider, sample, GridNewton())
    return wider.params(optimum.x) if _runs_off(wider, optimum)[1] else None


def stopped_short(loss: float, lowest: float) -> str:
    """Return the warning for an optimizer that missed a better fit."""
    return (
        f"stopped short: the optimizer reached a loss of {loss:.6g}, but {lowest:.6g} is "
        "possible. Raise max_iter or n_runs, set polish=True, or use optimizer=None."
    )


_NO_CEILING = (
    "has no finite optimum on this data: it shows no reliability growth toward a ceiling that "
    "this curve can follow. predict follows the limiting curve as far as any bounds allow, the "
    "parameters mean nothing on their own, and remaining_failures() is inf. Test for longer, or "
    "try other curves with compare_models."
)
_DEGENERATE = (
    "has no finite optimum on this data: a parameter runs off to 0 or infinity, where the curve "
    "turns into a simpler one. predict follows that limiting curve, but the parameters mean "
    "nothing on their own. Try a curve with fewer parameters."
)
_TOO_LATE = (
    "has no finite optimum on this data: all failures came in the last tenth of the log, which "
    "is too late to show the shape of a curve. The parameters mean nothing, and after the data "
    "predict rises no faster than the log did in that tenth. Test for longer."
)
NOR_FINITE = " Even that better fit is no finite optimum: a parameter runs off to 0 or infinity."
_PRESSED = (
    "ended on the bound that was set for {}, so the best fit lies outside it. Widen bounds, "
    "unless the limit is meant."
)
