"""The numbers behind the page's pictures of open bugs. They are plain data, to be stored."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypedDict

import numpy as np

from sksrgm._common import Array
from sksrgm.report._check._history import History
from sksrgm.report._check._selections import Selection
from sksrgm.report._check._ship_day import CriteriaFutures, quantiles

_DAYS_SHOWN = 91
_LEAST_DAYS_AHEAD = 14
_FORECAST_POINTS = 15
_MOST_CHARTS = 4


class OpenBugsChart(TypedDict):
    """A criterion's open bugs by day, with 0 for the day of the check.

    `forecast` has a row for the lower end, the median and the upper end on the `days_ahead`.
    """

    name: str
    limit: float
    past: Array
    days_ahead: Array
    forecast: Array | None
    ship: int | None


def open_bugs_charts(
    history: History, selections: Sequence[Selection], futures: CriteriaFutures | None
) -> list[OpenBugsChart]:
    """Return a chart for each of the first criteria on open bugs, if closings have dates."""
    chosen = [k for k, one in enumerate(selections) if one.criterion.kind == "open"][:_MOST_CHARTS]
    if not (chosen and history.dates_closings):
        return []
    last = max(futures.days_left, _LEAST_DAYS_AHEAD) if futures else 0
    ahead = np.unique(np.linspace(0, last, _FORECAST_POINTS).round()).astype(int)
    values = futures.values(ahead) if futures else [None] * len(selections)
    charts = []
    for k in chosen:
        criterion, bugs = selections[k].criterion, selections[k].possible
        # As in the forecast, a bug that may be open counts as open.
        found = np.sort(history.found[bugs])
        closed = np.fmax(history.closed, history.found)[bugs & ~history.may_be_open]
        days = np.arange(-_DAYS_SHOWN, 1)
        past = found.searchsorted(days, "right") - np.sort(closed).searchsorted(days, "right")
        simulated = values[k]
        charts.append(
            OpenBugsChart(
                name=criterion.name,
                limit=criterion.limit,
                past=past,
                days_ahead=ahead,
                forecast=None if simulated is None else quantiles(simulated),
                ship=futures.days_left if futures else None,
            )
        )
    return charts
