"""Logs of counts whose times are calendar dates.

A *stop* is the day after a period, so that a period's length is its stop less its first day.
"""

from __future__ import annotations

import numpy as np

from sksrgm._common import Array
from sksrgm._doubts import Doubt, DoubtKind
from sksrgm._messages import Option, OptionError, Part
from sksrgm.io._advice import DATE, caution
from sksrgm.io._column import Column
from sksrgm.io._dates import ONE_DAY
from sksrgm.io._limits import MOST_DAYS
from sksrgm.io._logs._future import failures_ahead, is_ahead
from sksrgm.io._logs._log import Log
from sksrgm.io._logs._periods import Periods, periods_of
from sksrgm.io._logs._window import window_of
from sksrgm.io._options import PERIODS
from sksrgm.io._readings import Reading


def dated_log(reading: Reading) -> Log:
    """Return the failures per period from the start to the end, both days included."""
    layout, options, column = reading.layout, reading.options, reading.layout.time
    assert column is not None
    periods = periods_of(reading.times, layout.kind == "cumulative", column.name)
    window = window_of(reading, periods)
    first, stop, inside = window.first, window.stop, window.inside
    firsts, stops = periods.firsts[inside], np.minimum(periods.stops[inside], stop)
    span = int((stop - first).astype(int))
    cautions = check_span(column, firsts, reading.rows[inside], span) + window.cautions
    if is_ahead(firsts[-1]):
        cautions.append(failures_ahead(firsts[-1]))
    if options.period is None:
        cautions += _check_spacing(firsts, stops)

    unit = options.period or ("week" if periods.are_weeks else "day")
    notes = _notes_on(periods, column, reading.rows)
    notes += window.notes
    last = stop - ONE_DAY
    notes.append(f"Time runs in {unit}s from {first} to {last}; quiet ones count as zero.")

    # From here on, days are counted from the first.
    firsts, stops = (firsts - first).astype(int), (stops - first).astype(int)
    edges = _edges(firsts, stops, span, PERIODS[unit])
    t = edges / PERIODS[unit]
    return Log(reading, t, inside, edges.searchsorted(stops), unit, first, notes, cautions)


def _notes_on(periods: Periods, column: Column, rows: Array) -> list[Part]:
    notes: list[Part] = [f"The table has {periods.spacing}."] if periods.spacing else []
    if (repeats := periods.stops[1:] == periods.stops[:-1]).any():
        notes.append(f"Rows of one date, as {column.place(rows[repeats.argmax()])}, add up.")
    return notes


def _edges(firsts: Array, stops: Array, span: int, length: int) -> Array:
    """Return the ends of periods of `length` days, none of which splits a row's own period."""
    stops_of_long_rows = np.unique(stops[stops - firsts > 1])
    edges = np.union1d(np.arange(length, span, length), [span, *stops_of_long_rows])
    next_row = np.minimum(stops.searchsorted(edges), len(stops) - 1)
    return edges[(edges <= firsts[next_row]) | (edges >= stops[next_row])]


def check_span(column: Column, days: Array, rows: Array, span: int) -> list[Doubt]:
    """Refuse a span past the limit, and point out a date far from all others."""
    gaps = np.diff(days, prepend=days[0]).astype(int)
    widest = int(gaps.argmax())
    flaw = ""
    if gaps[widest] > max(300, span / 2):
        # The outlier is on that side of the gap which has fewer dates.
        outlier = widest if widest > len(days) / 2 else max(widest - 1, 0)
        flaw = f"{column.at(rows[outlier])} lies {gaps[widest]:,} days from the other dates"
    if span > MOST_DAYS:
        raise OptionError(
            f"{flaw or 'The dates lie too far apart'}: the log would span {span:,} days, over the "
            f"limit of {MOST_DAYS:,}. Mend any mistyped year, or give ",
            Option("start", DATE),
            " and ",
            Option("end", DATE),
            ".",
        )
    if not flaw:
        return []
    return [
        caution("a date lies far from the others", f"{flaw}. If its year is mistyped, mend it.")
    ]


def _check_spacing(firsts: Array, stops: Array) -> list[Doubt]:
    """Point out rows that were taken for single days, although no two are close together."""
    gaps = np.diff(np.unique(firsts)).astype(int)
    if len(gaps) < 4 or gaps.min() < 3 or (stops - firsts > ONE_DAY).any():
        return []
    apart = f"{gaps.min()} to {gaps.max()}" if np.ptp(gaps) else f"{gaps.min()}"
    doubt = caution(
        "each row was taken as one day, though the dates are far apart",
        f"The dates lie {apart} days apart. Each row was taken as one day, with no failures on "
        "the days between. If that is right, give ",
        Option("period", "day"),
        "; if a row sums up a week, give ",
        Option("period", "week"),
        "; for other periods, number them in place of the dates.",
        kind=DoubtKind.CLOCK,
    )
    return [doubt]
