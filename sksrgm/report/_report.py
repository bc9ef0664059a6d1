"""Making a report, and writing it out."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from sksrgm._common import check_probability, check_range
from sksrgm._data import FailureData
from sksrgm.fitting import Sample
from sksrgm.model_selection import Backtest, TooShort, backtest, compare_models
from sksrgm.models import AutoSRGM, fit_copy
from sksrgm.report import _findings
from sksrgm.report._formats import SCHEMA_VERSION, as_csv, jsonable, paragraphs
from sksrgm.report._groups import about_groups, group_frame, group_legend, group_table
from sksrgm.report._page import render
from sksrgm.report._phrases import overview
from sksrgm.report._wording import Wording
from sksrgm.trend import Trend, laplace_factor

_POINTER = "The answers come from AutoSRGM. To rank single growth curves, run sksrgm compare."


class _Deferred:
    """A dataclass field that may be given a function, which is called on first use."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, instance: object, value: Any) -> None:
        vars(instance)[self._name] = value

    def __get__(self, instance: object, owner: type) -> Any:
        if instance is None:
            raise AttributeError(self._name)  # This tells the dataclass that there is no default.
        if callable(value := vars(instance)[self._name]):
            self.__set__(instance, value := value())
        return value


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
        The table of `compare_models`. It is computed on first use; the text does without it.
    """

    data: FailureData
    model: AutoSRGM
    trend: Trend
    backtest: Backtest | None
    comparison: _Deferred = _Deferred()
    _findings: dict[str, Any]  # type: ignore[misc]  # mypy takes _Deferred for a default.

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        found = self._findings
        if "groups" not in found:  # It was stored by 0.1.0.
            found |= {"data": found["data"] | {"open": None}, "by": None, "groups": []}
            for old in found["targets"]:
                goal = old["target"], old["mission"], found["coverage"]
                old |= _findings.about_target(self.data, self.model, *goal) | old
            vars(self)["comparison"] = self.comparison.assign(caution="")

    @property
    def gate(self) -> dict[str, Any]:
        """Whether every target is met, as ``passed`` and ``reason``; empty without a target."""
        return Wording(self._findings).gate()

    def to_dict(self) -> dict[str, Any]:
        """Return the findings as plain values, with None for any that is unbounded or unknown."""
        answers = [
            dict(zip(("question", "answer", "detail"), parts, strict=True))
            for parts in Wording(self._findings).answers()
        ]
        tables = {"members": self.model.members_, "models": self.comparison}
        extras = {"gate": self.gate or None, "answers": answers, **tables}
        return jsonable({"schema_version": SCHEMA_VERSION, **self._findings, **extras})

    def to_text(self) -> str:
        """Return how the data was read, the answers, and a row for each group."""
        found = self._findings
        answers = [(f"{q} {answer}", detail) for q, answer, detail in Wording(found).answers()]
        blocks = [paragraphs(*overview(found["data"], found["cautions"]), *answers)]
        if found["groups"]:
            legend = paragraphs(f"By {found['by']}. {group_legend(found)}")
            blocks += [legend, group_table(found).to_text()]
        return "\n\n".join([*blocks, _POINTER])

    def to_html(self) -> str:
        """Return one self-contained page, with pictures. It needs the ``report`` extra."""
        return render(
            self.data, self.model, self.trend, self.backtest, self.comparison, self._findings
        )


def groups_csv(report: Report) -> str:
    """Return a report's groups as CSV."""
    return as_csv(group_frame(report._findings["groups"]))


def make_report(
    data: FailureData,
    *,
    horizon: float | None = None,
    coverage: float = 0.9,
    target_intensity: float | None = None,
    target_reliability: float | None = None,
    mission: float | None = None,
    groups: Mapping[str, FailureData] | None = None,
    by: str = "group",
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
    groups : dict of FailureData, optional
        Parts of the log by name, as `sksrgm.io.read_groups` gives them. Each gets a row.
    by : str, default="group"
        What the groups are, such as ``"Component"``.
    n_jobs : int, optional
        joblib workers for the groups and the model table.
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
    _check_groups(groups or {}, data)
    _check_goals(horizon, coverage, target_intensity, target_reliability, mission)
    sample = Sample.of(data.t, data.y)
    cautions = _findings.cautions_about(data, sample)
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
    comparison = partial(
        compare_models, brief.t, brief.y, loss=brief.loss, n_jobs=n_jobs, progress=progress
    )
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
        "by": by if groups else None,
    }
    findings["groups"] = about_groups(groups, findings, n_jobs, progress) if groups else []
    return Report(data, model, trend, past, comparison, findings)


def _check_groups(groups: Mapping[str, FailureData], data: FailureData) -> None:
    if not isinstance(groups, Mapping) or not all(
        isinstance(group, FailureData) and group.t.max(initial=0) == data.t.max(initial=0)
        for group in groups.values()
    ):
        raise ValueError(
            "groups must be a dict of FailureData that end when the whole log does. "
            "sksrgm.io.read_groups gives one."
        )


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
