"""Which bugs belong to the release that is checked, and to those before it."""

from __future__ import annotations

import datetime
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from sksrgm._common import Array
from sksrgm._messages import OptionError, message_of
from sksrgm.io import BugTable, column_named, columns_for, ship_dates, values_of
from sksrgm.report._check._config import Config
from sksrgm.report._check._toml_table import did_you_mean
from sksrgm.report._check._versions import Version, release_dates

_VERSION_FIELDS = ("found in", "fixed in", "milestone")
_MOST_NAMES_LISTED = 12


class Release(NamedTuple):
    """A release: the tracker's names for it, the mask of its bugs, and its ship day if known."""

    name: str
    matched_names: tuple[str, ...]
    mask: Array
    shipped: datetime.date | None


class VersionIndex:
    """The bugs that name each version in some `columns`; by default in any column of versions."""

    def __init__(self, bugs: BugTable, column: str | None = None) -> None:
        every = [name for field in _VERSION_FIELDS for name in columns_for(bugs, field)]
        self.columns = (column_named(bugs, column),) if column else tuple(dict.fromkeys(every))
        self.rows: dict[str, list[int]] = defaultdict(list)
        self._found_in: dict[str, list[int]] = defaultdict(list)
        self.has_version = np.zeros(len(bugs), dtype=bool)
        for heading in self.columns:
            is_found_in = heading in columns_for(bugs, "found in")
            for row, names in enumerate(values_of(bugs, heading)):
                for name in names:
                    self.rows[name].append(row)
                    if is_found_in:
                        self._found_in[name].append(row)
        for rows in self.rows.values():
            self.has_version[rows] = True
        self._versions = {name: Version.of(name) for name in self.rows}

    @property
    def names(self) -> list[str]:
        """All names, from the lowest version to the highest."""
        return sorted(self.rows, key=lambda name: (self._versions[name].numbers, name))

    def release(self, name: str, shipped: datetime.date | None = None) -> Release:
        """Return the release of this name, which may have no bugs."""
        wanted = Version.of(name)
        matched = tuple(known for known in self.names if wanted.includes(self._versions[known]))
        mask = np.zeros(len(self.has_version), dtype=bool)
        for known in matched:
            mask[self.rows[known]] = True
        return Release(name, matched, mask, shipped)

    def by_fix_only(self, releases: list[Release]) -> Array:
        """Return the bugs that name the last of their `releases`, but not as found-in version."""
        mask = np.zeros(len(self.has_version), dtype=bool)
        for release in releases:
            mask |= release.mask
            for name in release.matched_names:
                mask[self._found_in[name]] = False
        return mask

    def named_release(self, name: str, shipped: datetime.date | None = None) -> Release:
        """Return the release of this name; raise if no bug names it."""
        if (release := self.release(name, shipped)).matched_names:
            return release
        cure = "name it with release_column, or leave out release to judge all bugs."
        if not self.columns:
            raise ValueError(f"We know no column of versions in the export. If it has one, {cure}")
        names = self.names
        which = "The names are" if len(names) <= _MOST_NAMES_LISTED else "The highest names are"
        known = f"{which}: {', '.join(names[-_MOST_NAMES_LISTED:])}. " if names else ""
        raise ValueError(
            f'No bug names "{name}" under {" or ".join(self.columns)}. {did_you_mean(name, names)}'
            f"{known}If releases are in another column, {cure}"
        )


class Releases(NamedTuple):
    """The current release and the earlier ones, oldest first. Without a name, it has all bugs."""

    current: Release
    earlier: tuple[Release, ...]
    without_bugs: tuple[str, ...]
    columns: tuple[str, ...]
    unversioned: Array
    by_fix_only: Array


def releases_of(bugs: BugTable, config: Config, end: datetime.date) -> Releases:
    """Return the releases that `config` and the export name, as they were known on `end`."""
    if config.release is None:
        every = np.ones(len(bugs), dtype=bool)
        return Releases(Release("", (), every, config.ship), (), (), (), ~every, ~every)
    try:
        index = VersionIndex(bugs, config.release_column)
    except ValueError as error:
        raise OptionError(f"{config.place}, release_column: ", message_of(error)) from None
    try:
        current = index.named_release(config.release, config.ship)
    except ValueError as error:
        raise ValueError(f"{config.place}, release: {error}") from None
    version = Version.of(config.release)
    carried = {name: date.date() for name, date in ship_dates(bugs).items()}
    earlier = [
        index.release(name, date)
        for name, date in release_dates(carried, config.shipped, version).items()
        if date <= end
        and (config.ship is None or date < config.ship)
        and not version.includes(Version.of(name))
    ]
    return Releases(
        current=current,
        earlier=tuple(release for release in earlier if release.matched_names),
        without_bugs=tuple(release.name for release in earlier if not release.matched_names),
        columns=index.columns,
        unversioned=~index.has_version,
        by_fix_only=index.by_fix_only([*earlier, current]),
    )
