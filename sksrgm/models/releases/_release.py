"""A release's failure log, on a clock whose zero is its ship time.

A time on that clock is a stage: it is negative before shipping.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any, Self

import numpy as np

from sksrgm._common import Array
from sksrgm._data import FailureData
from sksrgm.fitting import Sample

# A release with fewer failures in all was hardly used, or shipped before its tracker began.
FEWEST_FAILURES = 10
# A row that ends at a stage must not change sides with the rounding of another time unit.
_SLACK = 1e-9
_PAIRS = (
    "earlier must be a list of pairs, each a release's FailureData and the time at which it "
    "shipped, such as [(log_1, 120), (log_2, 95)]"
)


@dataclass(frozen=True, eq=False)
class Release:
    """The running total of failures at rising stages, from 0 at the start of the log."""

    stages: Array
    totals: Array
    name: str = ""
    unit: str | None = None

    @classmethod
    def of(cls, sample: Sample, ship: float, name: str = "", unit: str | None = None) -> Self:
        """Return the log of a release that ships at the time `ship` on the log's own clock."""
        rows = sample.intervals
        stages = rows.edges - ship
        stages[abs(stages) <= _SLACK * sample.end] = 0
        return cls(stages, np.append(0, rows.counts.cumsum()), name, unit)

    @property
    def start(self) -> float:
        """The stage at which the log starts."""
        return float(self.stages[0])

    @property
    def end(self) -> float:
        """The stage at which the log ends."""
        return float(self.stages[-1])

    def total_at(self, stage: float | Array) -> Any:
        """Return the failures up to a stage, spreading each row's evenly over its time."""
        return np.interp(stage, self.stages, self.totals)

    def counted_by(self, stage: float) -> float:
        """Return the failures in the rows that end by a stage."""
        n_edges = self.stages.searchsorted(stage + _SLACK * (self.end - self.start), side="right")
        return float(self.totals[max(int(n_edges) - 1, 0)])

    def recent_count(self, stage: float, memory: float) -> float:
        """Return the failures up to a stage, each weighted by exp(-its age / `memory`)."""
        ages = np.maximum(stage - self.stages, 0)
        rates = np.diff(self.totals) / np.diff(self.stages)
        return float(rates @ np.diff(np.exp(-ages / memory)) * memory)

    def time_scale(self) -> float:
        """Return the distance from shipping within which half of the failures came."""
        distances = np.unique(np.append(0, abs(self.stages)))
        within = self.total_at(distances) - self.total_at(-distances)
        # Where the total rests at exactly half, the slack picks the near end in every unit.
        return float(np.interp(self.totals[-1] * (0.5 - _SLACK), within, distances))

    def can_inform(self, stage: float) -> bool:
        """Return whether this release says anything about the time after a stage."""
        stage += _SLACK * (self.end - self.start)
        # Before its log starts, a release had no failures, unless it had shipped unobserved.
        starts_in_time = self.start < 0 or self.start <= stage
        return bool(starts_in_time and self.end > stage and self.totals[-1] >= FEWEST_FAILURES)


def checked_ship(name: str, ship: Any) -> float:
    """Return a ship time as a float, or raise if it is no number."""
    is_number = isinstance(ship, Real) and not isinstance(ship, bool | np.timedelta64)
    if not (is_number and math.isfinite(ship)):
        raise ValueError(
            f"{name} must be a finite number: the time from the start of the release's own log to "
            f"its shipping, in the log's unit. Got {ship!r}. For a date and a log in days, give "
            "(pandas.Timestamp(date) - log.origin).days + 1."
        )
    return float(ship)


def checked_pairs(earlier: Any) -> list[tuple[FailureData, float]]:
    """Return the earlier releases' logs and ship times, or raise if they are not that."""
    if not isinstance(earlier, list | tuple):
        raise ValueError(f"{_PAIRS}; got a {type(earlier).__name__}.")
    pairs = []
    for index, pair in enumerate(earlier):
        is_pair = isinstance(pair, list | tuple) and len(pair) == 2
        if not (is_pair and isinstance(pair[0], FailureData)):
            raise ValueError(f"{_PAIRS}; earlier[{index}] is not such a pair.")
        pairs.append((pair[0], checked_ship(f"The ship time of earlier[{index}]", pair[1])))
    check_one_unit(log for log, _ in pairs)
    return pairs


def check_one_unit(logs: Iterable[FailureData]) -> None:
    """Raise if the logs state different units."""
    units = sorted({log.unit for log in logs if log.unit})
    if len(units) > 1:
        raise ValueError(
            f"The releases' logs are in different units: {' and '.join(units)}. Read them all "
            "with the same period, and give the ship times in that unit."
        )


def lined_up(earlier: list[tuple[FailureData, float]]) -> list[Release]:
    """Return each earlier release on its ship day's clock, or raise if a log is no failure log."""
    releases = []
    for index, (log, ship) in enumerate(earlier):
        if not log.y.any():
            releases.append(Release(stages=np.array([-ship]), totals=np.zeros(1)))
            continue
        try:
            sample = Sample.of(log.t, log.y)
            if (np.diff(sample.y) < 0).any():
                sample.check(0, strict=True)
        except ValueError as error:
            raise ValueError(f"In the log of earlier[{index}]: {error}") from None
        releases.append(Release.of(sample, ship, log.name, log.unit))
    return releases
