"""A tracker's bugs on a clock of whole days, on which today is 0."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from sksrgm._common import Array


@dataclass(frozen=True, eq=False)
class History:
    """What is known of each bug, in an order that does not depend on the export's.

    Attributes
    ----------
    found, closed : (bugs,)
        `closed` is inf for an open bug, and nan for one that was closed on an unknown day.
    in_release : (bugs,)
    next_ship : (bugs,)
        The first ship day of a release of the bug's, from the day it was found on; inf if none.
    counted : (criteria, bugs)
        Whether the bug is in the release, and a criterion selects it and does not waive it.
    group : (bugs,)
        The bugs of one group have the same traits.
    members : (criteria, groups)
        Whether a criterion selects a group.
    traits : (traits, groups)
        Those rows, and any other that bears on how fast a bug is closed.
    """

    found: Array
    closed: Array
    in_release: Array
    next_ship: Array
    counted: Array
    group: Array
    members: Array
    traits: Array

    @classmethod
    def of(
        cls,
        found: Array,
        closed: Array,
        in_release: Array,
        selections: Array,
        waived: Array,
        by_fix_only: Array,
        releases: Iterable[tuple[Array, float]],
    ) -> History:
        """Build it from `BugFutures`' arguments. `releases` pairs masks with ship times."""
        found = np.minimum(np.ceil(found), 0)
        # A date of closing that has not come yet closes nothing.
        closed = np.where(closed > 0, np.inf, np.maximum(np.ceil(closed), found))
        next_ship = np.full(len(found), np.inf)
        for mask, ship in releases:
            next_ship[mask & (found <= np.ceil(ship)) & (ship < next_ship)] = np.ceil(ship)
        counted = selections & in_release & ~waived
        # Bugs that join a release only as they are closed would make its others seem to close fast.
        is_mixed = 0 < (by_fix_only & in_release).sum() < in_release.sum()
        masks = np.vstack((selections, by_fix_only)) if is_mixed else selections
        traits, group = _groups(masks, found)
        order = np.lexsort((*counted, in_release, next_ship, closed, group, found))
        return cls(
            found=found[order],
            closed=closed[order],
            in_release=in_release[order],
            next_ship=next_ship[order],
            counted=counted[:, order],
            group=group[order],
            members=traits[: len(selections)],
            traits=traits,
        )

    @property
    def n_groups(self) -> int:
        """How many groups there are. Only the last can be without a bug."""
        return self.members.shape[1]


def _groups(selections: Array, found: Array) -> tuple[Array, Array]:
    """Return the distinct columns of `selections`, and the place of each bug's among them."""
    group = np.zeros(len(found), int)
    # Sorted, so that the order of the criteria plays no part.
    for selection in sorted(selections, key=lambda mask: (mask.sum(), found[mask].sum())):
        _, group = np.unique(2 * group + selection, return_inverse=True)
    members = selections[:, np.unique(group, return_index=True)[1]]
    is_empty = ~selections.any(axis=1)
    if is_empty.any() or not members.size:
        # A kind of bug that nobody has reported yet may still come.
        members = np.column_stack((members, is_empty | selections.all(axis=1)))
    return members, group
