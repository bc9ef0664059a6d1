"""Finding the column of failures, or that each row is one failure."""

from __future__ import annotations

from functools import partial

from sksrgm._messages import Message, Option
from sksrgm.io._advice import Refusal, caution, shown
from sksrgm.io._headings import has_word, is_word, words_of
from sksrgm.io._numbers import count_in, is_count
from sksrgm.io._readings._discovery import no_date_of_discovery
from sksrgm.io._readings._measures import may_count_failures
from sksrgm.io._readings._row_meaning import describes_bugs, meaning_of_rows
from sksrgm.io._readings._search import Search
from sksrgm.io._readings._sense import makes_sense
from sksrgm.io._readings._shapes import is_numbering
from sksrgm.io._words import FAILURE_ROLES, FIXED, NOT_NEW

_NO_FAILURES = "Give the failures found in each period a column headed Failures."


def named_failures(search: Search, time: int | None) -> int | None:
    """Return the column of failures that the headings point to."""
    table = search.table
    for role in FAILURE_ROLES:
        named = [index for index in search.free(table.with_role(role)) if index != time]
        if role == "count or cumulative":
            named = [index for index in named if not _numbers_failures(search, index, time)]
        # In a list of bugs, a column such as "Error" holds their descriptions.
        counting = [i for i in named if not table.sample(i).mostly(lambda x: not is_count(x))]
        if found := table.numeric(named) or counting:
            whole = [i for i in found if table.sample(i).mostly(str.isdigit)]
            failures = search.only(whole or found, "failures", "failures_column")
            _check_not_events(search, failures, time)
            return failures
    return None


def _check_not_events(search: Search, index: int, time: int | None) -> None:
    """Refuse a bare "count" beside a bug's ID and title: it counts that bug's events."""
    table = search.table
    names_bugs = table.with_role("key") or (table.with_role("title") and table.with_role("number"))
    if time is None or search.kind is not None or not (names_bugs and table.holds_dates(time)):
        return
    if not makes_sense(table, time, index):
        option = Option("failures_column", table.option_for(index))
        raise Refusal(
            f"Each row seems to be one bug, so {table.sample(index)} may count its events.",
            [{"kind": "bugs"}],
            tail=Message("If it counts the failures found on each date, give ", option, "."),
        )


def _numbers_failures(search: Search, index: int, time: int | None) -> bool:
    """Return whether a column such as "Failures" runs 1, 2, 3 beside their uneven times."""
    if time is None or search.kind is not None or search.table.holds_dates(time):
        return False
    numbers = search.table.column(index).values(partial(count_in, decimal="."))
    return is_numbering(numbers) and not search.table.sample(time).is_numbering()


def other_failures(search: Search, time: int | None) -> int | None:
    """Return the column of failures where no heading names one; None if each row is one."""
    table = search.table
    if time is None or table.roles[time] in ("failure time", "gap", "gap or time"):
        return None
    unnamed = search.free(table.with_role(None, "created", "resolved"))
    others = table.numeric([i for i in unnamed if i != time and table.headings[i]])
    if not others:
        return None
    new = [i for i in others if not has_word(NOT_NEW, table.headings[i])]
    if len(found := [i for i in new if table.roles[i] == "created"]) == 1:
        return found[0]
    if sum(bool(table.headings[i]) for i in table.searched) > 2:
        raise _which_failures(search, time, new)
    return _sole_other_column(search, others[0], is_new=bool(new))


def _which_failures(search: Search, time: int, candidates: list[int]) -> Refusal:
    table = search.table
    found = [i for i in candidates if not is_word(FIXED, words_of(table.headings[i]))]
    offers = search.offers("failures_column", found or candidates)
    otherwise = _NO_FAILURES
    if not table.holds_dates(time):
        offers += [{"kind": "times"}, {"kind": "gaps"}]
        if describes_bugs(table):
            otherwise = no_date_of_discovery(table)
    elif meaning_of_rows(table, time).is_period:
        offers.append({"kind": "bugs"})
    else:
        offers.insert(0, {"kind": "bugs"})
    return Refusal(
        f"No heading says which column counts the failures: {table.listing()}.",
        offers,
        otherwise=otherwise,
    )


def _sole_other_column(search: Search, index: int, is_new: bool) -> int:
    """Take the one column beside the times as the failures, if its heading allows that."""
    heading, option = search.table.headings[index], search.table.option_for(index)
    lead = "If it does count failures as they were found, give"
    if not is_new:
        raise Refusal(
            f"Column {shown(heading)} seems to count a backlog, fixes or passes, to which no "
            "growth model applies. Export the failures found instead.",
            [{"failures_column": option}],
            lead,
        )
    if not may_count_failures(search.table, index):
        kinds = ["bugs"] if search.dated("created", "time", "date", None) else ["times", "gaps"]
        raise Refusal(
            f"Column {shown(heading)} does not seem to count failures, and no other does.",
            [{"kind": kind} for kind in kinds],
            "If each row is one failure, give",
            otherwise=_NO_FAILURES,
        )
    if not heading.isdigit():
        doubt = caution(
            "no heading names the failures",
            f"No heading names failures, so {shown(heading)} was used. {lead} ",
            Option("failures_column", option),
            ".",
        )
        search.cautions.append(doubt)
    return index
