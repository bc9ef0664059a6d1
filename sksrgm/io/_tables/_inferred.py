"""Roles that a column's cells give away, where its heading does not."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from sksrgm.io._column import Column, is_value
from sksrgm.io._headings import has_word, is_word, plain, words_of, yes_or_no
from sksrgm.io._statuses import meaning_of
from sksrgm.io._tables._table import Table
from sksrgm.io._words import (
    BUG_ROLES,
    FAILED,
    FAILURE_ROLES,
    OTHER_STATUS,
    PASSED,
    STATE_ROLES,
    TIME_ROLES,
)

_ROWS_SEARCHED = 2000
_LEAST_KNOWN_SHARE = 0.8


def with_inferred_roles(table: Table) -> Table:
    """Return the table with the roles that its cells call for."""
    table = _with_roles_of_custom_fields(table)
    roles = list(table.roles)
    for index in _unnamed_statuses(table):
        roles[index] = "status"
    for index in table.with_role("number"):
        if _is_amount(table, index):
            roles[index] = None
    for index in table.with_role("created"):
        if plain(table.headings[index]) == "open" and _holds_yes_or_no(table.sample(index)):
            roles[index] = "open flag"
    return table if roles == table.roles else replace(table, roles=roles)


def _with_roles_of_custom_fields(table: Table) -> Table:
    """Let a custom field, such as "Date fixed", play only a role that no built-in one does."""
    custom = table.grid.custom_fields
    if not custom:
        return table
    taken = {role for index, role in enumerate(table.roles) if index not in custom}
    if not taken.isdisjoint(("status", "resolved")):
        taken |= set(STATE_ROLES)
    if "created" in taken:
        taken |= {*TIME_ROLES, *FAILURE_ROLES, "date"}
    roles = [
        "custom" if index in custom and role in (None, *taken) else role
        for index, role in enumerate(table.roles)
    ]
    return replace(table, roles=roles)


def _unnamed_statuses(table: Table) -> list[int]:
    """Return the columns of statuses in a list of bugs that heads none as such."""
    # The status of the test that found a bug is not the bug's.
    is_outcome = partial(is_word, f"{PASSED}|{FAILED}")
    has_statuses = any(not table.sample(i).mostly(is_outcome) for i in table.with_role("status"))
    if has_statuses or table.numeric(table.with_role(*FAILURE_ROLES)):
        return []
    texts = [i for i in table.with_role(None) if table.sample(i).mostly(lambda x: not is_value(x))]
    # With nothing but a status beside its dates and figures, a row may count the bugs in it.
    if len(texts) < 2 and not table.with_role(*BUG_ROLES):
        return []
    candidates = (i for i in texts if table.sample(i).mostly(meaning_of))
    return [i for i in candidates if _holds_statuses(table.column(i, _ROWS_SEARCHED))]


def _holds_statuses(column: Column) -> bool:
    heading = words_of(column.name)
    if has_word(OTHER_STATUS, heading):
        return False
    if has_word("status|state", heading):
        return True
    meanings = [meaning_of(cell) for cell in column.cells if cell]
    known_share = 1 - meanings.count(None) / len(meanings)
    # "Review" and "Test" may be the phases in which bugs were found, but "Closed" is none.
    return known_share >= _LEAST_KNOWN_SHARE and {"open", "closed"} <= set(meanings)


def _holds_yes_or_no(column: Column) -> bool:
    # Under "Open", 0 and 1 may be counts.
    return column.mostly(lambda cell: not cell.isdigit() and yes_or_no(cell) is not None)


def _is_amount(table: Table, index: int) -> bool:
    """Return whether "Number" heads values that repeat, beside dates that do not."""
    if plain(table.headings[index]) != "number" or len(table.searched) != 2:
        return False
    (other,) = set(table.searched) - {index}
    dates, numbers = table.sample(other).cells, table.sample(index).cells
    return table.holds_dates(other) and len(set(numbers)) < len(set(dates)) == len(dates)
