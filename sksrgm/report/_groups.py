"""The parts of a log, such as its components: a row of findings for each."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd
from joblib import delayed

from sksrgm._data import FailureData
from sksrgm.fitting import Sample
from sksrgm.model_selection import run_all
from sksrgm.models import AutoSRGM, fit_copy
from sksrgm.report._findings import Section, about_forecast, about_growth, about_target, open_bugs
from sksrgm.report._phrases import percent, rough_span
from sksrgm.report._tables import Table
from sksrgm.report._wording import Wording, holds_for_now
from sksrgm.trend import laplace_factor

_FEWEST_FAILURES = 10
_FEWEST_ROWS = 7
_TRENDS = {"growth": "improving", "decay": "worsening", "unclear": "unclear"}


def about_groups(
    groups: Mapping[str, FailureData], whole: Section, n_jobs: int | None, progress: bool | None
) -> list[Section]:
    """Ask each group what the findings of the `whole` log answer, and put the worst first."""
    asked = {key: whole[key] for key in ("coverage", "forecast", "targets")}
    tasks = [delayed(_about_group)(str(name), data, asked) for name, data in groups.items()]
    return sorted(run_all(tasks, n_jobs, progress, "group"), key=_concern, reverse=True)


def _about_group(name: str, data: FailureData, whole: Section) -> Section:
    found = {"name": name, "failures": round(data.y[-1]), "open": open_bugs(data)}
    if found["failures"] < _FEWEST_FAILURES:
        reason = f"too few failures to forecast (under {_FEWEST_FAILURES})"
        return found | {"reason": reason, "growth": None, "forecast": None, "targets": []}
    own, coverage = _since_first_failure(data), whole["coverage"]
    model = fit_copy(AutoSRGM(loss=own.loss), own.t, own.y)
    forecast = about_forecast(own, model, whole["forecast"]["horizon"], coverage)
    return found | {
        "reason": None,
        "growth": about_growth(own, model, laplace_factor(own.t, own.y, own.kind)),
        "forecast": forecast | {key: whole["forecast"][key] for key in ("time", "date")},
        "targets": [
            about_target(data, model, goal["target"], goal["mission"], coverage)
            for goal in whole["targets"]
        ],
    }


def _since_first_failure(data: FailureData) -> FailureData:
    """Drop the periods before a group existed: against them, any later version looks worse."""
    sample = Sample.of(data.t, data.y)
    quiet = max(min(int((sample.y > 0).argmax()), len(sample.t) - _FEWEST_ROWS), 0)
    start = sample.t[quiet - 1] if quiet else 0
    return FailureData(sample.t[quiet:] - start, sample.y[quiet:], data.kind)


def _concern(group: Section) -> tuple[float, ...]:
    forecast = group["forecast"] or {"median": -1, "expected": -1}
    misses = any(target["status"] != "met" for target in group["targets"])
    return misses, forecast["median"], forecast["expected"], group["failures"]


def group_legend(findings: Section) -> str:
    """Return how to read `group_table`."""
    asked = "forecast and held to the targets" if findings["targets"] else "forecast"
    return (
        f"Worst first. Each group is {asked} on its own, so the forecasts need not add up to the "
        f"whole. In brackets is the {Wording(findings).level}."
    )


def group_table(findings: Section) -> Table:
    """Return the groups for a reader."""
    wording, data = Wording(findings), findings["data"]
    counts = ["failures"] if data["open"] is None else ["failures", "open"]
    aims = [f"Target {wording.aim(target)}" for target in findings["targets"]]
    outlook = ["Trend", f"Next {wording.horizon}", *aims]

    def standing(target: Section) -> str:
        if target["status"] == "met":
            return f"met, chance {percent(target['probability'])}"
        if holds_for_now(target):
            return "holds today, may not last"
        if target["status"] == "ahead":
            wait = f"in about {rough_span(target['further_time'], data)}"
            return f"around {target['date']}" if target["date"] else wait
        return target["status"]

    def row(group: Section) -> list[str]:
        cells = [group["name"], *(f"{group[count] or 0:,}" for count in counts)]
        if group["reason"]:
            return [*cells, group["reason"]]
        forecast = "{median:,.0f} ({lower:,.0f} to {upper:,.0f})".format(**group["forecast"])
        trend = _TRENDS[group["growth"]["verdict"]]
        return [*cells, trend, forecast, *map(standing, group["targets"])]

    return Table(
        [findings["by"], *map(str.capitalize, counts), *outlook],
        [row(group) for group in findings["groups"]],
        [False, *[True] * len(counts), *[False] * len(outlook)],
    )


def group_frame(groups: list[Section]) -> pd.DataFrame:
    """Return the groups with a column for each of their keys, as in ``forecast.median``."""

    def flat(group: Section) -> Section:
        parts = {key: group[key] or {} for key in ("growth", "forecast")}
        parts |= {f"{target['kind']}_target": target for target in group["targets"]}
        own = {key: group[key] for key in ("name", "failures", "open", "reason")}
        return own | {f"{name}.{key}": x for name, part in parts.items() for key, x in part.items()}

    return pd.DataFrame([flat(group) for group in groups])
