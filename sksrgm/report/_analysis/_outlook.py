"""A report's questions, put to a fitted forecaster."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from sksrgm._common import Array
from sksrgm._data import FailureData, doubts_of
from sksrgm._timescale import date_at
from sksrgm._uncertainty import REMAINING
from sksrgm.models.auto import (
    AutoSRGM,
    TargetPlan,
    chance_of_target,
    fit_forecaster,
    growth_verdict,
    plan_target,
)
from sksrgm.planning import BacklogFutures, known_open_bugs
from sksrgm.report._analysis._log import up_to
from sksrgm.report._analysis._open_target import plan_open_target
from sksrgm.report._analysis._silence import earlier_ends
from sksrgm.report._findings import (
    Backlog,
    Forecast,
    Goals,
    Growth,
    Remaining,
    Target,
    TargetKind,
    TargetStatus,
)
from sksrgm.trend import Trend, laplace_factor

# Only a target whose chance is this near to passing is worth the refits that seek an earlier pass.
# It is well above the most that a chance was seen to lose to a new choice of bins.
_NEAR_MISS = 0.3


def undefined_trend(data: FailureData) -> Trend:
    """Return the Laplace test of a log that is too thin for it."""
    return Trend("Laplace factor", data.t, np.full(len(data.t), np.nan), "no trend", np.nan)


class Outlook:
    """The answers of `model`, which is fitted to the ordered log `data`, to the `goals`."""

    def __init__(self, data: FailureData, model: AutoSRGM, goals: Goals) -> None:
        self.data, self.model, self.goals = data, model, goals
        self.end = data.t[-1]

    @cached_property
    def trend(self) -> Trend:
        """The Laplace test; undefined without a failure."""
        data = self.data
        return laplace_factor(data.t, data.y, data.kind) if data.y.any() else undefined_trend(data)

    @cached_property
    def backlog_futures(self) -> BacklogFutures | None:
        """The futures of the open bugs, where the log says when bugs were closed."""
        return None if self.data.resolved is None else BacklogFutures(self.data, self.model)

    @cached_property
    def _open_at_horizon(self) -> Array | None:
        futures = self.backlog_futures
        return futures.open_at(self.end + self.goals.horizon) if futures else None

    def growth(self) -> Growth:
        """Return whether the failure rate has fallen."""
        return Growth(
            verdict=growth_verdict(self.model),
            probability=self.model.growth_probability_ if self.data.y.any() else np.nan,
            intensity=self.model.intensity(),
            average_intensity=self.data.y[-1] / self.end,
            laplace_factor=self.trend.statistic,
            laplace_p_value=self.trend.p_value,
            laplace_verdict=self.trend.verdict,
        )

    def rate_bound(self) -> float | None:
        """Return the one-sided bound on the rate of a log without a failure."""
        if self.data.y.any():
            return None
        return float(-np.log1p(-self.goals.coverage) / self.end)

    def forecast(self) -> Forecast:
        """Return the failures to expect within the horizon."""
        horizon = self.goals.horizon
        row = self.model.forecast(self.end + horizon, self.goals.coverage).iloc[0]
        return Forecast(horizon=horizon, **row.to_dict(), date=date_at(self.data, row["time"]))

    def remaining(self) -> Remaining:
        """Return the failures that remain."""
        row = self.model.summary(self.goals.coverage).loc[REMAINING]
        return Remaining(self.model.status_, row["estimate"], row["lower"], row["upper"])

    def backlog(self) -> Backlog | None:
        """Return the bugs open at the horizon."""
        if self.backlog_futures is None:
            return None
        time = self.end + self.goals.horizon
        row = self.backlog_futures.table(np.array([time]), self.goals.coverage).iloc[0]
        return Backlog(time, date_at(self.data, time), row["lower"], row["median"], row["upper"])

    def targets(self) -> list[Target]:
        """Return where each target stands."""
        goals, targets = self.goals, []
        if goals.target_intensity is not None:
            targets.append(self.rate_target(goals.target_intensity, None))
        if goals.target_reliability is not None:
            targets.append(self.rate_target(goals.target_reliability, goals.mission))
        if goals.max_open is not None:
            targets.append(self._open_target(goals.max_open))
        return targets

    def gate_targets(self) -> list[Target]:
        """Return the targets, with any that passed earlier in the trailing silence still passing.

        Quiet time is evidence for a target. But each row added to a long log moves the forecaster's
        bins, and that may cost a chance a few points, which must not shut a gate that was open.
        Such a target has the `probability` and `today` of that earlier week.
        """
        targets, min_chance = self.targets(), self.goals.min_chance

        def is_near_miss(target: Target) -> bool:
            is_near = target.probability > max(min_chance or 0, 0.5) - _NEAR_MISS
            return target.kind != "open" and is_near and not target.holds(min_chance)

        for end in earlier_ends(self.data):
            if not any(map(is_near_miss, targets)):
                break
            shorter = up_to(self.data, end)
            earlier = type(self)(shorter, fit_forecaster(shorter), self.goals)
            targets = [
                self._with_earlier_pass(earlier, target) if is_near_miss(target) else target
                for target in targets
            ]
        return targets

    def _with_earlier_pass(self, earlier: Outlook, target: Target) -> Target:
        before = earlier.rate_target(target.target, target.mission)
        if not before.holds(self.goals.min_chance):
            return target
        plan = TargetPlan(0.0, 0.0, min(before.upper, target.upper), before.probability)
        kept = self._target(target.kind, target.target, target.mission, before.today, plan)
        return replace(kept, probability_at_horizon=target.probability_at_horizon)

    def rate_target(self, goal: float, mission: float | None) -> Target:
        """Return where a target stands: an intensity, or with a mission a reliability."""
        plan = plan_target(self.model, goal, mission, self.goals.coverage)
        if mission is None:
            target = self._target("intensity", goal, None, self.model.intensity(), plan)
        else:
            today = self.model.reliability(mission)
            target = self._target("reliability", goal, mission, today, plan)
        chance = chance_of_target(self.model, goal, mission, self.goals.horizon)
        return replace(target, probability_at_horizon=chance)

    def _open_target(self, limit: int) -> Target:
        count = known_open_bugs(self.data)
        plan = plan_open_target(count, limit, self.backlog_futures, self.goals)
        target = self._target("open", limit, None, count, plan)
        if self._open_at_horizon is None:
            return target
        # Nothing says how soon the bugs that may be open would close, so they stay open.
        unsure = sum(doubt.may_be_open for doubt in doubts_of(self.data))
        chance = float((self._open_at_horizon + unsure <= limit).mean())
        return replace(target, probability_at_horizon=chance)

    def _target(
        self, kind: TargetKind, goal: float, mission: float | None, today: float, plan: TargetPlan
    ) -> Target:
        return Target(
            kind=kind,
            target=goal,
            mission=mission,
            status=_status(plan.further_time),
            today=today,
            **plan._asdict(),
            date=date_at(self.data, self.end + plan.further_time),
            lower_date=date_at(self.data, self.end + plan.lower),
            upper_date=date_at(self.data, self.end + plan.upper),
        )


def _status(further_time: float) -> TargetStatus:
    if further_time == 0:
        return "met"
    return "ahead" if further_time < np.inf else "not in sight"
