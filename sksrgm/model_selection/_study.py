"""The results of an optimizer study, and the statistics on them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import fdtrc, fdtri

from sksrgm._common import Array
from sksrgm.model_selection._pairwise import (
    SIGNIFICANCE_LEVEL,
    compare_pairs,
    rank_sum_test,
    signed_rank_test,
)

_PROBLEM = ["dataset", "model"]


class Friedman(NamedTuple):
    """A Friedman test: its chi-squared, its p-value and each optimizer's mean rank (1 is best)."""

    statistic: float
    p_value: float
    mean_ranks: pd.Series


def two_way_anova(table: ArrayLike) -> pd.DataFrame:
    """Return the two-factor analysis of variance without replication.

    Parameters
    ----------
    table : array-like of shape (rows, columns)
        One value per combination of the two factors. The names of a DataFrame's axes label them.

    Returns
    -------
    pandas.DataFrame
        Rows for the two factors, the error and the total; columns ``sum_of_squares``, ``df``,
        ``mean_square``, ``F``, ``p_value`` and ``F_critical`` (at 5%).

    Examples
    --------
    >>> two_way_anova([[1, 2], [3, 8]])["sum_of_squares"].tolist()
    [16.0, 9.0, 4.0, 29.0]
    """
    frame = pd.DataFrame(table)
    values = frame.to_numpy(dtype=float)
    if min(values.shape) < 2 or not np.isfinite(values).all():
        raise ValueError(
            "A two-way ANOVA needs a finite value in every cell of at least 2 rows and 2 columns, "
            f"such as 2 optimizers by 2 models; got shape {values.shape}."
        )
    centred = values - values.mean()
    row_effects, column_effects = centred.mean(axis=1, keepdims=True), centred.mean(axis=0)
    residuals = centred - row_effects - column_effects
    sources = np.broadcast_arrays(row_effects, column_effects, residuals, centred)
    df_rows, df_columns = np.subtract(values.shape, 1)
    df_error = df_rows * df_columns
    result = pd.DataFrame(
        {
            "sum_of_squares": [(source**2).sum() for source in sources],
            "df": [df_rows, df_columns, df_error, values.size - 1],
        },
        index=[frame.index.name or "rows", frame.columns.name or "columns", "error", "total"],
    )
    result["mean_square"] = (result["sum_of_squares"] / result["df"]).iloc[:3]
    result["F"] = result["mean_square"].iloc[:2] / result["mean_square"].iloc[2]
    result["p_value"] = fdtrc(result["df"], df_error, result["F"])
    critical_values = fdtri([df_rows, df_columns], df_error, 1 - SIGNIFICANCE_LEVEL)
    result["F_critical"] = [*critical_values, np.nan, np.nan]
    return result


@dataclass(frozen=True, eq=False)
class OptimizerStudy:
    """What `compare_optimizers` found.

    Attributes
    ----------
    runs : pandas.DataFrame
        A row per run: ``dataset``, ``model``, ``optimizer``, ``run``, ``seed`` (the estimator's
        ``random_state`` that repeats it), ``loss``, ``gap``, ``rmse``, ``n_iter``,
        ``n_evaluations``, ``seconds``, ``status`` and ``params``. ``gap`` is the loss above the
        best known one, from any run or the default search.
    histories : dict
        For each (dataset, model, optimizer), the best loss by run and iteration.
    evaluations : dict or None
        Likewise, the evaluations spent by the end of each of those iterations.
    """

    runs: pd.DataFrame
    histories: dict[tuple[str, str, str], Array]
    evaluations: dict[tuple[str, str, str], Array] | None = None

    def summary(self) -> pd.DataFrame:
        """Return the mean and spread over runs, a row per data set, model and optimizer."""
        return self.runs.groupby(["dataset", "model", "optimizer"], sort=False).agg(
            loss_mean=("loss", "mean"),
            loss_std=("loss", "std"),
            loss_best=("loss", "min"),
            gap_mean=("gap", "mean"),
            rmse_mean=("rmse", "mean"),
            rmse_std=("rmse", "std"),
            n_evaluations=("n_evaluations", "mean"),
            seconds=("seconds", "mean"),
        )

    def anova(self, value: str = "rmse") -> pd.DataFrame:
        """Return the papers' two-way ANOVA: optimizers by models, averaged over all else.

        Parameters
        ----------
        value : str, default="rmse"
            The column of `runs` to analyse.

        Returns
        -------
        pandas.DataFrame
            See `two_way_anova`. With a single model, the data sets are the second factor.
        """
        factor = "model" if self.runs["model"].nunique() > 1 else "dataset"
        return two_way_anova(self.runs.pivot_table(value, "optimizer", factor, sort=False))

    def friedman(self) -> Friedman:
        """Test whether the optimizers rank alike by mean loss, across data sets and models.

        With a single data set and model, the runs are the blocks.

        Returns
        -------
        Friedman
            With ``statistic``, ``p_value`` and ``mean_ranks``.
        """
        losses = self._losses_by_block()
        if losses.shape[1] < 3:
            raise ValueError("A Friedman test needs at least 3 optimizers. Add more to the study.")
        ranks = losses.rank(axis=1)
        if (ranks.nunique(axis=1) == 1).all():
            return Friedman(0.0, 1.0, ranks.mean())
        from scipy.stats import friedmanchisquare  # Slow to load.

        statistic, p_value = friedmanchisquare(*ranks.to_numpy().T)
        return Friedman(float(statistic), float(p_value), ranks.mean().sort_values(kind="stable"))

    def pairwise(self, by: str | None = None) -> pd.DataFrame:
        """Test each pair of optimizers, over all problems or on each one.

        Parameters
        ----------
        by : {None, "problem"}, default=None
            None is Wilcoxon's two-sided signed-rank test on the blocks of `friedman`. Blocks in
            which a pair ties are left out. It needs many blocks: 10 for six optimizers.
            ``"problem"`` compares the runs of each model on each data set by the two-sided
            rank-sum test, as `scipy.stats.mannwhitneyu` does it. That needs only a few runs.

        Returns
        -------
        pandas.DataFrame
            A row per pair: ``first``, ``second``, ``p_value``, ``p_holm`` (adjusted for the number
            of pairs by Holm's method) and ``better``. That names the one whose losses the ranks
            find lower, where ``p_holm`` is under 0.05, and is missing elsewhere. Losses that agree
            to ten digits tie, and a pair that ties throughout has a p-value of 1.

            By problem, the columns ``dataset`` and ``model`` come first. Each problem then has a
            row per pair, and an adjustment of its own.

        Examples
        --------
        >>> from sksrgm import Weibull
        >>> from sksrgm.model_selection import compare_optimizers
        >>> study = compare_optimizers(
        ...     [Weibull()], ["ga", "default"], ["printer_2"], n_runs=5, max_evaluations=60
        ... )
        >>> study.pairwise(by="problem")["better"].tolist()
        ['default']
        """
        if by not in (None, "problem"):
            raise ValueError(f"by must be None or 'problem'; got {by!r}.")
        if self.runs["optimizer"].nunique() < 2:
            raise ValueError("A pairwise test needs at least 2 optimizers. Add more to the study.")
        if by is None:
            return compare_pairs(self._losses_by_block(), signed_rank_test)
        tables = {
            problem: compare_pairs(_losses_by(runs, ["run"]), rank_sum_test)
            for problem, runs in self.runs.groupby(_PROBLEM, sort=False)
        }
        return pd.concat(tables, names=_PROBLEM).reset_index(_PROBLEM).reset_index(drop=True)

    def _losses_by_block(self) -> pd.DataFrame:
        return _losses_by(self.runs, _PROBLEM if len(self.runs.groupby(_PROBLEM)) > 1 else ["run"])


def _losses_by(runs: pd.DataFrame, blocks: list[str]) -> pd.DataFrame:
    """Return the mean losses, with a row per block and a column per optimizer."""
    losses = runs.pivot_table("loss", blocks, "optimizer", sort=False)
    # Losses that differ by rounding alone are ties.
    return losses.map(lambda loss: float(f"{loss:.10g}"))
