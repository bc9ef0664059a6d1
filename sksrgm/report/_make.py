"""Making a report."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

import pandas as pd

from sksrgm._data import FailureData
from sksrgm.model_selection import compare_models
from sksrgm.report._analysis import (
    about_backtest,
    about_data,
    about_groups,
    caveats_of,
    check_groups,
    checked_log,
    coarsened,
    is_trendless,
    outlook_of,
    run_backtest,
)
from sksrgm.report._findings import Findings, Goals
from sksrgm.report._goals import Horizon, check_goals, horizon_of
from sksrgm.report._report import Report


def make_report(
    data: FailureData,
    *,
    horizon: Horizon = None,
    coverage: float = 0.9,
    target_intensity: float | None = None,
    target_reliability: float | None = None,
    mission: float | None = None,
    max_open: int | None = None,
    min_chance: float | None = None,
    trust_log: bool = False,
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
    horizon : float, str or datetime.date, optional
        How far to forecast, in the log's unit; by default about a fifth of its length. On a log
        with a calendar it may be a date, such as ``"2025-06-30"``, and the report then opens with
        the answer for the end of that day.
    coverage : float, default=0.9
        Level of all intervals.
    target_intensity : float, optional
        A goal in failures per unit of time.
    target_reliability, mission : float, optional
        A goal as the chance of no failure in a mission of this length.
    max_open : int, optional
        A goal for the number of open bugs. The log must tell which bugs are open. The goal passes
        only if it also holds with the bugs that may be open. It needs no trend, so the log may
        have one bug or none.
    min_chance : float, optional
        The chance with which each target must hold for the gate to pass, such as 0.8. Without it,
        an even chance is enough.
    trust_log : bool, default=False
        The log is complete, and testing went on to its end. Without this, the gate withholds a
        pass if the log falls silent abruptly or may lack bugs. It settles no doubt about single
        bugs.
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
    only_counts = max_open is not None and target_intensity is None and target_reliability is None
    log, cautions = checked_log(data, needs_trend=not only_counts)
    check_groups(groups or {}, log)
    length, is_date = horizon_of(log, horizon)
    goals = Goals(
        horizon=length,
        coverage=coverage,
        horizon_is_date=is_date,
        target_intensity=target_intensity,
        target_reliability=target_reliability,
        mission=mission,
        max_open=max_open,
        min_chance=min_chance,
        trust_log=trust_log,
        horizon_is_given=horizon is not None,
    )
    check_goals(goals, data)
    outlook = outlook_of(log, goals)
    can_forecast = log.y.any() and not is_trendless(log)
    past = run_backtest(log, outlook.model, goals) if can_forecast else None
    coarse_log = coarsened(log)
    findings = Findings(
        data=about_data(log),
        cautions=cautions,
        goals=goals,
        caveats=caveats_of(outlook),
        growth=outlook.growth(),
        forecast=outlook.forecast(),
        remaining=outlook.remaining(),
        targets=outlook.gate_targets(),
        backlog=outlook.backlog(),
        backtest=about_backtest(past) if past else None,
        rows_compared=len(coarse_log.t),
        by=by if groups else None,
        groups=about_groups(groups, by, goals, n_jobs, progress) if groups else [],
        rate_bound=outlook.rate_bound(),
        is_trendless=is_trendless(log),
    )
    if can_forecast:
        comparison = partial(
            compare_models,
            coarse_log.t,
            coarse_log.y,
            loss=coarse_log.loss,
            n_jobs=n_jobs,
            progress=progress,
        )
    else:
        comparison = pd.DataFrame()
    return Report(log, outlook.model, outlook.trend, past, comparison, findings)
