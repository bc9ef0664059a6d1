"""The band of the curve itself. Coverage at full size is in benchmarks/curve_coverage.py."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy import optimize, stats
from support import fit_quietly, known, series

import sksrgm
from sksrgm import CovariateModel, GoelOkumoto, JelinskiMoranda, MorandaGeometric, Weibull

NTDS = np.cumsum(
    [9, 12, 11, 4, 7, 2, 5, 8, 5, 7, 1, 6, 1, 9, 4, 1, 3, 3, 6, 1, 11, 33, 7, 91, 2, 1]
)
T = np.arange(1.0, 31)
ENDS = ["lower", "upper"]


def test_the_band_on_ntds_is_near_that_of_the_delta_method():
    band = GoelOkumoto(loss="poisson_times").fit(NTDS, range(1, 27)).band([100, 250])
    assert list(band) == ["time", "estimate", *ENDS]
    assert_allclose(band["estimate"], [14.942, 26], rtol=1e-4)
    assert_allclose(band[ENDS], [[9.266, 24.094], [17.703, 38.186]], rtol=0.05)  # SurPyval's.


@pytest.mark.parametrize(("of", "time"), [("failures", 8), ("failures", 50), ("intensity", 35)])
def test_the_band_ends_where_the_likelihood_has_dropped(of, time):
    y = known(Weibull, end=30, a=150, b=0.05, c=1.5).sample(T, random_state=0).y
    model = Weibull(loss="poisson_counts").fit(T, y)

    def loss(logs, held):
        law = stats.weibull_min(np.exp(logs[1]), scale=np.exp(logs[0]))
        a = held / (law.cdf(time) if of == "failures" else law.pdf(time))
        means = a * np.diff(law.cdf(T), prepend=0)
        return -stats.poisson.logpmf(np.diff(y, prepend=0), means).sum()

    for end in model.band(time, of, coverage=0.9)[ENDS].iloc[0]:
        best = optimize.minimize(loss, [3, 0.4], args=(end,), method="Nelder-Mead", tol=1e-3)
        drop = best.fun + model.log_likelihood_
        assert np.sqrt(2 * drop) == approx(stats.norm.ppf(0.95), abs=0.03)


def test_known_parameters_leave_no_doubt():
    band = known(GoelOkumoto, a=100, b=0.1).band([0, 5, 50], of="intensity")
    assert_allclose(band[ENDS].T, [10 * np.exp(-0.1 * band["time"])] * 2)


def test_a_bound_on_the_total_holds_in_the_band():
    y = known(GoelOkumoto, end=30, a=115, b=0.03).sample(T, random_state=0).y
    model = fit_quietly(GoelOkumoto(loss="poisson_counts", bounds={"a": (100, 120)}), T, y)
    assert model.band(1e4)[ENDS].iloc[0].tolist() == approx([100, 120])


@pytest.mark.parametrize(
    "model",
    [
        GoelOkumoto(),
        sksrgm.Logistic(loss="poisson_times"),
        sksrgm.ChangePoint(),
        sksrgm.MultiStage(n_stages=2),
        CovariateModel(loss="poisson_times"),
        JelinskiMoranda(),
        MorandaGeometric(),
        sksrgm.LittlewoodVerrall(),
    ],
    ids=repr,
)
def test_every_family_brackets_its_curves(model):
    data = series("musa_sys2")
    fit_quietly(model, data.t, data.y)
    t = data.t[-1] * np.array([1.5, 0.1, 1, 0.6])
    for of, curve in {"failures": model.predict, "intensity": model.intensity}.items():
        wide, narrow = model.band(t, of), model.band(t, of, coverage=0.8)
        assert_allclose(wide["estimate"], curve(t))
        ends = [wide["lower"], narrow["lower"], curve(t), narrow["upper"], wide["upper"]]
        assert (np.diff(ends, axis=0) > 0).all()


@pytest.mark.parametrize("of", ["failures", "intensity"])
@pytest.mark.parametrize(
    ("model", "fixed"),
    [(JelinskiMoranda, {"N": 33, "phi": 0.006}), (MorandaGeometric, {"D": 0.2, "k": 0.95})],
)
def test_the_band_of_known_gaps_has_no_scatter_of_the_counts(model, fixed, of):
    band = fit_quietly(model(fixed=fixed), NTDS, range(1, 27)).band(400, of)
    assert band["upper"][0] < 1.12 * band["lower"][0]


@pytest.mark.parametrize("base", [GoelOkumoto(), Weibull()], ids=repr)
def test_the_band_follows_a_plan(base):
    testers = np.resize([1.0, 3], 30)
    y = np.round(200 * -np.expm1(-0.01 * np.exp(0.5 * testers).cumsum()))
    model = CovariateModel(base).fit(np.c_[T, testers], y)
    idle, busy = (model.band([[31, count]], "intensity").iloc[0] for count in (0, 4))
    assert idle["lower"] < idle["estimate"] < idle["upper"] < busy["lower"] < busy["estimate"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({"of": "rate"}, "failures, intensity"), ({"coverage": 95}, "give 0.95")],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        known(GoelOkumoto, a=100, b=0.1).band(5, **arguments)


def test_a_stage_without_failures_still_allows_some():
    model = fit_quietly(sksrgm.MultiStage(n_stages=2), T, np.minimum(T, 1))
    band = model.band([30, 60], "intensity", coverage=0.9)
    # None in a time d has the deviance 2 d rate, and the curve's rate cannot rise.
    highest = stats.chi2.ppf(0.9, 1) / (2 * (30 - model.breakpoints_[0]))
    assert_allclose(band[ENDS], [[0, highest]] * 2, rtol=0.02, atol=1e-9)


def test_a_least_squares_band_holds_its_own_curve_and_the_likelihoods_band():
    data = series("musa_sys1_daily")
    squares, likelihood = (
        fit_quietly(Weibull(loss=loss), data.t, data.y).band([96, 200], "intensity")
        for loss in ("squared_error", "poisson_counts")
    )
    assert squares["estimate"].between(squares["lower"], squares["upper"]).all()
    assert (squares["lower"] <= 1.1 * likelihood["lower"]).all()
    assert (squares["upper"] >= 0.9 * likelihood["upper"]).all()


@pytest.mark.parametrize("of", ["failures", "intensity"])
def test_a_band_without_an_upper_end_says_inf(of):
    # One failure on the last day fits a curve of any steepness.
    assert fit_quietly(Weibull(), T[:10], T[:10] == 10).band(12, of)["upper"][0] == np.inf
