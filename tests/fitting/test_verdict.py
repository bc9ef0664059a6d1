"""Which status a fit gets, where a search may have stopped on its way."""

import numpy as np
import pytest
from printed_curves import PRINTED
from sklearn.exceptions import ConvergenceWarning
from support import fit_quietly, series

from sksrgm import GoelOkumoto, GrowthModel, PhamNordmannZhang, PhamZhang, Weibull, all_curves
from sksrgm.fitting import Parameter
from sksrgm.optimizers import GreyWolf

T = np.arange(1.0, 31)


@pytest.mark.parametrize("name", ["Burr", "Vtub", "PhamZhang"])
def test_a_perfect_fit_inside_is_not_passed_over_for_a_limit(name):
    truth = {
        "Burr": (0.15, 2.5, 0.8),
        "Vtub": (0.1, 2.5, 0.2, 0.05),
        "PhamZhang": (0.8, 0.1, 12, 0.6),
    }[name]
    model = PRINTED[name]().fit(T, 100 * PRINTED[name]().g(T, *truth))
    assert model.status_ == "ok"
    assert list(model.params_.values()) == pytest.approx([100, *truth], rel=1e-3)


def test_the_optimum_of_vtub_on_lyu_j3_lies_inside():
    # A search from a few starts ends on a limit, at 3,657.
    data = series("lyu_j3")
    model = PRINTED["Vtub"]().fit(data.t, data.y)
    assert (model.status_, model.loss_ * len(data.t)) == ("ok", pytest.approx(1486, rel=1e-3))


def test_a_ceiling_that_grows_without_a_parameter_at_infinity():
    # Pham and Zhang's curve turns into this one as alpha and k go to 0 and a to infinity.
    y = 100 * PhamNordmannZhang().g(T, 0.4, 0.02, 8)
    with pytest.warns(ConvergenceWarning, match="no finite optimum"):
        model = PhamZhang().fit(T, y)
    assert model.remaining_failures() == np.inf


def test_a_run_that_beats_the_default_search_is_judged_where_it_ended():
    class Needle(GrowthModel):
        # Only within 0.001 of c = 3.3 does it bend. Elsewhere c just runs to its lower limit.
        parameters = (Parameter.shape("c"),)

        def g(self, t, c):
            return t ** (1 + c / 10 - 0.83 * np.exp(-(((c - 3.3) / 0.001) ** 2)))

    def knows_the_answer(func, bounds):
        func(x := np.log([3.3]))
        return x

    assert fit_quietly(Needle(), T, np.sqrt(T)).status_ == "no finite optimum"
    assert Needle(knows_the_answer).fit(T, np.sqrt(T)).status_ == "ok"


@pytest.mark.parametrize("loss", ["squared_error", "poisson_counts"])
@pytest.mark.parametrize("curve", [*all_curves(), PRINTED["Burr"]])
def test_one_failure_in_the_last_period_gives_at_most_one_more_in_each(curve, loss):
    with pytest.warns(ConvergenceWarning, match="too late to show the shape"):
        model = curve(loss=loss).fit(T[:10], [0] * 9 + [1])
    assert (model.status_, model.remaining_failures()) == ("no finite optimum", np.inf)
    assert (model.predict([12, 20]) - model.predict(10) <= np.array([2, 10]) + 1e-9).all()
    assert model.intensity() <= 1


def test_a_late_burst_goes_on_at_its_own_rate():
    # Six failures in the last three periods, each of which has more than the one before.
    model = fit_quietly(Weibull(), T, [0] * 27 + [1, 2, 6])
    assert model.forecast([31, 60])["expected"].tolist() == pytest.approx([2, 60])


def test_narrow_limits_of_a_users_curve_are_named():
    class Narrow(GrowthModel):
        parameters = (Parameter.rate("b"), Parameter.shape("c", limits=(0.1, 1.5)))

        def g(self, t, b, c):
            return -np.expm1(-((b * t) ** c))

    with pytest.warns(ConvergenceWarning, match="declared limits of c.*widen"):
        Narrow().fit(T, 100 * Narrow().g(T, 0.08, 3))


@pytest.mark.parametrize("space", ["auto", "raw"])
def test_a_swarm_that_stopped_short_is_told_so(space, printer):
    model = PRINTED["Vtub"](GreyWolf(4, 1), search_space=space, random_state=0)
    with pytest.warns(ConvergenceWarning, match="stopped short"):
        model.fit(printer.t, printer.y)
    assert (model.status_, model.converged_) == ("stopped short", False)


def test_stopping_short_of_a_limit_is_told_apart_from_reaching_it():
    # No concave curve follows convex data, and the limit is the best straight line.
    y = T**1.5
    line = np.mean((T * (T @ y) / (T @ T) - y) ** 2)
    rough = GoelOkumoto(GreyWolf(4, 1), search_space="raw", random_state=0)
    with pytest.warns(ConvergenceWarning, match="stopped short.*Even that better fit"):
        rough.fit(T, y)
    assert (rough.status_, rough.loss_ > 1.01 * line) == ("stopped short", True)
    thorough = fit_quietly(GoelOkumoto("gwo", random_state=0), T, y)
    assert (thorough.status_, thorough.loss_) == ("no finite optimum", pytest.approx(line))


@pytest.mark.parametrize("unit", [1, 3, 7, 0.1])
def test_a_finite_optimum_is_not_given_up_for_a_limit_that_ties_with_it(unit):
    # The best fit is the nested inflection S curve, which an infinite k gives too.
    data = series("printer_2")
    model = PhamZhang().fit(unit * data.t, data.y)
    assert (model.status_, model.params_["alpha"]) == ("ok", 0)
