"""Doubts about the bugs that the user's conditions have dropped."""

from __future__ import annotations

import numpy as np

from sksrgm._common import Array
from sksrgm._doubts import Doubt, DoubtKind
from sksrgm._messages import Message
from sksrgm.io._advice import counted, shown
from sksrgm.io._bugs._list import BugList
from sksrgm.io._bugs._missing import surely_open
from sksrgm.io._bugs._selection import Selection
from sksrgm.io._logs import NOTABLE_SHARE, later_rows
from sksrgm.io._tables import Values
from sksrgm.io._words import STATE_ROLES

_FEW_BUGS = 5


def dropped_by_filter(selection: Selection) -> list[Doubt]:
    """Return the doubts about what `where` and `exclude` did to the trend."""
    doubts, window = _filtered_by_state(selection), selection.window
    # After the open bugs were dropped, a later end would only add to the false growth.
    lacks_open = any(doubt.kind is DoubtKind.OPEN_BUGS_FILTERED for doubt in doubts)
    if window.has_end or lacks_open or not selection.conditions:
        return doubts
    # Between a few bugs, long quiet stretches are the rule.
    share = 1 if selection.inside.sum() < _FEW_BUGS else NOTABLE_SHARE
    return doubts + later_rows(selection.bugs.found, window.first, window.last, share)


def _filtered_by_state(selection: Selection) -> list[Doubt]:
    """Return a caution if a condition on the status or resolution has dropped the open bugs."""
    bugs = selection.bugs
    if not selection.conditions or (is_open := surely_open(bugs)) is None:
        return []
    on_state = [x for x in selection.conditions if _tells_state(x.field, bugs, is_open)]
    if not on_state:
        return []
    # The bugs that the log would have without those conditions.
    others = selection.meeting(x for x in selection.conditions if x not in on_state)
    others &= selection.found_by_the_end & ~np.isnat(bugs.found)
    if bugs.reading.options.start is not None:
        others &= bugs.found >= selection.window.first
    is_open, is_dropped = is_open[others], ~selection.chosen[others]
    # Within a day the open and the dropped come last, so that the order of the rows plays no part.
    order = np.lexsort((is_dropped, is_open, bugs.found[others]))
    headings = " and ".join(dict.fromkeys(shown(condition.name) for condition in on_state))
    return _on_dropped(is_open[order], is_dropped[order], headings)


def _tells_state(field: Values, bugs: BugList, is_open: Array) -> bool:
    """Return whether a column gives the state, or is filled in on closing, as Fix Version is."""
    if not field.columns:
        return field.heading == "state"
    if bugs.table.roles[field.columns[0]] in STATE_ROLES:
        return True
    if is_open.sum() < _FEW_BUGS or is_open.all():
        return False
    is_empty = ~bugs.with_any(field.rows_where(bool))
    return bool(is_empty[is_open].mean() >= 0.8 and is_empty[~is_open].mean() <= 0.5)


def _on_dropped(is_open: Array, is_dropped: Array, headings: str) -> list[Doubt]:
    """Return a caution on the bugs, from the oldest on, that a filter on `headings` dropped."""
    dropped_open = is_open & is_dropped
    newest_tenth = dropped_open[-max(len(is_open) // 10, 8) :]
    dropped_most = dropped_open.sum() >= is_open.sum() / 2
    if dropped_open.any() and (dropped_most or newest_tenth.mean() > 0.25):
        bugs = counted(dropped_open.sum(), "open bug")
        cure = Message("Keep the open bugs, and exclude only what is no fault, such as duplicates.")
        message = Message(
            f"The filter on {headings} dropped {bugs}. The newest bugs are the likeliest to be "
            "open, so even a steady rate now looks like growth. ",
            cure,
        )
        cause = f"the filter on {headings} dropped {bugs}"
        return [Doubt(DoubtKind.OPEN_BUGS_FILTERED, cause, message, cure)]
    if is_open[~is_dropped].all() and (~is_open).sum() >= _FEW_BUGS:
        cause = f"the filter on {headings} kept only open bugs"
        cure = Message("A forecast needs every bug that was found: keep the fixed ones too.")
        flaw = f"T{cause[1:]}, so the older weeks look quieter than they were. "
        return [Doubt(DoubtKind.CLOSED_BUGS_MISSING, cause, Message(flaw, cure), cure)]
    return []
