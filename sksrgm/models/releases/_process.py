"""Futures that start as the log's own, and pass over to the profile of the earlier releases."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from sksrgm._common import Array
from sksrgm.models._process import MeanValueFunction
from sksrgm.models.auto import EnsembleProcess, standard_paths, wind_down
from sksrgm.models.releases._profile import Profile, Tuning, fit_profile
from sksrgm.models.releases._release import Release


class ReleaseProcess(EnsembleProcess):
    """The process of a release whose earlier ones have been through the stages ahead of it.

    `own` is the process that its log alone supports. The past and the present rate stay as there.
    """

    def __init__(
        self, own: EnsembleProcess, current: Release, earlier: list[Release], tuning: Tuning
    ) -> None:
        last_stage = max(release.end for release in earlier)
        self._known_until = own.sample.end + last_stage - current.end
        self._has_seen_shipping = last_stage > 0
        knots, stages = _steps(own, current)
        profile = fit_profile(current, earlier, np.minimum(stages, last_stage), tuning)
        # Beyond the earlier logs, the rate winds down as it would after a log of such a length.
        beyond = np.maximum(stages - last_stage, 0) / (self._known_until + profile.time_scale)
        rates = _rates_of(profile) * np.exp(-wind_down(beyond[:, None]))

        lengths = np.diff(knots) * own.span
        own_share = _own_share(profile, lengths, own.span)
        per_step = own_share * np.diff(own.expected_by(knots))
        per_step += (1 - own_share) * rates.T * lengths
        futures = np.pad(per_step.cumsum(axis=1), [(0, 0), (1, 0)])
        ensemble = replace(own.ensemble, horizons=knots, futures=futures, remaining=futures[:, -1])
        super().__init__(own.sample, own.kind, own.week, own.bins, ensemble)

    def planning_basis_of(
        self, future: MeanValueFunction, time_multiple: float
    ) -> tuple[MeanValueFunction, float]:
        if self.verdict.rate_has_fallen or not self._has_seen_shipping:
            return super().planning_basis_of(future, time_multiple)
        # The log shows no growth, but as far as the earlier logs go, a fall is more than a prior.
        return future, self._known_until


def _steps(own: EnsembleProcess, current: Release) -> tuple[Array, Array]:
    """Return the horizons at which steps end, and the stage in the middle of each step.

    The rate may jump at shipping, so the nearest horizon is moved there.
    """
    knots, shipping = own.knots.copy(), 0.0
    if current.end < 0:
        shipping = float(own.horizon_at(np.array(-current.start)))
        knots[1 + abs(knots[1:-1] - shipping).argmin()] = shipping
    midpoints = (knots[1:] + knots[:-1]) / 2
    # Over a week, working time is calendar time, and the profile is no finer than that.
    stages = max(current.end, 0) + (midpoints - shipping) * own.span
    is_before = midpoints < shipping
    stages[is_before] = current.end * (1 - midpoints[is_before] / shipping)
    return knots, stages


def _own_share(profile: Profile, lengths: Array, span: float) -> Array:
    """Return how much the log's own futures count in steps of these `lengths`; 1 in the first.

    They hold for about as long as a rate is recent, and no longer than the log is long. They fade
    sooner where the earlier releases show that the rate does not persist.
    """
    fading = lengths / (min(profile.memory, span) * np.minimum(profile.persistence, 1))
    return np.exp(-np.append(0, fading[:-1].cumsum()))


def _rates_of(profile: Profile) -> Array:
    """Return each future's rate by the profile, shape (steps, futures)."""
    deviations = np.sqrt(profile.variance)[:, None] * standard_paths()
    return np.exp(profile.log_rate[:, None] + deviations)
