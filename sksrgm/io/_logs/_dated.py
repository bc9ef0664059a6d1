"""Logs whose times are calendar dates: tracker exports and dated counts."""

from __future__ import annotations

import numpy as np
import pandas as pd

from sksrgm._common import Array
from sksrgm.io._column import Column
from sksrgm.io._limits import MOST_DAYS
from sksrgm.io._logs._log import Log
from sksrgm.io._options import PERIODS
from sksrgm.io._readings import Reading


def dated_log(reading: Reading) -> Log:
    """Return the failures per period from the start to the end, both days included."""
    layout, options, days = reading.layout, reading.options, reading.times
    column, period, start, end = (
        layout.time,
        options.period,
        options.day("start"),
        options.day("end"),
    )
    assert column is not None
    stops, notes = days + 1, []
    if layout.failures is not None:
        days, stops, spacing = _periods_of(days, layout.kind == "cumulative", column.name)
        notes += [f"The table has {spacing}."] * bool(spacing)
        period = period or ("week" if "week" in spacing else None)
        if (repeats := stops[1:] == stops[:-1]).any():
            notes.append(
                f"Rows of one date, as {column.place(reading.rows[repeats.argmax()])}, add up."
            )

    first, stop = days[0] if start is None else start, stops[-1] if end is None else end + 1
    inside = (first < stops) & (stops <= stop)
    if not inside.any():
        raise ValueError(
            f"No row lies between the start and the end; the dates run from {days[0]} to "
            f"{days[-1]}. Change start=DATE or end=DATE."
        )
    # A period that is cut off must not be taken for a quiet one.
    stop = np.append(days[stops > stop], stop).min()
    days, stops = days[inside], stops[inside]
    first = min(first, days[0])
    span, ends = int((stop - first).astype(int)), (stops - first).astype(int)
    cautions = _check_span(column, days, reading.rows[inside], span) + _check_future(days[-1], end)
    if layout.failures is not None and period is None:
        cautions += _check_spacing(days, stops)

    period = period or "day"
    edges = _edges((days - first).astype(int), ends, span, PERIODS[period])
    notes.append(f"Time runs in {period}s from {first} to {stop - 1}; quiet ones count as zero.")
    if end is None and layout.failures is None:
        notes.append("If testing went on after that last failure, give end=DATE.")
    t = edges / PERIODS[period]
    return Log(reading, t, inside, edges.searchsorted(ends), period, first, notes, cautions)


def _periods_of(days: Array, cumulative: bool, heading: str) -> tuple[Array, Array, str]:
    """Return the first day of each row's period, the day after its last, and words for them."""
    distinct = np.unique(days)
    gaps, months = np.diff(distinct).astype(int), days.astype("datetime64[M]")
    ending = "end" in heading.casefold()
    if len(gaps) > 1 and gaps.min() >= 28 and gaps.min() <= 31 and (gaps % 7).any():
        dates = pd.DatetimeIndex(days)
        if dates.is_month_start.all() or dates.is_month_end.all():
            first, stop = (m.astype("datetime64[D]") for m in (months, months + 1))
            return first, stop, "a calendar month per row"
        if dates.day.nunique() == 1 and dates.day[0] <= 28 and not cumulative:
            before, after = ((months + k).astype("datetime64[D]") for k in (-1, 1))
            if ending:
                return before + dates.day[0], days + 1, "a month per row up to its date"
            return days, after + dates.day[0] - 1, "a month per row from its date on"
    if len(gaps) > 1 and not (gaps % 7).any():
        length = int(np.gcd.reduce(gaps))
        weeks = "a week" if length == 7 else f"{length // 7} weeks"
        if cumulative or ending:
            previous = np.append(distinct[0] - length, distinct[:-1])[distinct.searchsorted(days)]
            firsts = previous + 1 if cumulative else days + 1 - length
            return firsts, days + 1, f"{weeks} per row up to its date"
        return days, days + length, f"{weeks} per row from its date on"
    if cumulative:
        # A total says nothing about the days since the one before, so they form one period.
        return np.append(days[0], distinct[:-1] + 1)[distinct.searchsorted(days)], days + 1, ""
    return days, days + 1, ""


def _edges(firsts: Array, stops: Array, stop: int, length: int) -> Array:
    """Return the ends of periods of `length` days, none of which splits a row's own period."""
    edges = np.union1d(
        np.arange(length, stop, length), [stop, *np.unique(stops[stops - firsts > 1])]
    )
    row = np.minimum(stops.searchsorted(edges), len(stops) - 1)
    return edges[(edges <= firsts[row]) | (edges >= stops[row])]


def _check_span(column: Column, days: Array, order: Array, span: int) -> list[str]:
    """Refuse a span past the limit, and point out a date far from all others."""
    gaps = np.diff(days, prepend=days[0]).astype(int)
    widest = int(gaps.argmax())
    odd = order[widest if widest > len(days) / 2 else max(widest - 1, 0)]
    stray = gaps[widest] > max(300, span / 2)
    flaw = f"{column.at(odd)} lies {gaps[widest]:,} days from the other dates" if stray else ""
    if span > MOST_DAYS:
        raise ValueError(
            f"{flaw or 'The dates lie too far apart'}: the log would span {span:,} days, over the "
            f"limit of {MOST_DAYS:,}. Mend any mistyped year, or give start=DATE and end=DATE."
        )
    return [f"{flaw}. If its year is mistyped, mend it."] if stray else []


def _check_future(last_row: np.datetime64, end: np.datetime64 | None) -> list[str]:
    """Point out days that have not come yet: as quiet ones, they would pass for growth."""
    today, last = np.datetime64("today", "D"), last_row if end is None else end
    # The file may come from a time zone in which it is already tomorrow.
    if last <= today + 1:
        return []
    return [
        f"The log runs to {last}, which is in the future. Days that have not come yet count as "
        f"days of testing, which can fake growth. To stop at today, give end='{today}'."
    ]


def _check_spacing(firsts: Array, stops: Array) -> list[str]:
    """Point out rows that were taken for single days, although no two are close together."""
    gaps = np.diff(np.unique(firsts)).astype(int)
    if len(gaps) < 4 or gaps.min() < 3 or ((stops - firsts).astype(int) > 1).any():
        return []
    apart = f"{gaps.min()}" + f" to {gaps.max()}" * bool(np.ptp(gaps))
    return [
        f"The dates lie {apart} days apart. Each row was taken as one day, with no failures on "
        "the days between. If that is right, give period='day'; if a row sums up a week, give "
        "period='week'; for other periods, number them in place of the dates."
    ]
