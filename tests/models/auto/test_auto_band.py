"""The confidence band of AutoSRGM's curve."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import chi2
from support import fit_quietly

from sksrgm import AutoSRGM
from sksrgm.io import FailureData
from sksrgm.models.auto import fit_forecaster

DAYS = np.arange(1.0, 31)


def true_mean(t):
    return 200 * -np.expm1(-0.06 * t)


def test_the_band_holds_the_true_curve_in_the_past_and_the_future():
    times, rng = np.array([3, 10, 20, 30, 40.0]), np.random.default_rng(0)
    truths = {"failures": true_mean(times), "intensity": 12 * np.exp(-0.06 * times)}
    held = {of: [] for of in truths}
    for _ in range(15):
        y = rng.poisson(np.diff(true_mean(np.append(0, DAYS)))).cumsum()
        model = fit_quietly(AutoSRGM(), DAYS, y)
        for of, truth in truths.items():
            band = model.band(times, of, coverage=0.9)
            held[of].append((band["lower"] <= truth) & (truth <= band["upper"]))
            assert (band["upper"] < 3 * truth)[times < 30].all()
    assert min(np.mean(held[of]) for of in truths) >= 0.8


def test_the_total_has_about_the_exact_poisson_interval():
    y = true_mean(DAYS).round()
    band = fit_quietly(AutoSRGM(), DAYS, y).band(30).iloc[0]
    exact = chi2.ppf([0.025, 0.975], [2 * y[-1], 2 * y[-1] + 2]) / 2
    assert_allclose(band[["lower", "upper"]], exact, rtol=0.03)


def test_the_present_intensity_has_the_summarys_interval(printer):
    model = fit_quietly(AutoSRGM(), printer.t, printer.y)
    columns = ["estimate", "lower", "upper"]
    band = model.band(printer.t[-1], "intensity").iloc[0]
    assert_allclose(band[columns], model.summary().loc["intensity", columns])


@pytest.mark.parametrize(("of", "power"), [("failures", 0), ("intensity", 1)])
def test_the_band_surrounds_the_estimate_in_any_unit(of, power, printer):
    times, columns = np.array([35, 0, 0.5, 7, 20]), ["lower", "estimate", "upper"]
    band = fit_quietly(AutoSRGM(), printer.t, printer.y).band(times, of, 0.1)[columns]
    assert (np.diff(band) >= 0).all()
    in_hours = fit_quietly(AutoSRGM(), 24 * printer.t, printer.y).band(24 * times, of, 0.1)
    assert_allclose(in_hours[columns] * 24**power, band, rtol=1e-5, atol=1e-9)


def test_a_log_without_failures_gets_the_classical_bound():
    band = fit_forecaster(FailureData(DAYS, 0 * DAYS)).band([15, 30], coverage=0.9)
    assert_allclose(band["upper"], -np.log(0.05) * np.array([0.5, 1]), rtol=0.01)
