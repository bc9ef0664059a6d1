"""How much more the counts scatter around a curve than Poisson counts would."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from sksrgm._common import Array

_MOST_GROUPS = 20
_FEWEST_EXPECTED = 3


class Dispersion(NamedTuple):
    """Pearson's dispersion check.

    Attributes
    ----------
    ratio : float
        Variance over mean of the counts: 1 for Poisson counts. NaN with too few failures.
    p_value : float
        The chance that Poisson counts scatter at least as much.
    degrees_of_freedom : int
        Groups of rows less fitted parameters.
    """

    ratio: float
    p_value: float
    degrees_of_freedom: int

    @property
    def factor(self) -> float:
        """The ratio where it is significant at 5%, else 1; forecasts use this."""
        return max(self.ratio, 1.0) if self.p_value < 0.05 else 1.0


def pearson_dispersion(counts: Array, expected: Array, n_params: int) -> Dispersion:
    """Compare `counts` with `expected`, in groups of neighbouring rows.

    Grouping makes the test valid for small counts and for failure times, and lets it see bursts
    that last several rows.
    """
    seen, due = counts.cumsum(), np.maximum(expected, 0).cumsum()
    size = max(due[-1] / _MOST_GROUPS, _FEWEST_EXPECTED)
    ends: list[int] = []
    while (row := due.searchsorted((due[ends[-1]] if ends else 0) + size)) < len(due):
        if due[-1] - due[row] < size / 2:
            break
        ends.append(int(row))
    ends.append(len(due) - 1)
    freedom = len(ends) - n_params
    if freedom < 1 or not due[-1] > 0:
        return Dispersion(np.nan, np.nan, 0)
    seen, due = np.diff(seen[ends], prepend=0), np.diff(due[ends], prepend=0)
    statistic = float(((seen - due) ** 2 / due).sum())
    return Dispersion(statistic / freedom, float(chdtrc(freedom, statistic)), freedom)
