"""The days that a table of dated counts observes, and the rows that lie in them.

Time without failures is evidence of growth, so none is counted that the table does not vouch for.
"""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from sksrgm._common import Array
from sksrgm._doubts import Doubt, DoubtKind
from sksrgm._messages import Option, OptionError, Part
from sksrgm.io._advice import DATE, caution, counted
from sksrgm.io._dates import ONE_DAY, today
from sksrgm.io._logs._future import end_moved, future_zeros, is_ahead, zeros_left_out
from sksrgm.io._logs._periods import Periods
from sksrgm.io._readings import Reading


@dataclass
class Window:
    """The log's first day, the day after its last, and which of the rows are in it."""

    first: np.datetime64
    stop: np.datetime64
    inside: Array
    notes: list[Part] = field(default_factory=list)
    cautions: list[Doubt] = field(default_factory=list)


def window_of(reading: Reading, periods: Periods) -> Window:
    """Return the days from the start to the end, as far as they have been observed."""
    end = reading.options.day("end")
    stops = _stops_so_far(periods, end)
    window = _between_start_and_end(reading, periods.firsts, stops)
    lost_zeros = _leave_out_future_zeros(window, reading)
    last_row = np.flatnonzero(window.inside)[-1]

    if end is None:
        window.stop = stops[last_row]
    elif lost_zeros or is_ahead(end):
        window.stop = max(today() + ONE_DAY, stops[last_row])
    # The period of a row that was left out must not be taken for a quiet one.
    is_later = periods.firsts >= stops[last_row]
    window.stop = np.append(periods.firsts[is_later], window.stop).min()

    if stops[last_row] < periods.stops[last_row]:
        days = counted((window.stop - periods.firsts[last_row]) / ONE_DAY, "day")
        window.notes.append(f"The last row's period is not over, so it counts as {days}.")
    elif end is not None:
        _limit_to_whole_periods(window, reading, periods)
    if end is not None and is_ahead(end) and window.stop <= end:
        window.cautions.append(end_moved(end, window.stop - ONE_DAY))
    return window


def _stops_so_far(periods: Periods, end: np.datetime64 | None) -> Array:
    """Return the rows' stops, with a week or month that is under way cut off after today."""
    # With an end in the past, the row that holds it also has failures from after it.
    if not periods.spacing or (end is not None and end < today()):
        return periods.stops
    # The last row may begin tomorrow, if it was written in a time zone ahead of ours.
    last_first = periods.firsts[-1]
    is_tomorrow = last_first == today() + ONE_DAY and (end is None or end >= last_first)
    last_day = last_first if is_tomorrow else today()
    has_begun = periods.firsts <= last_day
    return np.where(has_begun, np.minimum(periods.stops, last_day + ONE_DAY), periods.stops)


def _between_start_and_end(reading: Reading, firsts: Array, stops: Array) -> Window:
    start, end = reading.options.day("start"), reading.options.day("end")
    first = firsts[0] if start is None else start
    stop = stops[-1] if end is None else end + ONE_DAY
    inside = (first < stops) & (stops <= stop)
    if not inside.any():
        raise no_row_between(firsts[0], firsts[-1])
    return Window(min(first, firsts[inside][0]), stop, inside)


def no_row_between(earliest: np.datetime64, latest: np.datetime64) -> OptionError:
    """Return the error that none of a file's dates lies between the start and the end."""
    return OptionError(
        f"No row lies between the start and the end; the dates run from {earliest} to {latest}. "
        "Change ",
        Option("start", DATE),
        " or ",
        Option("end", DATE),
        ".",
    )


def _leave_out_future_zeros(window: Window, reading: Reading) -> bool:
    """Leave out the rows that were filled in ahead of time, and return whether there were any."""
    rows = np.flatnonzero(window.inside)
    ahead = rows[future_zeros(reading.times[rows] > today(), reading.counts[rows])]
    if len(ahead):
        window.inside[ahead] = False
        window.cautions.append(zeros_left_out(len(ahead)))
    return len(ahead) > 0


def _limit_to_whole_periods(window: Window, reading: Reading, periods: Periods) -> None:
    """Past a table's last row, count only whole periods as quiet, and say that they were added."""
    last_stop = periods.stops[window.inside][-1]
    if window.stop <= last_stop or _has_rows_up_to(window.stop - ONE_DAY, reading, periods):
        return
    added = periods.stops_between(last_stop, window.stop)
    if (stop := np.append(last_stop, added).max()) < window.stop:
        window.notes.append(f"The period from {stop} on has no row yet, so it was left out.")
        window.stop = stop
    if not periods.spacing:
        # Today's row is not due yet, nor is any in a table that lists only the days with failures.
        added = added[added <= today()] if _lists_quiet_days(reading) else added[:0]
    if len(added):
        window.cautions.append(_rows_added(len(added), last_stop - ONE_DAY))


def _has_rows_up_to(day: np.datetime64, reading: Reading, periods: Periods) -> bool:
    """Return whether the table was kept up to `day`, be it in rows that were filtered out."""
    dates = reading.times[periods.firsts <= today()]
    if reading.conditions:
        filtered_out = reading.dropped_days()
        dates = np.append(dates, filtered_out[filtered_out <= today()])
    return bool((dates >= day).any())


def _lists_quiet_days(reading: Reading) -> bool:
    """Return whether a table of days has a row without failures, or one for every working day."""
    days = reading.times
    return bool((reading.counts == 0).any() or (np.busday_count(days[:-1], days[1:]) <= 1).all())


def _rows_added(count: int, last_day: np.datetime64) -> Doubt:
    periods = counted(count, "period")
    return caution(
        f"the log ends in {periods} without a row, counted as quiet",
        f"The rows stop on {last_day}, so the log ends in {periods} without a row, counted as "
        "quiet. If testing went on, add the missing rows, with 0 where nothing failed. If not, "
        "give ",
        Option("end", str(last_day)),
        ".",
        kind=DoubtKind.ROWS_ADDED,
    )
