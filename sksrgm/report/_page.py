"""A report as one HTML page."""

from __future__ import annotations

from collections.abc import Callable
from importlib import resources
from typing import Any

import pandas as pd

from sksrgm import __version__
from sksrgm._common import import_extra
from sksrgm._data import FailureData
from sksrgm.model_selection import Backtest
from sksrgm.models import AutoSRGM
from sksrgm.plotting import BacktestDisplay, ForecastDisplay, TrendDisplay
from sksrgm.report._findings import Section
from sksrgm.report._groups import group_legend, group_table
from sksrgm.report._phrases import extent, name_of, provenance, span
from sksrgm.report._pictures import bar_period, closed_later, draw_backlog, draw_periods, picture
from sksrgm.report._tables import MODEL_LEGEND, model_notes, model_table
from sksrgm.report._wording import Wording
from sksrgm.trend import Trend

_IN_WEEKS = {"7 days": "week", "14 days": "2 weeks", "28 days": "4 weeks", "91 days": "13 weeks"}


def render(
    data: FailureData,
    model: AutoSRGM,
    trend: Trend,
    past: Backtest | None,
    comparison: pd.DataFrame,
    findings: Section,
) -> str:
    """Return the page. The template escapes every value."""
    jinja2 = import_extra("jinja2", "An HTML report")
    about, coverage, period = findings["data"], findings["coverage"], bar_period(data)
    horizon, per = findings["forecast"]["horizon"], span(period, about).removeprefix("1 ")
    fan = {"horizon": max(horizon, data.t[-1] / 3), "coverages": sorted({0.5, coverage})}
    drawings: dict[str, Callable[[Any], object]] = {
        "periods": lambda ax: draw_periods(ax, data, model, period, horizon, coverage),
        "trend": TrendDisplay(trend).plot,
    }
    if data.resolved is None:
        drawings["total"] = lambda ax: ForecastDisplay.from_estimator(
            model, data.t, data.y, ax=ax, **fan
        )
    else:
        drawings["backlog"] = lambda ax: draw_backlog(ax, data)
    if past:
        drawings["backtest"] = BacktestDisplay(past).plot
    source = resources.files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    template = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    return template.from_string(source).render(
        name=name_of(about),
        extent=extent(about),
        provenance=provenance(about, findings["cautions"]),
        findings=findings,
        wording=Wording(findings),
        period=_IN_WEEKS.get(per, per),
        closed_later=closed_later(data),
        pictures={name: picture(data, draw) for name, draw in drawings.items()},
        groups=group_table(findings),
        group_legend=group_legend(findings),
        models=model_table(comparison),
        model_notes=model_notes(comparison),
        model_legend=MODEL_LEGEND,
        version=__version__,
    )
