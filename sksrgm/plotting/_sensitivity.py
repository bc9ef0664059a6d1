"""How an answer moves with each parameter."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import cycle
from typing import Any, Self

import pandas as pd
from numpy.typing import ArrayLike

from sksrgm.planning import USUAL_CHANGES, sensitivity
from sksrgm.plotting._base import INK, Display, literal


@dataclass(eq=False, repr=False)
class SensitivityDisplay(Display):
    """A line for each parameter; the steepest is the one that the quantity depends on most.

    Parameters
    ----------
    table : pandas.DataFrame
        From `sksrgm.planning.sensitivity`.
    name : str, default="the quantity"
        The quantity's name on the vertical axis.

    Examples
    --------
    >>> from sksrgm import GoelOkumoto
    >>> model = GoelOkumoto().fit([1, 2, 3, 4], [20, 30, 34, 35])
    >>> SensitivityDisplay.from_estimator(model, lambda m: m.mtbf()).table.shape
    (8, 4)
    """

    table: pd.DataFrame
    name: str = "the quantity"

    @classmethod
    def from_estimator(
        cls,
        estimator: Any,
        quantity: Callable[[Any], float],
        changes: ArrayLike = USUAL_CHANGES,
        *,
        name: str = "the quantity",
        ax: Any = None,
    ) -> Self:
        """Run `sksrgm.planning.sensitivity` on a fitted model, and draw its table."""
        return cls(sensitivity(estimator, quantity, changes), name).plot(ax)

    def _draw(self, ax: Any) -> None:
        # Hollow markers of different shapes keep lines that coincide visible.
        markers = cycle("os^vD")
        for parameter, rows in self.table.groupby("parameter", sort=False):
            # Every line passes through the unchanged model.
            points = {0.0: 0.0} | dict(zip(rows["change"], rows["relative_change"], strict=True))
            percent = 100 * pd.Series(points).sort_index()
            style = {"marker": next(markers), "fillstyle": "none"}
            ax.plot(100 * percent.index, percent, label=literal(parameter), **style)
        ax.axhline(0, color=INK, linewidth=0.5)
        ax.set(xlabel="Change in the parameter (%)", ylabel=f"Change in {literal(self.name)} (%)")
