"""A report as one HTML page."""

from __future__ import annotations

import base64
import io
from collections.abc import Callable
from importlib import resources
from typing import Any

import pandas as pd

from sksrgm import __version__
from sksrgm._common import import_extra
from sksrgm._data import FailureData
from sksrgm.model_selection import Backtest
from sksrgm.models import AutoSRGM
from sksrgm.plotting import BacktestDisplay, ForecastDisplay, TrendDisplay, literal
from sksrgm.report._findings import Section, date_at
from sksrgm.report._formats import MODEL_LEGEND, model_table
from sksrgm.report._phrases import extent, name_of, provenance
from sksrgm.report._wording import Wording
from sksrgm.trend import Trend

_STYLE = {
    "font.size": 11,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "svg.hashsalt": "sksrgm",
    "text.usetex": False,
}


def render(
    data: FailureData,
    model: AutoSRGM,
    trend: Trend,
    past: Backtest | None,
    comparison: pd.DataFrame,
    findings: Section,
) -> str:
    """Return the page. The template escapes every value, and pictures cannot run scripts."""
    jinja2 = import_extra("jinja2", "An HTML report")
    fan = {
        "horizon": max(findings["forecast"]["horizon"], data.t[-1] / 3),
        "coverages": sorted({0.5, findings["coverage"]}),
    }
    source = resources.files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    template = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    return template.from_string(source).render(
        name=name_of(findings["data"]),
        extent=extent(findings["data"]),
        about_data=provenance(findings["data"], findings["cautions"]),
        wording=Wording(findings),
        cautions=findings["cautions"],
        about_models=_about_models(findings),
        models=model_table(comparison),
        version=__version__,
        forecast=_picture(
            data,
            lambda ax: ForecastDisplay.from_estimator(model, data.t, data.y, ax=ax, **fan),
        ),
        trend=_picture(data, TrendDisplay(trend).plot),
        backtest=past and _picture(data, BacktestDisplay(past).plot),
    )


def _about_models(findings: Section) -> str:
    rows = findings["rows_compared"]
    merged = f" The log was merged into {rows} intervals for this table."
    return (
        "The answers come from AutoSRGM, which weighs growth curves and the recent rate. For "
        f"comparison, here is each curve on its own, fitted by likelihood. {MODEL_LEGEND}"
        f"{merged if rows < findings['data']['rows'] else ''}"
    )


def _picture(data: FailureData, draw: Callable[[Any], object]) -> str:
    matplotlib = import_extra("matplotlib", "An HTML report")
    from matplotlib.figure import Figure

    image = io.BytesIO()
    with matplotlib.rc_context(_STYLE):
        figure = Figure(figsize=(5.4, 3.3), layout="constrained")
        ax = figure.subplots()
        draw(ax)
        ax.locator_params(axis="x", nbins=4)
        if date_at(data, 0):
            ax.xaxis.set_major_formatter(lambda t, _: date_at(data, t) or "")
            ax.set_xlabel(ax.get_xlabel().replace("Time", "Date"))
        elif data.unit:
            ax.set_xlabel(literal(f"{ax.get_xlabel()} in {data.unit}s"))
        figure.savefig(image, format="svg", metadata={"Date": None})
    return f"data:image/svg+xml;base64,{base64.b64encode(image.getvalue()).decode()}"
