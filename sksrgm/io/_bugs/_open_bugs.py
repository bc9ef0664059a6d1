"""Notes and doubts on how many of a selection's bugs are open."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import numpy as np

from sksrgm._common import Array
from sksrgm._doubts import Doubt, DoubtKind
from sksrgm._messages import Message, Option, Part
from sksrgm.io._advice import DATE, caution, counted, shown
from sksrgm.io._bugs._selection import Selection
from sksrgm.io._bugs._states import Flaw, States
from sksrgm.io._bugs._status_columns import as_named, rival_columns
from sksrgm.io._dates import today
from sksrgm.io._logs import open_before_start
from sksrgm.io._options import listed
from sksrgm.io._tables import tally

_MOST_NAMED = 8
_MANY_BUGS = 30
# No caution, since the export of a finished project looks the same.
_NONE_OPEN = (
    "None is open; if the export was made without the open bugs, even a steady rate looks like "
    "growth."
)


def notes_on_states(selection: Selection) -> Iterator[Part]:
    """Yield where the states came from, and what the user may want to change about them."""
    states, table, inside = selection.bugs.states, selection.bugs.table, selection.inside
    if states is None:
        return
    if not selection.tells_states:
        row = states.rows[selection.chosen & (states.flaw == Flaw.UNREADABLE_DATE)].min()
        cell = table.column(states.odd_column[row]).at(row)
        yield f"{cell} is not a date, so it is not known how many bugs are open."
        return
    if states.status_sources:
        yield f"Open bugs from {' and '.join(states.status_sources)}."
    if states.date_sources:
        yield f"Dates of resolution from {' and '.join(states.date_sources)}."
        is_closed = inside & ~states.is_open & ~selection.is_unsure
        if undated := (is_closed & np.isnat(states.closed_on)).sum():
            yield f"Closed without a date, and so not open: {counted(undated, 'bug')}."
    if len(statuses := states.status[inside & (states.flaw == Flaw.UNDECIDED_STATUS)]):
        yield Message(f"Counted as open: {tally(statuses)}. ", _if_closed(statuses, selection))
    if named := listed(selection.bugs.reading.options.closed_statuses):
        columns = map(table.categorical, table.with_role("status", "resolution"))
        present = {as_named(cell) for column in columns for cell in column.distinct}
        absent = (status for status in named if as_named(status) not in present)
        yield from (f"No bug has the status {shown(status)}." for status in absent)
    if len(states.is_open) >= _MANY_BUGS and not states.is_open.any():
        yield _NONE_OPEN


def doubts_on_states(selection: Selection) -> list[Doubt]:
    """Return the doubts about the bugs that count as open, and about those that do not."""
    states = selection.bugs.states
    if states is None or not selection.tells_states:
        return []
    return [
        *_counted_as_open(selection, states),
        *_perhaps_closed_after_the_end(selection, states),
        *bugs_that_may_be_open(selection),
    ]


def _perhaps_closed_after_the_end(selection: Selection, states: States) -> Iterator[Doubt]:
    """Yield a caution if the export was made after the end, and dates no closing."""
    last, found = selection.window.last, selection.bugs.found
    is_later = selection.window.has_end and ((found > last) & (found <= today())).any()
    closed = selection.inside & ~states.is_open & ~selection.is_unsure
    if is_later and closed.any() and np.isnat(states.closed_on).all():
        cause = f"without dates of closing, bugs that were closed after {last} count as closed"
        cure = Message(
            "Export the dates of closing too, or give ",
            Option("end", DATE),
            " for the export's day.",
        )
        message = Message(
            f"The export goes on after {last}, but has no dates of closing. So a bug that is "
            "closed now counts as closed then, and more may have been open. ",
            cure,
        )
        yield Doubt(DoubtKind.OPEN_COUNT, cause, message, cure)


def _counted_as_open(selection: Selection, states: States) -> Iterator[Doubt]:
    if len(statuses := states.status[selection.inside & (states.flaw == Flaw.UNKNOWN_STATUS)]):
        cure = Message("Name any that mean closed, as in ", _closing(statuses, selection), ".")
        flaw = "It is not known what these statuses mean, so their bugs count as open"
        message = Message(f"{flaw}: {tally(statuses)}. ", cure)
        cause = "bugs with an unknown status count as open"
        yield Doubt(DoubtKind.OPEN_COUNT, cause, message, cure)
    if (ahead := selection.inside & (states.flaw == Flaw.CLOSING_AHEAD)).any():
        yield caution(
            "bugs whose date of closing has not come yet count as open",
            "A date of closing that has not come yet closes nothing, so these bugs count as open: "
            f"{_named(selection.bugs.keys[ahead])}. If they are closed, mend their dates.",
            kind=DoubtKind.OPEN_COUNT,
        )


def bugs_that_may_be_open(selection: Selection) -> list[Doubt]:
    """Return a doubt for each set of bugs that count against a limit, though not as open."""
    states, found, window = selection.bugs.states, selection.bugs.found, selection.window
    if states is None or not selection.tells_states:
        return []
    doubts = []
    unsure = selection.inside & selection.is_unsure
    for flaw in map(Flaw, np.unique(states.flaw[unsure])):
        doubts.append(_unsure(selection, states, flaw, unsure & (states.flaw == flaw)))
    not_closed = selection.is_open | selection.is_unsure
    if (early := selection.chosen & not_closed & (found < window.first)).any():
        keys = np.sort(selection.bugs.keys[early])
        doubts.append(open_before_start(len(keys), tuple(keys), _named(keys)))
    late = selection.chosen & not_closed & ~selection.found_by_the_end
    if window.last >= today() and late.any():
        cause = f"{_bugs_have(late, 'open bug')} a date of creation that has not come yet"
        cure = Message("Mend the dates.")
        doubts.append(_doubt(DoubtKind.OPEN_COUNT, cause, cure, selection.bugs.keys[late]))
    conditions = selection.conditions
    unclear = selection.undecided_by(conditions) & not_closed & selection.found_by_the_end
    reopened = unclear & selection.bugs.with_any(selection.with_stale_resolution(conditions))
    if reopened.any():
        cause = f"{_bugs_have(reopened, 'open bug')} been left out for an outdated resolution"
        cure = Message("Clear the resolution in the tracker, or close the bug.")
        doubts.append(_doubt(DoubtKind.UNSURE_BUGS, cause, cure, selection.bugs.keys[reopened]))
    if (unclear & ~reopened).any():
        doubts.append(_without_value(selection, unclear & ~reopened))
    return doubts


def _unsure(selection: Selection, states: States, flaw: Flaw, bugs: Array) -> Doubt:
    kind, statuses, subject = DoubtKind.UNSURE_BUGS, states.status[bugs], _bugs_have(bugs)
    named = " or ".join(shown(x) for x in _commonest_first(statuses)[:3])
    named += " or another" if len(set(statuses)) > 3 else ""
    cure = _if_closed(statuses, selection)
    if flaw is Flaw.UNKNOWN_BUT_DATED:
        cause = f"{subject} a date of closing or a resolution, but the unclear status {named}"
    elif flaw is Flaw.CLOSED_WITHOUT_DATE:
        kind = DoubtKind.UNDATED_CLOSING
        cause = f"{subject} the status {named}, but not the date that closed bugs get"
    elif flaw is Flaw.CLOSED_BUT_DATED_AHEAD:
        cause = f"{subject} been closed on a date that has not come yet"
        cure = Message("Mend the dates.")
    elif flaw is Flaw.RIVAL_STATUS:
        rivals = rival_columns(selection.bugs.table)
        assert rivals is not None
        cause = f"{rivals[0]} and {rivals[1]} disagree on {counted(bugs.sum(), 'bug')}"
        cure = Message("Head the column that counts Final status.")
    else:
        cause = f"{subject} both an open row and a closed one, and nothing says which came last"
        cure = Message("Export the bugs again, each once or with the time of its last update.")
    return _doubt(kind, cause, cure, selection.bugs.keys[bugs])


def _without_value(selection: Selection, bugs: Array) -> Doubt:
    """Return the doubt about open bugs that might meet `where` if they were filled in properly."""
    rows, unclear, flaws = bugs[selection.bugs.bug_of_row], dict[str, list[str]](), []
    for condition in selection.conditions:
        field, failing = condition.field, rows & condition.may_pass & ~condition.passes
        cells = (field.cells[code] for code in np.unique(field.codes[failing & field.blank]))
        blanks = sorted({written[0] if written else "" for written in cells})
        lookalikes = sorted(field.counts(failing).keys() & condition.lookalikes)
        if blanks or lookalikes:
            unclear[condition.name] = blanks + lookalikes
            what = ["no value"] * bool(blanks) + [f"the value {shown(x)}" for x in lookalikes[:3]]
            flaws.append(f"{' or '.join(what)} under {shown(condition.name)}")
    cause = f"{_bugs_have(bugs, 'open bug')} {', or '.join(flaws)}, and may belong to those chosen"
    cure = Message(
        "Mend that in the tracker, or choose them too; to leave them out, add ",
        Option("exclude", unclear),
        ".",
    )
    return _doubt(DoubtKind.OPEN_WITHOUT_VALUE, cause, cure, selection.bugs.keys[bugs])


def _doubt(kind: DoubtKind, cause: str, cure: Message, keys: Array) -> Doubt:
    keys = np.sort(keys)
    flaw = f"{cause[0].upper()}{cause[1:]}: {_named(keys)}."
    message = Message(flaw, " Such bugs count against a limit on open bugs. ", cure)
    return Doubt(kind, cause, message, cure, tuple(keys), len(keys))


def _bugs_have(bugs: Array, noun: str = "bug") -> str:
    return f"{counted(bugs.sum(), noun)} {'has' if bugs.sum() == 1 else 'have'}"


def _named(keys: Array) -> str:
    more = f" and {len(keys) - _MOST_NAMED:,} more" if len(keys) > _MOST_NAMED else ""
    named = (x if x.isprintable() and len(x) < 40 else shown(x) for x in keys[:_MOST_NAMED])
    return ", ".join(named) + more


def _commonest_first(statuses: Array) -> list[str]:
    counts = Counter(statuses)
    return sorted(counts, key=lambda status: (-counts[status], status))


def _closing(statuses: Array, selection: Selection) -> Option:
    """Return the option that counts `statuses` as closed, with those that already are."""
    given = listed(selection.bugs.reading.options.closed_statuses)
    named = given + _commonest_first(statuses)[:_MOST_NAMED]
    return Option("closed_statuses", [" ".join(x.replace(",", " ").split()) for x in named])


def _if_closed(statuses: Array, selection: Selection) -> Message:
    return Message("If that means closed, give ", _closing(statuses, selection), ".")
