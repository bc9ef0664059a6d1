"""The time of day in a date's cell. Bugs are counted by day, so few cells are ever asked for it."""

from __future__ import annotations

import re
import time
from typing import NamedTuple

import numpy as np

from sksrgm._common import Array
from sksrgm._data import SECONDS
from sksrgm.io._dates import CODED_DATE, ONE_DAY, today
from sksrgm.io._numbers import narrow

_CLOCK = re.compile(
    r"(?P<hour>\d{1,2}):(?P<minute>\d\d)(:(?P<second>\d\d(\.\d+)?))?(\s*[AP]\.? ?M\b\.?)?"
    r"\s*(?P<utc>Z|UTC|GMT)?\s*((?P<sign>[+-])(?P<hours>\d\d):?(?P<minutes>\d\d)?\b)?",
    re.IGNORECASE,
)
_MORNING = re.compile(r"(?i)(?<![a-z])A\.? ?M\b|上午|午前|오전")
_AFTERNOON = re.compile(r"(?i)(?<![a-z])P\.? ?M\b|下午|午後|오후")
# No time zone is further ahead of UTC.
_MOST_AHEAD = 14 * SECONDS["hour"]


class Moment(NamedTuple):
    """The first and the last second, from 1970 on, that a cell may stand for."""

    earliest: float
    latest: float
    # Whether those are in UTC, and not on the clock of an unknown place.
    has_zone: bool = False

    @property
    def has_come(self) -> bool:
        """Whether it lies in the past, if only by the clock of another time zone."""
        return self.latest <= time.time() + (0 if self.has_zone else _MOST_AHEAD)


def already_today(cells: Array, days: Array) -> Array:
    """Return which cells are dated after today only because their time zone is ahead of ours."""
    # Two time zones can be 26 hours apart.
    is_near = (days > today()) & (days <= today() + 2 * ONE_DAY)
    rows = np.flatnonzero(is_near)
    is_near[rows] = [moment_in(cells[row], days[row]).has_come for row in rows]
    return is_near


def moment_in(cell: str, day: np.datetime64) -> Moment:
    """Return the moment in a cell whose day is known."""
    if np.isnat(day):
        return Moment(-np.inf, np.inf)
    midnight, cell = float(day.astype(int)) * SECONDS["day"], narrow(cell)
    code = CODED_DATE.fullmatch(cell)
    if code and code["unix"]:
        seconds = int(cell) / 10 ** (len(cell) - len(code["unix"]))
        return Moment(seconds, seconds, has_zone=True)
    if code and code["serial"] and (fraction := cell[len(code["serial"]) + 1 :]):
        seconds = midnight + float(f"0.{fraction}") * SECONDS["day"]
        return Moment(seconds, seconds)
    clock = _CLOCK.search(cell)
    # A workbook gives midnight to a date that has no time of day.
    if clock is None or clock[0] == "00:00:00":
        return Moment(midnight, midnight + SECONDS["day"] - 1)
    hour, minute = int(clock["hour"]), int(clock["minute"])
    if _AFTERNOON.search(cell) or _MORNING.search(cell):
        hour = hour % 12 + (12 if _AFTERNOON.search(cell) else 0)
    if clock["sign"]:
        offset = 60 * int(clock["hours"]) + int(clock["minutes"] or 0)
        minute -= offset if clock["sign"] == "+" else -offset
    seconds = midnight + 3600 * hour + 60 * minute + float(clock["second"] or 0)
    return Moment(seconds, seconds, has_zone=bool(clock["utc"] or clock["sign"]))
