"""Logs whose times are numbers."""

from __future__ import annotations

import numpy as np

from sksrgm._common import Array
from sksrgm._data import SECONDS
from sksrgm.io._dates import is_date
from sksrgm.io._doubt import Doubt
from sksrgm.io._headings import unit_in
from sksrgm.io._logs._log import Log
from sksrgm.io._readings import Reading


def numeric_log(reading: Reading) -> Log:
    """Return the log, on a clock that runs from the start to the end."""
    layout, options, t = reading.layout, reading.options, reading.times
    stated = layout.table.unit or (layout.time.unit if layout.time else None)
    unit = (unit_in(options.unit) or options.unit) if options.unit else stated
    origin = _origin(reading, unit)
    start, end = options.time("start") if origin is None else None, options.time("end")
    inside = (t > (start or -np.inf)) & (t <= (np.inf if end is None else end))
    if not inside.any():
        raise ValueError(
            f"No row lies between the start and the end; the times run from {t[0]:g} to "
            f"{t[-1]:g}. Change start=VALUE or end=VALUE."
        )
    for name, edge in (("start", start), ("end", end)):
        if not reading.exact and edge is not None and t[0] < edge < t[-1] and edge not in t:
            raise Doubt(
                f"The {name}, {edge:g}, lies inside a period, whose failures cannot be split.",
                [{name: _short(x)} for x in (t[t < edge][-1], t[t > edge][0])],
            )
    cautions = _check_clock(t, reading.exact, start)
    if stated not in (None, unit):
        cautions.insert(0, f"The file's times are in {stated}s, but {unit=} was given.")
    t = t[inside]
    slots = np.arange(len(t))
    if end is not None and end > t[-1]:
        t = np.append(t, end)
    log = Log(reading, t - (start or 0), inside, slots, unit, origin, cautions=cautions)
    if log.summed(log.counts)[log.t == 0].any() and layout.effort is None:
        _move_clear_of_zero(log)
    return log


def _short(number: float) -> float:
    return int(number) if float(number).is_integer() else float(number)


def _origin(reading: Reading, unit: str | None) -> np.datetime64 | None:
    if reading.options.start is None or not is_date(str(reading.options.start)):
        return None
    if reading.layout.effort is not None:
        raise ValueError("Effort has no place on the calendar. Give the start as a number.")
    if unit not in SECONDS:
        raise ValueError(
            "A date as the start needs times in seconds, minutes, hours, days or weeks. Say which, "
            "as in unit='day'."
        )
    return reading.options.day("start")


def _move_clear_of_zero(log: Log) -> None:
    steps = np.diff(log.t)
    if log.reading.exact or not (len(steps) and np.allclose(steps, steps[0]) and steps[0]):
        raise Doubt(
            "The first row has a failure at time 0, before any testing.",
            [{"start": -1}],
            "Give each period's end, or say when testing began on the file's clock, as in",
        )
    log.notes.append("The periods are numbered from 0, so each time is a period's start.")
    log.t = log.t + steps[0]


def _check_clock(t: Array, exact: bool, start: float | None) -> list[str]:
    """Point out a clock that leaps, or seems not to start with the testing."""
    if len(t) <= 3:
        return []
    step = np.median(np.diff(t))
    if not exact and step and np.isclose(np.diff(t), step).mean() >= 0.75:
        row = np.diff(t).argmax()
        if t[row + 1] - t[row] > max(10 * step, np.ptp(t) / 2):
            return [
                f"The times leap from {t[row]:.12g} to {t[row + 1]:.12g}, which was taken as one "
                "long period of testing. If it was not, number the periods from 1 or give dates."
            ]
        cure = f"give start={t[0] - step:.12g}."
        if start is None and t[0] > 1.5 * step:
            return [
                f"The first period was taken to run from 0 to {t[0]:.12g}, but the others are "
                f"{step:.12g} long. If testing did not begin at 0, {cure}"
            ]
        if start == t[0] > 0:
            return [f"The first period ends at the start, so it was left out. To keep it, {cure}"]
    elif start is None and t[0] > t[-1] - t[0]:
        return [
            f"The first time, {t[0]:.12g}, is longer than all the rest of the log. If testing did "
            "not begin at 0, give start=VALUE."
        ]
    return []
