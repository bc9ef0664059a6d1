"""The overlay of releases on the time from shipping."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

from sksrgm import AutoSRGM
from sksrgm.io import FailureData
from sksrgm.models.releases import fit_release_forecaster
from sksrgm.plotting import ReleasesDisplay


def daily(rate, days, unit="day", name=""):
    t = np.arange(1.0, days + 1)
    return FailureData(t, rate * t, unit=unit, name=name)


def drawn(earlier, current, ship, **options):
    model = fit_release_forecaster(current, earlier, ship)
    return model, ReleasesDisplay.from_estimator(model, ax=Figure().subplots(), **options)


def test_releases_are_lined_up_in_weeks_and_counted_from_the_left_edge():
    earlier = [(daily(0, 300), 70), (daily(2, 400), 200), (daily(3, 84, name="$2$"), 70)]
    model, display = drawn(earlier, daily(1, 112), 140)
    lines = {line.get_label(): line.get_xydata() for line in display.ax_.lines}
    assert_allclose(lines["This release"][[0, -1]], [[-17, 0], [-4, 91]])
    assert_allclose(lines["Release 2"][[0, -1]], [[-17, 0], [13, 2 * 7 * 30]])
    assert_allclose(lines[r"\$2\$"][[0, -1]], [[-10, 0], [2, 3 * 84]])
    further = model.forecast(140 + 91)["median"][0]
    assert_allclose(lines["Forecast"][[0, -1]], [[-4, 91], [13, 91 + further]])
    assert "Release 1" not in lines
    assert display.ax_.get_xlabel() == "Weeks from shipping"


def test_thirty_releases_in_no_known_unit_keep_the_legend_short():
    earlier = [(daily(1, 60, unit=None), 20)] * 30
    _, display = drawn(earlier, daily(1, 25, unit=None), 20, before=10, after=15)
    assert len(display.ax_.get_legend().texts) == 3 + 5 + 1
    assert display.ax_.get_xlabel() == "Time from shipping"
    assert list(display.forecast.index[[0, -1]]) == [5, 15]


def test_what_cannot_be_drawn():
    with pytest.raises(ValueError, match="needs a fitted MultiRelease"):
        ReleasesDisplay.from_estimator(AutoSRGM())
    with pytest.raises(ValueError, match="before must be a finite number of at least 10"):
        drawn([], daily(1, 10), 20, before=5)
