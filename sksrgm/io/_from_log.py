"""From a table of counts or of failure times, once it is on a clock, to `FailureData`."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from sksrgm._common import Array
from sksrgm._data import FailureData, with_export
from sksrgm._doubts import Doubt
from sksrgm._messages import Message
from sksrgm.io._advice import described
from sksrgm.io._bugs import hidden_rows, not_faults
from sksrgm.io._dates import ONE_DAY
from sksrgm.io._logs import Groups, Log, covariates_of, effort_hint, fixes_of, later_rows
from sksrgm.io._steps import log_of_all_rows
from sksrgm.io._tables import values_under


def logs_from(
    log: Log, name: str, by: str | int | None, word: Callable[[Message], str]
) -> tuple[FailureData, dict[str, FailureData]]:
    """Return the whole log, and one for each value in the column `by`."""
    table, fixes, export = log.reading.layout.table, fixes_of(log), _whole_export(log)
    notes = [*log.notes, *effort_hint(log), *fixes.notes]

    def data_of(rows: Array) -> FailureData:
        return with_export(replace(log.data_of(rows), **fixes.fields(log, rows)), export)

    logs = {}
    if by is not None:
        is_counted = np.isin(np.arange(len(table.rows)), log.rows)
        groups = Groups(values_under(table, by), is_counted, log.reading.conditions)
        notes += groups.notes
        for value, members in groups.members.items():
            note = groups.note_on(value, name)
            logs[value] = described(data_of(members[log.rows]), value, [note], [], word)
    whole = replace(data_of(np.ones(len(log.rows), dtype=bool)), covariates=covariates_of(log))
    doubts = [*_doubts_on_rows(log), *log.cautions, *fixes.doubts]
    return described(whole, name, notes, doubts, word), Groups.largest_first(logs)


def _doubts_on_rows(log: Log) -> list[Doubt]:
    reading, table = log.reading, log.reading.layout.table
    doubts = []
    is_open_ended = reading.layout.dated and reading.options.end is None
    if reading.conditions and is_open_ended and log.origin is not None:
        doubts += later_rows(reading.dropped_days(), log.origin, log.stops[-1] - ONE_DAY)
    doubts += hidden_rows(table, np.arange(len(table.rows)))
    if reading.layout.failures is None:
        doubts += not_faults(table, log.rows, reading.conditions)
    return doubts


def _whole_export(log: Log) -> FailureData | None:
    """Return a dated table's log without the conditions and the start, in its own periods."""
    reading, options = log.reading, log.reading.options
    if not reading.layout.dated or log.origin is None:
        return None
    if reading.conditions or options.start is not None or options.period is not None:
        # Rows that the user has left out need not be readable.
        with suppress(ValueError):
            log = log_of_all_rows(log)
    return log.data_of(np.ones(len(log.rows), dtype=bool))
