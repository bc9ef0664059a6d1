"""Choosing the columns of times and of failures: by options, by headings, or by position."""

from __future__ import annotations

from sksrgm._messages import Option, OptionError
from sksrgm.io._advice import NAME
from sksrgm.io._readings._failures import named_failures, other_failures
from sksrgm.io._readings._positions import by_position, no_reading
from sksrgm.io._readings._row_meaning import Row, meaning_of_rows
from sksrgm.io._readings._search import PER_FAILURE, Search
from sksrgm.io._readings._times import find_times, only_names_periods


def find_columns(search: Search) -> tuple[int | None, int | None]:
    """Return the times and the failures. Without the one, a row is a period or a failure."""
    table, kind = search.table, search.kind
    if kind in PER_FAILURE and search.failures is not None:
        raise OptionError(
            "With ",
            Option("kind", kind),
            " each row is one failure. Leave out ",
            Option("failures_column", NAME),
            ".",
        )
    time = find_times(search) if search.time is None else search.time
    failures = search.failures
    is_one_failure = kind in PER_FAILURE if kind else meaning_of_rows(table, time) is Row.BUG
    if failures is None and not is_one_failure:
        failures = named_failures(search, time)
        failures = other_failures(search, time) if failures is None else failures
    if time is None:
        time, failures = by_position(search, failures)
    if failures is not None and failures in (time, search.effort):
        what = "times" if failures == time else "effort"
        raise ValueError(
            f"The {what} and the failures cannot both be in {table.sample(failures)}. Name "
            "another column for one of them."
        )
    if failures is None and kind not in (None, *PER_FAILURE):
        raise no_reading(search, f"No column of failures was found among {table.listing()}.")
    if failures is not None and time is not None and only_names_periods(search, time):
        return None, failures
    if failures is not None and time == search.effort:
        return None, failures
    return time, failures
