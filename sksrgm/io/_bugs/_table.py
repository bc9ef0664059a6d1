"""The table of bugs, as users see it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from sksrgm._common import check_choice
from sksrgm._data import FailureData
from sksrgm.io._advice import counted
from sksrgm.io._bugs._counting import logs_of
from sksrgm.io._bugs._selection import EXPORTS_OWN, OWN_COLUMNS, Selection
from sksrgm.io._options import PERIODS
from sksrgm.io._tables import Table, check_values


class BugTable:
    """A tracker's export with a row for each bug, as `read_bugs` returns it.

    It also holds the days on which the bugs were observed, and the reader's doubts. A selection
    keeps both, and `count` hands them on to the log. Store that log or the frame, since the table
    itself cannot be pickled.

    Attributes
    ----------
    frame : pandas.DataFrame
        The bugs that were found between the start and the end, the oldest first. The columns are
        ``key``, ``found``, ``closed`` and ``state``, and then the export's own, as text. ``state``
        is ``"open"``, ``"closed"`` or ``"unsure"``, at the `end` that was given or else when the
        file was exported. A bug is unsure if the export speaks both ways, or does not say.

    Examples
    --------
    >>> import pandas as pd
    >>> from sksrgm.io import read_bugs
    >>> export = pd.DataFrame(
    ...     {
    ...         "Key": ["A-1", "A-2", "A-3"],
    ...         "Created": ["2024-01-08", "2024-01-09", "2024-01-11"],
    ...         "Status": ["Closed", "Open", "Open"],
    ...         "Priority": ["Major", "Blocker", "Minor"],
    ...     }
    ... )
    >>> blockers = read_bugs(export).where({"Priority": "Blocker"})
    >>> blockers.frame[["key", "state"]]
       key state
    0  A-2  open
    >>> blockers.count().y
    array([0., 1., 1., 1.])
    """

    def __init__(self, selection: Selection) -> None:
        self._selection = selection

    def __len__(self) -> int:
        return int(self._selection.inside.sum())

    def __reduce__(self) -> NoReturn:
        # It holds the reader's inner state, which a later release could not open.
        raise TypeError(
            "A BugTable cannot be pickled. Store its frame, the log that count() gives, or the "
            "export itself."
        )

    def __copy__(self) -> BugTable:
        return BugTable(self._selection)

    def __deepcopy__(self, memo: dict[int, Any]) -> BugTable:
        return self.__copy__()

    def __repr__(self) -> str:
        selection, window = self._selection, self._selection.window
        text = f"{counted(len(self), 'bug')} from {window.first} to {window.last}"
        still_open = selection.is_open[selection.inside].sum()
        unsure = selection.is_unsure[selection.inside].sum()
        return (
            f"<BugTable of {selection.bugs.name}: {text}, {still_open:,} open, {unsure:,} unsure>"
        )

    @cached_property
    def frame(self) -> pd.DataFrame:
        """The bugs. To change it changes neither a selection nor a count."""
        selection, bugs, inside = self._selection, self._selection.bugs, self._selection.inside
        own = (bugs.keys, bugs.found, selection.closed_on, selection.state_names)
        columns = {name: cells[inside] for name, cells in zip(OWN_COLUMNS, own, strict=True)}
        rows = bugs.latest_rows[inside]
        for name, indices in export_columns(bugs.table).items():
            cells = [bugs.table.column(index).cells[rows] for index in indices]
            if len(cells) > 1:
                joined = (", ".join(filter(None, row)) for row in zip(*cells, strict=True))
                cells = [np.fromiter(joined, dtype=object, count=len(rows))]
            columns[name] = cells[0]
        return pd.DataFrame(columns)

    def where(
        self, where: Mapping[str, Any] | None = None, exclude: Mapping[str, Any] | None = None
    ) -> BugTable:
        """Return some of the bugs, over the same days. There may be none.

        Parameters
        ----------
        where : dict, optional
            Keep the bugs that have a value, or one of a list of values, under each heading, as in
            ``{"Priority": ["Blocker", "Critical"]}``. Letter case does not count, and a cell with
            several values matches by each.
        exclude : dict, optional
            Drop such bugs, as in ``{"Resolution": "Duplicate"}``.

        Returns
        -------
        BugTable

        Raises
        ------
        ValueError
            If no bug of the export has a value of `where`, unless that is a step of the scale of
            severity that the column follows.
        """
        selection = self._selection
        check_values(conditions := selection.conditions_of(where, exclude))
        return BugTable(replace(selection, conditions=selection.conditions + conditions))

    def count(self, period: str = "day") -> FailureData:
        """Return the failure log of these bugs, with the quiet periods as zeros.

        Parameters
        ----------
        period : {"day", "week"}, default="day"
            What the bugs are counted per. The last week may be shorter.

        Returns
        -------
        FailureData
            Its ``description`` says how the file was read, and its ``cautions`` what is in doubt.
        """
        check_choice("period", period, PERIODS)
        return logs_of(self._selection, period)[0]


def export_columns(table: Table) -> dict[str, list[int]]:
    """Return the export's columns by their names in a frame. Those of one heading become one."""
    columns: dict[str, list[int]] = {}
    for index, heading in enumerate(table.headings):
        if table.roles[index] != "aside" and (heading or any(table.sample(index).cells)):
            name = heading + EXPORTS_OWN if heading in OWN_COLUMNS else heading or str(index + 1)
            columns.setdefault(name, []).append(index)
    return columns
