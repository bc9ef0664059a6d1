"""Finding a long log's optimum on an outline of it, so that all rows are needed only to finish."""

from __future__ import annotations

import numpy as np
from scipy.optimize import OptimizeResult

from sksrgm.fitting._losses import Loss, PoissonCounts, make_loss
from sksrgm.fitting._sample import Sample
from sksrgm.fitting._space import AutoSpace
from sksrgm.optimizers import CountedObjective, GridNewton, refine

FEWEST_ROWS = 20_000
_CUTS = 500
# From so near a start, Newton's method needs two or three steps, unless it is in a long valley.
_MOST_STEPS = 6


def find_optimum(space: AutoSpace, sample: Sample, optimizer: GridNewton) -> OptimizeResult:
    """Return what ``space.search`` does, by a short cut where a long log has a clear optimum."""
    plain = type(space) is AutoSpace and space.loss.smooth and not space.curve._failures_read
    if not (plain and space.free and len(space.loss.times) >= FEWEST_ROWS):
        return space.search(optimizer)
    rough = AutoSpace(space.curve, _outline(sample, space.loss), space.ranges).search(optimizer)
    counted, x = CountedObjective(space), rough.x[None]
    # Whether the optimum lies on a wall is too fine a question for the outline.
    if rough.success and not (rough.ties[..., None] == space.bounds).any():
        walls = space.low[None], space.high[None]
        x, (lowest,), steps = refine(counted, x, counted(x), *walls, True, _MOST_STEPS)
        if 0 < len(steps) < _MOST_STEPS:
            spent = {"nit": len(steps), "nfev": rough.nfev + counted.count}
            return OptimizeResult(x=x[0], fun=lowest, ties=x, history=np.array(steps), **spent)
    return space.search(optimizer)


def _outline(sample: Sample, loss: Loss) -> Loss:
    """Return `loss` on rows that are spread evenly by number, by its logarithm, and by failures."""
    last, so_far = len(sample.t) - 1, np.maximum.accumulate(sample.y)
    failures = so_far.searchsorted(np.linspace(0, so_far[-1], _CUTS)[1:])
    spread = [np.linspace(0, last, _CUTS), np.geomspace(1, last, _CUTS), failures, failures - 1]
    kept = np.unique(np.concatenate(spread).round().clip(0, last).astype(int))
    first = np.append(0, kept[:-1] + 1)
    weights = np.add.reduceat(sample.weights, first)
    if loss.is_likelihood:
        # A merged interval keeps its rows' failures, and so their mean weight.
        weights /= kept + 1 - first
    name = PoissonCounts.name if loss.is_likelihood else loss.name
    return make_loss(name, Sample(sample.t[kept], sample.y[kept], weights))
