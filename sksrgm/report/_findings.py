"""What a report found, as typed values. Fields have the names that the JSON uses."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from sksrgm._doubts import Doubt, DoubtKind
from sksrgm.report._verdicts import (
    CUT_SHORT,
    Measurement,
    Verdict,
    judge,
    withholding,
    worst,
)

TargetKind = Literal["intensity", "reliability", "open"]
TargetStatus = Literal["met", "ahead", "not in sight"]

# The forecaster's intervals were checked only on logs with at least so many failures.
FEW_FAILURES = 20


@dataclass(frozen=True)
class LogFacts:
    """What was read."""

    name: str
    description: str
    kind: str
    rows: int
    failures: int
    open: int | None
    end: float
    unit: str | None
    first_date: str | None
    last_date: str | None


@dataclass(frozen=True)
class Growth:
    """Whether the failure rate has fallen. `probability` is that it is below its average."""

    verdict: Literal["growth", "decay", "unclear"]
    probability: float
    intensity: float
    average_intensity: float
    laplace_factor: float
    laplace_p_value: float | None
    laplace_verdict: str

    @property
    def laplace_agrees(self) -> bool:
        """Whether the Laplace test comes to the same verdict."""
        if self.verdict == "unclear":
            return self.laplace_verdict == "no trend"
        return self.laplace_verdict == self.verdict


@dataclass(frozen=True)
class Forecast:
    """The failures to expect within the `horizon`, which ends at `time`."""

    horizon: float
    time: float
    expected: float
    lower: float
    median: float
    upper: float
    date: str | None


@dataclass(frozen=True)
class Remaining:
    """The failures that endless testing would find."""

    status: str
    estimate: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Backlog:
    """The bugs that are open at the horizon."""

    time: float
    date: str | None
    lower: float
    median: float
    upper: float


@dataclass(frozen=True)
class Target:
    """Where a target stands.

    `today` is the rate, reliability or number of open bugs now, and `probability` the chance that
    the target holds now. `further_time` is the wait until it is met, from `lower` to `upper`.
    """

    kind: TargetKind
    target: float
    mission: float | None
    status: TargetStatus
    today: float
    further_time: float
    lower: float
    upper: float
    probability: float
    date: str | None
    lower_date: str | None
    upper_date: str | None
    probability_at_horizon: float | None = None

    @property
    def holds_for_now(self) -> bool:
        """Whether it probably holds today, but is not met for good."""
        if self.status == "met" or self.probability < 0.5:
            return False
        if self.kind == "reliability":
            return self.today >= self.target
        return self.today <= self.target

    def measurement(self, unsure_bugs: int = 0) -> Measurement:
        """Return it as a criterion; `unsure_bugs` are those that may be open besides."""
        if self.kind == "open":
            return Measurement("open", self.today, self.target, unsure_bugs)
        return Measurement(
            kind="rate" if self.kind == "intensity" else self.kind,
            value=self.today,
            limit=self.target,
            chance=self.probability,
            is_met_for_good=self.status == "met",
        )

    def holds(self, min_chance: float | None) -> bool:
        """Return whether it is met with at least this chance, doubts about the log aside."""
        return self.measurement().holds(min_chance)


@dataclass(frozen=True, eq=False)
class PastForecasts:
    """How the same forecast did in the log's past."""

    count: int
    inside: int
    above: int
    mean_miss: float
    mean_outcome: float
    error: float
    coverage: float
    interval_score: float
    forecasts: pd.DataFrame


@dataclass(frozen=True)
class Group:
    """One part of the log. If it has no forecast, `reason` says why."""

    name: str
    failures: int
    open: int | None
    reason: str | None
    growth: Growth | None
    forecast: Forecast | None
    targets: list[Target]


@dataclass(frozen=True)
class BeforeSilence:
    """The answers for the log as it stood before an abrupt silence."""

    growth: Growth
    remaining: Remaining


@dataclass(frozen=True)
class Pause:
    """An abrupt silence after which failures came again, shortly before the end of the log."""

    length: float
    unit: str | None
    last_failure_date: str | None


@dataclass(frozen=True)
class Caveats:
    """What qualifies the answers. The JSON has these in its sentences only.

    Attributes
    ----------
    doubts
        Those of the reader, and one about an abrupt silence that ends the export.
    before_silence
        The answers without that silence, unless the log before it shows no trend.
    pause
        A recent pause, which lowers today's rate if testing stood still during it.
    undated_closings
        How many bugs are closed, though not by any date within the log.
    backlog_is_extrapolated
        Whether the horizon is further ahead than the forecast of open bugs was checked.
    """

    doubts: tuple[Doubt, ...] = ()
    before_silence: BeforeSilence | None = None
    pause: Pause | None = None
    undated_closings: int = 0
    backlog_is_extrapolated: bool = False

    def of_kind(self, *kinds: DoubtKind) -> tuple[Doubt, ...]:
        """Return the doubts of these kinds."""
        return tuple(doubt for doubt in self.doubts if doubt.kind in kinds)

    @property
    def cut_short(self) -> tuple[Doubt, ...]:
        """The doubts by which the rate may seem to fall only because of how the log was kept."""
        return self.of_kind(*CUT_SHORT)

    @property
    def about_unsure_bugs(self) -> tuple[Doubt, ...]:
        """The doubts by which more bugs may be open than were counted."""
        return tuple(doubt for doubt in self.doubts if doubt.may_be_open)

    @property
    def unsure_bugs(self) -> int:
        """How many more bugs may be open."""
        return sum(doubt.may_be_open for doubt in self.doubts)


@dataclass(frozen=True)
class Goals:
    """What was asked of the report. The `horizon` is a length of time, even if it was a date."""

    horizon: float
    coverage: float
    horizon_is_date: bool = False
    target_intensity: float | None = None
    target_reliability: float | None = None
    mission: float | None = None
    max_open: int | None = None
    min_chance: float | None = None
    trust_log: bool = False
    horizon_is_given: bool = False


@dataclass(frozen=True, eq=False)
class Findings:
    """All that the text, the page and the JSON are written from."""

    data: LogFacts
    cautions: list[str]
    goals: Goals
    caveats: Caveats
    growth: Growth
    forecast: Forecast
    remaining: Remaining
    targets: list[Target]
    backlog: Backlog | None
    backtest: PastForecasts | None
    rows_compared: int
    by: str | None
    groups: list[Group]
    # Where no failure was found, the rate that is not exceeded with the chance `goals.coverage`.
    rate_bound: float | None = None
    # The log has failures but shows no trend, so nothing was forecast.
    is_trendless: bool = False
    # Whether sentences name the command's flags, or else Python's arguments.
    for_shell: bool = False

    def verdict_on(self, target: Target) -> Verdict:
        """Return the gate's verdict on one target."""
        measurement, goals = target.measurement(self.caveats.unsure_bugs), self.goals
        return judge(
            measurement, self.caveats.doubts, min_chance=goals.min_chance, trust_log=goals.trust_log
        )

    @property
    def verdict(self) -> Verdict:
        """The gate's verdict, given that there is a target."""
        return worst(map(self.verdict_on, self.targets))

    @property
    def passed(self) -> bool:
        """Whether the gate passes."""
        return self.verdict == "pass"

    @property
    def missed_targets(self) -> list[Target]:
        """The targets that fail, whatever the doubts."""
        return [target for target in self.targets if self.verdict_on(target) == "fail"]

    def doubts_against(self, *targets: Target, trust_log: bool = False) -> tuple[Doubt, ...]:
        """Return the doubts that would withhold a pass from any of these targets."""
        caveats, against = self.caveats, list[Doubt]()
        for target in targets:
            measurement = target.measurement(caveats.unsure_bugs)
            against += withholding(measurement.kind, caveats.doubts, trust_log)
            if measurement.hangs_on_unsure_bugs:
                against += caveats.about_unsure_bugs
        return tuple(doubt for doubt in caveats.doubts if doubt in against)

    def groups_over(self, target: Target) -> list[Group]:
        """Return the groups that on their own probably exceed a target of the whole log."""

        def is_over(group: Group) -> bool:
            if target.kind == "open":
                return (group.open or 0) > target.target
            return any(own.kind == target.kind and own.probability < 0.5 for own in group.targets)

        return [group for group in self.groups if is_over(group)]

    def shares_to_come(self) -> dict[str, float]:
        """Return each forecast group's share of the failures to come within the horizon.

        The bugs in no such group keep the share that they have had so far.
        """
        expected = {g.name: g.forecast.expected for g in self.groups if g.forecast is not None}
        found = sum(group.failures for group in self.groups if group.name in expected)
        total = sum(expected.values())
        if not total:
            return {}
        # Above 1 where a bug may be in several groups, as with labels.
        covered = found / self.data.failures
        return {name: min(covered * count / total, 1) for name, count in expected.items()}
