"""The page's pictures, as SVG images that cannot run scripts."""

from __future__ import annotations

import base64
import datetime
import io
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from sksrgm._common import Array, import_extra
from sksrgm._data import SECONDS, FailureData
from sksrgm.fitting import Sample
from sksrgm.models import AutoSRGM
from sksrgm.models.auto import forecast_periods
from sksrgm.plotting import INK, literal
from sksrgm.report._findings import date_at, usual_period

_STYLE = {
    "font.size": 11,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.fontsize": "small",
    "svg.hashsalt": "sksrgm",
    "text.usetex": False,
}
_MOST_BARS = 64
_ROUND = np.outer(10.0 ** np.arange(12), [1, 2, 5]).ravel()
_WHOLE_WEEKS = np.append([1, 7, 14, 28, 91], 364 * _ROUND)
_ABOVE = {"loc": "lower left", "bbox_to_anchor": (0, 1), "ncols": 3, "borderaxespad": 0.2}


def picture(data: FailureData, draw: Callable[[Any], object]) -> str:
    """Return what `draw` puts on axes whose x is the log's time, as an image's address."""
    matplotlib = import_extra("matplotlib", "An HTML report")
    from matplotlib.figure import Figure

    image = io.BytesIO()
    with matplotlib.rc_context(_STYLE):
        figure = Figure(figsize=(5.4, 3.3), layout="constrained")
        ax = figure.subplots()
        draw(ax)
        if date_at(data, ax.get_xlim()[1]):
            _mark_dates(ax, data)
        else:
            ax.locator_params(axis="x", nbins=4)
            if data.unit:
                ax.set_xlabel(literal(f"{ax.get_xlabel()} in {data.unit}s"))
        figure.savefig(image, format="svg", metadata={"Date": None})
    return f"data:image/svg+xml;base64,{base64.b64encode(image.getvalue()).decode()}"


def _mark_dates(ax: Any, data: FailureData) -> None:
    from matplotlib import dates

    assert data.origin is not None and data.unit is not None
    origin, days = dates.date2num(data.origin.date()), SECONDS[data.unit] / 86_400
    first, last = origin + days * np.array(ax.get_xlim())
    locator = dates.AutoDateLocator(datetime.UTC, minticks=3, maxticks=7)
    ticks = locator.tick_values(*dates.num2date([first, last], datetime.UTC))
    ticks = ticks[(first <= ticks) & (ticks <= last)]
    formats = ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%H:%M:%S"]
    firsts = ["", "%b\n%Y", "%d %b", "%d %b", "%H:%M", "%H:%M"]
    formatter = dates.ConciseDateFormatter(locator, datetime.UTC, formats, zero_formats=firsts)
    labels = formatter.format_ticks(ticks)
    if labels and not any(re.search(r"\d{4}", label) for label in labels):
        labels[0] += f"\n{dates.num2date(ticks[0], datetime.UTC).year}"
    ax.set_xticks((ticks - origin) / days, labels)
    ax.set_xlabel("" if (label := ax.get_xlabel()) == "Time" else label.replace("Time", "Date"))


def bar_period(data: FailureData) -> float:
    """Return a round length of time for a bar, which for a daily log is a day or whole weeks."""
    if data.kind == "counts":
        row = usual_period(data)
        periods = row * (_WHOLE_WEEKS if (row, data.unit) == (1, "day") else _ROUND)
    else:
        periods = 10 ** np.floor(np.log10(data.t[-1] / _MOST_BARS)) * _ROUND
    return float(f"{periods[periods.searchsorted(data.t[-1] / _MOST_BARS)]:.3g}")


def bars(data: FailureData, period: float) -> tuple[Array, Array]:
    """Return the bars' edges, and their failures per `period`.

    They are counted back from the end, so that the last is whole and a surge in it shows in full.
    """
    end = data.t[-1]
    cuts = np.append(0, end - period * np.arange(max(int(end / period + 1e-9), 1))[::-1])
    bins = Sample.of(data.t, data.y).intervals.merged(cuts, exact=data.kind == "times")
    return bins.edges, bins.counts * period / np.diff(bins.edges)


def draw_periods(
    ax: Any, data: FailureData, model: AutoSRGM, period: float, horizon: float, coverage: float
) -> None:
    """Draw the failures of each period, and the forecast for each coming one."""
    edges, heights = bars(data, period)
    widths = np.diff(edges)
    found = ax.bar(edges[:-1] + widths / 2, heights, 0.85 * widths, color="0.45", label="Found")
    ahead = edges[-1] + period * np.arange(min(np.ceil(horizon / period), _MOST_BARS) + 1)
    lower, _, upper = forecast_periods(model, ahead, coverage).T
    # Where failures are rare, each period's median is 0 though several are due in all.
    due = np.diff(model.predict(ahead))
    ax.stairs(due, ahead, baseline=None, color="C0", lw=2, label="Forecast", clip_on=False)
    band = {"fill": True, "color": "C0", "alpha": 0.25, "linewidth": 0}
    ax.stairs(upper, ahead, baseline=lower, label=f"{100 * coverage:.4g}% interval", **band)
    ax.set(xlabel="Time", ylabel="Failures", xlim=(0, ahead[-1]), ylim=(0, None))
    ax.locator_params(axis="y", integer=True, nbins=6)
    ax.legend(handles=[found, *ax.patches[-2:]], **_ABOVE)


def closed_later(data: FailureData) -> int:
    """Return how many bugs the backlog's picture ends with that are no longer open."""
    if data.resolved is None or data.still_open is None:
        return 0
    return round(data.y[-1] - data.resolved.max()) - data.still_open


def draw_backlog(ax: Any, data: FailureData) -> None:
    """Draw the bugs found against those resolved."""
    assert data.resolved is not None
    t, found, resolved = (np.sort(np.append(0, x)) for x in (data.t, data.y, data.resolved))
    ax.plot(t, found, color=INK, label="Found")
    ax.plot(t, resolved, color="C0", linestyle="--", label="Resolved")
    ax.fill_between(t, resolved, found, color="C1", alpha=0.25, linewidth=0, label="Open")
    ax.set(xlabel="Time", ylabel="Bugs so far", xlim=(0, t[-1]), ylim=(0, None))
    ax.locator_params(axis="y", integer=True, nbins=6)
    ax.legend(**_ABOVE)
