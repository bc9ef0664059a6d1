"""The forecaster that also learns from a product's earlier releases."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

import numpy as np
import pandas as pd
from sklearn.utils.validation import check_is_fitted

from sksrgm._common import check_probability, check_range
from sksrgm._data import FailureData
from sksrgm.fitting import Sample
from sksrgm.models.auto import HORIZONS, AutoSRGM, EnsembleProcess
from sksrgm.models.releases._process import ReleaseProcess
from sksrgm.models.releases._profile import Tuning
from sksrgm.models.releases._release import (
    FEWEST_FAILURES,
    Release,
    check_one_unit,
    checked_pairs,
    checked_ship,
    lined_up,
)

_NONE_IS_USABLE = (
    "None of the earlier releases can be used, so the answers are AutoSRGM's. A release needs "
    f"{FEWEST_FAILURES} failures, and a log that goes on past the point that this one has reached, "
    "counted from shipping. Check the ship times, and let the earlier logs run up to today."
)
_NO_GROWTH = (
    "finds no reliability growth yet: the failure rate is not clearly below its average so far, "
    "as is usual before shipping. forecast and after_shipping still apply, but "
    "remaining_failures() is inf."
)


class MultiRelease(AutoSRGM):
    """A forecaster for one release that learns from earlier ones, lined up on their ship days.

    Its futures start as those of `AutoSRGM`, and pass over to a profile of the failure rate by
    time from shipping. That profile combines this release's recent rate, the factor by which the
    earlier releases' rates changed from the same point on, and the rates that they had. The more
    those releases agree, the more they count; newer ones count most. It answers all that
    `AutoSRGM` does, and without a usable earlier release its answers are the same.

    With one, the log given to `fit` may be as short as one row, and need not hold a failure.

    Parameters
    ----------
    earlier : list of (FailureData, float), default=()
        Each earlier release's log and the time at which it shipped, on that log's own clock,
        oldest first. All logs, and the one given to `fit`, must share one unit. Let them run up to
        today: each is used as far as it goes.
    ship : float, optional
        The time at which this release shipped or is planned to, on the clock of the log given to
        `fit`. It is needed with `earlier`, and for `after_shipping`.
    time_column : int or str, optional
        Index or name of the time column, where X has several.

    Attributes
    ----------
    usable_ : ndarray of bool, shape (len(earlier),)
        Which earlier releases count. One does not if it has under 10 failures, if its log ends
        before the point that this release has reached, or if it starts after both that point and
        its shipping.
    members_, growth_probability_, status_, converged_, n_features_in_, feature_names_in_
        See `AutoSRGM`. The members describe this release's own log.

    Examples
    --------
    Each release found 10 failures a week until it shipped in week 8, and 1 a week from then on.

    >>> import numpy as np
    >>> from sksrgm import MultiRelease
    >>> from sksrgm.io import FailureData
    >>> weeks = np.arange(1, 25)
    >>> log = FailureData(weeks, np.where(weeks <= 8, 10, 1).cumsum())
    >>> model = MultiRelease([(log, 8)] * 5, ship=8).fit(weeks[:16], log.y[:16])
    >>> after = model.after_shipping(13)
    >>> bool(after["lower"] <= 13 <= after["upper"] < 26)
    True
    """

    # AutoSRGM's settings, which are no parameters here.
    estimators = None
    loss = "poisson_counts"
    _profile_tuning: ClassVar[Tuning] = Tuning()

    def __init__(
        self,
        earlier: Sequence[tuple[FailureData, float]] = (),
        ship: float | None = None,
        *,
        time_column: int | str | None = None,
    ) -> None:
        self.earlier = earlier
        self.ship = ship
        self.time_column = time_column

    def _fit_sample(self, sample: Sample) -> tuple[list[str], str]:
        self._take_releases(sample)
        flaws, verdict = super()._fit_sample(sample)
        if self.usable_.any():
            return flaws, _NO_GROWTH if self.status_ == "no growth" else verdict
        return [*flaws, _NONE_IS_USABLE] if self._earlier else flaws, verdict

    def _take_releases(self, sample: Sample) -> None:
        """Check the parameters, and keep them as they are at this fit."""
        earlier, ship = checked_pairs(self.earlier), None
        if earlier or self.ship is not None:
            ship = checked_ship("ship", self.ship)
        usable = [release.can_inform(sample.end - (ship or 0)) for release in lined_up(earlier)]
        if ship is not None and any(usable) and ship >= HORIZONS[-2] * sample.end > 0:
            raise ValueError(
                f"ship = {ship:g} is some {ship / sample.end:,.0f} times the length of the log, "
                "which is too far ahead. Count it from the start of this log, in the log's unit."
            )
        self._earlier, self._ship, self.usable_ = earlier, ship, np.array(usable, dtype=bool)

    def _check_sample(self, sample: Sample) -> list[str]:
        if self.usable_.any():
            return sample.check(0, strict=False)
        return super()._check_sample(sample)

    def _extend(self, process: EnsembleProcess) -> EnsembleProcess:
        if self._ship is None or not self.usable_.any():
            return process
        current = Release.of(process.sample, self._ship)
        return ReleaseProcess(process, current, self._usable_releases(), self._profile_tuning)

    def _usable_releases(self) -> list[Release]:
        return lined_up([self._earlier[index] for index in np.flatnonzero(self.usable_)])

    def _ship_time(self) -> float:
        check_is_fitted(self)
        if self._ship is None:
            raise ValueError(
                "This MultiRelease was fitted without a ship time. Set ship to the time at which "
                "the release shipped or is planned to, on its log's clock, and fit again."
            )
        return self._ship

    def after_shipping(self, length: float, coverage: float = 0.9) -> pd.Series:
        """Forecast the failures from `ship` to ``ship + length``.

        Where that period has begun, the failures seen in it so far are counted in: those of the
        rows that end in it.

        Parameters
        ----------
        length : float
            Length of the period, in the log's unit, such as 91 for a quarter in days.
        coverage : float, default=0.9
            The chance that the interval, ends included, should have of holding the outcome.

        Returns
        -------
        pandas.Series
            ``expected``, ``lower``, ``median`` and ``upper``, as in `forecast`.
        """
        ship, process = self._ship_time(), self._process
        check_range("length", length)
        check_probability("coverage", coverage)
        current = Release.of(process.sample, ship)
        seen = current.counted_by(length) - current.counted_by(0)
        start, stop = np.maximum([[ship], [ship + length]], process.sample.end)
        levels = np.array([1 - coverage, 1, 1 + coverage]) / 2
        with np.errstate(all="ignore"):
            ahead = np.append(
                process.between(start, stop), process.quantiles_between(start, stop, levels)
            )
        return pd.Series(seen + ahead, index=["expected", "lower", "median", "upper"])


def fit_release_forecaster(
    data: FailureData, earlier: Sequence[tuple[FailureData, float]], ship: float
) -> MultiRelease:
    """Return a `MultiRelease` fitted to a log, with no warnings. One row of no failures will do."""
    model, sample = MultiRelease(earlier, ship), Sample.of(data.t, data.y)
    model._take_releases(sample)
    check_one_unit([data, *(log for log, _ in earlier)])
    model._fit_unchecked(sample, data.kind)
    return model


def releases_of(model: MultiRelease) -> tuple[Release, list[Release]]:
    """Return the fitted log and the usable earlier ones, lined up on their ship days."""
    ship = model._ship_time()
    return Release.of(model._process.sample, ship), model._usable_releases()
