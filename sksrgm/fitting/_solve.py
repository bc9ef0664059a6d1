"""Fitting one curve, and judging whether the answer can be trusted."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from sksrgm._common import Array
from sksrgm.fitting._cluster_start import curves_through_centres
from sksrgm.fitting._constraints import Ranges, free_names, parameter_ranges
from sksrgm.fitting._curve import Curve
from sksrgm.fitting._losses import make_loss
from sksrgm.fitting._runs import Run, Search, best_of, repeat
from sksrgm.fitting._sample import Sample
from sksrgm.fitting._space import AutoSpace, RawSpace
from sksrgm.optimizers import CountedObjective, GridNewton, refine

# A fit that has found less than this share of its own ceiling is on its way to infinity.
_SMALLEST_SHARE = 1e-6

OK, ON_BOUND, NO_OPTIMUM, STOPPED_SHORT = "ok", "on a bound", "no finite optimum", "stopped short"


@dataclass(frozen=True, eq=False)
class Solution:
    """A fitted curve and the verdict on it.

    `limit` holds the parameters of the limiting curve where the data sets no ceiling.
    """

    space: AutoSpace
    sample: Sample
    runs: list[Run]
    best: Run
    status: str
    message: str
    limit: dict[str, float] | None

    @property
    def params(self) -> dict[str, float]:
        """The parameters of the best run."""
        return self.best.params

    def record(self) -> dict[str, Any]:
        """Return the answer as plain data for storage, without the search that led to it."""
        space = self.space
        fit = {"rows": self.sample.rows, "loss_name": space.loss.name, "ranges": space.ranges}
        verdict = {"status": self.status, "message": self.message, "limit": self.limit}
        return fit | verdict | {"params": self.params, "loss": self.best.loss}

    @classmethod
    def restored(
        cls, record: dict[str, Any], curve: Curve, space_type: type[AutoSpace] = AutoSpace
    ) -> Solution:
        """Return the solution that gave `record`."""
        sample, best = (
            Sample(*record["rows"]),
            Run(record["params"], record["loss"], 0, 0, np.empty(0)),
        )
        space = space_type(curve, make_loss(record["loss_name"], sample), record["ranges"])
        return cls(
            space, sample, [best], best, record["status"], record["message"], record["limit"]
        )


def solve(
    curve: Curve,
    sample: Sample,
    loss: str,
    ranges: Ranges,
    search: Search,
    space_type: type[AutoSpace] = AutoSpace,
) -> Solution:
    """Fit `curve` to `sample`."""
    with np.errstate(all="ignore"):
        space = space_type(curve, make_loss(loss, sample), ranges)
        optima: list[OptimizeResult] = []
        if search.is_default:

            def run(seed: int | None) -> Run:
                optima.append(space.search(search.optimizer))
                return Run.of(optima[-1], space.params(optima[-1].x), space.loss.offset)

            runs = repeat(run, Search(search.optimizer)) * search.n_runs
        else:
            runs = repeat(partial(_run, space, sample, search), search)
        best = best_of(runs) if free_names(ranges) else runs[0]
        return judged(space, sample, runs, best, optima[0] if optima else None)


def judged(
    space: AutoSpace,
    sample: Sample,
    runs: list[Run],
    best: Run,
    optimum: OptimizeResult | None = None,
) -> Solution:
    """Return `best` with its verdict. The default search only judges it; it changes nothing."""
    if optimum is None:
        optimum = space.search(GridNewton(), space.encode(best.params))
    return Solution(space, sample, runs, best, *_judge(space, best, optimum))


def _run(auto: AutoSpace, sample: Sample, search: Search, seed: int | None) -> Run:
    curve, loss, ranges = auto.curve, auto.loss, auto.ranges
    space = RawSpace(curve, loss, ranges, sample.y.max()) if search.raw else auto

    def start() -> Array:
        return np.array([space.encode(p) for p in curves_through_centres(curve, sample, ranges)])

    result = search.minimize(space, seed, start) if len(space.low) else space.result_at(space.low)
    run = Run.of(result, space.params(result.x), loss.offset)
    if search.polish and run.loss < np.inf:
        run.improve(*polish(auto, run.params))
    return run


def polish(space: AutoSpace, params: dict[str, float]) -> tuple[dict[str, float], float, int]:
    """Refine `params` locally; return them with their loss and the evaluations spent."""
    counted, x = CountedObjective(space), space.encode(params)[None]
    x, losses, _ = refine(
        counted, x, counted(x), space.low[None], space.high[None], space.loss.smooth
    )
    return space.params(x[0]), losses[0] + space.loss.offset, counted.count


def _share_found(space: AutoSpace, values: list[float], t: float) -> float:
    """Return g(t) / g(inf), or NaN for a curve without a ceiling."""
    ceiling = space.curve.ceiling(*values)
    return (space.curve.g(np.array([t]), *values) / ceiling).item() if ceiling < np.inf else np.nan


def _values_at(space: AutoSpace, x: Array) -> list[float]:
    return [np.asarray(value).item() for value in space.unpack(x[None])[0]]


def _valley_ends(space: AutoSpace, optimum: OptimizeResult) -> list[Array]:
    """Return points at infinity that fit as well as an optimum that is well on its way there.

    Newton's method stalls in the narrow, nearly level valleys that lead to a simpler curve.
    """
    far_out = (2 * np.array([p._focus for p in space.free]) + space.bounds) / 3
    beyond = (optimum.x[:, None] - far_out) * [-1, 1] > 0
    ends = []
    for j, side in np.argwhere(beyond & space.is_limit):
        low, high = space.low.copy(), space.high.copy()
        low[j] = high[j] = space.bounds[j, side]
        found = space.search_within(low, high, GridNewton(), optimum.x)
        if found.fun - optimum.fun <= 1e-3 * space.loss.tolerance(optimum.fun):
            ends.append(found.x)
    return ends


def _runs_off(space: AutoSpace, optimum: OptimizeResult) -> tuple[bool, bool]:
    """Return whether the optimum lies at infinity, and whether the ceiling goes with it."""
    if not space.free:
        return False, False
    end, values = space.loss.end, _values_at(space, optimum.x)
    a_is_free = space.ranges["a"][1] == np.inf
    if a_is_free and _share_found(space, values, end) < _SMALLEST_SHARE:
        return True, True
    at_limit = list(optimum.ties[space.on_limits(optimum.ties).any(axis=(1, 2))])
    at_limit = at_limit or _valley_ends(space, optimum)
    # A limiting curve has a ceiling only if it flattens within sight of the data.
    flattens = all(_share_found(space, _values_at(space, x), 100 * end) > 0.99 for x in at_limit)
    return len(at_limit) > 0, a_is_free and not flattens


def _judge(
    space: AutoSpace, best: Run, optimum: OptimizeResult
) -> tuple[str, str, dict[str, float] | None]:
    """Return the status, the warning that explains it, and the limit if there is no ceiling."""
    if not free_names(space.ranges):
        return OK, "", None
    runs_off, no_ceiling = _runs_off(space, optimum)
    limit = space.params(optimum.x) if no_ceiling else None
    # On the plateau that leads to a distant bound, the search stops somewhat short of it.
    near = _near_bounds(space, optimum, 0.9)
    if near and not no_ceiling:
        limit = _limit_without(space, near)
    if limit is not None:
        return NO_OPTIMUM, _NO_CEILING, limit
    if runs_off:
        return NO_OPTIMUM, _DEGENERATE, None
    lowest = optimum.fun + space.loss.offset
    if best.loss - lowest > space.loss.tolerance(optimum.fun):
        return STOPPED_SHORT, stopped_short(best.loss, lowest), None
    if pressed := _near_bounds(space, optimum, 1e-6):
        return ON_BOUND, _PRESSED.format(" and ".join(pressed)), None
    return OK, "", None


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


def _limit_without(space: AutoSpace, names: list[str]) -> dict[str, float] | None:
    """Return the limiting curve, if only the bounds on `names` give the fit a ceiling."""
    natural = parameter_ranges(space.curve)
    ranges = {**space.ranges, **{name: natural[name] for name in names}}
    if ranges["a"][0] < ranges["a"][1]:
        ranges["a"] = (ranges["a"][0], np.inf)
    wider = type(space)(space.curve, space.loss, ranges)
    optimum = wider.search(GridNewton())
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
_PRESSED = (
    "ended on the bound that was set for {}, so the best fit lies outside it. Widen bounds, "
    "unless the limit is meant."
)
