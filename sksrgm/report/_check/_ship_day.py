"""The criteria on the ship day and on other days ahead, all read from one set of futures."""

from __future__ import annotations

import datetime
from collections.abc import Sequence

import numpy as np

from sksrgm._common import Array
from sksrgm._data import FailureData
from sksrgm.models import process_of
from sksrgm.models.releases import MultiRelease, fit_release_forecaster
from sksrgm.planning import BugFutures
from sksrgm.report._analysis import is_trendless
from sksrgm.report._check._findings import (
    COVERAGE,
    DAYS_AFTER_SHIPPING,
    DAYS_SEARCHED,
    RECENT_DAYS,
    WEEK,
    Interval,
    Pace,
    Prospect,
    ShipDay,
    Standing,
)
from sksrgm.report._check._history import History
from sksrgm.report._check._releases import Releases
from sksrgm.report._check._selections import Selection

_LEVELS = np.array([1 - COVERAGE, 1, 1 + COVERAGE]) / 2
# The chances were measured on releases with at least so many bugs.
_FEWEST_BUGS_CHECKED = 20


def fit_releases(
    history: History, releases: Releases, scope: Array, start: int
) -> MultiRelease | None:
    """Return the forecaster of the release's new bugs, whose log begins on the day `start`.

    That is None if the log shows no trend and no earlier release can stand in for one.
    """

    def with_ship_time(
        name: str, mask: Array, first: int, shipped: datetime.date | None
    ) -> tuple[FailureData, int]:
        assert shipped is not None
        return history.log(mask, first, name=name), history.day_of(shipped) - first + 1

    earlier = []
    for name, _, mask, shipped in releases.earlier:
        first = history.start_of_release(mask & scope)
        earlier.append(with_ship_time(name, mask & scope, first, shipped))
    name, _, mask, shipped = releases.current
    log, ship = with_ship_time(name, mask & scope, start, shipped)
    model = fit_release_forecaster(log, earlier, ship)
    return None if is_trendless(log) and not model.usable_.any() else model


class CriteriaFutures:
    """The value of each criterion on the days ahead, in each of many futures."""

    def __init__(
        self,
        model: MultiRelease,
        history: History,
        releases: Releases,
        scope: Array,
        selections: Sequence[Selection],
        standings: Sequence[Standing],
    ) -> None:
        assert releases.current.shipped is not None
        self._model, self._history, self._selections = model, history, selections
        self._standings = standings
        self.days_left = max(history.day_of(releases.current.shipped), 0)
        # Bugs that may count are simulated as if they did, for the criteria that doubt them.
        doubted = np.any([one.possible & ~one.counted for one in selections], axis=0)
        rows, in_release = scope | doubted, (releases.current.mask & scope) | doubted
        self._futures = BugFutures(
            model,
            found=history.found[rows],
            closed=np.where(history.may_be_open, np.inf, history.closed)[rows],
            in_release=in_release[rows],
            selections=np.array([(one.matches | one.possible)[rows] for one in selections]),
            waived=np.array(
                [(in_release & one.matches & ~one.possible)[rows] for one in selections]
            ),
            ship=self.days_left,
            earlier=[
                (release.mask[rows], history.day_of(release.shipped))
                for release in releases.earlier
                if release.shipped
            ],
            by_fix_only=releases.by_fix_only[rows],
        )

    def values(self, days: Array) -> list[Array | None]:
        """Return an array (days, futures) for each criterion; None if it cannot be forecast."""
        criteria = [selection.criterion for selection in self._selections]
        by_measure: dict[tuple[str, int | None], Array] = {}
        for kind, within in {(criterion.kind, criterion.days) for criterion in criteria}:
            if within:
                by_measure[kind, within] = self._futures.new_bugs(days, within)
            elif kind == "rate":
                by_measure[kind, within] = self._futures.rate(days)
            elif self._futures.closings_known:
                by_measure[kind, within] = self._futures.open_bugs(days)
        measured = (by_measure.get((criterion.kind, criterion.days)) for criterion in criteria)
        return [
            None if values is None else values[k] + self._standings[k].undated
            for k, values in enumerate(measured)
        ]

    def joint_chances(self, days: Array) -> Array | None:
        """Return the chance on each day that all deciding criteria hold, if it can be told."""
        holds = []
        for selection, values in zip(self._selections, self.values(days), strict=True):
            if not selection.criterion.warn:
                if values is None:
                    return None
                holds.append(values <= selection.criterion.limit)
        return np.all(holds, axis=0).mean(axis=-1) if holds else None

    def ship_day(self, min_chance: float) -> ShipDay:
        """Return the forecast for the ship day."""
        first_likely_day = self._first_likely_day(min_chance)
        day = np.array([self.days_left])
        prospects = [
            None if values is None else self._prospect(k, values[0], min_chance)
            for k, values in enumerate(self.values(day))
        ]
        joint = self.joint_chances(day)
        after = self._model.after_shipping(DAYS_AFTER_SHIPPING, COVERAGE)
        return ShipDay(
            prospects=tuple(prospects),
            probability=None if joint is None else float(joint[0]),
            first_likely_day=first_likely_day,
            is_rough=self._is_rough(),
            after_shipping=Interval(*(int(after[field]) for field in Interval._fields)),
        )

    def _is_rough(self) -> bool:
        found = process_of(self._model).sample.y.max()
        return bool(found < _FEWEST_BUGS_CHECKED and not self._model.usable_.any())

    def _prospect(self, k: int, values: Array, min_chance: float) -> Prospect:
        probability = float((values <= self._selections[k].criterion.limit).mean())
        is_unlikely = probability < min_chance and self.days_left > 0
        pace = self._pace(k, min_chance) if is_unlikely else None
        return Prospect(probability, Interval(*quantiles(values).tolist()), pace)

    def _pace(self, k: int, min_chance: float) -> Pace:
        """Return what it would take for criterion `k` to hold on the ship day."""
        history, selection, left = self._history, self._selections[k], self.days_left
        criterion, bugs = selection.criterion, selection.possible
        if criterion.kind == "open":
            new = self._futures.new_bugs(np.array([left]), left)[k, 0]
            to_come = np.quantile(new, min_chance, method="inverted_cdf")
            standing = self._standings[k]
            to_close = standing.value + standing.unsure + to_come - criterion.limit
            closed = bugs & ~history.may_be_open & (history.closed > -RECENT_DAYS)
            return Pace(float(to_close / left), float(closed.sum() / RECENT_DAYS))
        recent = float((bugs & history.found_in(RECENT_DAYS)).sum() / RECENT_DAYS)
        if not criterion.days:
            return Pace(criterion.limit, recent)
        room = criterion.limit - (bugs & history.found_in(criterion.days, left)).sum()
        return Pace(float(room / min(criterion.days, left)) if room >= 0 else None, recent)

    def _first_likely_day(self, min_chance: float) -> datetime.date | None:
        """Search by week, with the ship day among the days, and then within the week."""
        if all(s.verdict == "pass" or s.criterion.warn for s in self._standings):
            return self._history.end
        weekly = np.union1d(np.arange(WEEK, DAYS_SEARCHED + 1, WEEK), max(self.days_left, 1))
        if (day := self._first_of(weekly, min_chance)) is None:
            return None
        daily = np.arange(max(day - WEEK, 0) + 1, day + 1)
        return self._history.date_of(self._first_of(daily, min_chance) or day)

    def _first_of(self, days: Array, min_chance: float) -> int | None:
        chances = self.joint_chances(days)
        if chances is None or not (chances >= min_chance).any():
            return None
        return int(days[(chances >= min_chance).argmax()])


def quantiles(values: Array) -> Array:
    """Return the fields of an `Interval` as the first axis, in place of the futures as the last."""
    return np.quantile(values, _LEVELS, axis=-1, method="inverted_cdf")
