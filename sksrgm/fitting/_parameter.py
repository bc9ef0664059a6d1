"""How a curve declares a parameter, and the coordinate in which it is searched."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np

from sksrgm._common import Array, check_choice

_Map = Callable[[Any], Any]


def _wide_log(value: Any) -> Any:
    return np.arcsinh(np.log(value))


def _wide_exp(coordinate: Any) -> Any:
    return np.exp(np.sinh(coordinate))


# scale -> (value to coordinate, coordinate to value, lowest value)
_SCALES: dict[str, tuple[_Map, _Map, float]] = {
    "log": (np.log, np.exp, 0),
    "wide_log": (_wide_log, _wide_exp, 0),
    "log1p": (np.log1p, np.expm1, 0),
    "linear": (np.positive, np.positive, 0),
    "signed": (np.arcsinh, np.sinh, -np.inf),
    "log_time": (np.arcsinh, np.sinh, -np.inf),
}


@dataclass(frozen=True)
class Parameter:
    """A parameter of g(t). Most curves need only `rate` and `shape`.

    Parameters
    ----------
    name : str
        Its key in ``params_``, ``bounds`` and ``fixed``.
    limits : (float, float)
        The search box, for data whose time span is 1. A fit that ends on a limit has no finite
        optimum, so make them wide.
    typical : (float, float)
        Where the coarse search looks closely, in the same units. It also gives the default raw
        box.
    time_power : int, default=0
        -1 for a rate, 1 for a time, 0 for a pure number.
    scale : str, default="log"
        ``"log"`` for a positive number; ``"wide_log"`` likewise, with distant decades drawn
        together; ``"log1p"`` where 0 is a valid fit; ``"signed"`` for any real number;
        ``"log_time"`` for the logarithm of a time; ``"linear"`` for a point in the data.

    Examples
    --------
    >>> from sksrgm.fitting import Parameter
    >>> Parameter.rate("b").time_power
    -1
    """

    name: str
    _: KW_ONLY
    limits: tuple[float, float]
    typical: tuple[float, float]
    time_power: int = 0
    scale: str = "log"

    def __post_init__(self) -> None:
        check_choice("scale", self.scale, _SCALES)

    @classmethod
    def rate(cls, name: str, limits: tuple[float, float] = (1e-10, 1e12)) -> Parameter:
        """Return a positive parameter in units of 1 / time."""
        return cls(name, limits=limits, typical=(0.1, 40), time_power=-1, scale="wide_log")

    @classmethod
    def shape(cls, name: str, limits: tuple[float, float] = (1e-3, 1e3)) -> Parameter:
        """Return a positive parameter without a unit."""
        return cls(name, limits=limits, typical=(0.2, 10))


class SearchedParameter(Parameter):
    """A parameter with the coordinate in which it is searched, which users do not see.

    `span` is the time span of the data. A coordinate means the same for every span.
    """

    @property
    def lowest(self) -> float:
        """The lowest value of a fit without bounds."""
        return min(_SCALES[self.scale][2], self.limits[0])

    @property
    def floor(self) -> float:
        """What a bound below `lowest` must exceed, for g to be a growth curve still."""
        return self.lowest

    @cached_property
    def box(self) -> tuple[float, float]:
        """The coordinates of `limits`."""
        return self.encode(self.limits[0], 1), self.encode(self.limits[1], 1)

    @cached_property
    def typical_box(self) -> tuple[float, float]:
        """The coordinates of `typical`."""
        return self.encode(self.typical[0], 1), self.encode(self.typical[1], 1)

    def typical_value(self, span: float, share: float = 0.5) -> float:
        """Return the value that lies this share of the way through the typical range."""
        low, high = self.typical_box
        return self.decode(low + share * (high - low), span)

    def rescale(self, value: Any, span: float) -> Any:
        """Turn a value for a time span of 1 into the one for `span`."""
        return value + np.log(span) if self.scale == "log_time" else value * span**self.time_power

    def encode(self, value: float, span: float) -> float:
        """Return the coordinate of a value."""
        with np.errstate(divide="ignore"):
            return float(_SCALES[self.scale][0](self.rescale(value, 1 / span)))

    def decode(self, coordinate: Any, span: float) -> Any:
        """Return the value at a coordinate."""
        return self.rescale(_SCALES[self.scale][1](coordinate), span)


# Every fit of a curve then shares the same boxes.
_shared_parameter = lru_cache(maxsize=1024)(SearchedParameter)


def searched(parameters: Iterable[Parameter]) -> list[SearchedParameter]:
    """Return declared parameters with their coordinates."""
    return [
        p
        if isinstance(p, SearchedParameter)
        else _shared_parameter(
            p.name,
            limits=tuple(p.limits),
            typical=tuple(p.typical),
            time_power=p.time_power,
            scale=p.scale,
        )
        for p in parameters
    ]


@cache
def grid_axis(box: tuple[float, float], typical: tuple[float, float], count: int) -> Array:
    """Return about `count` grid values: close together in `typical`, sparse out to the bounds."""
    low, high = box
    inner = max(low, typical[0]), min(high, typical[1])
    overlap = inner[1] - inner[0]
    if count < 6:  # Too few for tails: the bounds, and the rest in the typical range.
        if overlap <= 0:
            return np.unique(np.linspace(low, high, count))
        return np.unique([low, *np.linspace(*inner, count)[1:-1], high])
    if overlap < 0.2 * (typical[1] - typical[0]):
        return np.unique(np.linspace(low, high, count))
    shares = np.linspace(0, 1, count // 8 + 3)[1:-1] ** 1.5
    tails = [edge + (bound - edge) * shares for edge, bound in zip(inner, box, strict=True)]
    return np.unique(np.concatenate((box, np.linspace(*inner, count - 2), *tails)))
