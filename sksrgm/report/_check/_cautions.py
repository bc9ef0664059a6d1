"""What the reader of a check should know, though it decides nothing."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence

from sksrgm._common import Array
from sksrgm._doubts import Doubt, DoubtKind
from sksrgm._messages import Message, Option, Part
from sksrgm.io import doubts_in, rows_of
from sksrgm.report._check._config import Config, as_conditions
from sksrgm.report._check._history import History

# So long a silence gets a word, even where bugs are too rare for it to count as abrupt.
_QUIET_DAYS = 14


def cautions_of(
    history: History, config: Config, doubts: Sequence[Doubt], own_bugs: Array
) -> list[Message]:
    """Return the cautions, given the export's `doubts` and the mask of the release's bugs."""
    # Rows that are no faults matter only if the filter has kept them.
    about_export = [doubt for doubt in doubts if doubt.kind is not DoubtKind.NOT_FAULTS]
    own = doubts_in(rows_of(history.bugs, own_bugs))
    about_own = [doubt for doubt in own if doubt.kind is DoubtKind.NOT_FAULTS]
    # Each criterion names the unsure bugs that concern it.
    readers = [d.message for d in (*about_export, *about_own) if d.kind.is_caution and not d.keys]
    is_abrupt = any(doubt.kind is DoubtKind.ABRUPT_SILENCE for doubt in doubts)
    ours = _own_cautions(history, config, bool(own_bugs.any()), is_abrupt)
    return [*map(_with_filters_as_toml, readers), *map(Message, ours)]


def _own_cautions(
    history: History, config: Config, has_bugs: bool, is_abrupt: bool
) -> Iterator[str]:
    if not has_bugs:
        yield (
            f"No bug is left by where in {config.place}, so every count is 0. Check its values "
            "against the export."
        )
    if history.newest and -history.day_of(history.newest) >= _QUIET_DAYS and not is_abrupt:
        yield (
            f"The newest bug of the export is from {history.newest}. Bugs are too rare in it to "
            "tell a quiet spell from an old export, so make sure that it is fresh."
        )
    if config.shipped and config.release is None:
        yield "Without release, the dates under [shipped] are not used."
    if config.ship is not None and config.ship < history.end:
        yield (
            f"The ship day, {config.ship}, has passed, so the chances are for {history.end}. If "
            "the release has not shipped, give the new date."
        )


def _with_filters_as_toml(message: Message) -> Message:
    """Return a message whose advice on choosing rows is a line for the file of criteria."""

    def reworded(part: Part) -> Part:
        if isinstance(part, Message):
            return _with_filters_as_toml(part)
        if not (isinstance(part, Option) and isinstance(part.value, Mapping)):
            return part
        rules = ({}, part.value) if part.name == "exclude" else (part.value, {})
        conditions = as_conditions(*rules)
        return f"where = {json.dumps(conditions, ensure_ascii=False)} in the criteria"

    return Message(*map(reworded, message.parts))
