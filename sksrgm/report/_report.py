"""Making a report, and writing it out."""

from __future__ import annotations

import textwrap
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from sksrgm._common import check_probability, check_range
from sksrgm._data import FailureData
from sksrgm.fitting import Sample
from sksrgm.model_selection import Backtest, TooShort, backtest, compare_models
from sksrgm.models import AutoSRGM, fit_copy
from sksrgm.report import _findings
from sksrgm.report._formats import MODEL_LEGEND, SCHEMA_VERSION, as_text, jsonable, model_table
from sksrgm.report._page import render
from sksrgm.report._wording import Wording
from sksrgm.trend import Trend, laplace_factor


def wrapped(text: str, indent: str = "") -> str:
    """Return a paragraph that fits a terminal."""
    wrapper = textwrap.TextWrapper(88, indent, indent, break_on_hyphens=False)
    return wrapper.fill(text)


@dataclass(frozen=True, eq=False)
class Report:
    """What `make_report` found.

    Attributes
    ----------
    data : sksrgm.io.FailureData
        The log.
    model : AutoSRGM
        The fitted forecaster behind the answers.
    trend : sksrgm.trend.Trend
        The Laplace test.
    backtest : sksrgm.model_selection.Backtest or None
        None if the log is too short.
    comparison : pandas.DataFrame
        The table of `compare_models`.
    """

    data: FailureData
    model: AutoSRGM
    trend: Trend
    backtest: Backtest | None
    comparison: pd.DataFrame
    _findings: dict[str, Any]

    def to_dict(self) -> dict[str, Any]:
        """Return the findings as plain values, with None for any that is unbounded or unknown."""
        answers = [
            dict(zip(("question", "answer", "detail"), parts, strict=True))
            for parts in Wording(self._findings).answers()
        ]
        extras = {"answers": answers, "members": self.model.members_, "models": self.comparison}
        return jsonable({"schema_version": SCHEMA_VERSION, **self._findings, **extras})

    def to_text(self) -> str:
        """Return the answers, how the data was read, and the model table."""
        wording = Wording(self._findings)
        blocks = [f"{self.data.name or 'Failure log'}: {wording.overview()}"]
        blocks += [wrapped(f"Caution: {caution}") for caution in self._findings["cautions"]]
        for question, answer, detail in wording.answers():
            blocks.append(f"{wrapped(f'{question} {answer}')}\n{wrapped(detail, '  ')}")
        blocks += [wrapped(self._about_data()), wrapped(self._about_models())]
        return "\n\n".join([*filter(None, blocks), as_text(model_table(self.comparison))])

    def to_html(self) -> str:
        """Return one self-contained page, with pictures. It needs the ``report`` extra."""
        return render(
            self.data,
            self.model,
            self.trend,
            self.backtest,
            self._findings,
            about_data=self._about_data(),
            about_models=self._about_models(),
            models=model_table(self.comparison),
        )

    def _about_data(self) -> str:
        description = self.data.description
        for caution in self._findings["cautions"]:
            description = description.replace(caution, "")
        return description.strip()

    def _about_models(self) -> str:
        rows = self._findings["rows_compared"]
        merged = f" The log was merged into {rows} intervals for this table."
        return (
            "The answers come from AutoSRGM, which weighs growth curves and the recent rate. For "
            f"comparison, here is each curve on its own, fitted by likelihood. {MODEL_LEGEND}"
            f"{merged if rows < len(self.data.t) else ''}"
        )


def make_report(
    data: FailureData,
    *,
    horizon: float | None = None,
    coverage: float = 0.9,
    target_intensity: float | None = None,
    target_reliability: float | None = None,
    mission: float | None = None,
    n_jobs: int | None = None,
    progress: bool | None = False,
) -> Report:
    """Answer a test lead's questions about a failure log.

    Parameters
    ----------
    data : sksrgm.io.FailureData
        From `read_failures`, or a data set.
    horizon : float, optional
        How far to forecast, in the log's unit; by default about a fifth of its length.
    coverage : float, default=0.9
        Level of all intervals.
    target_intensity : float, optional
        A goal in failures per unit of time.
    target_reliability, mission : float, optional
        A goal as the chance of no failure in a mission of this length.
    n_jobs : int, optional
        joblib workers for the model table.
    progress : bool or None, default=False
        Show a progress bar; None shows it on a terminal.

    Returns
    -------
    Report

    Examples
    --------
    >>> from sksrgm.datasets import load_dataset
    >>> make_report(load_dataset("tomcat5_catalina")).to_dict()["growth"]["verdict"]
    'growth'
    """
    if not isinstance(data, FailureData):
        raise ValueError("data must be a FailureData: read_failures(path), or FailureData(t, y).")
    _check_goals(horizon, coverage, target_intensity, target_reliability, mission)
    sample = Sample.of(data.t, data.y)
    cautions = [*data.cautions, *sample.check(2, strict=True)]
    data = replace(data, t=sample.t, y=sample.y)
    horizon = horizon or _findings.default_horizon(data)
    model = fit_copy(AutoSRGM(loss=data.loss), data.t, data.y)
    trend = laplace_factor(data.t, data.y, data.kind)
    one_row = 1 / len(sample.stops) if data.kind == "counts" else 0
    share = min(max(horizon / sample.end, one_row), 1)
    try:
        past = backtest(model, data.t, data.y, horizons=[share], coverage=coverage)
    except TooShort:
        past = None
    brief = _findings.coarsened(data)
    comparison = compare_models(brief.t, brief.y, loss=brief.loss, n_jobs=n_jobs, progress=progress)
    goals = [(target_intensity, None), (target_reliability, mission)]
    findings = {
        "data": _findings.about_data(data),
        "cautions": cautions,
        "coverage": coverage,
        "growth": _findings.about_growth(data, model, trend),
        "forecast": _findings.about_forecast(data, model, horizon, coverage),
        "remaining": _findings.about_remaining(model, coverage),
        "targets": [
            _findings.about_target(data, model, target, length, coverage)
            for target, length in goals
            if target is not None
        ],
        "backtest": _findings.about_backtest(past),
        "rows_compared": len(brief.t),
    }
    return Report(data, model, trend, past, comparison, findings)


def _check_goals(
    horizon: float | None,
    coverage: float,
    intensity: float | None,
    reliability: float | None,
    mission: float | None,
) -> None:
    check_probability("coverage", coverage)
    if reliability is not None:
        check_probability("The target reliability", reliability)
    if (reliability is None) != (mission is None):
        raise ValueError(
            "A reliability target needs a chance and a length of time, as in "
            "target_reliability=0.9 with mission=7."
        )
    for name, value in (
        ("horizon", horizon),
        ("target intensity", intensity),
        ("mission", mission),
    ):
        if value is not None:
            check_range(f"The {name}", value, 0, 1e30)
            if value == 0:
                raise ValueError(f"The {name} must be more than 0.")
