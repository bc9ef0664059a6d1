"""Curves for imperfect debugging, in which fixes bring new faults at the rate alpha."""

from __future__ import annotations

from typing import Any

import numpy as np

from sksrgm._common import Array
from sksrgm.fitting import Parameter
from sksrgm.models.curves._classic import INFLECTION
from sksrgm.models.curves._growth_model import GrowthModel
from sksrgm.models.curves._special import HUGE, exp_less_line


def _introduction_rate(highest: float) -> Parameter:
    return Parameter("alpha", limits=(0, highest), typical=(0, 8), time_power=-1, scale="log1p")


class YamadaImperfect(GrowthModel):
    """Yamada's imperfect debugging model: m(t) = a b / (alpha + b) (exp(alpha t) - exp(-b t)).

    It has a ceiling only at alpha = 0, which is a valid fit: `GoelOkumoto`.

    Examples
    --------
    >>> from sksrgm import YamadaImperfect
    >>> from sksrgm.datasets import load_dataset
    >>> model = YamadaImperfect().fit(*load_dataset("musa_sys1", return_X_y=True))
    >>> list(model.params_)
    ['a', 'b', 'alpha']
    """

    parameters = (Parameter.rate("b"), _introduction_rate(300))

    def g(self, t: Array, b: Any, alpha: Any) -> Array:
        return b / (alpha + b) * (np.expm1(alpha * t) - np.expm1(-b * t))

    def log_rate(self, t: Array, b: Any, alpha: Any) -> Array:
        both = np.logaddexp(np.log(alpha) + alpha * t, np.log(b) - b * t)
        return np.log(b / (alpha + b)) + both

    def ceiling(self, b: Any, alpha: Any) -> Any:
        return np.where(alpha > 0, np.inf, 1.0)


class PhamNordmannZhang(GrowthModel):
    """Pham, Nordmann and Zhang's model, an inflection S with a growing fault content.

    m(t) = a ((1 - exp(-b t)) (1 - alpha / b) + alpha t) / (1 + beta exp(-b t)). It has a ceiling
    only at alpha = 0, which is a valid fit: `InflectionSShaped`.

    Examples
    --------
    >>> from sksrgm import PhamNordmannZhang
    >>> from sksrgm.datasets import load_dataset
    >>> model = PhamNordmannZhang().fit(*load_dataset("printer_2", return_X_y=True))
    >>> list(model.params_)
    ['a', 'b', 'alpha', 'beta']
    """

    parameters = (Parameter.rate("b"), _introduction_rate(1e12), INFLECTION)

    def g(self, t: Array, b: Any, alpha: Any, beta: Any) -> Array:
        x = b * t
        return (alpha / b * exp_less_line(x) - np.expm1(-x)) / (1 + beta * np.exp(-x))

    def log_rate(self, t: Array, b: Any, alpha: Any, beta: Any) -> Array:
        x = np.minimum(b * t, HUGE)
        decay = np.exp(-x)
        old, new = b * (1 + beta) * decay, alpha * (beta * decay * x - np.expm1(-x))
        rate = (old + new) / (1 + beta * decay) ** 2
        # Without new faults the rate underflows, though its logarithm does not.
        return np.where(rate > 1 / HUGE, np.log(rate), np.log(b * (1 + beta)) - x)

    def ceiling(self, b: Any, alpha: Any, beta: Any) -> Any:
        return np.where(alpha > 0, np.inf, 1.0)

    def _narrow_optima(self, first_failure: float, span: float) -> list[dict[str, float]]:
        # A step just before the first failure, then a constant rate.
        beta = INFLECTION.limits[1]
        return [{"b": np.log(beta) / first_failure, "alpha": 30 / span, "beta": beta}]
