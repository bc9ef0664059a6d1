"""Refusing a user's g(t) that is no growth curve."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from sksrgm.fitting import (
    Curve,
    DistributionCurve,
    Parameter,
    is_users_curve,
    parameter_ranges,
    rounding_noise,
    searched,
)

# In spans of the data: closely within it, and on through the times that forecasts reach.
_TIMES = np.union1d(np.linspace(0, 1, 201), np.geomspace(1e-4, 100, 200))
# A fall counts if it exceeds this share of the curve's height, and this multiple of the noise that
# rounding leaves in the formula. Noise alone makes falls of a few times its own size.
_SHARE_OF_HEIGHT, _MULTIPLE_OF_NOISE = 1e-7, 100


def typical_values(curve: Any, span: float) -> Iterator[list[float]]:
    """Yield a few sets of parameter values from their typical ranges, within the curve's bounds."""
    ranges = parameter_ranges(curve, curve.bounds, curve.fixed)
    for share in (0.5, 0.1, 0.3, 0.7, 0.9):
        yield [
            float(np.clip(p.typical_value(span, share), *ranges[p.name]))
            for p in searched(curve.parameters)
        ]


def check_declaration(curve: Curve, span: float) -> None:
    """Raise if a user's parameters and formula do not go together."""
    if not is_users_curve(curve):
        return
    title, parameters = type(curve).__name__, curve.parameters
    if not (
        isinstance(parameters, tuple | list) and all(isinstance(p, Parameter) for p in parameters)
    ):
        raise ValueError(
            f"{title}.parameters must be a tuple of Parameter, such as (Parameter.rate('b'),) with "
            f"its comma; got {parameters!r}."
        )
    names = [p.name for p in parameters]
    if "a" in names:
        raise ValueError(
            f"{title} declares a parameter named 'a', but that is the factor in m(t) = a g(t), "
            "which is added for you. Leave it out of parameters and of g, or give it another name."
        )
    if repeated := [name for name in names if names.count(name) > 1]:
        raise ValueError(
            f"{title} declares {repeated[0]!r} twice. Give each parameter its own name."
        )
    _check_limits(curve)
    method = "log_survival" if type(curve).g is DistributionCurve.g else "g"
    _check_arguments(f"{title}.{method}", getattr(curve, method), names)
    columns = [np.full((2, 1), value) for value in next(typical_values(curve, span))]
    try:
        with np.errstate(all="ignore"):
            curve.g(span * np.array([0.25, 0.5, 1]), *columns)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"{title}.{method} must work on arrays, but raised: {error}. Use NumPy's functions, "
            "such as np.exp for math.exp and np.where for an if, and ** for a power."
        ) from error


def _check_limits(curve: Any) -> None:
    ranges = parameter_ranges(curve, curve.bounds, curve.fixed)
    for p in searched(curve.parameters):
        with np.errstate(invalid="ignore"):
            low, high = p.box
        if ranges[p.name] == (p.lowest, np.inf) and not -np.inf < low <= high < np.inf:
            raise ValueError(
                f"The limits of {p.name} are {p.limits}, which is no finite range on the scale "
                f"{p.scale!r}. Give finite (low, high) limits. The scale 'log' needs them above 0; "
                "use 'log1p' where 0 is a valid fit, and 'signed' for any real number."
            )


def _check_arguments(title: str, formula: Callable[..., Any], names: list[str]) -> None:
    signature, wanted = inspect.signature(formula), ", ".join(["self", "t", *names])
    given = list(signature.parameters)[1 : len(names) + 1]
    try:
        signature.bind("t", *names)
        suits = given == names or sorted(given) != sorted(names)
    except TypeError:
        suits = False
    if not suits:
        raise ValueError(
            f"{title} must take ({wanted}): the time, then the parameters in their declared order, "
            f"without the factor a. It takes ({', '.join(['self', *signature.parameters])})."
        )


def check_formula(curve: Curve, candidates: Iterable[Sequence[float]], span: float) -> None:
    """Raise unless g starts at 0 or above and never falls, under one of the `candidates`."""
    # The tests check the library's own, which must not be refused for rounding far out.
    if not is_users_curve(curve):
        return
    faults = [_fault(curve, values, span) for values in candidates]
    if all(faults):
        raise ValueError(f"{type(curve).__name__} is no growth curve: {faults[0]}")


def _fault(curve: Curve, values: Sequence[float], span: float) -> str:
    t, columns = span * _TIMES, [np.full((1, 1), value) for value in values]
    with np.errstate(all="ignore"):
        g = np.ravel(curve.g(t, *columns))
        height = np.fmax.accumulate(np.where(np.isfinite(g), abs(g), 0))
        # Near t = 0 a formula keeps the rounding of its terms, however small their difference.
        height = np.maximum(height, height[t <= span][-1])
        noise = rounding_noise(curve, columns, span)
        slack = _SHARE_OF_HEIGHT * height + _MULTIPLE_OF_NOISE * noise
        falls = g < np.fmax.accumulate(g) - slack
    pairs = zip(curve.parameters, values, strict=True)
    where = "".join(f"with {p.name} = {value:.4g}, " for p, value in pairs)
    if g[0] < -slack[0]:
        return f"{where}g(0) is {g[0]:.4g}, but a total of failures is not negative. Subtract g(0)."
    if falls.any():
        peak = np.nanargmax(g[: falls.argmax()])
        return (
            f"{where}g falls after t = {t[peak]:.4g}, but a total of failures never does. Write g "
            "as the failures so far, not their rate, or set bounds within which it rises."
        )
    return ""
