"""The laws of the delay from finding a fault to fixing it, and a curve convolved with one."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import gammainc, gammainccinv, gammaincinv, gammaln

from sksrgm._common import Array
from sksrgm.fitting import Curve, Parameter, is_users_curve

# The chance of a delay that is shorter, or longer, than those that are integrated over.
_TAIL = 1e-12
# Nodes are taken together while their arrays hold no more numbers than this.
_BLOCK = 2**14


def _quadrature_rule(count: int) -> tuple[Array, Array]:
    """Return Gauss-Legendre nodes and weights on (0, 1), after the substitution 3u^2 - 2u^3.

    It draws the nodes toward both ends, where the curve or the density may be infinitely steep.
    """
    roots, weights = np.polynomial.legendre.leggauss(count)
    u = (roots + 1) / 2
    return u * u * (3 - 2 * u), 3 * u * (1 - u) * weights


_NODES, _WEIGHTS = _quadrature_rule(48)
_RATE = Parameter("mu", limits=(1e-10, 1e12), typical=(0.5, 200), time_power=-1, scale="wide_log")


class Delay(ABC):
    """The law of a delay. Its methods take the values of `parameters` last, as a curve's do."""

    parameters: tuple[Parameter, ...]

    @abstractmethod
    def convolve(self, g: Callable[[Array], Array], t: Array, /, *values: Any) -> Array:
        """Return the mean of g(t - delay), where g is 0 before the time 0."""

    @abstractmethod
    def draw(self, count: int, rng: np.random.Generator, /, *values: Any) -> Array:
        """Return so many independent delays."""


class ConstantDelay(Delay):
    """Every fix takes the same time."""

    parameters = (Parameter("delay", limits=(0, 1), typical=(0, 1), time_power=1, scale="linear"),)

    def convolve(self, g: Callable[[Array], Array], t: Array, delay: Any) -> Array:
        return np.where(t >= delay, g(np.maximum(t - delay, 0)), 0)

    def draw(self, count: int, rng: np.random.Generator, delay: Any) -> Array:
        return np.full(count, delay)


class GammaDelay(Delay):
    """A gamma delay, whose mean is shape / mu."""

    parameters: tuple[Parameter, ...] = (_RATE, Parameter.shape("shape", limits=(1e-2, 1e3)))

    def convolve(self, g: Callable[[Array], Array], t: Array, mu: Any, shape: Any = 1.0) -> Array:
        # For the delay's density f and distribution function F, this is g(t) F(t) less the integral
        # of (g(t) - g(t - s)) f(s). That integrand is bounded at s = 0, where f may not be.
        found = np.atleast_2d(g(t))
        shortest = np.minimum(gammaincinv(shape, _TAIL) / mu, t)
        width = np.minimum(gammainccinv(shape, _TAIL) / mu, t) - shortest
        found, shortest, width = np.broadcast_arrays(found, shortest, width)
        mu_3d, shape_3d = np.reshape(mu, (-1, 1, 1)), np.reshape(shape, (-1, 1, 1))
        integral, step = np.zeros(found.shape), max(_BLOCK // max(found.size, 1), 1)
        for first in range(0, len(_NODES), step):
            nodes = slice(first, first + step)
            # The axes are members, nodes and times.
            delays = shortest[:, None] + width[:, None] * _NODES[nodes, None]
            earlier = g((t - delays).reshape(len(delays), -1)).reshape(delays.shape)
            terms = (found[:, None] - earlier) * self._density(mu_3d * delays, shape_3d)
            integral += np.einsum("mqn,q->mn", terms, _WEIGHTS[nodes])
        integral = np.where((width > 0) & (found < np.inf), mu * width * integral, 0)
        return np.maximum(found * gammainc(shape, mu * t) - integral, 0)

    def _density(self, x: Array, shape: Array) -> Array:
        """Return the density at the rate 1."""
        return np.exp((shape - 1) * np.log(x) - x - gammaln(shape))

    def draw(self, count: int, rng: np.random.Generator, mu: Any, shape: Any = 1.0) -> Array:
        return rng.gamma(shape, 1 / mu, count)


class ExponentialDelay(GammaDelay):
    """An exponential delay, whose mean is 1 / mu: the gamma delay of shape 1."""

    parameters = (_RATE,)

    def _density(self, x: Array, shape: Array) -> Array:
        return np.exp(-x)


DELAYS = {"constant": ConstantDelay(), "exponential": ExponentialDelay(), "gamma": GammaDelay()}


class DelayedCurve(Curve):
    """A base curve of the faults found, with the parameters of a delay after its own."""

    def __init__(self, base: Curve, delay_name: str) -> None:
        self.base, self.n_own = base, len(base.parameters)
        self.delay_name, self.delay = delay_name, DELAYS[delay_name]
        taken = [p.name for p in base.parameters]
        self.of_delay = [
            replace(p, name=f"delay_{p.name}") if p.name in taken else p
            for p in self.delay.parameters
        ]
        self.parameters = (*base.parameters, *self.of_delay)

    @property
    def _is_users(self) -> bool:
        return is_users_curve(self.base)

    def g(self, t: Array, *values: Any) -> Array:
        return self.base.g(t, *values[: self.n_own])

    def ceiling(self, *values: Any) -> Any:
        return self.base.ceiling(*values[: self.n_own])

    def g_fixed(self, t: Array, *values: Any) -> Array:
        """Return the faults fixed by each time, for a = 1, with a row for each member."""
        fixed = self.delay.convolve(lambda times: self.g(times, *values), t, *values[self.n_own :])
        return np.atleast_2d(fixed)
