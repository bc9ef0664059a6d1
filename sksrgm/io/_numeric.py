"""Logs whose times are numbers."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from sksrgm._common import Array
from sksrgm.io._cells import Column, shown
from sksrgm.io._layout import Layout, counts_of, mostly_rises
from sksrgm.io._roles import plain


@dataclass
class Reading:
    """The times of the rows, the failures in each, and how they were read."""

    t: Array
    counts: Array
    kind: str
    notes: list[str]
    cautions: list[str] = field(default_factory=list)
    unit: str | None = None
    origin: np.datetime64 | None = None


def read_numeric(layout: Layout, decimal: str, start: float | None, end: float | None) -> Reading:
    """Return the log, on a clock that runs from `start` to `end`."""
    reading = _counts(layout, decimal) if layout.failures else _failure_times(layout, decimal)
    t, counts = reading.t, reading.counts
    inside = (t > (start or -np.inf)) & (t <= (np.inf if end is None else end))
    if not inside.any():
        raise ValueError(
            f"No row lies between the start and the end; the times run from {t[0]:g} to "
            f"{t[-1]:g}. Change start=VALUE or end=VALUE."
        )
    if reading.kind == "counts":
        for name, edge in (("start", start), ("end", end)):
            if edge is not None and t[0] < edge < t[-1] and edge not in t:
                raise ValueError(
                    f"The {name}, {edge:g}, lies inside a period, whose failures cannot be split. "
                    f"Give the end of one, such as {name}={t[t < edge][-1]:.12g}."
                )
    if not inside.all():
        reading.notes.append(left_out(inside))
    reading.cautions += _check_clock(reading, start)
    t, counts = t[inside], counts[inside]
    if end is not None and end > t[-1]:
        t, counts = np.append(t, end), np.append(counts, 0)
    reading.t, reading.counts = t - (start or 0), counts
    if reading.t[0] == 0 and counts[reading.t == 0].any():
        reading.t = _clear_of_zero(reading)
    return reading


def left_out(inside: Array) -> str:
    """Return the note on the rows that are not `inside` the time of observation."""
    count = (~inside).sum()
    return f"Left out {count:,} row{'s' * int(count > 1)} before the start or after the end."


def _check_clock(reading: Reading, start: float | None) -> list[str]:
    """Point out a clock that leaps, or seems not to start with the testing."""
    t = reading.t
    if len(t) <= 3:
        return []
    step = np.median(np.diff(t))
    if reading.kind == "counts" and step and np.isclose(np.diff(t), step).mean() >= 0.75:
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


def _clear_of_zero(reading: Reading) -> Array:
    steps = np.diff(reading.t)
    if reading.kind == "counts" and len(steps) and np.allclose(steps, steps[0]) and steps[0]:
        reading.notes.append("The periods are numbered from 0, so each time is a period's start.")
        return reading.t + steps[0]
    raise ValueError(
        "The first row has a failure at time 0, before any testing. Give each period's end, or "
        "say when testing began on the file's clock, as in start=-1."
    )


def _failure_times(layout: Layout, decimal: str) -> Reading:
    column, kind = layout.time, layout.kind
    assert column is not None
    values = column.numbers(decimal)
    if kind is None and not mostly_rises(values):
        raise ValueError(
            f"From row {column.rows[0]} on, {column} does not keep rising, and no column counts "
            "failures. If it holds the times between failures, give kind='gaps'; else name the "
            "columns with time_column=NAME and failures_column=NAME."
        )
    if kind == "gaps":
        t, notes = values.cumsum(), [f"Times between failures from {column}."]
    else:
        notes = [f"Failure times from {column}."]
        order = _time_order(column, values, "the times between failures, give kind='gaps'", notes)
        t = values[order]
        _check_steps(layout, t, order, decimal)
    reading = Reading(t, np.ones(len(t)), "times", notes)
    if layout.numbering is not None:
        skips = abs(np.diff(layout.numbering.numbers(decimal))) != 1
        if skips.any():
            reading.cautions.append(
                f"{layout.numbering.at(skips.argmax() + 1)} does not follow the number before it, "
                "so rows may be missing or repeated. Each row was counted as one failure."
            )
    return reading


def _counts(layout: Layout, decimal: str) -> Reading:
    column, failures = layout.time, layout.failures
    assert failures is not None
    order, notes = np.arange(len(failures.cells)), list[str]()
    if column is None:
        t, source = order + 1.0, "Each row is one period"
    else:
        t = column.numbers(decimal)
        srats = (plain(column.name), plain(failures.name)) == ("time", "fault")
        ordered = 5 * (np.diff(t) <= 0).sum() < len(t) or (np.diff(t) < 0).all()
        if layout.lengths or (srats and layout.kind is None and not ordered):
            t, source = t.cumsum(), f"Lengths of periods from {column}"
        else:
            order = _time_order(column, t, "the lengths of the periods, give kind='lengths'", notes)
            t, source = t[order], f"Ends of periods from {column}"
            _check_steps(layout, t, order, decimal)
            if len(t) > 1 and t[0] == t[-1]:
                raise ValueError(
                    f"Every row has the same time in {column}. If that is the length of the "
                    "periods, give kind='lengths'."
                )
            if (ties := np.diff(t) == 0).any():
                notes.append(f"Row {column.rows[order[ties.argmax() + 1]]} repeats a time.")
    counts, words = counts_of(layout, order, decimal)
    if layout.indicator is not None and (at_end := layout.indicator.counts(decimal)).any():
        words += f", and a failure at the end of each that {layout.indicator} marks"
        if not counts.any():
            kept = (at_end > 0) | (order == order[-1])
            return Reading(t[kept], at_end[kept], "times", [f"{source}, {words}."])
        counts = counts + at_end
    return Reading(t, counts, "counts", [f"{source}, {words}.", *notes])


def _time_order(column: Column, t: Array, other_reading: str, notes: list[str]) -> Array:
    order, falls = np.arange(len(t)), np.diff(t) < 0
    if len(t) > 3 and falls.any() and not (np.diff(t) > 0).any():
        notes.append("The latest row comes first.")
        return order[::-1]
    if falls.any():
        row = falls.argmax()
        raise ValueError(
            f"{column.at(row + 1)} comes after {shown(column.cells[row])}, so time runs backwards. "
            f"Mend or sort the rows, or if the column holds {other_reading}."
        )
    return order


def _resolution(values: Array) -> float:
    """Return the place of the last decimal that `values` use."""
    return next((10.0**-k for k in range(9) if (values.round(k) == values).all()), 0.0)


def _check_steps(layout: Layout, t: Array, order: Array, decimal: str) -> None:
    if layout.steps is None or layout.time is None:
        return
    given, implied = layout.steps.numbers(decimal)[order], np.diff(t, prepend=0)
    differ = abs(given - implied) > max(_resolution(t), _resolution(given)) + 1e-9 * t
    if differ.any():
        row = differ.argmax()
        ratio = given.sum() / t[-1] if t[-1] else 0
        throughout = ratio > 0 and np.allclose(given, ratio * implied, rtol=0.01)
        factor = f", a factor of {max(ratio, 1 / ratio):.4g} throughout" if throughout else ""
        raise ValueError(
            f"{layout.steps.at(order[row])} disagrees with {layout.time}, which rises by "
            f"{implied[row]:g} there{factor}. Mend the file, or choose one, as in "
            f"time_column={shown(layout.time.name)}."
        )
