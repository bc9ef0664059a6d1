"""A report as HTML: one page, or the output of a notebook's cell."""

from __future__ import annotations

import html
import re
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
from sksrgm.report._findings import Findings
from sksrgm.report._pictures import bar_period, draw_backlog, draw_periods, mark_goals, picture
from sksrgm.report._tables import MODEL_LEGEND, model_notes, model_table
from sksrgm.report._wording import (
    answers,
    captions,
    cautions,
    extent,
    gate_reason,
    group_legend,
    group_table,
    name_of,
    provenance,
)
from sksrgm.trend import Trend

Drawings = dict[str, Callable[[Any], object]]

_PURPOSE = "An HTML report"


def page_html(
    data: FailureData,
    model: AutoSRGM,
    found: Findings,
    trend: Trend,
    past: Backtest | None,
    comparison: pd.DataFrame,
) -> str:
    """Return the whole page."""
    check_page_extra()
    drawings = _main_drawings(data, model, found)
    if found.data.failures and not found.is_trendless:
        drawings["trend"] = TrendDisplay(trend).plot
    if past:
        drawings["backtest"] = BacktestDisplay(past).plot
    title = f"Reliability report: {name_of(found.data)}"
    values = _values(data, found, drawings, comparison)
    return render("page.html", title=title, body="report.html", **values)


def notebook_html(data: FailureData, model: AutoSRGM, found: Findings, text: str) -> str:
    """Return the answers with the main pictures; without the extra, the report's `text`."""
    try:
        check_page_extra()
    except ImportError as error:
        return f"<pre>{html.escape(text)}</pre><p><small>{html.escape(str(error))}</small></p>"
    drawings = _main_drawings(data, model, found)
    return render("report.html", **_values(data, found, drawings, pd.DataFrame()))


def check_page_extra() -> None:
    """Raise an ImportError, which names all that is missing, unless a page can be made."""
    for module in ("jinja2", "matplotlib"):
        import_extra(module, _PURPOSE)


def _main_drawings(data: FailureData, model: AutoSRGM, found: Findings) -> Drawings:
    if found.is_trendless:
        return {}
    goals, period = found.goals, bar_period(data)
    ahead = max(goals.horizon, period)

    def periods(ax: Any) -> None:
        draw_periods(ax, data, model, period, ahead, goals.coverage)
        rates = [target.target for target in found.targets if target.kind == "intensity"]
        mark_goals(ax, found, rates[0] * period if rates else None)

    def backlog(ax: Any) -> None:
        draw_backlog(ax, data, model, ahead, goals.coverage)
        mark_goals(ax, found, goals.max_open)

    def total(ax: Any) -> None:
        fan = {"horizon": max(ahead, data.t[-1] / 3), "coverages": sorted({0.5, goals.coverage})}
        ForecastDisplay.from_estimator(model, data.t, data.y, ax=ax, **fan)
        mark_goals(ax, found, None)

    if found.backlog is None:
        return {"periods": periods, "total": total}
    return {"periods": periods, "backlog": backlog}


def render(template: str, **values: Any) -> str:
    """Fill in a template, which escapes every value."""
    import jinja2

    def source(name: str) -> str:
        return resources.files(__package__).joinpath("templates", name).read_text(encoding="utf-8")

    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(source), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.filters["whole_dates"] = _whole_dates
    return environment.get_template(template).render(**values, version=__version__)


def _values(
    data: FailureData, found: Findings, drawings: Drawings, comparison: pd.DataFrame
) -> dict[str, Any]:
    has_models = not comparison.empty
    return {
        "name": name_of(found.data),
        "extent": extent(found.data),
        "provenance": provenance(found.data, found.cautions),
        "findings": found,
        "cautions": cautions(found),
        "gate_reason": gate_reason(found) if found.targets else "",
        "answers": answers(found),
        "captions": captions(found, bar_period(data)),
        "pictures": {name: picture(data, draw) for name, draw in drawings.items()},
        "groups": group_table(found),
        "group_legend": group_legend(found),
        "models": model_table(comparison) if has_models else None,
        "model_notes": model_notes(comparison) if has_models else [],
        "model_legend": MODEL_LEGEND,
    }


def _whole_dates(text: str) -> Any:
    """Return escaped text in which no date breaks at its hyphens."""
    from markupsafe import Markup, escape

    return Markup(re.sub(r"\b\d{4}-\d\d-\d\d\b", r"<time>\g<0></time>", str(escape(text))))
