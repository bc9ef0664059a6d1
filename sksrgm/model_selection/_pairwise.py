"""Rank tests of each pair of optimizers, with Holm's correction."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations, product

import numpy as np
import pandas as pd

from sksrgm._common import Array

SIGNIFICANCE_LEVEL = 0.05
# Up to here SciPy's test tries every way to sign tied ranks, and takes seconds a pair to do it.
_MOST_BLOCKS_ENUMERATED = 13

# Takes two optimizers' losses, and returns the p-value and whether the first ranks lower.
_Test = Callable[[pd.Series, pd.Series], tuple[float, bool]]


def compare_pairs(losses: pd.DataFrame, test: _Test) -> pd.DataFrame:
    """Return a row for each pair of the columns of `losses`, as `OptimizerStudy.pairwise` does."""
    rows = []
    for first, second in combinations(losses.columns, 2):
        p_value, first_is_lower = test(losses[first], losses[second])
        rows.append((first, second, p_value, first if first_is_lower else second))
    table = pd.DataFrame(rows, columns=["first", "second", "p_value", "better"])
    table.insert(3, "p_holm", _holm_adjusted(table["p_value"].to_numpy()))
    table["better"] = table["better"].where(table["p_holm"] < SIGNIFICANCE_LEVEL)
    return table


def signed_rank_test(first: pd.Series, second: pd.Series) -> tuple[float, bool]:
    """Do Wilcoxon's test of paired losses."""
    differences = (first - second).dropna()
    nonzero = differences[differences != 0]
    signed_ranks = (np.sign(nonzero) * nonzero.abs().rank()).to_numpy()
    if len(signed_ranks) == 0:
        return 1.0, False
    if len(differences) <= _MOST_BLOCKS_ENUMERATED:
        signs = np.array(list(product([-1, 1], repeat=len(signed_ranks))))
        p_value = np.mean(abs(signs @ signed_ranks) >= abs(signed_ranks.sum()))
    else:
        from scipy.stats import wilcoxon  # Slow to load.

        p_value = wilcoxon(differences.to_numpy()).pvalue
    return float(p_value), signed_ranks.sum() < 0


def rank_sum_test(first: pd.Series, second: pd.Series) -> tuple[float, bool]:
    """Do the Wilcoxon-Mann-Whitney test of independent losses, which allows for ties."""
    from scipy.stats import mannwhitneyu  # Slow to load.

    x, y = first.dropna().to_numpy(), second.dropna().to_numpy()
    if len({*x, *y}) == 1:
        return 1.0, False
    u, p_value = mannwhitneyu(x, y)
    return float(p_value), u < len(x) * len(y) / 2


def _holm_adjusted(p_values: Array) -> Array:
    """Return Holm's (1979) step-down adjustment of the p-values, in their given order."""
    order = p_values.argsort()
    hypotheses_left = np.arange(len(p_values), 0, -1)
    adjusted = np.empty(len(p_values))
    adjusted[order] = np.maximum.accumulate(hypotheses_left * p_values[order])
    return np.minimum(adjusted, 1)
