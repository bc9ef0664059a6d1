"""The bugs that each criterion is about."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from sksrgm._common import Array
from sksrgm._messages import Message, OptionError, message_of
from sksrgm.io import blank_in, matching
from sksrgm.report._check._config import Config, Criterion, Filter
from sksrgm.report._check._history import History
from sksrgm.report._check._releases import Releases
from sksrgm.report._wording import named_keys


@dataclass(frozen=True, eq=False)
class Selection:
    """A criterion's bugs, as masks.

    Attributes
    ----------
    matches
        The bugs of any release that pass its filter and the file's.
    counted
        Those of the release, less the waived ones.
    waived
        The bugs whose keys it waives.
    unversioned, unlabelled
        The bugs that may be open and would be counted but for a blank: those without a version,
        and of the rest those without a value in a column of the filters.
    unclear
        Those that would be counted but for a value that may be a slip, such as "Blokcer".
    """

    criterion: Criterion
    matches: Array
    counted: Array
    waived: Array
    unversioned: Array
    unlabelled: Array
    unclear: Array

    @property
    def blank(self) -> Array:
        """The bugs that may belong here but for a blank."""
        return self.unversioned | self.unlabelled

    @property
    def possible(self) -> Array:
        """The bugs that count if all doubt goes against a pass."""
        without_blanks = self.counted | self.unclear
        return without_blanks if self.criterion.ignores_blanks else without_blanks | self.blank


class Selector:
    """Applies the file's filter, which gives the mask `scope`, and then each criterion's."""

    def __init__(self, history: History, config: Config, releases: Releases) -> None:
        self._history, self._releases = history, releases
        self.cautions: list[Message] = []
        self.scope, self._undecided_for_scope = self._match(config.filter, config.place)
        self._blank_for_scope = self._blank(config.filter)

    def select(self, criterion: Criterion) -> Selection:
        """Return a criterion's bugs."""
        in_release, unversioned = self._releases.current.mask, self._releases.unversioned
        passes, undecided = self._match(criterion.filter, criterion.place)
        matches, waived = self.scope & passes, self._waived(criterion)
        may_match = (self.scope | self._undecided_for_scope) & (passes | undecided)
        candidates = may_match & self._history.may_be_open & ~waived
        has_blank = (self._blank_for_scope & ~self.scope) | (
            self._blank(criterion.filter) & ~passes
        )
        return Selection(
            criterion=criterion,
            matches=matches,
            counted=matches & in_release & ~waived,
            waived=waived,
            unversioned=candidates & unversioned,
            unlabelled=candidates & in_release & ~matches & has_blank,
            unclear=candidates & in_release & ~matches & ~has_blank,
        )

    def _match(self, chosen: Filter, place: str) -> tuple[Array, Array]:
        """Return the bugs that pass a filter, and those that fail it only by a blank or a slip."""
        try:
            match = matching(self._history.bugs, chosen.where, chosen.exclude, allow_absent=True)
        except ValueError as error:
            raise OptionError(f"{place}: ", message_of(error)) from None
        for absent in match.absent:
            if not (absent.on_scale or absent.excluded or chosen.allow_absent):
                cure = " If no bug has had this value yet, add allow_absent = true."
                raise OptionError(f"{place}: ", absent.message, cure)
            if absent.nearest and not absent.on_scale:
                self.cautions.append(Message(f"{place}: ", absent.message))
        return match.mask, match.blank

    def _blank(self, chosen: Filter) -> Array:
        blank = np.zeros(len(self.scope), dtype=bool)
        for column in chosen.where:
            blank |= blank_in(self._history.bugs, column)
        return blank

    def _waived(self, criterion: Criterion) -> Array:
        if not criterion.waived:
            return np.zeros(len(self.scope), dtype=bool)
        keys = [_plain_key(key) for key in self._history.keys]
        known, wanted = set(keys), set(map(_plain_key, criterion.waived))
        if unknown := [key for key in criterion.waived if _plain_key(key) not in known]:
            text = (
                f"{criterion.place} waives {named_keys(unknown)}, which the export does not have."
            )
            self.cautions.append(Message(text))
        return np.array([key in wanted for key in keys], dtype=bool)


def _plain_key(key: str) -> str:
    return key.removeprefix("#").casefold()
