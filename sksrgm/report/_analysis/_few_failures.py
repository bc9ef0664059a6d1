"""Logs with a few failures, to which a curve may fall far lower than their length can show."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from sksrgm._data import FailureData
from sksrgm.models.auto import TargetPlan, fit_forecaster
from sksrgm.report._analysis._outlook import Outlook
from sksrgm.report._findings import Forecast, Growth, Remaining, Target


class FewFailuresOutlook(Outlook):
    """Promises no more than a log of the same length would if it had no failure at all."""

    @cached_property
    def _flawless(self) -> Outlook:
        data = self.data
        log = FailureData(data.t, np.zeros(len(data.t)), data.kind, data.unit, data.origin)
        return Outlook(log, fit_forecaster(log), self.goals)

    def growth(self) -> Growth:
        own = super().growth()
        return replace(own, intensity=max(own.intensity, self._flawless.model.intensity()))

    def forecast(self) -> Forecast:
        own, least = super().forecast(), self._flawless.forecast()
        names = ("expected", "lower", "median", "upper")
        return replace(own, **{x: max(getattr(own, x), getattr(least, x)) for x in names})

    def remaining(self) -> Remaining:
        own, least = super().remaining(), self._flawless.forecast()
        estimate = max(own.estimate, least.median)
        return replace(own, estimate=estimate, upper=max(own.upper, least.upper))

    def rate_target(self, goal: float, mission: float | None) -> Target:
        own, best = super().rate_target(goal, mission), self._flawless.rate_target(goal, mission)
        plan = TargetPlan(
            further_time=max(own.further_time, best.further_time),
            lower=max(own.lower, best.lower),
            upper=max(own.upper, best.upper),
            probability=min(own.probability, best.probability),
        )
        today = (max if mission is None else min)(own.today, best.today)
        chances = (own.probability_at_horizon, best.probability_at_horizon)
        return replace(
            self._target(own.kind, goal, mission, today, plan),
            probability_at_horizon=min(chance for chance in chances if chance is not None),
        )
