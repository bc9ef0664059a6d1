"""Intervals of every curve. The full sweeps are benchmarks/interval_sweep.py and curve_coverage."""

import io

import numpy as np
import pytest
from support import fit_quietly, series

import sksrgm
from sksrgm import GoelOkumoto, GrowthModel, all_curves
from sksrgm._uncertainty import _progress
from sksrgm.fitting import Parameter

pytestmark = pytest.mark.filterwarnings("ignore:This .* is contradicted")

DAYS = np.arange(1.0, 21)
BUNDLED = ["musa_sys17_daily", "musa_sys3_daily", "printer_1", "printer_2", "printer_3"]


class GrowingContent(GrowthModel):
    """A user's curve that is Goel and Okumoto's at d = 0."""

    parameters = (
        Parameter.rate("b"),
        Parameter("d", limits=(0, 1e6), typical=(0, 8), time_power=-1, scale="log1p"),
    )

    def g(self, t, b, d):
        return -np.expm1(-b * t) * (1 + d * t)


def assert_sound(model, end):
    summary = model.summary(n_resamples=19)
    assert (summary["lower"] <= summary["upper"]).all()
    forecast = model.forecast([1.2 * end, 2 * end])
    assert (forecast["lower"] <= forecast["upper"]).all()
    if model.status_ == "ok":
        assert forecast["expected"].between(forecast["lower"] - 1, forecast["upper"] + 1).all()


@pytest.mark.parametrize(("seed", "curve"), list(enumerate([*all_curves(), GrowingContent])))
def test_a_random_log_gets_sound_intervals(seed, curve):
    rng = np.random.default_rng(seed)
    if rng.random() < 0.5:
        data = series(rng.choice(BUNDLED))
        t, y = data.t, data.y
    else:
        t, y = DAYS, np.sort(rng.uniform(0, 20, rng.integers(1, 4))).searchsorted(DAYS)
    loss = str(rng.choice(["poisson_counts", "squared_error"]))
    assert_sound(fit_quietly(curve(loss=loss), t, y), t[-1])


def test_a_profile_without_an_end_says_so():
    # As b goes to 0 and alpha to infinity, Burr's curve becomes Weibull's, which fits as well.
    data = series("musa_sys17_daily")
    table = fit_quietly(sksrgm.Burr(loss="poisson_counts"), data.t, data.y).summary()
    assert (table.loc["b", "lower"], table.loc["alpha", "upper"]) == (0, np.inf)
    assert 1 < table.loc["c", "lower"] < table.loc["c", "upper"] < 5


@pytest.mark.parametrize(
    "curve", [sksrgm.PhamNordmannZhang, sksrgm.YamadaImperfect, GrowingContent]
)
def test_a_truth_on_a_limit_is_within_the_intervals(curve):
    # Without new faults, each of these curves is the one that the logs come from.
    totals = 100 * -np.expm1(-0.15 * np.append(DAYS, 40))
    counts = np.random.default_rng(0).poisson(np.diff(totals, prepend=0), (15, len(totals)))
    held = []
    for log in counts:
        model = fit_quietly(curve(loss="poisson_counts"), DAYS, log[:-1].cumsum())
        forecast, band = model.forecast(40).iloc[0], model.band(40, "intensity", 0.9).iloc[0]
        held.append(forecast["lower"] <= log[-1] <= forecast["upper"])
        held.append(band["lower"] <= 15 * np.exp(-6) <= band["upper"])
    assert np.mean(held) > 0.75


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("loss", "unit"), [("squared_error", "refit"), ("poisson_counts", "interval")]
)
def test_a_slow_summary_shows_progress_on_a_terminal_alone(loss, unit, printer, monkeypatch):
    model = GoelOkumoto(loss=loss).fit(printer.t, printer.y)
    monkeypatch.setattr(_progress, "_QUIET_SECONDS", 0)
    terminal, file, tables = Terminal(), io.StringIO(), []
    for stream in (terminal, file):
        monkeypatch.setattr("sys.stderr", stream)
        tables.append(model.summary(n_resamples=50))
    assert unit in terminal.getvalue()
    assert not file.getvalue()
    assert tables[0].equals(tables[1])
