"""What a column's numbers say that it holds, whatever its heading or an option claims."""

from __future__ import annotations

from math import lgamma, log

import numpy as np

from sksrgm._common import Array

# Counts and gaps come in any order, so one that never falls is a chance of one in the number of
# their orders. These are the odds at which a heading is doubted, and at which an option is.
DOUBTFUL, DECISIVE = log(100), log(1e6)


def mostly_rises(values: Array) -> bool:
    """Return whether `values` look like a running total, perhaps with a slip or two."""
    steps = np.diff(values)
    return bool((steps > 0).any() and 5 * (steps < 0).sum() <= (steps > 0).sum())


def rising_odds(values: Array) -> float:
    """Return the logarithm of the odds that `values` are a running total."""
    steps = np.diff(values)
    rises, falls = (steps > 0).sum(), (steps < 0).sum()
    if falls:
        # A running total with a slip, or a reopened bug.
        return DECISIVE if rises >= 10 + 10 * falls else DOUBTFUL if rises >= 9 * falls else 0.0
    ties = np.unique(values, return_counts=True)[1]
    orders = lgamma(len(values) + 1) - sum(lgamma(size + 1) for size in ties[ties > 1])
    return orders if rises >= 3 else 0.0


def is_numbering(values: Array) -> bool:
    """Return whether `values` are 1, 2, 3 and so on, for longer than chance would have it."""
    return len(values) >= 5 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())
