"""Fitting one curve."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from sksrgm._common import Array
from sksrgm.fitting._auto_space import AutoSpace
from sksrgm.fitting._cluster_start import curves_through_centres
from sksrgm.fitting._coarsening import find_optimum
from sksrgm.fitting._constraints import Ranges, free_names
from sksrgm.fitting._curve import Curve
from sksrgm.fitting._losses import Loss, make_loss
from sksrgm.fitting._problems import OneFit
from sksrgm.fitting._runs import Run, Search, best_of, repeat, repeat_in_groups
from sksrgm.fitting._sample import Sample
from sksrgm.fitting._search_space import BLOCK, RawSpace
from sksrgm.fitting._valleys import reviewed
from sksrgm.fitting._verdict import (
    NO_OPTIMUM,
    NOR_FINITE,
    OK,
    ON_BOUND,
    STOPPED_SHORT,
    Verdict,
    judge,
    stopped_short,
)
from sksrgm.optimizers import GridNewton, Points, refine

_known_verdicts: ContextVar[dict[Any, Verdict] | None] = ContextVar("verdicts", default=None)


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

    @property
    def highest_rate(self) -> float | None:
        """The most failures per time to expect after the data, if the curve is no guide to that.

        A curve through late failures alone is as steep as the limits of the search allow.
        """
        return None if self.status in (OK, ON_BOUND) else self.sample.late_rate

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
        space = space_type(curve, make_loss(record["loss_name"], sample, curve), record["ranges"])
        return cls(
            space, sample, [best], best, record["status"], record["message"], record["limit"]
        )


def solve(
    curve: Curve,
    sample: Sample,
    loss: str | Loss,
    ranges: Ranges,
    search: Search,
    space_type: type[AutoSpace] = AutoSpace,
) -> Solution:
    """Fit `curve` to `sample`."""
    with np.errstate(all="ignore"):
        space = space_type(curve, make_loss(loss, sample, curve), ranges)
        optima: list[OptimizeResult] = []
        if search.is_default:

            def run(seed: int | None) -> Run:
                optima.append(find_optimum(space, sample, search.optimizer))
                return Run.of(optima[-1], space.params(optima[-1].x), space.loss.offset)

            # The search is deterministic, so one run stands for all.
            runs = repeat(run, Search(search.optimizer)) * search.n_runs
        else:
            size = search.group_size(BLOCK // space.n_rows)
            runs = repeat_in_groups(partial(_run_group, space, sample, search), search, size)
        best = best_of(runs) if free_names(ranges) else runs[0]
        box = RawSpace(curve, space.loss, ranges, sample.y.max()).box if search.raw else None
        return judged(space, sample, runs, best, optima[0] if optima else None, box)


def judged(
    space: AutoSpace,
    sample: Sample,
    runs: list[Run],
    best: Run,
    optimum: OptimizeResult | None = None,
    box: Ranges | None = None,
) -> Solution:
    """Return `best` with its verdict. The default search only judges it; it changes nothing.

    `optimum` is the result of that search, if `best` comes from it. `box` holds the ranges to which
    an optimizer is confined, if they are not the space's own.
    """
    verdict, loss = _verdict_on(space, sample, optimum), best.loss - space.loss.offset
    if optimum is None and space.highest_tie(loss) < verdict.lowest:
        # The run has found an optimum that the default search misses.
        found = space.search(GridNewton(), space.encode(best.params))
        verdict = judge(space, sample, reviewed(space, found, GridNewton()))
    lowest, status, message, limit = verdict
    reachable = lowest
    if box is not None and status == NO_OPTIMUM:
        # No run can follow the loss out of its box.
        within = type(space)(space.curve, space.loss, box)
        reachable = max(lowest, _verdict_on(within, sample).lowest)
    if loss - reachable > space.loss.tolerance(lowest):
        message = stopped_short(best.loss, lowest + space.loss.offset)
        message += NOR_FINITE if status == NO_OPTIMUM else ""
        status = STOPPED_SHORT
    return Solution(space, sample, runs, best, status, message, limit)


@contextmanager
def sharing_verdicts(known: dict[Any, Verdict]) -> Iterator[None]:
    """Keep the default search's verdicts in `known`, for more fits of one model to one log."""
    token = _known_verdicts.set(known)
    try:
        yield
    finally:
        _known_verdicts.reset(token)


def _verdict_on(space: AutoSpace, sample: Sample, optimum: OptimizeResult | None = None) -> Verdict:
    """Judge `optimum`, or else that of the default search, which is done only if it is unknown."""
    known = _known_verdicts.get()
    if known is None:
        known = {}
    # One model may pose several problems: on the rows of each stage, and in a raw box.
    problem = (len(sample.t), sample.end, *space.ranges.items())
    if optimum is None and problem in known:
        return known[problem]
    verdict = judge(space, sample, optimum or find_optimum(space, sample, GridNewton()))
    known.setdefault(problem, verdict)
    return verdict


def _run_group(auto: AutoSpace, sample: Sample, search: Search, seeds: list[Any]) -> list[Run]:
    curve, loss, ranges = auto.curve, auto.loss, auto.ranges
    space = RawSpace(curve, loss, ranges, sample.y.max()) if search.raw else auto

    def start() -> Array:
        return np.array([space.encode(p) for p in curves_through_centres(curve, sample, ranges)])

    results = (
        search.minimize_group(space, seeds, start)
        if len(space.low)
        else [space.result_at(space.low)] * len(seeds)
    )
    runs = [Run.of(result, space.params(result.x), loss.offset) for result in results]
    for run in runs:
        if search.polish and run.loss < np.inf:
            run.improve(*polish(auto, run.params))
    return runs


def polish(space: AutoSpace, params: dict[str, float]) -> tuple[dict[str, float], float, int]:
    """Refine `params` locally; return them with their loss and the evaluations spent."""
    problem, start = OneFit(space), Points.in_box(space.encode(params), space.low, space.high)
    end = refine(problem, start, space.loss.smooth)
    return space.params(end.points.x[0]), end.losses[0] + space.loss.offset, problem.count
