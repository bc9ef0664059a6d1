"""The results of an optimizer study, and the statistics on them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import fdtrc, fdtri

from sksrgm._common import Array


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
    rows, columns = centred.mean(axis=1, keepdims=True), centred.mean(axis=0)
    effects = np.broadcast_arrays(rows, columns, centred - rows - columns, centred)
    first, second = np.subtract(values.shape, 1)
    result = pd.DataFrame(
        {
            "sum_of_squares": [(effect**2).sum() for effect in effects],
            "df": [first, second, first * second, values.size - 1],
        },
        index=[frame.index.name or "rows", frame.columns.name or "columns", "error", "total"],
    )
    result["mean_square"] = (result["sum_of_squares"] / result["df"]).iloc[:3]
    result["F"] = result["mean_square"].iloc[:2] / result["mean_square"].iloc[2]
    result["p_value"] = fdtrc(result["df"], first * second, result["F"])
    result["F_critical"] = [*fdtri([first, second], first * second, 0.95), np.nan, np.nan]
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
    """

    runs: pd.DataFrame
    histories: dict[tuple[str, str, str], Array]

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
        blocks = ["dataset", "model"]
        if len(self.runs.groupby(blocks)) == 1:
            blocks = ["run"]
        losses = self.runs.pivot_table("loss", blocks, "optimizer", sort=False)
        if losses.shape[1] < 3:
            raise ValueError("A Friedman test needs at least 3 optimizers. Add more to the study.")
        # Losses that differ by rounding alone are ties.
        ranks = losses.map(lambda loss: float(f"{loss:.10g}")).rank(axis=1)
        if (ranks.nunique(axis=1) == 1).all():
            return Friedman(0.0, 1.0, ranks.mean())
        from scipy.stats import friedmanchisquare  # Slow to load.

        statistic, p_value = friedmanchisquare(*ranks.to_numpy().T)
        return Friedman(float(statistic), float(p_value), ranks.mean().sort_values(kind="stable"))
