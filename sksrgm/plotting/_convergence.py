"""How optimizers approach their answers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from sklearn.utils.validation import check_is_fitted

from sksrgm._common import Array, check_choice
from sksrgm.model_selection import OptimizerStudy, evaluations_by_iteration
from sksrgm.plotting._base import Display, literal


@dataclass(eq=False, repr=False)
class ConvergenceDisplay(Display):
    """The best loss so far: the median over runs, and their interquartile range as a band.

    Parameters
    ----------
    histories : dict
        For each name, the losses by iteration, or by run and iteration.
    by : {"iterations", "evaluations"}, default="iterations"
        The horizontal axis. Only evaluations compare optimizers whose iterations differ in cost.
    evaluations : dict, optional
        The evaluations spent by each entry of `histories`; needed for ``by="evaluations"``.

    Notes
    -----
    `from_estimator` and `from_study` work out the evaluations from each run's total. Iterations
    whose cost varies are given their mean cost. The default search, and a population whose answer
    was polished, are drawn by evaluations as their end point alone.
    """

    histories: Mapping[str, Array]
    by: str = "iterations"
    evaluations: Mapping[str, Array] | None = None

    def __post_init__(self) -> None:
        check_choice("value of by:", self.by, ("iterations", "evaluations"))
        if self.by == "evaluations" and self.evaluations is None:
            raise ValueError(
                "by='evaluations' needs the evaluations spent by each iteration. Give them as "
                "evaluations, or draw a study that compare_optimizers has just returned."
            )

    @classmethod
    def from_estimator(
        cls, estimator: Any, *, name: str | None = None, by: str = "iterations", ax: Any = None
    ) -> Self:
        """Draw a fitted estimator's ``history_``, `by` iterations or evaluations."""
        check_is_fitted(estimator)
        name = name or type(estimator.optimizer_).__name__
        evaluations = {name: evaluations_by_iteration(estimator)} if by == "evaluations" else None
        return cls({name: estimator.history_}, by, evaluations).plot(ax)

    @classmethod
    def from_study(
        cls,
        study: OptimizerStudy,
        *,
        dataset: str | None = None,
        model: str | None = None,
        by: str = "iterations",
        ax: Any = None,
    ) -> Self:
        """Draw all optimizers of a study on one data set and model, by default its first."""
        runs = study.runs
        dataset = dataset or runs["dataset"].iloc[0]
        model = model or runs["model"].iloc[0]
        check_choice("dataset", dataset, list(runs["dataset"].unique()))
        check_choice("model", model, list(runs["model"].unique()))

        def by_optimizer(by_cell: Mapping[tuple[str, str, str], Array]) -> dict[str, Array]:
            return {cell[2]: rows for cell, rows in by_cell.items() if cell[:2] == (dataset, model)}

        evaluations = None if study.evaluations is None else by_optimizer(study.evaluations)
        return cls(by_optimizer(study.histories), by, evaluations).plot(ax)

    def _draw(self, ax: Any) -> None:
        for index, name in enumerate(self.histories):
            x, losses = self._aligned_runs(name)
            lower, median, upper = np.quantile(losses, [0.25, 0.5, 0.75], axis=0, method="nearest")
            # There are ten colours, and more optimizers.
            style = "-" if index < 10 else "--"
            marker = "o" if len(x) == 1 else None
            (line,) = ax.plot(x, median, style, marker=marker, label=literal(name))
            ax.fill_between(x, lower, upper, color=line.get_color(), alpha=0.12, linewidth=0)
        xlabel = "Evaluations" if self.by == "evaluations" else "Iteration"
        ax.set(xlabel=xlabel, ylabel="Best loss so far", xscale="log")
        ax.xaxis.set_major_formatter("{x:g}")

    def _aligned_runs(self, name: str) -> tuple[Array, Array]:
        """Return places on the horizontal axis, and each run's best loss by each of them."""
        losses = np.atleast_2d(self.histories[name])
        if self.by == "iterations" or self.evaluations is None:
            return np.arange(1, losses.shape[1] + 1), losses
        evaluations = np.broadcast_to(self.evaluations[name], losses.shape)
        # The median needs a loss from every run, so it starts when the last of them has one.
        shared = np.unique(evaluations[evaluations >= evaluations[:, 0].max()])
        aligned = [
            run_losses[run_evaluations.searchsorted(shared, side="right") - 1]
            for run_losses, run_evaluations in zip(losses, evaluations, strict=True)
        ]
        return shared, np.array(aligned)
