"""Futures that start as the log's own, and pass over to the profile of the earlier releases."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from sksrgm._common import Array
from sksrgm.models._process import MeanValueFunction
from sksrgm.models.auto import HORIZONS, MIDPOINTS, EnsembleProcess, standard_paths, wind_down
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
        # Over a week, working time is calendar time, and the profile is no finer than that.
        stages = current.end + MIDPOINTS * own.span
        profile = fit_profile(current, earlier, np.minimum(stages, last_stage), tuning)
        # Beyond the earlier logs, the rate winds down as it would after a log of such a length.
        beyond = np.maximum(stages - last_stage, 0) / (self._known_until + profile.time_scale)
        rates = _rates_of(profile) * np.exp(-wind_down(beyond[:, None]))

        # A log's own trend holds for about as long as a rate is recent, or as the log is long.
        own_share = np.exp(-MIDPOINTS / min(profile.memory / own.span, 1))
        per_step = own_share * np.diff(own.ensemble.futures)
        per_step += (1 - own_share) * rates.T * np.diff(HORIZONS) * own.span
        futures = np.pad(per_step.cumsum(axis=1), [(0, 0), (1, 0)])
        ensemble = replace(own.ensemble, futures=futures, remaining=futures[:, -1])
        super().__init__(own.sample, own.kind, own.week, own.bins, ensemble)

    def planning_basis_of(
        self, future: MeanValueFunction, time_multiple: float
    ) -> tuple[MeanValueFunction, float]:
        if self.verdict.rate_has_fallen or not self._has_seen_shipping:
            return super().planning_basis_of(future, time_multiple)
        # The log shows no growth, but as far as the earlier logs go, a fall is more than a prior.
        return future, self._known_until


def _rates_of(profile: Profile) -> Array:
    """Return each future's rate by the profile, shape (steps, futures)."""
    deviations = np.sqrt(profile.variance)[:, None] * standard_paths()
    return np.exp(profile.log_rate[:, None] + deviations)
