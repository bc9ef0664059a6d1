"""What all Displays share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, Self

from sksrgm._common import import_extra

INK = "0.25"


class Display(ABC):
    """A picture that keeps its data, so it can be drawn again.

    Attributes
    ----------
    ax_ : matplotlib.axes.Axes
        The axes last drawn on.
    figure_ : matplotlib.figure.Figure
        Their figure.
    """

    def __repr__(self) -> str:
        # A notebook shows this beside the picture, where the data would fill pages.
        return f"<{type(self).__name__}>"

    def plot(self, ax: Any = None) -> Self:
        """Draw the picture.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw; by default in a new figure.

        Returns
        -------
        self
        """
        if ax is None:
            ax = import_extra("matplotlib.pyplot", "Plotting").subplots(layout="constrained")[1]
        self.ax_, self.figure_ = ax, ax.figure
        self._draw(ax)
        if ax.get_legend_handles_labels()[1]:
            ax.legend(frameon=False, fontsize="small")
        return self

    @abstractmethod
    def _draw(self, ax: Any) -> None:
        """Draw this display's data on `ax`."""


def literal(text: str) -> str:
    """Return `text` so that matplotlib neither typesets it as a formula nor hides it."""
    escaped = text.replace("$", r"\$")
    return f" {escaped}" if escaped.startswith("_") else escaped


def once(ax: Any, label: str) -> str | None:
    """Return `label`, unless the axes' legend has it already."""
    return None if label in ax.get_legend_handles_labels()[1] else label
