"""Doubts about rows that are not in a log, whether they are single bugs or periods."""

from __future__ import annotations

import numpy as np

from sksrgm._common import Array
from sksrgm._doubts import Doubt, DoubtKind
from sksrgm._messages import Message, Option
from sksrgm.io._advice import caution, counted
from sksrgm.io._dates import ONE_DAY

NOTABLE_SHARE = 0.05


def open_before_start(bugs: int, keys: tuple[str, ...] = (), named: str = "") -> Doubt:
    """Return the doubt that so many bugs from before the start are open. `named` lists some."""
    cause = f"the start leaves out {counted(bugs, 'open bug')}"
    cure = Message("To count those as open, leave out ", Option("start"), ".")
    flaw = f"T{cause[1:]}, found before it and still unresolved{named and ': '}{named}. "
    return Doubt(DoubtKind.OPEN_BEFORE_START, cause, Message(flaw, cure), cure, keys, bugs)


def later_rows(
    days: Array, first: np.datetime64, last: np.datetime64, share: float = NOTABLE_SHARE
) -> list[Doubt]:
    """Return a caution if the `days` of dropped rows outlast a log by a `share` of its length."""
    stop = last + ONE_DAY
    latest = np.append(days[~np.isnat(days)], stop).max()
    if (latest - stop) / ONE_DAY < max(2, share * ((stop - first) / ONE_DAY)):
        return []
    doubt = caution(
        "rows that were filtered out go on after the log ends",
        f"The log ends on {last}, but rows that were filtered out go on to {latest}. If testing "
        "did too, give ",
        Option("end", str(latest)),
        ", so that the quiet time counts.",
    )
    return [doubt]
