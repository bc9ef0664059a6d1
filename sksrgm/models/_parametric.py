"""What estimators with named parameters share: fitted attributes and `summary`."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy.special import ndtr
from sklearn.utils.validation import check_is_fitted

from sksrgm._common import Seed, check_probability
from sksrgm._uncertainty import MTBF, REMAINING
from sksrgm.fitting import OK, ON_BOUND, Run, Sample, Search
from sksrgm.models._base import BaseSRGM
from sksrgm.models._bootstrap import bootstrap
from sksrgm.models._contradiction import contradiction
from sksrgm.models._process import Process
from sksrgm.optimizers import make_optimizer

# Standard error, lower end and upper end, by the name of the quantity.
Uncertainty = dict[str, tuple[float, ...]]
_NO_SETTINGS = {
    "optimizer": (
        "Choose an optimizer that has settings, such as optimizer='gwo' or optimizer=GreyWolf(). "
        "A function takes them as functools.partial(function, {}=...)."
    ),
    "estimator": "Give the curve that has {}, such as estimator=GoelOkumoto().",
}


class ParametricSRGM(BaseSRGM):
    """An estimator whose fit is a set of named parameters that an optimizer found."""

    n_jobs: int | None
    random_state: Seed

    def set_params(self, **params: Any) -> Self:
        """Set arguments of this estimator, or with ``optimizer__name`` those of its optimizer.

        Parameters
        ----------
        **params
            Names and values. An optimizer's short name is replaced by its object if need be.

        Returns
        -------
        self
        """
        current = self.get_params(deep=False) | params
        for key in [key for key in params if "__" in key]:
            part, _, setting = key.partition("__")
            if part == "optimizer" and isinstance(current.get(part), str):
                params[part] = make_optimizer(current[part])
            elif part in _NO_SETTINGS and not hasattr(current.get(part, self), "set_params"):
                cure = _NO_SETTINGS[part].format(setting)
                raise ValueError(f"Cannot set {key} while {part} is {current[part]!r}. {cure}")
        return super().set_params(**params)

    def _contradiction(self) -> str:
        # Where every parameter was given, nothing was fitted.
        with np.errstate(all="ignore"):
            return contradiction(self._process) if self._process.n_free else ""

    def _record(
        self, process: Process, search: Search, runs: list[Run], best: Run, status: str
    ) -> None:
        columns = ("seed", "loss", "n_iter", "n_evaluations")
        self._runs = [{name: getattr(run, name) for name in columns} | run.params for run in runs]
        self._process, self._seconds = process, best.seconds
        self.params_ = dict(best.params)
        self.loss_ = best.loss
        self.status_ = status
        self.converged_ = status in (OK, ON_BOUND)
        self.optimizer_ = search.optimizer
        self.n_iter_, self.n_evaluations_ = best.n_iter, best.n_evaluations
        self.history_ = best.history

    @property
    def runs_(self) -> pd.DataFrame:
        """A row per optimizer run: seed, loss, iterations, evaluations and parameters."""
        check_is_fitted(self)
        return pd.DataFrame(self._runs).rename_axis("run")

    def summary(
        self,
        coverage: float = 0.95,
        *,
        overdispersed: bool = False,
        n_resamples: int = 400,
        mtbf: bool = False,
    ) -> pd.DataFrame:
        """Return the parameters and the failures that remain, each with its interval.

        A Poisson fit gets standard errors from the observed information and profile-likelihood
        intervals. A least-squares fit gets both from a parametric bootstrap, which uses the
        estimator's ``n_jobs`` and ``random_state`` (0 if that is None); its standard error is
        half the range of the central 68% of the refits. A summary that takes more than a second
        shows its progress on a terminal.

        Parameters
        ----------
        coverage : float, default=0.95
            Level of the intervals.
        overdispersed : bool, default=False
            Widen them by the overdispersion found in the data. By default the counts are taken
            to be Poisson, as in other tools; real logs often scatter more.
        n_resamples : int, default=400
            Size of the bootstrap.
        mtbf : bool, default=False
            Add a last row, ``mtbf``: the mean time between failures at the end of the data.

        Returns
        -------
        pandas.DataFrame
            A row per parameter, then ``remaining_failures``; columns ``estimate``,
            ``std_error``, ``lower`` and ``upper``. An interval with no upper end says inf. A
            standard error is NaN where it has no meaning, as on a bound.
        """
        check_is_fitted(self)
        check_probability("coverage", coverage)
        estimates = {**self.params_, REMAINING: self.remaining_failures()}
        with np.errstate(all="ignore"):
            if mtbf:
                estimates[MTBF] = 1 / self._process.intensity(self._process.sample.t[-1:])[0]
            dispersion = self._process.dispersion.factor if overdispersed else 1.0
            spread = self._uncertainty(coverage, dispersion, n_resamples, mtbf)
        return pd.DataFrame(
            [(estimate, *spread[name]) for name, estimate in estimates.items()],
            index=pd.Index(estimates, name="parameter"),
            columns=["estimate", "std_error", "lower", "upper"],
            dtype=float,
        )

    def _uncertainty(
        self, coverage: float, dispersion: float, n_resamples: int, with_mtbf: bool
    ) -> Uncertainty:
        seed = 0 if self.random_state is None else self.random_state
        refits = pd.DataFrame(
            bootstrap(
                self._process, self._estimates_for, n_resamples, seed, self.n_jobs, dispersion
            )
        )
        levels = [*ndtr([-1, 1]), (1 - coverage) / 2, (1 + coverage) / 2]
        # No interpolation, since refits without a ceiling are infinite.
        below, above, lower, upper = np.quantile(refits, levels, axis=0, method="inverted_cdf")
        return dict(zip(refits, zip((above - below) / 2, lower, upper, strict=True), strict=True))

    @abstractmethod
    def _refit(self, samples: list[Sample], with_verdict: bool) -> Sequence[Any]:
        """Return the process that this fit's settings give on each sample simulated from it."""

    def _estimates_for(self, samples: list[Sample]) -> list[dict[str, float]]:
        end = self._process.sample.t[-1:]
        return [
            {
                **refit.estimates(),
                REMAINING: refit.remaining(end)[0],
                MTBF: 1 / refit.intensity(end)[0],
            }
            for refit in self._refit(samples, with_verdict=True)
        ]
