"""A curve that a user types as it is printed works, or gets a clear message."""

import math
from types import SimpleNamespace

import numpy as np
import printed_curves
import pytest
from printed_curves import PRINTED
from pytest import approx
from support import fit_quietly, reference, series

import sksrgm
from sksrgm import GoelOkumoto, GrowthModel, InflectionSShaped
from sksrgm.fitting import Parameter, searched
from sksrgm.models.curves._formula import check_formula

rate, shape = Parameter.rate, Parameter.shape


def declared(parameters, g):
    return type("Mine", (GrowthModel,), {"parameters": parameters, "g": g})


def sse(model, t, y):
    return np.sum((fit_quietly(model, t, y).predict(t) - y) ** 2)


@pytest.mark.parametrize("row", reference("large_curves"))
def test_the_optimum_of_a_large_curve(row):
    data = series(row.series)
    assert sse(getattr(sksrgm, row.model)(), 3600 * data.t, data.y) < 1.001 * row.sse
    if row.model in PRINTED:
        assert sse(PRINTED[row.model](), data.t, data.y) < 1.001 * row.sse


def test_rounding_far_out_in_the_box_is_no_reason_to_refuse():
    data = series("musa_sys1_daily")
    t, y = data.t[:86], data.y[:86]
    exact = sse(sksrgm.YamadaImperfectLinear(), t, y)
    assert sse(PRINTED["YamadaImperfectLinear"](), t, y) == approx(exact, rel=1e-3)


def add_noise_to_exp(monkeypatch, ulps):
    """Give the printed curves an exp that is off by up to so many ulps, as on another processor."""

    def exp(x):
        exact = np.exp(x)
        errors = (np.asarray(x).view(np.uint64) % 1009 % (2 * ulps + 1)).astype(float) - ulps
        return np.where(x == 0, 1, exact * (1 + errors * 2.0**-52))

    monkeypatch.setattr(printed_curves, "np", SimpleNamespace(exp=exp))


@pytest.mark.parametrize("ulps", [1, 2, 4])
def test_nor_is_it_when_the_last_bits_differ(ulps, monkeypatch):
    data = series("musa_sys1_daily")
    t, y = data.t[:86], data.y[:86]
    exact = fit_quietly(sksrgm.YamadaImperfectLinear(), t, y)
    add_noise_to_exp(monkeypatch, ulps)
    noisy = fit_quietly(PRINTED["YamadaImperfectLinear"](), t, y)
    assert (noisy.status_, noisy.loss_) == (exact.status_, approx(exact.loss_, rel=1e-3))


@pytest.mark.parametrize("ulps", [0, 4])
@pytest.mark.parametrize("name", ["YamadaImperfectLinear", "PhamZhang"])
def test_a_formula_that_cancels_is_accepted_all_over_its_box(name, ulps, monkeypatch):
    add_noise_to_exp(monkeypatch, ulps)
    curve, rng = PRINTED[name](), np.random.default_rng(0)
    columns = [p.decode(rng.uniform(*p.box, 300), 1) for p in searched(curve.parameters)]
    for values in zip(*columns, strict=True):
        check_formula(curve, [values], 1)


def test_a_slight_fall_is_refused_in_spite_of_noise(printer):
    # The first term rises like t, with only eight digits. The second takes off 0.1%.
    def g(self, t, b):
        return np.minimum((1 - np.exp(-b * t)) / b, 10) - 0.01 * (t > 15)

    with pytest.raises(ValueError, match="g falls after t = 1"):
        declared((rate("b"),), g)(fixed={"b": 5e-9}).fit(printer.t, printer.y)


@pytest.mark.parametrize(
    ("parameters", "g", "message"),
    [
        ((shape("a"), rate("b")), lambda self, t, a, b: a * b * t, "named 'a'.*added for you"),
        ((rate("b"),), lambda self, t, a, b: a * b * t, r"must take \(self, t, b\)"),
        ((rate("b"), shape("c")), lambda self, t, c, b: (b * t) ** c, "declared order"),
        ((rate("b"), shape("b")), lambda self, t, b, c: (b * t) ** c, "'b' twice"),
        (rate("b"), lambda self, t, b: b * t, "with its comma"),
        ((rate("b"),), lambda self, t, b: 1 - math.exp(-b * t), "np.exp for math.exp"),
        ((shape("c", limits=(0, 5)),), lambda self, t, c: t**c, "'log1p' where 0 is a valid"),
    ],
)
def test_a_slip_in_the_declaration_is_named(parameters, g, message, printer):
    with pytest.raises(ValueError, match=message):
        declared(parameters, g)().fit(printer.t, printer.y)


def test_a_bound_below_zero_is_honoured():
    data = series("musa_sys3_daily")
    t, y = data.t[:50], data.y[:50]
    model = InflectionSShaped(bounds={"beta": (-0.99, None)})
    assert sse(model, t, y) == approx(332, rel=2e-3)
    assert model.params_["beta"] < 0
    assert sse(InflectionSShaped(), t, y) == approx(391, rel=2e-3)


def test_a_bound_that_the_curve_cannot_take_is_refused_or_reported(printer):
    with pytest.raises(ValueError, match="needs beta above -1"):
        InflectionSShaped(bounds={"beta": (-2, None)}).fit(printer.t, printer.y)
    with pytest.warns(UserWarning, match="b is positive in this curve"):
        GoelOkumoto(bounds={"b": (-1, 1)}).fit(printer.t, printer.y)


@pytest.mark.parametrize(("bounds", "searched"), [((0, 5), "0.1 to 1.5"), ((0.01, 1), "0.1 to 1")])
def test_a_bound_beyond_a_declared_limit_is_reported(bounds, searched, printer):
    curve = declared((shape("c", limits=(0.1, 1.5)),), lambda self, t, c: t**c)
    with pytest.warns(UserWarning, match=f"c was searched only from {searched}[.] "):
        curve(bounds={"c": bounds}).fit(printer.t, printer.y)
    # No warning: an open end asks for no value, and a raw search is not cut.
    for within in [(0, 1.5), (0.1, None)]:
        curve(bounds={"c": within}).fit(printer.t, printer.y)
    curve("de", bounds={"c": bounds}, search_space="raw", random_state=0).fit(printer.t, printer.y)


def test_noise_is_not_fitted_where_a_formula_divides_by_a_difference_of_rates():
    # As printed, it is 0 / 0 at equal rates, and its rounding has a far higher "likelihood".
    data = series("mga_2")
    t, y = data.t[:16], data.y[:16]
    printed = fit_quietly(PRINTED["PhamZhang"](loss=data.loss), t, y)
    exact = sksrgm.PhamZhang(loss=data.loss, fixed=printed.params_).fit(t, y)
    assert printed.loss_ == approx(exact.loss_, abs=0.01)


def test_the_edge_of_a_range_is_a_valid_fit_if_declared_so():
    def g(self, t, b, beta):
        return (1 - np.exp(-b * t)) / (1 + beta * np.exp(-b * t))

    data = series("musa_sys1")
    edge = Parameter("beta", limits=(0, 1e6), typical=(0, 100), scale="log1p")
    model = declared((rate("b"), edge), g)().fit(data.t, data.y)
    assert (model.status_, model.params_["beta"]) == ("ok", 0)
    assert model.loss_ == approx(GoelOkumoto().fit(data.t, data.y).loss_)
    positive = fit_quietly(declared((rate("b"), shape("beta")), g)(), data.t, data.y)
    assert positive.status_ == "no finite optimum"
