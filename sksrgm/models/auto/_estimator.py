"""The forecaster for those who do not want to choose a model."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr
from sklearn.base import clone
from sklearn.utils.validation import check_is_fitted

from sksrgm._common import Array, check_choice, check_probability
from sksrgm._data import FailureData
from sksrgm._uncertainty import MTBF, REMAINING
from sksrgm.fitting import LIKELIHOODS, Intervals, Sample, parameter_ranges
from sksrgm.models._base import BaseSRGM
from sksrgm.models._tool_interface import fit_copy
from sksrgm.models.auto._bins import graded_bins
from sksrgm.models.auto._ensemble import ensemble_without_failures, fit_ensemble
from sksrgm.models.auto._futures import Tuning
from sksrgm.models.auto._prior import PriorSample, sample_prior
from sksrgm.models.auto._process import EnsembleProcess, Verdict
from sksrgm.models.auto._week import Week, fit_week
from sksrgm.models.curves import DelayedSShaped, GoelOkumoto, GrowthModel, Rayleigh

FEWEST_ROWS = 3

_STATUS_WARNINGS = {
    "ok": "",
    "no growth": (
        "finds no reliability growth: the failure rate is not clearly below its average so far. "
        "forecast still applies, but remaining_failures() is inf, and a target that does not "
        "hold now is never met. Test for longer."
    ),
    "no ceiling": (
        "finds reliability growth, but cannot bound the failures that remain: they may well "
        "outnumber those found. forecast still applies, but remaining_failures() is inf. Test "
        "for longer."
    ),
}
_WEIGHTS_IGNORED = (
    "AutoSRGM decides for itself how much each period counts, so it takes all positive sample "
    "weights as equal. Use weights of 0 to leave rows out, or fit a single curve."
)


class AutoSRGM(BaseSRGM):
    """A forecaster that combines growth curves with the recent rate. It needs no settings.

    Each curve, and a constant rate, enters twice: steady, and with a level that drifts, so that
    recent periods count most. Each is weighted by how well it predicted every period of the log
    from the periods before it. Nothing is random from one fit to the next.

    Every answer comes from one set of futures that the members draw. Within the data, `predict` is
    the smoothed log; beyond it, the failures seen plus the middle future. `reliability` is the
    futures' mean chance of no failure. Where evenly spaced rows show a pattern of period 7, such
    as quiet weekends, forecasts follow it, and `intensity` is the rate over a whole week. Rows of
    weight 0 are left out; other weights are ignored.

    Parameters
    ----------
    estimators : list of GrowthModel, optional
        The curves; by default `GoelOkumoto`, `DelayedSShaped` and `Rayleigh`. Their ``bounds``
        and ``fixed`` are honoured and must leave ``a`` free. They are integrated over, not
        optimized, so their other settings play no part.
    loss : {"poisson_counts", "poisson_times"}, default="poisson_counts"
        Whether rows end intervals or are failures.
    time_column : int or str, optional
        Index or name of the time column, where X has several.

    Attributes
    ----------
    members_ : pandas.DataFrame
        Columns ``member``, ``drifting`` and ``weight``, heaviest first. The weights sum to 1.
    growth_probability_ : float
        The chance that the failure rate is now below its average so far.
    status_ : str
        ``"no growth"`` if that chance is under 90%, or would be but for a passing lull; else
        ``"no ceiling"`` if there is more than one chance in four that more failures remain than
        were found; else ``"ok"``. The first two come with a ``ConvergenceWarning``, and
        `remaining_failures` is then inf.
    converged_ : bool
        Whether the status is ``"ok"``.
    n_features_in_, feature_names_in_
        See `GrowthModel`.

    Examples
    --------
    >>> from sksrgm import AutoSRGM
    >>> model = AutoSRGM().fit(range(1, 11), [39, 63, 78, 86, 92, 95, 97, 98, 99, 99])
    >>> list(model.forecast(15))
    ['time', 'expected', 'lower', 'median', 'upper']
    """

    _process: EnsembleProcess
    _tuning: ClassVar[Tuning] = Tuning()

    def __init__(
        self,
        estimators: Sequence[GrowthModel] | None = None,
        *,
        loss: str = "poisson_counts",
        time_column: int | str | None = None,
    ) -> None:
        self.estimators = estimators
        self.loss = loss
        self.time_column = time_column

    def _fit_sample(self, sample: Sample) -> tuple[list[str], str]:
        check_choice("loss for AutoSRGM:", self.loss, LIKELIHOODS)
        curves = _curves_of(self.estimators)
        flaws = self._check_sample(sample)
        if np.ptp(sample.weights):
            flaws.append(_WEIGHTS_IGNORED)
        self._fit_process(sample, self.loss.removeprefix("poisson_"), curves)
        return flaws, _STATUS_WARNINGS[self.status_]

    def _check_sample(self, sample: Sample) -> list[str]:
        return sample.check(FEWEST_ROWS - 1, strict=False)

    def _fit_unchecked(self, sample: Sample, kind: str) -> None:
        """Fit the default curves to a log that may be too short or too quiet for `fit`."""
        with np.errstate(all="ignore"):
            self._fit_process(sample, kind, _curves_of(None))
        self.n_features_in_ = 1

    def __getstate__(self) -> dict[str, Any]:
        # The restored fit sets it again, and a stored table would tie the file to one pandas.
        return {name: value for name, value in super().__getstate__().items() if name != "members_"}

    def _record_fit(self) -> dict[str, Any]:
        # The futures are large, and the same data always gives the same ones.
        process = self._process
        return {"rows": process.sample.rows, "kind": process.kind, "estimators": self._curves}

    def _restore_fit(self, record: dict[str, Any]) -> None:
        self._fit_process(Sample(*record["rows"]), record["kind"], _curves_of(record["estimators"]))

    def _fit_process(self, sample: Sample, kind: str, curves: list[GrowthModel]) -> None:
        self._curves = curves
        rows, are_failure_times = sample.intervals, kind == "times"
        week = Week() if are_failure_times else fit_week(rows)
        working_rows = Intervals(week.working_time(rows.edges), rows.counts, rows.weights)
        span = working_rows.edges[-1]
        bins = graded_bins(working_rows, are_failure_times=are_failure_times)
        if bins.counts.any():
            priors = [_prior_of(curve, bins, span) for curve in curves]
            ensemble = fit_ensemble(priors, bins, span, self._tuning)
        else:
            ensemble = ensemble_without_failures(len(curves), bins)
        self._process = process = self._extend(EnsembleProcess(sample, kind, week, bins, ensemble))
        self.members_ = _members_table(curves, ensemble.member_weights)
        self.growth_probability_ = process.growth_probability
        self.converged_ = process.verdict.is_bounded
        self.status_ = _status(process.verdict)

    def _extend(self, process: EnsembleProcess) -> EnsembleProcess:
        """Return the process to answer from, given the one that the log alone supports."""
        return process

    def summary(self, coverage: float = 0.95, *, mtbf: bool = False) -> pd.DataFrame:
        """Return the present failure intensity and the failures that remain, with intervals.

        Parameters
        ----------
        coverage : float, default=0.95
            Level of the intervals.
        mtbf : bool, default=False
            Add a last row, ``mtbf``: the mean time between failures, which is 1 / intensity.

        Returns
        -------
        pandas.DataFrame
            Rows ``intensity`` and ``remaining_failures``; columns ``estimate``, ``std_error``
            (half the central 68%), ``lower`` and ``upper``. The failures that remain have no
            upper end unless the status is ``"ok"``, nor where it would pass ten times those found.
        """
        check_is_fitted(self)
        check_probability("coverage", coverage)
        process = self._process
        levels = np.array([*ndtr([-1, 1]), (1 - coverage) / 2, (1 + coverage) / 2])
        with np.errstate(all="ignore"):
            rate = _Quantiles(*np.quantile(process.rates(process.sample.end), levels))
            remaining = _Quantiles(*process.remaining_quantiles(levels))
            if not self.converged_:
                remaining = remaining._replace(one_sigma_above=np.nan, upper=np.inf)
            rows = {
                "intensity": _summary_row(self.intensity(), rate),
                REMAINING: _summary_row(self.remaining_failures(), remaining),
            }
            if mtbf:
                rows[MTBF] = _summary_row(self.mtbf(), rate.of_reciprocal())
        return pd.DataFrame(list(rows.values()), index=pd.Index(rows, name="parameter"))


class _Quantiles(NamedTuple):
    """The ends of a quantity's central 68%, and of its interval."""

    one_sigma_below: float
    one_sigma_above: float
    lower: float
    upper: float

    def of_reciprocal(self) -> _Quantiles:
        """Return the same for 1 over the quantity, which turns each low end into the high one."""
        return _Quantiles(
            one_sigma_below=1 / self.one_sigma_above,
            one_sigma_above=1 / self.one_sigma_below,
            lower=1 / self.upper,
            upper=1 / self.lower,
        )


def _summary_row(estimate: float | Array, quantiles: _Quantiles) -> dict[str, Any]:
    return {
        "estimate": estimate,
        "std_error": (quantiles.one_sigma_above - quantiles.one_sigma_below) / 2,
        "lower": quantiles.lower,
        "upper": quantiles.upper,
    }


def fit_forecaster(data: FailureData) -> AutoSRGM:
    """Return an `AutoSRGM` fitted to a log, with no warnings. The log need not hold a failure."""
    model = AutoSRGM(loss=data.loss)
    if data.y.any():
        return fit_copy(model, data.t, data.y)
    model._fit_unchecked(Sample.of(data.t, data.y), data.kind)
    return model


def _status(verdict: Verdict) -> str:
    if verdict.is_bounded:
        return "ok"
    return "no ceiling" if verdict.rate_has_fallen else "no growth"


def _members_table(curves: list[GrowthModel], member_weights: Array) -> pd.DataFrame:
    """Return a row for each member, steady and drifting, with the heaviest first."""
    names = [(type(curve).__name__, type(curve).__name__) for curve in curves]
    names.append(("constant rate", "recent rate"))
    rows = []
    for (steady_name, drifting_name), (steady, drifting) in zip(names, member_weights, strict=True):
        rows += [(steady_name, False, steady), (drifting_name, True, drifting)]
    table = pd.DataFrame(rows, columns=["member", "drifting", "weight"])
    return table.sort_values("weight", ascending=False, kind="stable", ignore_index=True)


def _curves_of(estimators: Any) -> list[GrowthModel]:
    if estimators is None:
        return [GoelOkumoto(), DelayedSShaped(), Rayleigh()]
    curves = estimators if isinstance(estimators, list | tuple) else []
    if not curves or not all(isinstance(curve, GrowthModel) for curve in curves):
        raise ValueError(
            "estimators must be a list of growth curves, such as [GoelOkumoto(), Weibull()]; "
            f"got {estimators!r}."
        )
    return clone(list(curves))


def _prior_of(curve: GrowthModel, bins: Intervals, span: float) -> PriorSample:
    ranges = parameter_ranges(curve, curve.bounds, curve.fixed)
    if ranges["a"] != (0, np.inf):
        raise ValueError(
            f"AutoSRGM lets each curve's level drift, so it cannot bound or fix a in {curve!r}. "
            "Leave a free, or fit that curve on its own."
        )
    return sample_prior(curve, ranges, bins, span)
