"""How earlier releases stood by today's criteria."""

from __future__ import annotations

from collections.abc import Sequence

from sksrgm._common import Array
from sksrgm.report._check._findings import DAYS_AFTER_SHIPPING, EarlierRelease
from sksrgm.report._check._history import History
from sksrgm.report._check._releases import Release, Releases
from sksrgm.report._check._selections import Selection


def earlier_standings(
    history: History, releases: Releases, scope: Array, selections: Sequence[Selection]
) -> tuple[EarlierRelease, ...]:
    """Return the values of each earlier release. `scope` is the mask of the file's filter."""
    ship = releases.current.shipped

    def values(release: Release, day: int) -> tuple[float | None, ...]:
        return tuple(
            history.value_on(one.criterion, one.matches & release.mask, day) for one in selections
        )

    def standing(release: Release) -> EarlierRelease:
        assert release.shipped is not None
        shipped = history.day_of(release.shipped)
        last = shipped + DAYS_AFTER_SHIPPING
        after = release.mask & scope & history.found_in(DAYS_AFTER_SHIPPING, last)
        return EarlierRelease(
            release=release.name,
            shipped=release.shipped,
            values=values(release, shipped - history.day_of(ship)) if ship else None,
            values_at_ship=values(release, shipped),
            after_shipping=int(after.sum()) if last <= 0 else None,
        )

    return tuple(map(standing, releases.earlier))
