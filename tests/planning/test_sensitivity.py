"""Moving one parameter at a time, against closed forms."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from sklearn.exceptions import NotFittedError
from support import ESTIMATORS, TRUTHS, fit_quietly, known

from sksrgm import (
    ChangePoint,
    CovariateModel,
    DetectionCorrection,
    GoelOkumoto,
    JelinskiMoranda,
    LittlewoodVerrall,
    MorandaGeometric,
    MultiStage,
    all_curves,
)
from sksrgm.datasets import load_dataset
from sksrgm.models import ParametricSRGM
from sksrgm.planning import optimal_release_time, sensitivity

GO = known(GoelOkumoto, a=100, b=0.1)
SYS1 = load_dataset("musa_sys1")
T = np.arange(1.0, 21)


def moved(model, quantity, change=0.1):
    """Return the quantity by the name of the parameter that was changed, in a stored model."""
    table = sensitivity(pickle.loads(pickle.dumps(model)), quantity, [change])
    return dict(zip(table["parameter"], table["value"], strict=True))


def expected(params, formula, change=0.1):
    changed = {name: formula(**params | {name: params[name] * (1 + change)}) for name in params}
    return approx(changed, rel=1e-6)


def test_the_release_time():
    table = sensitivity(GO, lambda model: optimal_release_time(model, 1, 11, 2).time)
    assert list(table) == ["parameter", "change", "value", "relative_change"]
    assert table["parameter"].tolist() == ["a"] * 4 + ["b"] * 4
    assert table["change"].tolist() == [-0.2, -0.1, 0.1, 0.2] * 2
    factors = np.array([0.8, 0.9, 1.1, 1.2])
    times = np.append(10 * np.log(50 * factors), 10 * np.log(50 * factors) / factors)
    assert_allclose(table["value"], times)
    assert_allclose(table["relative_change"], times / (10 * np.log(50)) - 1)
    assert table["value"][2].round(2) == 40.07
    assert GO.params_ == {"a": 100, "b": 0.1}


@pytest.mark.parametrize("curve", all_curves())
def test_every_curve(curve):
    model = known(curve, a=100, **TRUTHS[curve.__name__])
    formula = lambda a, **own: a * curve().g(np.array(3.0), *own.values())  # noqa: E731
    assert moved(model, lambda m: m.predict(3)) == expected(model.params_, formula)


def test_a_parameter_may_pass_its_bounds_and_the_loss_follows(printer):
    settings = {"bounds": {"a": (0, 60)}, "n_runs": 2, "random_state": 0}
    model = fit_quietly(GoelOkumoto("gwo", **settings), printer.t, printer.y)

    def loss(a, b):
        return np.mean((-a * np.expm1(-b * printer.t) - printer.y) ** 2)

    assert moved(model, lambda m: m.loss_) == expected(model.params_, loss)


def test_a_forecast_moves_with_its_curve():
    model = GoelOkumoto(loss="poisson_counts").fit(T, -1e5 * np.expm1(-0.05 * T))
    medians = moved(model, lambda m: m.forecast(40)["median"])
    assert medians["a"] == approx(1.1e5 * (np.exp(-1) - np.exp(-2)), rel=0.01)


@pytest.mark.parametrize("settings", [{}, {"change_points": [8]}])
def test_a_change_point(settings):
    def total(a, b, speed_1, change_1, t=20):
        return -a * np.expm1(-b * np.maximum(t, change_1 + speed_1 * (t - change_1)))

    truth = {"a": 100, "b": 0.03, "speed_1": 3, "change_1": 8}
    model = ChangePoint(GoelOkumoto(bounds={"a": (0, 101)}), **settings).fit(T, total(**truth, t=T))
    assert moved(model, lambda m: m.predict(20)) == expected(model.params_, total)


def test_covariates():
    table = pd.DataFrame({"hours": T % 3, "week": T})

    def total(a, b, coef_hours):
        return -a * np.expm1(-b * np.exp(coef_hours * table["hours"]).cumsum().to_numpy())

    model = CovariateModel(time_column="week").fit(table, total(100, 0.05, 0.4))
    assert moved(model, lambda m: m.predict(table)[-1]) == expected(
        model.params_, lambda **params: total(**params)[-1]
    )


def test_stages_keep_their_breaks():
    def loss(a_1, b_1, a_2, b_2):
        fitted = np.where(T <= 10, -a_1 * np.expm1(-b_1 * T), -a_2 * np.expm1(-b_2 * T))
        return np.mean((fitted - y) ** 2)

    y = np.where(T <= 10, -50 * np.expm1(-0.2 * T), -100 * np.expm1(-0.1 * T))
    model, truth = MultiStage(n_stages=2).fit(T, y), {"a_1": 50, "b_1": 0.2, "a_2": 100, "b_2": 0.1}
    assert moved(model, lambda m: m.loss_) == expected(truth, loss)
    assert moved(model, lambda m: np.mean((m.predict(T) - y) ** 2)) == expected(truth, loss)


def test_the_delay_of_fixes():
    def fixed(a, b, delay, t=20):
        return -a * np.expm1(-b * np.maximum(t - delay, 0))

    totals = np.column_stack((fixed(100, 0.1, 0, T), fixed(100, 0.1, 2.5, T)))
    model = DetectionCorrection(delay="constant").fit(T, totals)
    assert moved(model, lambda m: m.predict(20)[1]) == expected(model.params_, fixed)


@pytest.mark.parametrize(
    ("model", "rate", "change"),
    [
        (JelinskiMoranda(), lambda N, phi: phi * (N - 136), 0.1),
        (MorandaGeometric(), lambda D, k: D * k**136, -0.01),
        (
            LittlewoodVerrall(degree=2),
            lambda alpha, b0, b1: alpha / (b0 + b1 * 137**2 + SYS1.t[-1] - SYS1.t[-2]),
            0.1,
        ),
    ],
)
def test_the_models_of_gaps(model, rate, change):
    model.fit(SYS1.t, SYS1.y)
    assert moved(model, lambda m: m.intensity(), change) == expected(model.params_, rate, change)


def test_fewer_faults_than_were_found_give_no_number():
    model = JelinskiMoranda().fit(SYS1.t, SYS1.y)
    with pytest.warns(UserWarning, match="cannot take N = 1"):
        table = sensitivity(model, lambda m: m.remaining_failures(), [-0.1, 0.1])
    assert table["value"].isna().tolist() == [True, False, False, False]


@pytest.mark.parametrize(("unchanged", "relative"), [(-50, 0.2), (0, np.nan), (np.inf, np.nan)])
def test_the_relative_change_has_the_sign_of_the_change(unchanged, relative):
    table = sensitivity(GO, lambda m: unchanged + m.params_["a"] - 100, 0.1)
    assert table["relative_change"][0] == approx(relative, nan_ok=True)


@pytest.mark.parametrize("cls", [cls for cls in ESTIMATORS if not issubclass(cls, ParametricSRGM)])
def test_a_model_without_parameters(cls, printer):
    with pytest.raises(ValueError, match=f"{cls.__name__} has none. Fit a curve"):
        sensitivity(fit_quietly(cls(), printer.t, printer.y), lambda m: m.mtbf())


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((GoelOkumoto(), len), NotFittedError, "not fitted"),
        ((fit_quietly(GoelOkumoto(), T, T**2), len), ValueError, "no finite optimum"),
        ((GO, "mtbf"), ValueError, "must be a function"),
        ((GO, lambda m: optimal_release_time(m, 1, 11, 2)), ValueError, "one number.*ReleasePlan"),
        ((GO, lambda m: m.mtbf(), (-10, 10)), ValueError, "fractions from -1 up"),
        ((GO, lambda m: m.mtbf(), ()), ValueError, "one or more"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        sensitivity(*arguments)
