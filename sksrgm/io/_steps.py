"""The reader's steps in order. Each has a folder:

1. `_grids` turns bytes into a grid of text.
2. `_tables` finds the table in the grid, and the rows that are wanted.
3. `_readings` proposes what the columns hold, from the options and the headings,
4. and checks that against the numbers.
5. `_bugs` makes a list of bugs a table of them, from which logs are selected and counted.
   `_logs` puts the rows of any other table on a clock.

Any of them may raise a `Refusal` with offers: options that may mend it. Each is tried by
running the steps again, and the user hears only of those that fit and make sense.
"""  # noqa: D400

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

import numpy as np

from sksrgm._messages import OptionError
from sksrgm.io._advice import Offer, Outcome, Refusal, advice, counted
from sksrgm.io._bugs import BugList, Selection, bare_log
from sksrgm.io._decimal_mark import with_either_mark
from sksrgm.io._grids import Source, name_of, sheets_of
from sksrgm.io._logs import Log, build_log
from sksrgm.io._options import Options
from sksrgm.io._readings import Layout, checked_reading, propose
from sksrgm.io._tables import (
    Condition,
    Table,
    check_some_are_left,
    check_values,
    conditions_of,
    doubts_on_conditions,
    main_block,
    notes_on_conditions,
    passing,
    tables_in,
    values_under,
    with_inferred_roles,
    without_overlaps,
    without_pull_requests,
)


def read_source(source: Source, options: Options) -> Selection | Log:
    """Return the wanted bugs of a list, or the log of any other table; or raise with advice."""
    tables, name = cache(partial(tables_in, sheets_of(source, options.encoding))), name_of(source)

    def attempt(offer: Offer) -> Outcome | None:
        tried = options.with_offer(offer)
        found = _from_tables(tables(tried.sheet), tried, name)
        chooses_columns = not offer.keys().isdisjoint(["kind", "time_column", "failures_column"])
        return _outcome(found, chooses_columns)

    try:
        return _from_tables(tables(options.sheet), options, name)
    except Refusal as refusal:
        raise OptionError(advice(refusal, attempt)) from None


def _outcome(found: Selection | Log, chooses_columns: bool) -> Outcome | None:
    """Return what an offer gives, or None if that makes no sense."""
    if isinstance(found, Log):
        reading, data = found.reading, found.data_of(np.ones(len(found.rows), dtype=bool))
    else:
        reading = found.bugs.reading
        data = bare_log(found, reading.options.period or "day")
    # What the user has chosen is not ours to rule out.
    if reading.conflicts or (chooses_columns and not reading.layout.makes_sense):
        return None
    failures, end = counted(data.y[-1], "failure"), f"{data.t[-1]:,.10g}"
    if data.unit is None:
        summary = f"{failures} by time {end}"
    else:
        summary = f"{failures} in {end} {data.unit if end == '1' else data.unit + 's'}"
    return Outcome(summary, (data.t.tobytes(), data.y.tobytes(), data.origin), reading.reservation)


def _from_tables(tables: dict[str, Table], options: Options, name: str) -> Selection | Log:
    """Return what the one table holds, or the finer of two that tell the same failures."""
    if len(tables) == 1:
        return _from_table(next(iter(tables.values())), options, name)
    with suppress(ValueError):
        found = [_from_table(table, replace(options, kind=None), name) for table in tables.values()]
        logs = [log for log in found if isinstance(log, Log) and len(found) == 2]
        fine, coarse = sorted(logs, key=lambda log: log.reading.layout.failures is not None)
        if fine.counts.sum() == coarse.counts.sum() and fine.reading.exact != coarse.reading.exact:
            log = next((x for x in logs if x.reading.layout.kind == options.kind), fine)
            if options.kind in (None, log.reading.layout.kind):
                log.notes.append("The other table has the same failures in another form.")
                return log
    flaw = f"There are {len(tables)} tables, one below the other, and only one can be read."
    raise Refusal(flaw, [{"sheet": name} for name in tables], "Join them under one header, or give")


def _from_table(table: Table, options: Options, name: str) -> Selection | Log:
    """Decide whether the rows are bugs, and read them as what they are."""
    headings = (options.time_column, options.failures_column, options.effort_column)
    named = [table.named(heading)[0] for heading in headings if heading is not None]
    whole = with_inferred_roles(main_block(table, named, options.kind))
    table = without_pull_requests(whole, options.where or {})
    conditions = conditions_of(partial(values_under, table), options.where, options.exclude)
    check_values(conditions, one_match_is_enough=True)
    # A table may hold several series, so only the wanted rows show what a row is.
    wanted = passing(conditions, len(table.rows))
    layout = propose(table if wanted.all() or not wanted.any() else table.keeping(wanted), options)
    if not layout.lists_bugs:
        check_some_are_left(conditions, len(table.rows))
        return _log_in(layout, options, table, conditions)

    if (distinct := without_overlaps(table)) is not table:
        conditions = conditions_of(partial(values_under, distinct), options.where, options.exclude)
    if layout.table is not distinct:
        layout = replace(layout, table=distinct, time=distinct.column(layout.used["time"]))
    reading = checked_reading(layout, options, ".", whole, conditions)
    return Selection.of(BugList(reading, name), conditions)


def log_of_all_rows(log: Log) -> Log:
    """Return the log of the same columns, without conditions or a start, in its own periods."""
    whole, layout = log.reading.whole, log.reading.layout
    options = replace(
        log.reading.options,
        time_column=layout.used["time"] + 1,
        failures_column=layout.used["failures"] + 1,
        kind=layout.kind,
        start=None,
        period=None,
    )
    return _log_in(propose(whole, options), options, whole, ())


def _log_in(
    layout: Layout, options: Options, whole: Table, conditions: tuple[Condition, ...]
) -> Log:
    def read(mark: str) -> Log:
        return build_log(checked_reading(layout, options, mark, whole, conditions))

    log = with_either_mark(read, layout, options.decimal)
    reading, table = log.reading, layout.table
    choice = notes_on_conditions(conditions, len(whole.rows))
    log.notes = [f"Read as {table.grid.format}.", *table.notes, *choice, *reading.notes, *log.notes]
    log.cautions = [
        *doubts_on_conditions(conditions),
        *table.cautions,
        *reading.conflicts,
        *reading.cautions,
        *log.cautions,
    ]
    return log
