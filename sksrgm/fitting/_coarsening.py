"""Finding a long log's optimum on merged rows, so that all of them are needed only to finish."""

from __future__ import annotations

import numpy as np
from scipy.optimize import OptimizeResult

from sksrgm._common import Array
from sksrgm.fitting._auto_space import MANY_COORDINATES, AutoSpace
from sksrgm.fitting._losses import PoissonCounts, make_loss
from sksrgm.fitting._problems import OneFit
from sksrgm.fitting._sample import Sample
from sksrgm.fitting._valleys import reviewed
from sksrgm.optimizers import GridNewton

FEWEST_ROWS = 20_000
# A curve with many coordinates has so many starts that coarsening pays much sooner.
_FEWEST_ROWS_FOR_MANY = 200
_CUTS = 40


def needs_coarsening(space: AutoSpace) -> bool:
    """Return whether a log is long enough for coarsening to save time, and allows it."""
    plain = type(space) is AutoSpace and space.loss.smooth and not space.curve._failures_read
    fewest = _FEWEST_ROWS_FOR_MANY if len(space.free) >= MANY_COORDINATES else FEWEST_ROWS
    return plain and len(space.free) > 0 and len(space.loss.times) >= fewest


def find_optimum(space: AutoSpace, sample: Sample, optimizer: GridNewton) -> OptimizeResult:
    """Do the whole default search, by a short cut where a log is long."""
    if needs_coarsening(space):
        found = space.search_from_coarse(_coarsened(space, sample), optimizer)
    else:
        found = space.search(optimizer)
    return reviewed(space, found, optimizer)


def local_optima(space: AutoSpace, sample: Sample) -> Array:
    """Return points at or near the distinct local optima of a plain curve, a row each."""
    if type(space) is not AutoSpace or len(space.free) < 2:
        return np.empty((0, len(space.free)))
    if len(sample.t) >= _FEWEST_ROWS_FOR_MANY:
        space = _coarsened(space, sample)
    return space.shortlist(OneFit(space), GridNewton().n_starts).points.x


def _coarsened(space: AutoSpace, sample: Sample) -> AutoSpace:
    """Return `space` on fewer rows, spread evenly by row number, its logarithm, and failures."""
    last, so_far, loss = len(sample.t) - 1, np.maximum.accumulate(sample.y), space.loss
    failures = so_far.searchsorted(np.linspace(0, so_far[-1], _CUTS)[1:])
    spread = [np.linspace(0, last, _CUTS), np.geomspace(1, last, _CUTS), failures, failures - 1]
    kept = np.unique(np.concatenate(spread).round().clip(0, last).astype(int))
    first = np.append(0, kept[:-1] + 1)
    weights = np.add.reduceat(sample.weights, first)
    if loss.is_likelihood:
        # A merged interval keeps its rows' failures, and so their mean weight.
        weights /= kept + 1 - first
    name = PoissonCounts.name if loss.is_likelihood else loss.name
    rows = Sample(sample.t[kept], sample.y[kept], weights)
    return AutoSpace(space.curve, make_loss(name, rows, space.curve), space.ranges)
