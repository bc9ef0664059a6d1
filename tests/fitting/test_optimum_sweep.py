"""A sample of benchmarks/optimum_sweep.py: the default search against a long independent one."""

import runpy

import pytest
from sklearn.exceptions import ConvergenceWarning
from support import ROOT, series

from sksrgm import TruncatedGumbelMin, Vtub

check = runpy.run_path(str(ROOT / "benchmarks" / "optimum_sweep.py"))["check"]


@pytest.mark.parametrize(
    ("name", "model", "loss", "status"),
    [
        ("musa_sys1", "Gamma", "poisson_times", "ok"),
        ("printer_2", "TruncatedGumbelMax", "poisson_counts", "ok"),
        ("printer_3", "LogNormal", "squared_error", "ok"),
        ("tomcat5_jasper", "Frechet", "squared_error", "ok"),
        ("musa_sys1", "TruncatedNormal", "poisson_times", "no finite optimum"),
        ("musa_sys1_daily", "MusaOkumoto", "poisson_counts", "no finite optimum"),
        # Long level valleys that end in the exponential curve.
        ("musa_sys4", "TruncatedGumbelMin", "squared_error", "no finite optimum"),
        ("apache_2_0_39", "Pareto", "squared_error", "no finite optimum"),
        # One that leaves the box by a coordinate which is not yet far out where the search stalls.
        ("apache_2_0_39", "TruncatedGumbelMin", "poisson_counts", "no finite optimum"),
        # A narrow optimum at infinity that beats a wide finite one.
        ("mga_2", "PhamNordmannZhang", "poisson_times", "no finite optimum"),
        ("tomcat5_tester", "Gompertz", "poisson_counts", "no finite optimum"),
        # Gauss-Newton steps leap out of these, on all rows and on merged ones.
        ("musa_sys6", "PhamZhang", "poisson_times", "no finite optimum"),
        ("musa_ss4_daily", "PhamZhang", "poisson_counts", "no finite optimum"),
        # An early burst, far outside the typical range of its rate.
        ("musa_sys1", "PhamZhang", "poisson_times", "ok"),
        # Shallow dips beside a level limit: along one coordinate, and along a valley.
        ("lyu_j5", "YamadaImperfectLinear", "poisson_counts", "ok"),
        ("printer_3", "Vtub", "squared_error", "ok"),
        # It turns into InflectionSShaped, which several limits give too.
        ("tohma_16", "PhamZhang", "poisson_counts", "ok"),
    ],
)
def test_the_default_search_reaches_the_best_loss(name, model, loss, status):
    series(name)
    result = check(name, model, loss)
    assert result["status"] == status
    assert (result["reached"], result["finite"], result["false_converged"]) == (True, True, False)


@pytest.mark.parametrize(
    ("name", "model", "loss", "share"),
    [
        ("musa_sys40", "YamadaImperfectLinear", "poisson_times", 0.6),
        ("tomcat5_tester", "Logistic", "poisson_counts", 0.8),
    ],
)
def test_the_search_finds_a_rise_at_the_first_failure(name, model, loss, share):
    series(name)
    result = check(name, model, loss, share)
    assert (result["reached"], result["false_converged"]) == (True, False)


def test_a_valley_is_extrapolated_past_a_local_optimum():
    # The valley has a local optimum at c = 4.3, with a loss of 1.14, and a lower one far beyond.
    data = series("musa_sys17")
    t, y = data.t[:27], data.y[:27]
    beyond = Vtub(fixed={"c": 15}).fit(t, y).loss_
    assert Vtub().fit(t, y).loss_ <= beyond < 1.1


@pytest.mark.parametrize("unit", [1, 1 / 3, 7, 1 / 60, 1e3, 1 / 3600])
def test_the_verdict_on_a_level_valley_does_not_hang_on_rounding(unit):
    # Each unit rounds differently, so the search stalls at another place in the valley.
    data = series("musa_sys4")
    with pytest.warns(ConvergenceWarning, match="turns into a simpler one"):
        TruncatedGumbelMin().fit(data.t * unit, data.y)
