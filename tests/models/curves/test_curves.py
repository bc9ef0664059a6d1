"""Properties that every curve has, and each formula against SciPy or its closed form."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from printed_curves import PRINTED
from scipy import stats
from support import TRUTHS, known

from sksrgm import Gompertz, Logistic, PhamZhang, all_curves
from sksrgm.fitting import searched
from sksrgm.optimizers import grid_points

every_curve = pytest.mark.parametrize("curve", all_curves())
T = np.linspace(0.1, 10, 100)


def truncated(distribution):
    return lambda t, mu, sigma: 1 - distribution.sf(t, mu, sigma) / distribution.sf(0, mu, sigma)


FORMULAS = {
    "DelayedSShaped": lambda t, b: 1 - (1 + b * t) * np.exp(-b * t),
    "Frechet": lambda t, mu, sigma: stats.gumbel_r.cdf(np.log(t), mu, sigma),
    "Gamma": lambda t, b, c: stats.gamma.cdf(t, c, scale=1 / b),
    "GoelOkumoto": lambda t, b: 1 - np.exp(-b * t),
    "InflectionSShaped": lambda t, b, beta: (1 - np.exp(-b * t)) / (1 + beta * np.exp(-b * t)),
    "LogLogistic": lambda t, b, c: stats.fisk.cdf(t, c, scale=1 / b),
    "LogNormal": lambda t, mu, sigma: stats.norm.cdf(np.log(t), mu, sigma),
    "MusaOkumoto": lambda t, b: np.log(1 + b * t),
    "Pareto": lambda t, b, c: stats.lomax.cdf(t, c, scale=1 / b),
    "PhamNordmannZhang": lambda t, b, alpha, beta: (
        ((1 - np.exp(-b * t)) * (1 - alpha / b) + alpha * t) / (1 + beta * np.exp(-b * t))
    ),
    "PowerLaw": lambda t, b: t**b,
    "Rayleigh": lambda t, b: 1 - np.exp(-((b * t) ** 2)),
    "TruncatedGumbelMax": truncated(stats.gumbel_r),
    "TruncatedGumbelMin": truncated(stats.gumbel_l),
    "TruncatedNormal": truncated(stats.norm),
    "Weibull": lambda t, b, c: stats.weibull_min.cdf(t, c, scale=1 / b),
    "YamadaImperfect": lambda t, b, alpha: b / (alpha + b) * (np.exp(alpha * t) - np.exp(-b * t)),
    "Burr": lambda t, b, c, alpha: stats.burr12.cdf(t, c, alpha, scale=1 / b),
    "Gompertz": lambda t, b, k: stats.gumbel_r.cdf(t, np.log(k) / b, 1 / b),
    "Logistic": lambda t, b, k: stats.logistic.cdf(t, np.log(k) / b, 1 / b),
    **{name: curve().g for name, curve in PRINTED.items() if name not in ("Burr", "Vtub")},
    # As printed, but with exp((b t)^c) factored out, since that overflows.
    "Vtub": lambda t, b, c, alpha, beta: (
        1
        - np.exp(-alpha * (b * t) ** c)
        * (beta / (1 + (beta - 1) * np.exp(-((b * t) ** c)))) ** alpha
    ),
}


@every_curve
@pytest.mark.parametrize("seed", range(5))
def test_shape(curve, seed):
    rng = np.random.default_rng(seed)
    params = {k: v * rng.lognormal(0, 0.7) for k, v in TRUTHS[curve.__name__].items()}
    model = known(curve, a=100, **params)
    at_start = FORMULAS[curve.__name__](0, **params) if curve in (Gompertz, Logistic) else 0
    assert model.predict(0) == pytest.approx(100 * at_start, rel=1e-9, abs=0)
    assert (np.diff(model.predict(np.geomspace(1e-9, 1e3, 500))) >= 0).all()
    assert_allclose(model.predict(T), 100 * FORMULAS[curve.__name__](T, **params), atol=1e-9)
    slope = (model.predict(T + 1e-5) - model.predict(T - 1e-5)) / 2e-5
    assert_allclose(model.intensity(T), slope, rtol=1e-5, atol=1e-7)


@every_curve
@pytest.mark.parametrize("loss", ["squared_error", "absolute_error", "poisson_counts"])
def test_parameters_are_recovered_from_simulated_counts(curve, loss):
    truth = {"a": 1e9, **TRUTHS[curve.__name__]}
    data = known(curve, **truth).sample(T, random_state=0)
    assert curve(loss=loss).fit(data.t, data.y).params_ == pytest.approx(truth, rel=0.02)


@every_curve
def test_parameters_are_recovered_from_simulated_times(curve):
    truth = {"a": 3000, **TRUTHS[curve.__name__]}
    data = known(curve, **truth).sample(10, kind="times", random_state=0)
    model = curve(loss=data.loss).fit(data.t, data.y)
    at_truth = curve(loss=data.loss, fixed=truth).fit(data.t, data.y)
    excess = 2 * (model.log_likelihood_ - at_truth.log_likelihood_)
    assert 0 <= excess < stats.chi2.isf(1e-3, len(truth))
    assert_allclose(model.predict(T), at_truth.predict(T), atol=0.04 * data.y[-1])


@pytest.mark.parametrize(
    ("name", "params", "rate"),
    [
        ("TruncatedNormal", {"mu": -1e8, "sigma": 1e4}, 1),
        ("TruncatedGumbelMax", {"mu": -2000, "sigma": 2}, 0.5),
    ],
)
def test_far_tails_are_exponential_and_do_not_cancel(name, params, rate):
    import sksrgm

    model = known(getattr(sksrgm, name), a=1, **params)
    assert_allclose(model.predict(T), -np.expm1(-rate * T), rtol=1e-6)
    assert_allclose(model.intensity(T), rate * np.exp(-rate * T), rtol=1e-5)


@every_curve
def test_finite_and_rising_all_over_the_box(curve):
    parameters = searched(curve.parameters)
    corners = grid_points([np.linspace(*p.box, 5) for p in parameters])
    low, high = np.transpose([p.box for p in parameters])
    points = np.vstack((corners, np.random.default_rng(0).uniform(low, high, (500, len(low)))))
    values = [p.decode(column[:, None], 1) for p, column in zip(parameters, points.T, strict=True)]
    with np.errstate(all="ignore"):
        g = curve().g(np.union1d(np.linspace(0, 1, 51), np.geomspace(1e-6, 1, 50)), *values)
    assert np.isfinite(g).all()
    assert (g >= 0).all()
    assert (np.diff(g) >= -1e-12 * g[:, 1:]).all()


@pytest.mark.parametrize("gap", [0, 1e-12, -1e-9])
def test_pham_zhang_is_smooth_where_its_rates_meet(gap):
    # As alpha goes to b, b (exp(-alpha t) - u) / (b - alpha) goes to b t u.
    u = np.exp(-0.7 * T)
    model = known(PhamZhang, a=1, b=0.7, alpha=0.7 + gap, beta=2, k=0.5)
    assert_allclose(model.predict(T), (1.5 * (1 - u) - 0.7 * T * u) / (1 + 2 * u), rtol=1e-8)
    slope = (model.predict(T + 1e-5) - model.predict(T - 1e-5)) / 2e-5
    assert_allclose(model.intensity(T), slope, rtol=1e-5)
