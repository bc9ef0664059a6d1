"""A report as one HTML page."""

from __future__ import annotations

import base64
import io
from collections.abc import Callable
from importlib import resources
from typing import Any

from sksrgm import __version__
from sksrgm._common import import_extra
from sksrgm._data import FailureData
from sksrgm.model_selection import Backtest
from sksrgm.models import AutoSRGM
from sksrgm.plotting import BacktestDisplay, ForecastDisplay, TrendDisplay, literal
from sksrgm.report._findings import Section, date_at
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
    findings: Section,
    **texts: Any,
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
        name=data.name or "Failure log",
        wording=Wording(findings),
        cautions=findings["cautions"],
        **texts,
        version=__version__,
        forecast=_picture(
            data,
            lambda ax: ForecastDisplay.from_estimator(model, data.t, data.y, ax=ax, **fan),
        ),
        trend=_picture(data, TrendDisplay(trend).plot),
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
