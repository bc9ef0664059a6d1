"""Refusing a user's g(t) that is no growth curve."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from sksrgm.fitting import Curve, parameter_ranges

# In spans of the data: closely within it, and on through the times that forecasts reach.
_TIMES = np.union1d(np.linspace(0, 1, 201), np.geomspace(1e-4, 100, 200))
_ROUNDING = 1e-7


def typical_values(curve: Any, span: float) -> Iterator[list[float]]:
    """Yield a few sets of parameter values from their typical ranges, within the curve's bounds."""
    ranges = parameter_ranges(curve, curve.bounds, curve.fixed)
    for share in (0.5, 0.1, 0.3, 0.7, 0.9):
        yield [
            float(np.clip(p._decode(np.interp(share, (0, 1), p._focus), span), *ranges[p.name]))
            for p in curve.parameters
        ]


def check_formula(curve: Curve, candidates: Iterable[Sequence[float]], span: float) -> None:
    """Raise unless g rises from g(0) = 0 under at least one of the `candidates`."""
    # The tests check the library's own, which must not be refused for rounding far out.
    if type(curve).__module__.startswith("sksrgm."):
        return
    faults = [_fault(curve, values, span) for values in candidates]
    if all(faults):
        raise ValueError(f"{type(curve).__name__} is no growth curve: {faults[0]}")


def _fault(curve: Curve, values: Sequence[float], span: float) -> str:
    t = span * _TIMES
    with np.errstate(all="ignore"):
        g = np.ravel(curve.g(t, *(np.full((1, 1), value) for value in values)))
        slack = _ROUNDING * np.fmax.accumulate(np.where(np.isfinite(g), abs(g), 0))
        falls = g < np.fmax.accumulate(g) - slack
    pairs = zip(curve.parameters, values, strict=True)
    where = "".join(f"with {p.name} = {value:.4g}, " for p, value in pairs)
    if abs(g[0]) > slack[t <= span][-1]:
        return f"{where}g(0) is {g[0]:.4g}, but testing starts with no failure. Subtract g(0)."
    if falls.any():
        peak = np.nanargmax(g[: falls.argmax()])
        return (
            f"{where}g falls after t = {t[peak]:.4g}, but a total of failures never does. Write g "
            "as the failures so far, not their rate, or set bounds within which it rises."
        )
    return ""
