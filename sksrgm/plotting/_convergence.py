"""How optimizers approach their answers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from sklearn.utils.validation import check_is_fitted

from sksrgm._common import Array, check_choice
from sksrgm.model_selection import OptimizerStudy
from sksrgm.plotting._base import Display, literal


@dataclass(eq=False)
class ConvergenceDisplay(Display):
    """The best loss so far by iteration: the median over runs, and their middle half as a band.

    Parameters
    ----------
    histories : dict
        For each name, the losses by iteration, or by run and iteration.
    """

    histories: Mapping[str, Array]

    @classmethod
    def from_estimator(cls, estimator: Any, *, name: str | None = None, ax: Any = None) -> Self:
        """Draw a fitted estimator's ``history_``."""
        check_is_fitted(estimator)
        return cls({name or type(estimator.optimizer_).__name__: estimator.history_}).plot(ax)

    @classmethod
    def from_study(
        cls,
        study: OptimizerStudy,
        *,
        dataset: str | None = None,
        model: str | None = None,
        ax: Any = None,
    ) -> Self:
        """Draw all optimizers of a study on one data set and model, by default its first."""
        runs = study.runs
        cell = dataset or runs["dataset"].iloc[0], model or runs["model"].iloc[0]
        for column, value in zip(("dataset", "model"), cell, strict=True):
            check_choice(column, value, list(runs[column].unique()))
        return cls({key[2]: h for key, h in study.histories.items() if key[:2] == cell}).plot(ax)

    def _draw(self, ax: Any) -> None:
        for index, (name, history) in enumerate(self.histories.items()):
            runs = np.atleast_2d(history)
            low, middle, high = np.quantile(runs, [0.25, 0.5, 0.75], axis=0, method="nearest")
            iterations = np.arange(1, len(middle) + 1)
            # There are ten colours, and more optimizers.
            style = "-" if index < 10 else "--"
            (line,) = ax.plot(iterations, middle, style, label=literal(name))
            ax.fill_between(iterations, low, high, color=line.get_color(), alpha=0.12, linewidth=0)
        ax.set(xlabel="Iteration", ylabel="Best loss so far", xscale="log")
        ax.xaxis.set_major_formatter("{x:g}")
