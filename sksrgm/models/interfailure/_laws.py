"""The three laws of the gaps, with the coordinates in which their parameters are searched."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import exprel

from sksrgm._common import Array
from sksrgm.fitting import NO_OPTIMUM, Sample, SearchedParameter
from sksrgm.models._scaled import ScaledParameter
from sksrgm.models.interfailure._gaps import GapLaw

# A rate that falls by one part in this many over the whole log is a constant rate.
_FAR = 1e7


class FaultCount(GapLaw):
    """Exponential gaps whose rate is in proportion to the faults that are left."""

    names, amplitude = ("N", "phi"), "phi"

    def __init__(self, sample: Sample) -> None:
        super().__init__(sample)
        n, size = self.found, self.found + 1
        self.parameters = (
            ScaledParameter(
                "N",
                limits=(n, _FAR * size),
                typical=(n, 10 * size),
                scale="log1p",
                unit=np.sqrt(size),
                origin=n,
            ),
        )

    def pace(self, number: Any, N: Any) -> Any:
        return np.maximum(N - (number - 1), 0) / self.a_unit

    def most_failures(self, N: float) -> float:
        return N

    def domain(self) -> dict[str, tuple[float, float]]:
        return {"N": (self.found, np.inf)}

    def held_back(self, N: float) -> str:
        if self.found < N - 1e-6:
            return ""
        return (
            "ended with N at the number of failures found, and so says that nothing can fail "
            "again. This model often does after a few long gaps. Go by the intervals of summary "
            "and forecast, or use MorandaGeometric."
        )


@dataclass(frozen=True)
class _Ratio(SearchedParameter):
    """A factor in (0, 1], searched by how far `steps` of it take a rate down."""

    steps: int = 1

    def encode(self, value: float, span: float) -> float:
        with np.errstate(divide="ignore"):
            return -super().encode(abs(self.steps * np.log(value)), span)

    def decode(self, coordinate: Any, span: float) -> Any:
        return np.exp(-super().decode(-coordinate, span) / self.steps)


class Geometric(GapLaw):
    """Exponential gaps whose rate falls by a constant factor."""

    names, amplitude = ("D", "k"), "D"

    def __init__(self, sample: Sample) -> None:
        super().__init__(sample)
        steps = self.found + 1
        lowest, low, high, highest = np.exp(-np.array([500, 10, 0.1, 1 / _FAR]) / steps)
        self.parameters = (
            _Ratio(
                "k", limits=(lowest, highest), typical=(low, high), scale="wide_log", steps=steps
            ),
        )

    def pace(self, number: Any, k: Any) -> Any:
        return np.exp(np.log(k) * (number - 1)) / self.a_unit

    def domain(self) -> dict[str, tuple[float, float]]:
        return {"k": (0, 1)}


class Lomax(GapLaw):
    """Lomax gaps whose scale is b0 + b1 i^degree."""

    names, amplitude = ("alpha", "b0", "b1"), "alpha"
    # But for the cap on the rate at a tie, the scale would run off to 0.
    status_on_edge = NO_OPTIMUM

    def __init__(self, sample: Sample, degree: int) -> None:
        super().__init__(sample)
        self.degree, self.a_unit = degree, 1.0
        lengths, gap = self.gaps[self.gaps > 0], self.end / len(self.gaps)
        self._resolution, step = lengths.min(), gap / len(self.gaps) ** degree
        self._tied = self.numbers[:-1][self.gaps[:-1] == 0]
        self.parameters = (
            ScaledParameter(
                "b0",
                limits=(0, _FAR * gap),
                typical=(0, 30 * gap),
                scale="log1p",
                unit=min(np.quantile(lengths, 0.1), gap),
            ),
            ScaledParameter(
                "b1", limits=(step / _FAR, step * _FAR), typical=(step / 10, 100 * step), unit=step
            ),
        )

    def pace(self, number: Any, b0: Any, b1: Any) -> Any:
        growth = number if self.degree == 1 else np.square(number, dtype=float)
        return 1 / (b0 + b1 * growth)

    def wear(self, z: Any) -> Any:
        return np.log1p(z)

    def unwear(self, wear: Any) -> Any:
        return np.expm1(wear)

    def slope(self, z: Any) -> Any:
        return 1 / (1 + z)

    def mean_gap(self, a: Any, count: Any) -> Any:
        # It is 1 / (a - 1), less a tail that so few gaps seldom reach and that may have no mean.
        reach = np.log(10 * count) / a
        return reach * exprel(np.minimum((1 - a) * reach, 600))

    def _rate_at_failure(self, number: Array, gap: Array, *values: Any) -> Array:
        # A tie is a gap too short for the log's clock. Were it taken for an exact 0, a scale that
        # shrinks to 0 would have unbounded likelihood.
        rate = self.rate(number, gap, *values)
        return np.minimum(rate, 1 / self._resolution) if len(self._tied) else rate

    def held_back(self, b0: float, b1: float) -> str:
        if not (self.pace(self._tied, b0, b1) * self._resolution > 0.99).any():
            return ""
        return (
            "ended with a scale as short as the log's clock can tell, because many failures share "
            "their time. Give finer times, or count the failures in intervals and fit a curve."
        )
