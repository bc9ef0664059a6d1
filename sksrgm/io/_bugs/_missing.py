"""Doubts about bugs that the export lacks. They rest on all of its rows, whatever is selected."""

from __future__ import annotations

import numpy as np

from sksrgm._common import Array
from sksrgm._doubts import Doubt, DoubtKind
from sksrgm._messages import Message
from sksrgm.io._advice import counted
from sksrgm.io._bugs._list import BugList
from sksrgm.io._bugs._states import Flaw
from sksrgm.io._dates import ONE_DAY
from sksrgm.io._tables import first_mentions, without_overlaps
from sksrgm.io._trackers import EVERY_PAGE

_CUT_SHORT = "so the export may be cut short, which would bend the forecast. "
# So many open bugs without a closed one are suspect: in an export that leaves closed ones out by
# default, and in any export if they are spread over so many days.
_FEW_BUGS, _MANY_BUGS, _MANY_DAYS = 5, 30, 60


def missing_bugs(bugs: BugList) -> list[Doubt]:
    """Return the doubts about bugs that are not in the file."""
    is_stated = bugs.table.grid.extent != (None, None)
    return (_says_there_is_more(bugs) if is_stated else _at_a_limit(bugs)) + _only_open(bugs)


def surely_open(bugs: BugList) -> Array | None:
    """Return which bugs were open when they were exported, or None if the file does not tell."""
    if bugs.states is None:
        return None
    # An unknown status may well mean closed.
    is_unclear = np.isin(bugs.states.flaw, (Flaw.UNKNOWN_STATUS, Flaw.UNREADABLE_DATE))
    return bugs.states.is_open & ~is_unclear


def _at_a_limit(bugs: BugList) -> list[Doubt]:
    table = bugs.reading.whole
    rows, (_, export) = len(table.rows), table.origin
    if export is None:
        return []
    if rows in export.page_sizes:
        cause = f"there are exactly {rows:,} issues, a limit of {export.name}"
    elif export.most_megabytes and table.grid.size >= 0.98e6 * export.most_megabytes:
        cause = f"the file has reached {export.most_megabytes} MB, a limit of {export.name}"
    else:
        return []
    cure = Message(export.page_cure)
    message = Message(f"T{cause[1:]}, {_CUT_SHORT}", cure)
    return [Doubt(DoubtKind.AT_EXPORT_LIMIT, cause, message, cure)]


def _says_there_is_more(bugs: BugList) -> list[Doubt]:
    table, issues = bugs.reading.whole, len(bugs)
    rows, (total, has_more) = len(table.rows), table.grid.extent
    if len(bugs.table.rows) < rows:
        # The tracker's total includes the pull requests.
        distinct = without_overlaps(table)
        dates = distinct.column(bugs.reading.layout.used["time"])
        issues = len(np.unique(first_mentions(distinct, dates)))
    if total is not None and total > issues:
        cause = f"the export has only {issues:,} of the tracker's {total:,} issues"
        there = f"{total:,}"
    elif has_more and total != issues:
        cause, there = "the export says that more pages follow", "more"
    else:
        return []
    repeats = f" in {rows:,} rows, since pages repeat" if issues < rows else ""
    flaw = f"The file has {counted(issues, 'issue')}{repeats}, but the tracker has {there}, "
    cure = Message(EVERY_PAGE)
    return [Doubt(DoubtKind.INCOMPLETE_EXPORT, cause, Message(flaw, _CUT_SHORT, cure), cure)]


def _only_open(bugs: BugList) -> list[Doubt]:
    """Return a caution if the export seems to have been made without the closed bugs."""
    _, export = bugs.table.origin
    cure, days = export.closed_cure if export else "", bugs.found[~np.isnat(bugs.found)]
    if cure:
        is_suspect = len(bugs) >= _FEW_BUGS
    else:
        is_suspect = len(bugs) >= _MANY_BUGS and days[-1] - days[0] >= _MANY_DAYS * ONE_DAY
    is_open = surely_open(bugs) if is_suspect else None
    if is_open is None or not is_open.all():
        return []
    cure = cure or "Export it again with the closed bugs too."
    message = Message(
        f"All {len(is_open):,} issues are open. If the export has only open ones, every fixed bug "
        f"is missing, and the older weeks look quieter than they were. {cure}"
    )
    cause = "the export has only open bugs"
    return [Doubt(DoubtKind.CLOSED_BUGS_MISSING, cause, message, Message(cure))]
