"""A report as one HTML page."""

from __future__ import annotations

import base64
import io
from collections.abc import Callable
from importlib import resources
from typing import TYPE_CHECKING, Any

from sksrgm import __version__
from sksrgm._common import import_extra
from sksrgm.io import FailureData
from sksrgm.plotting import BacktestDisplay, ForecastDisplay, TrendDisplay
from sksrgm.plotting._base import literal
from sksrgm.report._findings import date_at
from sksrgm.report._formats import model_table
from sksrgm.report._wording import Wording

if TYPE_CHECKING:
    from sksrgm.report._report import Report

_STYLE = {
    "font.size": 11,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "svg.hashsalt": "sksrgm",
    "text.usetex": False,
}


def render(report: Report) -> str:
    """Return the page. The template escapes every value, and pictures cannot run scripts."""
    jinja2 = import_extra("jinja2", "An HTML report")
    data, findings, past = report.data, report._findings, report.backtest
    fan = {
        "horizon": max(findings["forecast"]["horizon"], data.t[-1] / 3),
        "coverages": sorted({0.5, findings["coverage"]}),
    }
    source = resources.files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    template = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    return template.from_string(source).render(
        name=data.name or "Failure log",
        wording=Wording(findings),
        cautions=findings["cautions"],
        about_data=report._about_data(),
        about_models=report._about_models(),
        models=model_table(report.comparison),
        version=__version__,
        forecast=_picture(
            data,
            lambda ax: ForecastDisplay.from_estimator(report.model, data.t, data.y, ax=ax, **fan),
        ),
        trend=_picture(data, TrendDisplay(report.trend).plot),
        backtest=past and _picture(data, BacktestDisplay(past).plot),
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
