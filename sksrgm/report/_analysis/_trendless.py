"""Logs that can be counted but show no trend, such as that of a release's only blocker."""

from __future__ import annotations

import numpy as np
from scipy.stats import gamma

from sksrgm._data import FailureData
from sksrgm._timescale import date_at
from sksrgm.models.auto import FEWEST_ROWS, AutoSRGM, TargetPlan, fit_forecaster
from sksrgm.report._analysis._few_failures import FewFailuresOutlook
from sksrgm.report._analysis._outlook import Outlook, undefined_trend
from sksrgm.report._findings import FEW_FAILURES, Forecast, Goals, Growth, Remaining, Target
from sksrgm.report._verdicts import Measurement
from sksrgm.trend import Trend


def is_trendless(data: FailureData) -> bool:
    """Return whether an ordered log has failures, but none to compare them with.

    A list of bugs starts with its first, so a lone bug always seems to be followed by growth. So
    does a handful that came together, whether or not midnight fell between them.
    """
    failures = data.y[-1]
    if not failures or len(data.t) < FEWEST_ROWS:
        return bool(failures)
    return bool(failures in (1, data.y[0]) or data.y[1] == failures < FEW_FAILURES)


def outlook_of(data: FailureData, goals: Goals, model: AutoSRGM | None = None) -> Outlook:
    """Return the answers for an ordered log; `model` is its forecaster, if that is at hand."""
    if model is None:
        can_fit = len(data.t) >= FEWEST_ROWS or not data.y.any()
        model = fit_forecaster(data) if can_fit else AutoSRGM(loss=data.loss)
    if is_trendless(data):
        return _TrendlessOutlook(data, model, goals)
    return (FewFailuresOutlook if 0 < data.y[-1] < FEW_FAILURES else Outlook)(data, model, goals)


def measure_rate(
    data: FailureData, limit: float, min_chance: float | None, model: AutoSRGM | None = None
) -> Measurement:
    """Return where a limit on the failure rate stands today, as the report's gate sees it."""
    goals = Goals(horizon=0, coverage=0.9, target_intensity=limit, min_chance=min_chance)
    (target,) = outlook_of(data, goals, model).gate_targets()
    return target.measurement()


class _TrendlessOutlook(Outlook):
    """Forecasts nothing. A target on the rate is judged as if the rate were constant."""

    backlog_futures = None

    @property
    def trend(self) -> Trend:
        return undefined_trend(self.data)

    def growth(self) -> Growth:
        return Growth(
            verdict="unclear",
            probability=np.nan,
            intensity=np.nan,
            average_intensity=self.data.y[-1] / self.end,
            laplace_factor=np.nan,
            laplace_p_value=np.nan,
            laplace_verdict=self.trend.verdict,
        )

    def forecast(self) -> Forecast:
        horizon = self.goals.horizon
        time = self.end + horizon
        return Forecast(horizon, time, np.nan, np.nan, np.nan, np.nan, date_at(self.data, time))

    def remaining(self) -> Remaining:
        return Remaining("no growth", np.nan, np.nan, np.inf)

    def gate_targets(self) -> list[Target]:
        return self.targets()

    def rate_target(self, goal: float, mission: float | None) -> Target:
        # The classical bound: after n failures in a time T, it is a quantile of Gamma(n + 1) / T.
        rate = gamma(self.data.y[-1] + 1, scale=1 / self.end)
        chance = float(rate.cdf(goal if mission is None else -np.log(goal) / mission))
        tail = (1 - self.goals.coverage) / 2
        waits = (0.0 if chance >= level else np.inf for level in (0.5, tail, 1 - tail))
        plan = TargetPlan._make([*waits, chance])
        if mission is None:
            return self._target("intensity", goal, None, rate.median(), plan)
        return self._target("reliability", goal, mission, np.exp(-rate.median() * mission), plan)
