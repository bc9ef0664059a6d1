"""Fitting one curve to many samples in one solve."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import cast

import numpy as np

from sksrgm._common import Array
from sksrgm.fitting._auto_space import EARLY_SHARE, MANY_COORDINATES, AutoSpace
from sksrgm.fitting._coarsening import find_optimum, local_optima, needs_coarsening
from sksrgm.fitting._constraints import Ranges, parameter_ranges
from sksrgm.fitting._curve import Curve
from sksrgm.fitting._losses import make_loss
from sksrgm.fitting._problems import ManyFits
from sksrgm.fitting._runs import Run
from sksrgm.fitting._sample import Sample
from sksrgm.fitting._solve import Solution, judged
from sksrgm.fitting._valleys import reviewed
from sksrgm.fitting._verdict import NO_OPTIMUM, NOT_JUDGED, OK
from sksrgm.optimizers import GridNewton, Points, refine

# Samples are stacked up to about this many rows in all, so memory does not grow with their number.
STACKED_ROWS = 2**16
_MOST_STACKED = 200
# From a start that near, a fit that needs more steps is on its way elsewhere.
_MOST_STEPS = 30

# Gives the starts of the stacked problems, which belong to the samples with these numbers.
_StartsOf = Callable[[ManyFits, list[int]], Points]


def samples_per_block(n_rows: int) -> int:
    """Return how many samples of `n_rows` rows to fit in one call."""
    return min(max(STACKED_ROWS // n_rows, 1), _MOST_STACKED)


def solve_many(
    curve: Curve,
    samples: Sequence[Sample],
    loss: str,
    ranges: Ranges,
    guesses: Sequence[dict[str, float]] = (),
    *,
    with_verdict: bool,
) -> list[Solution]:
    """Fit `curve` to each sample: from its good guess if given, or else by the default search."""
    spaces = [AutoSpace(curve, make_loss(loss, sample, curve), ranges) for sample in samples]

    def at_guesses(problems: ManyFits, numbers: list[int]) -> Points:
        boxes = [(spaces[i].encode(guesses[i]), spaces[i].low, spaces[i].high) for i in numbers]
        x, low, high = np.swapaxes(boxes, 0, 1)
        return Points.in_box(x, low, high, np.arange(len(numbers)))

    starts = at_guesses if guesses else None
    return _solve_batch(spaces, samples, starts, shared_times=False, with_verdict=with_verdict)


def refit(fit: Solution, samples: Sequence[Sample], *, with_verdict: bool) -> list[Solution]:
    """Fit as `fit` was, to samples that were simulated from it."""
    space_type, curve, loss = type(fit.space), fit.space.curve, fit.space.loss.name
    spaces = [space_type(curve, make_loss(loss, s, curve), fit.space.ranges) for s in samples]
    shared_times = all(sample.t is fit.sample.t for sample in samples)

    def near_fit(problems: ManyFits, numbers: list[int]) -> Points:
        x = fit.space.encode(fit.params)
        return fit.space.starts_for_resamples(problems, x, local_optima(fit.space, fit.sample))

    return _solve_batch(spaces, samples, near_fit, shared_times, with_verdict)


def _solve_batch(
    spaces: Sequence[AutoSpace],
    samples: Sequence[Sample],
    starts: _StartsOf | None,
    shared_times: bool,
    with_verdict: bool,
) -> list[Solution]:
    """Descend from any `starts`, and give the samples that this does not settle the full search."""
    can_stack = shared_times or _takes_a_table_of_times(spaces[0])
    stacked = [i for i, space in enumerate(spaces) if can_stack and space.can_stack(shared_times)]
    solutions = {}
    if starts and stacked:
        solutions = _descend_together(spaces, samples, stacked, starts, with_verdict)

    optimizer = GridNewton()
    together = [i for i in stacked if i not in solutions and not needs_coarsening(spaces[i])]
    found = type(spaces[0]).search_many([spaces[i] for i in together]) if together else []
    optima = dict(zip(together, found, strict=True))
    for i, (space, sample) in enumerate(zip(spaces, samples, strict=True)):
        if i in solutions:
            continue
        if i in optima:
            optimum = reviewed(space, optima[i], optimizer, outward=with_verdict)
        else:
            optimum = find_optimum(space, sample, optimizer)
        run = Run.of(optimum, space.params(optimum.x), space.loss.offset)
        if with_verdict:
            solutions[i] = judged(space, sample, [run], run, optimum)
        else:
            solutions[i] = Solution(space, sample, [run], run, NOT_JUDGED, "", None)
    return [solutions[i] for i in range(len(spaces))]


def _descend_together(
    spaces: Sequence[AutoSpace],
    samples: Sequence[Sample],
    numbers: list[int],
    starts: _StartsOf,
    with_verdict: bool,
) -> dict[int, Solution]:
    """Return the fits that a descent from `starts` settles, by their numbers."""
    problems = ManyFits([spaces[i] for i in numbers])
    ends = refine(problems, starts(problems, numbers), smooth=True, max_iter=_MOST_STEPS)
    best_rows = ends.best_rows()
    x, losses = ends.points.x[best_rows], ends.losses[best_rows]
    is_settled, needs_judging = ends.converged[best_rows], np.zeros(len(x), bool)
    if with_verdict:
        is_settled &= ~cast(AutoSpace, problems.space_of(np.arange(len(x)))).may_run_off(x)
        is_bounded = spaces[0].ranges != parameter_ranges(spaces[0].curve)
        # For a large curve, the full search takes forty times as long and changes little.
        is_large = x.shape[1] >= MANY_COORDINATES
        needs_judging = np.where(is_settled, is_bounded, is_large) & (losses < np.inf)
    params, effort = problems.params(x), (len(ends.history), problems.count // len(numbers))
    solutions, status = {}, OK if with_verdict else NOT_JUDGED
    for row, i in enumerate(numbers):
        if needs_judging[row]:
            solutions[i] = _judged_as_it_stands(spaces[i], samples[i], x[row])
        elif is_settled[row]:
            run = Run(params[row], losses[row] + spaces[i].loss.offset, *effort, np.empty(0))
            solutions[i] = Solution(spaces[i], samples[i], [run], run, status, "", None)
    return solutions


def _judged_as_it_stands(space: AutoSpace, sample: Sample, x: Array) -> Solution:
    """Judge `x` without following its valleys. Far below its ceiling, it is taken to have none."""
    optimum = space.prefer_nested(space.result_at(x), GridNewton())
    run = Run.of(optimum, space.params(optimum.x), space.loss.offset)
    if space.ranges["a"][1] == np.inf and space.share_found(optimum.x) < EARLY_SHARE:
        return Solution(space, sample, [run], run, NO_OPTIMUM, "", run.params)
    return judged(space, sample, [run], run, optimum)


def _takes_a_table_of_times(space: AutoSpace) -> bool:
    """Return whether a formula also works with a row of times for each member, as most do."""
    if not space.curve._is_users or not space.free:
        return True
    curve, t = space.curve, space.loss.end * np.array([[0.2, 0.4, 0.7], [0.3, 0.6, 1]])
    one, two = space.typical_values(1), space.typical_values(2)
    try:
        return all(
            np.allclose(formula(t, *two), np.vstack([formula(row, *one) for row in t]))
            for formula in (curve.g, curve.log_rate)
        )
    except (ValueError, TypeError, IndexError):
        return False
