"""One set of futures, simulated bug by bug, from which every criterion is read on any day."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sksrgm._common import Array, check_count
from sksrgm.models import process_of
from sksrgm.models.auto import AutoSRGM, Futures, futures_of
from sksrgm.planning._ship_day._closing import fit_hazard, has_dated_closings
from sksrgm.planning._ship_day._history import History
from sksrgm.planning._ship_day._shares import share_counts
from sksrgm.planning._ship_day._tuning import Tuning

MOST_DAYS_AHEAD = 1000

# Simulating in fixed blocks limits memory, and no day's draws depend on how far one looks.
_BLOCK_DAYS, _BLOCK_BUGS = 28, 32
# Futures are left out, down to the fewest, until half a year of them holds so many bugs in all.
_MOST_BUGS, _HALF_YEAR, _FEWEST_FUTURES = 1e6, 182, 512
# A future whose rate explodes is held at so many times the tracker's busiest day.
_MOST_TIMES_BUSIEST = 10


class _Bugs(NamedTuple):
    """Simulated bugs of all futures. Those of one cohort differ only in when they are closed."""

    future: Array  # (bugs,)
    cohort: Array  # (bugs,)
    found: Array  # (cohorts,)
    group: Array  # (cohorts,)
    counted: Array  # (criteria, cohorts)


class BugFutures:
    """Equally likely futures of a release's bugs. Times are in days, and today is day 0.

    Each method returns an array of shape (criteria, days, futures). A future is the same one in
    all of them, whichever days are asked for, so a joint chance is a share of the futures.

    Parameters
    ----------
    model : AutoSRGM or MultiRelease
        Fitted to the release's daily log, which ends today.
    found, closed : (bugs,)
        For every bug of the tracker. `closed` is inf for a bug that counts as open, and nan for
        one that was closed on an unknown day. Day d holds the times above d - 1, up to d.
    in_release : (bugs,) of bool
    selections : (criteria, bugs) of bool
        Over the whole tracker. Selections may overlap.
    waived : (criteria, bugs) of bool, optional
        The bugs that a criterion does not count.
    ship : float, optional
        The ship day.
    earlier : sequence of (mask, float)
        The bugs of each earlier release, and its ship day.
    by_fix_only : (bugs,) of bool, optional
        The bugs that name their release, this or an earlier one, only as fix version or milestone.

    Attributes
    ----------
    closings_known : bool
        Whether the tracker dates enough closings for `open_bugs` to be forecast.
    """

    _tuning: ClassVar[Tuning] = Tuning()

    def __init__(
        self,
        model: AutoSRGM,
        *,
        found: ArrayLike,
        closed: ArrayLike,
        in_release: ArrayLike,
        selections: ArrayLike,
        waived: ArrayLike | None = None,
        ship: float | None = None,
        earlier: Sequence[tuple[ArrayLike, float]] = (),
        by_fix_only: ArrayLike | None = None,
    ) -> None:
        releases = earlier if ship is None else [*earlier, (in_release, ship)]
        self._history = history = History.of(
            np.asarray(found, float),
            np.asarray(closed, float),
            np.asarray(in_release, bool),
            np.asarray(selections, bool),
            np.asarray(False if waived is None else waived, bool),
            np.asarray(False if by_fix_only is None else by_fix_only, bool),
            [(np.asarray(mask, bool), day) for mask, day in releases],
        )
        self.closings_known = has_dated_closings(history)
        self._hazard = fit_hazard(history, ship, self._tuning) if self.closings_known else None
        self._is_open = history.in_release & (history.closed == np.inf)
        self._model = model
        busiest_day = np.unique(history.found, return_counts=True)[1].max(initial=1)
        self._most_per_day = _MOST_TIMES_BUSIEST * busiest_day

        rng = np.random.default_rng(0)
        self._kept = self._futures_to_keep(rng)
        counts = share_counts(history, ship is not None and ship > 0, self._tuning)
        self._shares = rng.dirichlet(counts, len(self._kept))
        self._pace_normals = rng.normal(size=len(self._kept))

        # The bugs found and closed from tomorrow up to each day: (criteria, days, futures).
        self._found = self._closed = np.zeros((len(history.members), 1, len(self._kept)), np.int32)

    def open_bugs(self, days: ArrayLike) -> Array:
        """Return the release's open bugs at the end of each of these days."""
        if not self.closings_known:
            raise ValueError(
                "Open bugs cannot be forecast, since too few bugs have a date of closing. Export "
                "the closed bugs too, with the date of resolution."
            )
        days = self._simulated(days)
        today = self._history.counted[:, self._is_open].sum(axis=1)
        return today[:, None, None] + self._found[:, days] - self._closed[:, days]

    def new_bugs(self, days: ArrayLike, within: int) -> Array:
        """Return the bugs found in the last `within` days up to each day, known ones included."""
        check_count("within", within)
        days, history = self._simulated(days), self._history
        first_inside = history.found.searchsorted(days - within, side="right")
        known = np.zeros((len(history.counted), len(days), 1), int)
        for place, first in enumerate(first_inside):
            known[:, place, 0] = history.counted[:, first:].sum(axis=1)
        return known + self._found[:, days] - self._found[:, np.maximum(days - within, 0)]

    def rate(self, days: ArrayLike) -> Array:
        """Return the intensity per day, in the middle of each of these days; for day 0, now."""
        # At the end of the ship day, the rate has already jumped to that after shipping.
        times = np.maximum(_checked(days) - 0.5, 0)
        rates = self._model_futures(np.append(0, times)).rates[self._kept]
        members = self._history.members
        # The shares sum to 1 only within rounding.
        shares = np.where(members.all(axis=1, keepdims=True), 1, members @ self._shares.T)
        return shares[:, None] * rates.T

    def _model_futures(self, edges: Array) -> Futures:
        return futures_of(self._model, process_of(self._model).sample.end + edges)

    def _futures_to_keep(self, rng: np.random.Generator) -> Array:
        expected = self._model_futures(np.array([0, _HALF_YEAR])).expected
        n_bugs = self._is_open.sum() + np.minimum(expected, _HALF_YEAR * self._most_per_day).mean()
        n_futures = max(int(_MOST_BUGS / (n_bugs + 1)), _FEWEST_FUTURES)
        return np.sort(rng.permutation(len(expected))[:n_futures])

    def _simulated(self, days: ArrayLike) -> Array:
        """Return the days as whole numbers, having simulated up to the last of them."""
        days = _checked(days)
        last = days.max(initial=0)
        if last >= self._found.shape[1]:
            self._found, self._closed = self._running_totals(last + -last % _BLOCK_DAYS)
        return days

    def _running_totals(self, last: int) -> tuple[Array, Array]:
        """Return the bugs found, and those closed, from tomorrow up to each day."""
        history, n_futures = self._history, len(self._kept)
        # A further day takes the closings that come too late to matter.
        found, closed = np.zeros((2, len(history.members), last + 2, n_futures), np.int32)

        def add(totals: Array, day: Array, bugs: _Bugs) -> None:
            place = np.minimum(day, last + 1).astype(int) * n_futures + bugs.future
            for total, counted in zip(totals, bugs.counted, strict=True):
                np.add.at(total.ravel(), place.compress(counted.take(bugs.cohort)), np.int32(1))

        def close(bugs: _Bugs, rng: np.random.Generator) -> None:
            if self._hazard is not None:
                pace = np.exp(self._hazard.log_pace_spread * self._pace_normals)
                thresholds = rng.standard_exponential(len(bugs.future)) / pace[bugs.future]
                day = self._hazard.closing_days(bugs.found, bugs.group, bugs.cohort, thresholds)
                add(closed, day, bugs)

        rng = np.random.default_rng(1)
        for bugs in self._open_today():
            close(bugs, rng)
        for first in range(1, last + 1, _BLOCK_DAYS):
            bugs = self._draw_new(first, rng)
            add(found, bugs.found[bugs.cohort], bugs)
            close(bugs, rng)
        return found.cumsum(axis=1, out=found)[:, :-1], closed.cumsum(axis=1, out=closed)[:, :-1]

    def _open_today(self) -> Iterator[_Bugs]:
        """Yield a copy of each open bug for each future, a few bugs at a time."""
        history, n_futures = self._history, len(self._kept)
        rows = np.flatnonzero(self._is_open)
        for first in range(0, len(rows), _BLOCK_BUGS):
            row = rows[first : first + _BLOCK_BUGS]
            cohort, future = np.indices((len(row), n_futures)).reshape(2, -1)
            yield _Bugs(
                future, cohort, history.found[row], history.group[row], history.counted[:, row]
            )

    def _draw_new(self, first: int, rng: np.random.Generator) -> _Bugs:
        """Draw the bugs that are found in the block of days which starts with `first`."""
        futures = self._model_futures(first - 1 + np.arange(_BLOCK_DAYS + 1))
        expected = np.minimum(futures.expected[self._kept], self._most_per_day)
        # Gamma-Poisson counts of one scale add up to the model's own count over any period.
        scale = np.maximum(futures.dispersions[self._kept, None] - 1, 1e-9)
        counts = rng.poisson(rng.gamma(expected / scale, scale))
        future, day = (index.ravel().repeat(counts.ravel()) for index in np.indices(counts.shape))
        # One roulette wheel for all: future k holds the stretch from k to k + 1.
        wheel = np.arange(len(counts))[:, None] + self._shares.cumsum(axis=1)[:, :-1]
        group = wheel.ravel().searchsorted(future + rng.random(len(future)))
        group = np.clip(group - future * wheel.shape[1], 0, wheel.shape[1])
        members = self._history.members
        days, groups = np.indices((_BLOCK_DAYS, members.shape[1])).reshape(2, -1)
        return _Bugs(
            future, day * members.shape[1] + group, first + days, groups, members[:, groups]
        )


def _checked(days: ArrayLike) -> Array:
    ahead = np.ravel(np.asarray(days, float))
    if not ((ahead >= 0) & (ahead <= MOST_DAYS_AHEAD) & (ahead == np.floor(ahead))).all():
        raise ValueError(f"days must be whole numbers from 0 to {MOST_DAYS_AHEAD}; got {days!r}.")
    return ahead.astype(int)
