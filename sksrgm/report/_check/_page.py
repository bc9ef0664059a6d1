"""A check as one HTML page with pictures."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from sksrgm._data import FailureData
from sksrgm._printable import printable
from sksrgm.models import MultiRelease
from sksrgm.plotting import INK, ReleasesDisplay
from sksrgm.report._check._charts import OpenBugsChart
from sksrgm.report._check._document import Document
from sksrgm.report._page import check_page_extra, render
from sksrgm.report._pictures import picture
from sksrgm.report._verdicts import Verdict

_NO_CALENDAR = FailureData(np.ones(1), np.zeros(1))


def as_page(
    document: Document,
    verdicts: Sequence[Verdict],
    charts: Sequence[OpenBugsChart],
    model: MultiRelease | None,
    end: str,
) -> str:
    """Return the page. `model` is the forecaster of new bugs, and `end` the day of the check."""
    check_page_extra()
    pictures = []
    for chart in charts:
        # On this clock, the time t is the start of the day that is t days after the first.
        first = pd.Timestamp(end) - pd.Timedelta(days=len(chart["past"]) - 1)
        clock = FailureData(np.ones(1), np.zeros(1), unit="day", origin=first)
        image = picture(clock, partial(_draw_open_bugs, chart=chart))
        pictures.append({"title": f"Open bugs: {chart['name']}", "image": image})
    if model is not None:
        with warnings.catch_warnings():
            # A font that lacks a letter of a release's name is no reason to warn.
            warnings.filterwarnings("ignore", "Glyph")
            image = picture(_NO_CALENDAR, lambda ax: ReleasesDisplay.from_estimator(model, ax=ax))
        pictures.append({"title": "New bugs, by weeks from shipping", "image": image})
    values = {"check": document, "verdicts": verdicts, "pictures": pictures}
    return printable(render("page.html", title=document["title"], body="check.html", **values))


def _draw_open_bugs(ax: Any, chart: OpenBugsChart) -> None:
    today = len(chart["past"]) - 1
    ax.plot(np.arange(today + 1), chart["past"], color=INK, label="Open")
    if chart["forecast"] is not None:
        days, (lower, median, upper) = today + chart["days_ahead"], chart["forecast"]
        ax.plot(days, median, color="C0", lw=2, label="Forecast")
        ax.fill_between(days, lower, upper, color="C0", alpha=0.25, lw=0, label="90% interval")
    ax.axhline(chart["limit"], color="C3", linestyle="--", lw=1.2, label="Limit", clip_on=False)
    if chart["ship"] is not None:
        ax.axvline(today + chart["ship"], color=INK, linestyle=":", lw=1.2, label="Ship day")
    ax.set(xlabel="Time", ylabel="Bugs", xlim=(0, None), ylim=(0, max(ax.get_ylim()[1], 1)))
    ax.locator_params(axis="y", integer=True, nbins=6)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0.2)
