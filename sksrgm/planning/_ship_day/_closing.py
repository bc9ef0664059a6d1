"""When a bug will be closed: proportional hazards, constant within each class of age.

The hazard is a baseline by age, times a factor for each trait of the bug's, times the
push in the last weeks before its release ships, times the release's own recent pace. A bug is
between a and a + 1 days old throughout the a-th day after the one on which it was found.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from sksrgm._common import Array
from sksrgm.planning._backlog import cumulative_hazard
from sksrgm.planning._ship_day._history import History
from sksrgm.planning._ship_day._tuning import Tuning

_AGE_EDGES = np.append(0, 2.0 ** np.arange(16))
# The baseline's prior has the shape that the forecast of the backlog finds likeliest.
_PRIOR_BASELINE = np.diff(cumulative_hazard(_AGE_EDGES, 1.3, age_scale=3.5)) / np.diff(_AGE_EDGES)
# Prior standard deviations of the logarithms of the factors.
_LEVEL_SPREAD, _FACTOR_SPREAD, _PUSH_SPREAD = 10, 0.5, 0.2
# With dates for fewer of the closed bugs than this, those that have one say little of the rest.
_LEAST_DATED_SHARE = 0.2
_MOST_NEWTON_STEPS = 50


@dataclass(frozen=True, eq=False)
class ClosingHazard:
    """The hazard of a bug of the release.

    Attributes
    ----------
    baseline : (age edges,)
        The cumulative hazard at a factor of 1.
    factors, pushes : (groups,)
        Each group's factor at the release's pace, and its further factor during the push.
    push_span
        The push holds after the first of these days, up to and including the second.
    log_pace_spread
        Standard deviation of the logarithm of a future's pace.
    """

    baseline: Array
    factors: Array
    pushes: Array
    push_span: tuple[float, float]
    log_pace_spread: float

    def closing_days(self, found: Array, group: Array, cohort: Array, thresholds: Array) -> Array:
        """Return the day after today on which each bug's cumulative hazard reaches its threshold.

        The hazard counts from the end of today, or from when the bug is found. `found` and `group`
        describe cohorts, and `cohort` gives each bug's.
        """

        def baseline_by(day: float) -> Array:
            return np.interp(max(day, 0) + 1 - found, _AGE_EDGES, self.baseline)[cohort]

        start, push_start, push_end = map(baseline_by, (0, *self.push_span))
        reached = start + thresholds / self.factors[group][cohort]
        pushes = self.pushes[group][cohort]
        reached -= (pushes - 1) * np.clip((reached - push_start) / pushes, 0, push_end - push_start)
        age = np.interp(reached, self.baseline, _AGE_EDGES, right=np.inf)
        return np.maximum(found[cohort] + np.floor(age), 1)


def has_dated_closings(history: History) -> bool:
    """Return whether enough of the closed bugs have a date to learn from."""
    n_dated, n_closed = np.isfinite(history.closed).sum(), (history.closed != np.inf).sum()
    return bool(n_dated >= max(1, _LEAST_DATED_SHARE * n_closed))


def fit_hazard(history: History, ship: float | None, tuning: Tuning) -> ClosingHazard:
    """Estimate the hazard from the whole tracker, and then the release's pace from its own bugs."""
    all_bugs = np.ones(len(history.found), bool)
    closings, exposure = _life_table(history, all_bugs, tuning.tracker_half_life, tuning)
    rates = _smoothed_rates(closings, exposure, history.traits, tuning.push)
    own, own_exposure = _life_table(history, history.in_release, tuning.release_half_life, tuning)
    own_count = own.sum() + tuning.prior_count
    pace = own_count / ((own_exposure * rates).sum() + tuning.prior_count)
    return ClosingHazard(
        baseline=np.append(0, np.cumsum(rates[0, 0] * np.diff(_AGE_EDGES))),
        factors=pace * rates[0, :, 0] / rates[0, 0, 0],
        pushes=rates[1, :, 0] / rates[0, :, 0],
        push_span=(0, 0) if ship is None else (ship - tuning.push_days, ship),
        log_pace_spread=np.sqrt(tuning.pace_spread**2 + 1 / own_count + 1 / (closings.sum() + 1)),
    )


def _life_table(
    history: History, bugs: Array, half_life: float, tuning: Tuning
) -> tuple[Array, Array]:
    """Return the closings of `bugs` and their days at risk, each discounted by how long ago.

    The axes are outside or inside a push, the groups, and the classes of age.
    """
    is_dated, is_undated = np.isfinite(history.closed), np.isnan(history.closed)
    # The closed bugs that have a date stand in for those that have none.
    weight = np.where(is_dated, 1 + is_undated.sum() / is_dated.sum(), 1)
    found, closed, ship, group, weight = (
        column[bugs & ~is_undated]
        for column in (history.found, history.closed, history.next_ship, history.group, weight)
    )
    decay, shape = np.log(2) / half_life, (2, history.n_groups, len(_PRIOR_BASELINE))

    # Day d runs from d - 1 to d, and a bug is closed in the middle of its day.
    born, last = found - 1, np.minimum(closed - 0.5, 0)
    exposure = np.zeros(shape)
    for age_class in range(shape[-1]):
        start, stop = (np.minimum(born + age, last) for age in _AGE_EDGES[age_class:][:2])
        push = (np.clip(day, start, stop) for day in (ship - tuning.push_days, ship))
        before, during, after = np.diff(np.exp(decay * np.array([start, *push, stop])), axis=0)
        for phase, days in enumerate((before + after, during)):
            exposure[phase, :, age_class] = np.bincount(group, weight * days / decay, shape[1])

    in_push = (ship - tuning.push_days < closed) & (closed <= ship)
    age_class = _AGE_EDGES[:-1].searchsorted(last - born, side="right") - 1
    closings = np.zeros(shape)
    discounted = np.isfinite(closed) * weight * np.exp(decay * last)
    np.add.at(closings, (in_push.astype(int), group, age_class), discounted)
    return closings, exposure


def _smoothed_rates(closings: Array, exposure: Array, traits: Array, push: float) -> Array:
    """Return the hazard in each cell of the life table, by Bayesian Poisson regression."""
    in_push, group, age_class = np.indices(closings.shape).reshape(3, -1)
    has_trait = np.unique(traits[~traits.all(axis=1)], axis=0)[:, group]
    # Each term is scaled by its prior standard deviation, so all coefficients are standard normal.
    design = np.vstack(
        (
            _LEVEL_SPREAD * np.ones(len(group)),
            _FACTOR_SPREAD * np.log1p(_AGE_EDGES[age_class]),
            _FACTOR_SPREAD * np.eye(closings.shape[-1])[:, age_class],
            _FACTOR_SPREAD * has_trait,
            _PUSH_SPREAD * in_push,
            _PUSH_SPREAD * in_push * has_trait,
        )
    )
    prior = _PRIOR_BASELINE[age_class] * push**in_push
    counts, days = closings.ravel(), exposure.ravel()
    coefficients = np.zeros(len(design))
    for _ in range(_MOST_NEWTON_STEPS):
        expected = days * prior * np.exp(coefficients @ design)
        information = (design * expected) @ design.T + np.eye(len(design))
        step = np.linalg.solve(information, design @ (counts - expected) - coefficients)
        # No logarithm of a rate moves by more than 1 at a time, so Newton cannot overshoot far.
        change = abs(step @ design).max()
        coefficients += step / max(change, 1)
        if change < 1e-8:
            break
    return (prior * np.exp(coefficients @ design)).reshape(closings.shape)
