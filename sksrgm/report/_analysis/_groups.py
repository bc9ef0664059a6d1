"""The parts of a log, such as its components: findings for each."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd
from joblib import delayed

from sksrgm._data import SECONDS, FailureData
from sksrgm._timescale import has_calendar
from sksrgm.io import severity_order
from sksrgm.model_selection import run_all
from sksrgm.planning import open_bugs
from sksrgm.report._analysis._log import checked_log
from sksrgm.report._analysis._trendless import is_trendless, outlook_of
from sksrgm.report._findings import Goals, Group

_FEWEST_FAILURES = 10
_FEWEST_ROWS_KEPT = 7


def check_groups(groups: Mapping[str, FailureData], data: FailureData) -> None:
    """Raise unless `groups` are parts of the log."""
    if not isinstance(groups, Mapping) or not all(
        isinstance(group, FailureData) and group.t.max(initial=0) == data.t.max(initial=0)
        for group in groups.values()
    ):
        raise ValueError(
            "groups must be a dict of FailureData that end when the whole log does. "
            "sksrgm.io.read_groups gives one."
        )


def about_groups(
    groups: Mapping[str, FailureData],
    by: str,
    goals: Goals,
    n_jobs: int | None,
    progress: bool | None,
) -> list[Group]:
    """Ask each group what is asked of the whole log, and put the worst first.

    Groups that follow a known scale of severity are in its order.
    """
    tasks = [delayed(_about_group)(str(name), data, goals) for name, data in groups.items()]
    found = sorted(run_all(tasks, n_jobs, progress, "group"), key=_worst_first, reverse=True)
    scale = severity_order([group.name for group in found], by)
    return sorted(found, key=lambda group: scale.index(group.name)) if scale else found


def _about_group(name: str, data: FailureData, goals: Goals) -> Group:
    failures, still_open = round(data.y.max()), open_bugs(data)
    if failures < _FEWEST_FAILURES:
        reason = f"too few failures to forecast (under {_FEWEST_FAILURES})"
        return Group(name, failures, still_open, reason, None, None, [])
    if still_open is None:
        goals = replace(goals, max_open=None)
    own = _since_first_failure(checked_log(data, needs_trend=False)[0])
    if is_trendless(own):
        return Group(name, failures, still_open, "too few periods to forecast", None, None, [])
    outlook = outlook_of(own, goals)
    forecast = replace(outlook.forecast(), time=data.t.max() + goals.horizon)
    return Group(name, failures, still_open, None, outlook.growth(), forecast, outlook.targets())


def _since_first_failure(data: FailureData) -> FailureData:
    """Drop the periods before a group existed, since leading zeros look like a rising rate."""
    dropped = min(int((data.y > 0).argmax()), len(data.t) - _FEWEST_ROWS_KEPT)
    if dropped <= 0:
        return data
    start, origin = data.t[dropped - 1], None
    if has_calendar(data):
        origin = data.origin + pd.Timedelta(seconds=start * SECONDS[str(data.unit)])
    resolved = None if data.resolved is None else data.resolved[dropped:]
    rows = {"t": data.t[dropped:] - start, "y": data.y[dropped:], "resolved": resolved}
    return replace(data, **rows, origin=origin, covariates=None)


def _worst_first(group: Group) -> tuple[float, ...]:
    misses = any(target.status != "met" for target in group.targets)
    if group.forecast is None:
        return misses, -1, -1, group.failures
    return misses, group.forecast.median, group.forecast.expected, group.failures
