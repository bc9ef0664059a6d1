"""Doubts about a log, as values. Its cautions are their sentences."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from sksrgm._messages import Message, Part, Worded


class DoubtKind(Enum):
    """What a doubt is about. Stored logs hold these values, so none may change."""

    # The export itself says that the tracker has more bugs.
    INCOMPLETE_EXPORT = "incomplete export"
    # The choice of rows dropped the open bugs, and with them the most recent ones.
    OPEN_BUGS_FILTERED = "open bugs filtered"
    # The export is just as large as its tracker allows, as with exactly 1,000 rows.
    AT_EXPORT_LIMIT = "at export limit"
    # A value of `where` matches no row, and looks like a misspelling of one that does.
    MISSPELT_VALUE = "misspelt value"
    # The export, or the choice of rows, has only open bugs.
    CLOSED_BUGS_MISSING = "closed bugs missing"
    # In logs that 0.3.0 stored: either that, or that the export is at its tracker's limit.
    POSSIBLY_INCOMPLETE = "possibly incomplete"
    # The failures stop too suddenly for growth, as in an export that is out of date.
    ABRUPT_SILENCE = "abrupt silence"
    # Rows that are counted may be no faults: duplicates, tasks, or tests that passed.
    NOT_FAULTS = "not faults"
    # The number of open bugs may be wrong.
    OPEN_COUNT = "open count"
    # The export speaks both ways about some bugs.
    UNSURE_BUGS = "unsure bugs"
    # Some bugs are unsure because their status sounds closed, but they lack a date of closing.
    UNDATED_CLOSING = "undated closing"
    # Bugs that were found before the start are still open.
    OPEN_BEFORE_START = "open before start"
    # Open bugs were left out for having no value, or an unclear one, in a column of `where`.
    OPEN_WITHOUT_VALUE = "open without value"
    # Failures are dated after today.
    FUTURE_DATES = "future dates"
    # Periods without failures that lie after today were left out.
    FUTURE_ZEROS = "future zeros"
    # Periods between the last row of a table and the end were counted as quiet.
    ROWS_ADDED = "rows added"
    # The lengths of the periods, or their unit, may be wrong.
    CLOCK = "clock"
    OTHER = "other"

    @property
    def bugs_are_missing(self) -> bool:
        """Whether the log is known to lack bugs, so that growth in it may be an artefact."""
        return self in (DoubtKind.INCOMPLETE_EXPORT, DoubtKind.OPEN_BUGS_FILTERED)

    @property
    def is_caution(self) -> bool:
        """Whether the reader warns of it. The others are common, and matter only to a gate."""
        return self not in (DoubtKind.UNDATED_CLOSING, DoubtKind.OPEN_WITHOUT_VALUE)


@dataclass(frozen=True)
class Doubt:
    """One reason not to take a log at its word."""

    kind: DoubtKind
    # A short clause without options or keys, in lower case and with no stop.
    cause: str
    # The whole of it, with the cure.
    message: Message
    # One sentence on what settles it, if anything does.
    cure: Message = field(default_factory=Message)
    # The keys of the bugs that `may_be_open` counts, where the file lists single bugs.
    keys: tuple[str, ...] = ()
    # How many bugs may be open, though `still_open` does not count them. None is in two doubts.
    may_be_open: int = 0

    @classmethod
    def of(cls, kind: DoubtKind, cause: str, *parts: Part) -> Doubt:
        """Return a doubt whose message has these parts."""
        return cls(kind, cause, Message(*parts))

    def record(self) -> dict[str, Any]:
        """Return it as plain data, which is how a log stores it."""
        wordings = {
            name: (message.for_python(), message.for_shell())
            for name, message in (("message", self.message), ("cure", self.cure))
        }
        return vars(self) | wordings | {"kind": self.kind.value}

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> Doubt:
        """Return the doubt that `record` gave."""
        message, cure = (Message(Worded(*record[name])) for name in ("message", "cure"))
        kind, keys = DoubtKind(record["kind"]), tuple(record["keys"])
        return cls(kind, record["cause"], message, cure, keys, record["may_be_open"])
