"""A report, and the forms in which it is written out."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from sksrgm._data import FailureData
from sksrgm._storage import Stored
from sksrgm.model_selection import Backtest
from sksrgm.models import AutoSRGM
from sksrgm.report._findings import Findings
from sksrgm.report._formats import SCHEMA_VERSION, as_csv, jsonable, paragraphs
from sksrgm.report._page import notebook_html, page_html
from sksrgm.report._records import findings_record, group_frame, restore_findings
from sksrgm.report._wording import (
    answers,
    cautions,
    extent,
    gate_reason,
    group_legend,
    group_table,
    name_of,
    overview,
)
from sksrgm.trend import Trend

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


@dataclass(frozen=True, eq=False, repr=False)
class Report(Stored):
    """What `make_report` found. In a notebook, it shows itself.

    Attributes
    ----------
    data : sksrgm.io.FailureData
        The log.
    model : AutoSRGM
        The forecaster behind the answers. It is not fitted to a log of under three periods.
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
    _findings: Findings  # type: ignore[misc]  # mypy takes _Deferred for a default.

    def __getstate__(self) -> dict[str, Any]:
        plain = {"comparison": self.comparison, "_findings": findings_record(self._findings)}
        return super().__getstate__() | plain

    def __setstate__(self, state: dict[str, Any]) -> None:
        record = state["_findings"]
        findings = {"_findings": restore_findings(record, state["data"], state["model"])}
        super().__setstate__(state | findings)
        if "groups" not in record:  # Stored by 0.1.0.
            vars(self)["comparison"] = self.comparison.assign(caution="")

    def __repr__(self) -> str:
        return f"<Report on {name_of(self._findings.data)}: {extent(self._findings.data)}>"

    def _repr_html_(self) -> str:
        return notebook_html(self.data, self.model, self._findings, self.to_text())

    @property
    def gate(self) -> dict[str, Any]:
        """Whether the gate passes today, as ``passed`` and ``reason``; empty without a target."""
        found = self._findings
        return {"passed": found.passed, "reason": gate_reason(found)} if found.targets else {}

    def to_dict(self) -> dict[str, Any]:
        """Return the findings as plain values, with None for any that is unbounded or unknown."""
        found = self._findings
        document = {
            "schema_version": SCHEMA_VERSION,
            "data": found.data,
            "cautions": cautions(found),
            "coverage": found.goals.coverage,
            "growth": found.growth,
            "forecast": found.forecast,
            "remaining": found.remaining,
            "targets": found.targets,
            "backlog": found.backlog,
            "backtest": found.backtest,
            "rows_compared": found.rows_compared,
            "by": found.by,
            "groups": found.groups,
            "gate": self.gate or None,
            "answers": [answer._asdict() for answer in answers(found)],
            "members": [] if found.is_trendless else self.model.members_,
            "models": self.comparison,
        }
        return jsonable(document)

    def to_text(self) -> str:
        """Return how the data was read, the answers, and a row for each group."""
        found = self._findings
        said = [(f"{question} {answer}", detail) for question, answer, detail in answers(found)]
        blocks = [paragraphs(*overview(found.data, cautions(found)), *said)]
        if found.groups:
            legend = paragraphs(f"By {found.by}. {group_legend(found)}")
            blocks += [legend, group_table(found).to_text()]
        return "\n\n".join([*blocks, _POINTER])

    def to_html(self) -> str:
        """Return one self-contained page, with pictures. It needs the ``report`` extra."""
        return page_html(
            self.data, self.model, self._findings, self.trend, self.backtest, self.comparison
        )


def for_shell(report: Report) -> Report:
    """Return the report with the command's flags in its sentences, for Python's arguments."""
    # Read from `vars`, the comparison stays deferred.
    findings = replace(report._findings, for_shell=True)
    return replace(report, comparison=vars(report)["comparison"], _findings=findings)


def groups_csv(report: Report) -> str:
    """Return a report's groups as CSV."""
    return as_csv(group_frame(report._findings.groups))
