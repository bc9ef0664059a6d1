"""What a release check found, as typed values. All its outputs are made from these."""

from __future__ import annotations

import datetime
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from sksrgm._doubts import Doubt
from sksrgm._messages import Message
from sksrgm.report._check._config import Config, Criterion
from sksrgm.report._verdicts import Verdict, worst

Day: TypeAlias = Literal["today", "ship"]

COVERAGE = 0.9
WEEK = 7
DAYS_AFTER_SHIPPING = 91
# A team's pace, and the rate of an earlier release, are averages over so many days.
RECENT_DAYS = 28
DAYS_SEARCHED = 182


class Interval(NamedTuple):
    """A forecast."""

    lower: float
    median: float
    upper: float


class Bug(NamedTuple):
    """A bug that counts against a criterion, or may. Its `age` is in days."""

    key: str
    title: str
    severity: str
    age: int
    is_unsure: bool


@dataclass(frozen=True, eq=False)
class Standing:
    """Where a criterion stands today.

    Attributes
    ----------
    value, unsure
        The bugs that surely count, or their rate; and the further bugs that may count.
    undated
        How many of the unsure bugs have no date of finding, and so no row in the table.
    chance
        For a rate, the chance that it is within the limit.
    bugs
        The bugs behind `value` and `unsure`, worst first.
    unsure_doubts
        Why those bugs are unsure.
    export_doubts
        The doubts about the whole export that bar a pass.
    waived, ignored
        The keys of the bugs that a waiver left out, and how many were left out for a blank.
    """

    criterion: Criterion
    verdict: Verdict
    value: float
    unsure: int
    undated: int
    chance: float | None
    week_ago: float | None
    bugs: tuple[Bug, ...]
    unsure_doubts: tuple[Doubt, ...]
    export_doubts: tuple[Doubt, ...]
    waived: tuple[str, ...]
    ignored: int


class Pace(NamedTuple):
    """What it would take to meet a limit, beside what the team has had of late.

    For open bugs these are closings, and otherwise new bugs, both per day. `needed` is None if the
    bugs that have been found already exceed the limit on the ship day.
    """

    needed: float | None
    recent: float


@dataclass(frozen=True)
class Prospect:
    """Where a criterion will stand on the ship day. `pace` is for one that is unlikely to hold."""

    probability: float
    at_ship: Interval
    pace: Pace | None


@dataclass(frozen=True)
class ShipDay:
    """The forecast for the ship day.

    Attributes
    ----------
    prospects
        One for each criterion; None for open bugs if the export dates no closings.
    probability
        The chance that all deciding criteria hold together, if it can be told.
    first_likely_day
        The first day on which that chance is at least `min_chance`, if one is in sight.
    is_rough
        Whether it rests on few bugs and no earlier release.
    """

    prospects: tuple[Prospect | None, ...]
    probability: float | None
    first_likely_day: datetime.date | None
    is_rough: bool
    after_shipping: Interval


@dataclass(frozen=True)
class EarlierRelease:
    """The criteria's values as long before its ship day as we are now, and on that day."""

    release: str
    shipped: datetime.date
    values: tuple[float | None, ...] | None
    values_at_ship: tuple[float | None, ...]
    after_shipping: int | None


@dataclass(frozen=True)
class Reading:
    """What was read, and which of it is the release."""

    name: str
    notes: Message
    bugs: int
    newest: datetime.date | None
    release_bugs: int
    release_columns: tuple[str, ...]
    matched_names: tuple[str, ...]
    releases_without_bugs: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Findings:
    """The whole check, on the day `end`. `on` is the day whose standing decides."""

    config: Config
    end: datetime.date
    on: Day
    standings: tuple[Standing, ...]
    ship_day: ShipDay | None
    earlier: tuple[EarlierRelease, ...]
    reading: Reading
    cautions: tuple[Message, ...]

    @property
    def deciding(self) -> list[Standing]:
        """The criteria that do more than warn."""
        return [standing for standing in self.standings if not standing.criterion.warn]

    @property
    def days_left(self) -> int:
        """The days to the ship day, which are negative if it has passed and 0 if none is given."""
        return (self.config.ship - self.end).days if self.config.ship else 0

    @property
    def prospects(self) -> tuple[Prospect | None, ...]:
        """The forecast for each criterion, where there is one."""
        return self.ship_day.prospects if self.ship_day else (None,) * len(self.standings)

    @property
    def goes_by_chance(self) -> bool:
        """Whether the forecast decides. Once the ship day has come, today's verdicts do."""
        return self.on == "ship" and self.days_left > 0

    @property
    def held_by_unsure_bugs(self) -> list[Standing]:
        """The deciding criteria whose unsure bugs stand between the check and a pass."""
        doubted = [standing for standing in self.deciding if standing.unsure]
        if self.goes_by_chance:
            # One more open bug, which turns unsure into fail, must not lift the doubt.
            return [standing for standing in doubted if standing.verdict != "pass"]
        return [s for s in doubted if s.verdict == "unsure" and not s.export_doubts]

    @property
    def export_doubts(self) -> list[Doubt]:
        """The doubts about the whole export that bar the pass of a deciding criterion."""
        return list(dict.fromkeys(d for standing in self.deciding for d in standing.export_doubts))

    @property
    def verdict(self) -> Verdict:
        """The verdict of the whole check."""
        if not (self.goes_by_chance and self.deciding):
            return worst(standing.verdict for standing in self.deciding)
        if self.ship_day is None or self.ship_day.probability is None:
            return "unsure"
        if self.ship_day.probability < self.config.min_chance:
            return "fail"
        return "unsure" if self.held_by_unsure_bugs or self.export_doubts else "pass"
