"""The pictures of a band, of the faults fixed, and of a sensitivity analysis."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.linear_model import LinearRegression

from sksrgm import DetectionCorrection, GoelOkumoto
from sksrgm.plotting import FitDisplay, SensitivityDisplay

T = np.arange(1.0, 21)
Y = (100 * -np.expm1(-T / 8)).round()
MODEL = GoelOkumoto(loss="poisson_counts").fit(T, Y)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_the_band_is_drawn_only_when_asked_for():
    assert not FitDisplay.from_estimator(MODEL, T, Y).ax_.collections
    (area,) = FitDisplay.from_estimator(MODEL, T, Y, coverage=0.8).ax_.collections
    times, heights = area.get_paths()[0].vertices.T
    drawn = [(heights[times == t].min(), heights[times == t].max()) for t in T]
    assert_allclose(drawn, MODEL.band(T, coverage=0.8)[["lower", "upper"]])


def test_bands_that_cannot_be_drawn():
    with pytest.raises(ValueError, match="needs kind='cumulative'"):
        FitDisplay.from_estimator(MODEL, T, Y, kind="interval", coverage=0.9)
    with pytest.raises(ValueError, match="LinearRegression has no confidence band"):
        FitDisplay.from_estimator(LinearRegression().fit(T[:, None], Y), T, Y, coverage=0.9)


def test_the_faults_found_and_fixed():
    totals = -100 * np.expm1(-np.column_stack((T, np.maximum(T - 3, 0))) / 8)
    model = DetectionCorrection(delay="constant", time_column=1).fit(np.c_[0 * T, T], totals)
    display = FitDisplay.from_estimator(model, T[::-1], totals[::-1].round(), coverage=0.9)
    found, curve, fixed, delayed = (line.get_ydata() for line in display.ax_.lines)
    assert_allclose(np.c_[found, fixed], totals.round())
    assert_allclose(np.c_[curve, delayed], totals, atol=1e-3)
    assert (display.band["lower"] < curve).all()
    assert (curve < display.band["upper"]).all()


def test_sensitivity_in_percent():
    def ratio(model):
        return model.params_["a"] / model.params_["b"]

    a, b, _ = SensitivityDisplay.from_estimator(MODEL, ratio, [0.25, -0.5]).ax_.lines
    assert (a.get_label(), b.get_label()) == ("a", "b")
    assert_allclose(a.get_xydata(), [[-50, -50], [0, 0], [25, 25]])
    assert_allclose(b.get_xydata(), [[-50, 100], [0, 0], [25, -20]])
