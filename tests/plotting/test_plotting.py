"""Each Display draws the numbers that it stands for."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.linear_model import LinearRegression

from sksrgm import GoelOkumoto, PowerLaw, plotting
from sksrgm.model_selection import compare_optimizers

T = np.arange(1.0, 21)
Y = (100 * -np.expm1(-T / 8)).round()
LINE = PowerLaw(fixed={"a": 4, "b": 1}).fit(T, 4 * T)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def legend(display):
    display.figure_.canvas.draw()
    return [text.get_text() for text in display.ax_.get_legend().get_texts()]


def test_fits_share_axes_and_names_stay_text():
    first = plotting.FitDisplay.from_estimator(LINE, T[::-1], Y[::-1])
    other = LinearRegression().fit(T[:, None], Y)
    second = plotting.FitDisplay.from_estimator(other, T, Y, name=r"$\nothing$", ax=first.ax_)
    assert_allclose(first.ax_.lines[1].get_xydata(), np.c_[T, 4 * T])
    assert legend(second) == ["Observed", "PowerLaw", r"\$\nothing\$"]


def test_fit_per_interval():
    seen, fitted = plotting.FitDisplay.from_estimator(LINE, T, Y, kind="interval").ax_.lines
    assert_allclose(seen.get_ydata().cumsum(), Y)
    assert_allclose(fitted.get_ydata(), 4)


def test_actual_against_predicted():
    display = plotting.ActualVsPredictedDisplay.from_estimator(LINE, T, Y)
    assert_allclose(display.ax_.lines[1].get_xydata(), np.c_[4 * T, Y])


def test_convergence():
    model = GoelOkumoto("gwo", random_state=0).fit(T, Y)
    (line,) = plotting.ConvergenceDisplay.from_estimator(model).ax_.lines
    assert_allclose(line.get_ydata(), model.history_)
    study = compare_optimizers(model, ["gwo", "pso"], {"d": (T, Y)}, n_runs=3, max_evaluations=300)
    display = plotting.ConvergenceDisplay.from_study(study)
    assert legend(display) == ["gwo", "pso"]
    assert display.ax_.lines[1].get_ydata()[-1] == study.runs["loss"][3:].median()


def test_trend():
    (line,) = plotting.TrendDisplay.from_data([1, 2], [9, 9]).ax_.lines
    assert line.get_ydata()[-1] == pytest.approx(-3)


@pytest.mark.parametrize("plot_kind", ["u", "y"])
def test_u_and_y_plots(plot_kind):
    display = plotting.PrequentialDisplay.from_estimator(GoelOkumoto(), T, Y, plot_kind=plot_kind)
    points = np.sort(getattr(display.result, plot_kind))
    assert_allclose(display.ax_.lines[1].get_xdata(), [0, *points, 1])


def test_forecast_fan_starts_from_the_failures_seen():
    display = plotting.ForecastDisplay.from_estimator(LINE, T, 4 * T, horizon=5)
    assert_allclose(display.ax_.lines[1].get_xydata()[[0, -1]], [[20, 80], [25, 100]])
    assert legend(display) == ["Observed", "90% interval", "50% interval", "Forecast"]


def test_backtest():
    display = plotting.BacktestDisplay.from_estimator(GoelOkumoto(), T, Y, horizons=[1])
    assert_allclose(display.ax_.lines[1].get_ydata(), Y[-1] - Y[[7, 9, 11, 13, 15]])


@pytest.mark.parametrize(
    ("t", "y", "label", "last_point"),
    [
        ([1, 2], [1, 1], "Still needed", [np.log(18), 1]),
        ([1, 5], [1, 2], "Accepted", [np.log(18), 1]),
        ([1, 3], [7, 9], "Rejected", [1, 7]),
    ],
)
def test_demonstration_chart(t, y, label, last_point):
    display = plotting.DemonstrationDisplay.from_data(t, y, 1)
    assert legend(display) == ["Reject", "Accept", "Observed", label]
    assert_allclose(display.ax_.lines[1].get_xydata()[-1], last_point)
    reject, accept = (region.get_paths()[0] for region in display.ax_.collections)
    # With one failure the test accepts from 2.89 on, and with four it rejects up to 0.575.
    assert accept.contains_points([(2.88, 1), (2.9, 1)]).tolist() == [False, True]
    assert reject.contains_points([(0.57, 4), (0.58, 4)]).tolist() == [True, False]
