"""A product's releases, lined up on their ship days."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from sksrgm._common import check_range
from sksrgm._data import SECONDS
from sksrgm.models.releases import MultiRelease, Release, releases_of
from sksrgm.plotting._base import INK, Display, literal

# The newest of the earlier releases get a colour and a name; any older ones are grey.
_COLOURS = ("C1", "C2", "C4", "C5", "C6")
_WEEKS_SHOWN = 13


@dataclass(eq=False, repr=False)
class ReleasesDisplay(Display):
    """Each release's failures by the time from its shipping, and the forecast for the current one.

    Parameters
    ----------
    current : pandas.Series
        The current release's cumulative failures, by the time from shipping.
    earlier : list of pandas.Series
        The same for the earlier releases, oldest first. Their names label them.
    forecast : pandas.DataFrame
        The current release's cumulative failures to come, by the time from shipping: columns
        ``lower``, ``median`` and ``upper``.
    coverage : float, default=0.9
        The level of that interval.
    time_label : str, default="Time from shipping"
        The title of the horizontal axis.
    """

    current: pd.Series
    earlier: Sequence[pd.Series]
    forecast: pd.DataFrame
    coverage: float = 0.9
    time_label: str = "Time from shipping"

    @classmethod
    def from_estimator(
        cls,
        estimator: MultiRelease,
        *,
        before: float | None = None,
        after: float | None = None,
        coverage: float = 0.9,
        ax: Any = None,
    ) -> Self:
        """Draw a fitted `MultiRelease`, from a time `before` shipping to a time `after` it.

        Both are in the logs' unit, and failures are counted from the left edge. By default the
        picture reaches 13 weeks beyond both shipping and today, on either side. Where the logs'
        unit is not one of the calendar's, half of the current log's length stands in for that.
        """
        if not isinstance(estimator, MultiRelease):
            raise ValueError(f"ReleasesDisplay needs a fitted MultiRelease; got {estimator!r}.")
        current, earlier = releases_of(estimator)
        unit = next((release.unit for release in earlier if release.unit), None)
        if unit in SECONDS:
            week, time_label = SECONDS["week"] / SECONDS[unit], "Weeks from shipping"
            margin = _WEEKS_SHOWN * week
        else:
            week, time_label = 1, "Time from shipping"
            margin = (max(current.end, 0) - current.start) / 2
        before = margin + max(-current.end, 0) if before is None else before
        after = margin + max(current.end, 0) if after is None else after
        check_range("before", before, low=max(-current.end, 0))
        check_range("after", after, low=max(current.end, 0))

        def totals(release: Release, name: str) -> pd.Series:
            stages = np.unique(np.clip(release.stages, -before, after))
            failures = release.total_at(stages) - release.total_at(-before)
            return pd.Series(failures, index=stages / week, name=release.name or name)

        so_far = totals(current, "This release")
        stages = np.linspace(current.end, after, 41)
        ahead = estimator.forecast(stages - current.start, coverage)[["lower", "median", "upper"]]
        forecast = (ahead + so_far.iloc[-1]).set_axis(stages / week)
        numbers = np.flatnonzero(estimator.usable_) + 1
        lines = [totals(one, f"Release {n}") for one, n in zip(earlier, numbers, strict=True)]
        return cls(so_far, lines, forecast, coverage, time_label).plot(ax)

    def _draw(self, ax: Any) -> None:
        ax.axvline(0, color="0.6", linewidth=0.8, linestyle=":")
        ax.plot(self.current, color=INK, linewidth=2.2, zorder=4, label=self.current.name)
        ahead = self.forecast
        ax.plot(ahead["median"], "--", color="C0", linewidth=2.2, zorder=4, label="Forecast")
        style = {"color": "C0", "alpha": 0.16, "linewidth": 0}
        label = f"{self.coverage:.0%} interval"
        ax.fill_between(ahead.index, ahead["lower"], ahead["upper"], label=label, **style)
        newest_first = list(self.earlier)[::-1]
        for line, colour in zip(newest_first, _COLOURS, strict=False):
            ax.plot(line, color=colour, linewidth=1.1, zorder=3, label=literal(str(line.name)))
        # One large release of long ago must not flatten all that matters today.
        ax.set_ylim(0, ax.get_ylim()[1])
        for rank, line in enumerate(newest_first[len(_COLOURS) :]):
            ax.plot(line, color="0.8", linewidth=0.8, label=None if rank else "Older releases")
        ax.set(xlabel=self.time_label, ylabel="Cumulative failures")
