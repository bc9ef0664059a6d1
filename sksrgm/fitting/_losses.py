"""The losses, for a whole population at once, with `a` solved in closed form."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from scipy.special import gammaln, xlogy

from sksrgm._common import Array, check_choice
from sksrgm._storage import OldObject
from sksrgm.fitting._curve import Curve
from sksrgm.fitting._sample import Intervals, Sample

# The lowest and highest `a`, per member or for all. The same object twice means that it is given.
Range: TypeAlias = tuple[Any, Any]

# Below this, g has too few digits left to be compared with data.
SMALLEST_G = 1e-200
# Long logs are summed in pieces that fit the processor's cache, which keeps the time linear.
PIECE = 2**14
# Stands in for the logarithm of 0, which a count of 0 must be able to cancel.
_LOWEST_LOG = -1e200


def _pieces(length: int) -> list[slice]:
    return [slice(first, first + PIECE) for first in range(0, length, PIECE)]


def _first_time(times: Array, failures: Array) -> float:
    has_failed = (failures > 0) & (times > 0)
    return float(times[has_failed.argmax() if has_failed.any() else -1])


def row_dot(rows: Array, weights: Array) -> Array:
    """Return each row's weighted sum. BLAS is avoided: its rounding depends on its threads."""
    return np.einsum("...n,...n->...", rows, weights)


# Files of format 0 name this class here.
_Piece = OldObject


class Loss(ABC):
    """A loss on fixed data.

    Calling it gives each member's loss and `a`. The loss has no time unit; adding `offset` gives
    the one that is reported.
    """

    name: str
    is_likelihood = False
    smooth = True
    offset = 0.0
    # The relative noise in g that this loss can bear.
    rounding_tolerance = 1e-6
    times: Array
    # The times and the other data, which `StackedLoss` replaces by a row for each member.
    clock_attributes: tuple[str, ...] = ("times",)
    data_attributes: tuple[str, ...]

    @property
    def end(self) -> Any:
        """The end of observation: a number, or a column where each member has its own times."""
        return float(self.times[-1]) if self.times.ndim == 1 else self.times[:, -1:]

    @abstractmethod
    def __call__(self, curve: Curve, values: Sequence[Any], a: Range) -> tuple[Array, Array]:
        """Return the losses and amplitudes for the columns of parameter `values`."""

    @abstractmethod
    def residuals(self, curve: Curve, values: Sequence[Any], a: Range) -> tuple[Array, Array]:
        """Return the losses, and rows whose Jacobian J makes J'J an estimate of the Hessian."""

    def table(self, curve: Curve, values: Sequence[Any], a: Range) -> Array:
        """Return the loss of every member on each row of stacked data, in digits that BLAS sets."""
        raise TypeError(f"{type(self).__name__} cannot be stacked.")

    def first_failure(self) -> float:
        """Return the first time after 0 by which something has failed, or else the end."""
        return self.end

    def tolerance(self, best: Any) -> Any:
        """Return how far above `best` a loss still counts as converged."""
        return 0.01  # In log-likelihood; the losses on residuals have their own.


class ResidualLoss(Loss):
    """A weighted mean of a function of y - m(t)."""

    data_attributes = ("y", "weights")

    def __init__(self, sample: Sample) -> None:
        self.times, self.y = sample.t, sample.y
        self.weights = sample.weights / sample.weights.sum()

    def __call__(self, curve: Curve, values: Sequence[Any], a: Range) -> tuple[Array, Array]:
        """Return the losses and amplitudes for the columns of parameter `values`."""
        return self.of_shapes(np.atleast_2d(curve.g(self.times, *values)), a, self.weights)

    def of_shapes(self, g: Array, a: Range, weights: Array) -> tuple[Array, Array]:
        """Return losses and amplitudes for rows of g(t); `weights` may have a row for each."""
        errors, amplitude = self._errors(g, a, weights)
        return row_dot(self.penalty(errors), weights), amplitude

    def _errors(self, g: Array, a: Range, weights: Array) -> tuple[Array, Array]:
        if a[0] is a[1]:
            amplitude = a[0] if np.ndim(a[0]) else np.full(len(g), a[0])
        else:
            top = np.where(g[:, -1] > SMALLEST_G, g[:, -1], np.nan)
            amplitude = self._best_amplitude(g / top[:, None], weights) / top
            amplitude = np.minimum(np.maximum(amplitude, a[0]), a[1])
        errors = g * amplitude[:, None]
        errors -= self.y
        return errors, amplitude

    def residuals(self, curve: Curve, values: Sequence[Any], a: Range) -> tuple[Array, Array]:
        """Return the losses, and rows whose Jacobian J makes J'J an estimate of the Hessian."""
        errors = self._errors(np.atleast_2d(curve.g(self.times, *values)), a, self.weights)[0]
        residuals = self._as_residuals(errors)
        return row_dot(self.penalty(errors), self.weights), residuals

    def first_failure(self) -> float:
        """Return the first time after 0 by which something has failed, or else the end."""
        return _first_time(self.times, self.y)

    @abstractmethod
    def _as_residuals(self, errors: Array) -> Array:
        """Return the errors scaled so that their squares stand in for this loss."""

    @abstractmethod
    def penalty(self, residuals: Array) -> Array:
        """Return the cost of each residual, overwriting them."""

    @abstractmethod
    def _best_amplitude(self, g: Array, weights: Array) -> Array:
        """Return the `a` that minimises the loss for each row of `g`."""


class SquaredError(ResidualLoss):
    """The mean squared error."""

    name = "squared_error"

    def __call__(self, curve: Curve, values: Sequence[Any], a: Range) -> tuple[Array, Array]:
        """Return the losses and amplitudes for the columns of parameter `values`."""
        if self.times.shape[-1] <= PIECE:
            return super().__call__(curve, values, a)
        top = curve.g(self.times[-1:], *values).reshape(-1)
        top = np.where(top > SMALLEST_G, top, 1.0 if a[0] is a[1] else np.nan)
        parabolas = []
        for rows in _pieces(len(self.times)):
            g = curve.g(self.times[rows], *values) / top[:, None]
            y, weights = self.y[rows], self.weights[rows]
            curvature = row_dot(g * g, weights)
            best = row_dot(g, weights * y) / np.maximum(curvature, SMALLEST_G)
            parabolas.append(
                (curvature, best, row_dot(self.penalty(g * best[:, None] - y), weights))
            )
        # Each piece's loss is a parabola in the amplitude.
        curvature, best, lowest = np.swapaxes(parabolas, 0, 1)
        vertex = (curvature * best).sum(axis=0) / np.maximum(curvature.sum(axis=0), SMALLEST_G)
        amplitude = np.clip(vertex / top, *a)
        return (lowest + curvature * (amplitude * top - best) ** 2).sum(axis=0), amplitude

    def table(self, curve: Curve, values: Sequence[Any], a: Range) -> Array:
        """Return the loss of every member on each row of stacked data, in digits that BLAS sets."""
        g = np.atleast_2d(curve.g(self.times, *values))
        top = np.where(g[:, -1] > SMALLEST_G, g[:, -1], np.nan)
        shapes = (g / top[:, None]).T
        cross, square = (self.weights * self.y) @ shapes, self.weights @ (shapes * shapes)
        height = np.clip(cross / square, a[0] * top, a[1] * top)
        total = row_dot(self.y * self.y, self.weights)[:, None]
        return total - height * (2 * cross - height * square)

    def penalty(self, residuals: Array) -> Array:
        """Return the cost of each residual, overwriting them."""
        return np.square(residuals, out=residuals)

    def _as_residuals(self, errors: Array) -> Array:
        return errors * np.sqrt(2 * self.weights)

    def _best_amplitude(self, g: Array, weights: Array) -> Array:
        return row_dot(g, weights * self.y) / row_dot(g * g, weights)

    def tolerance(self, best: Any) -> Any:
        """Return what raises the RMSE by 0.1%, or by 1e-4 of the data on a near-perfect fit."""
        return 2e-3 * best + (1e-4 * self.y.max()) ** 2


class AbsoluteError(ResidualLoss):
    """The mean absolute error."""

    name = "absolute_error"
    smooth = False

    def penalty(self, residuals: Array) -> Array:
        """Return the cost of each residual, overwriting them."""
        return np.abs(residuals, out=residuals)

    def _as_residuals(self, errors: Array) -> Array:
        # Their Jacobian is that of iteratively reweighted least squares.
        return 2 * errors * np.sqrt(self.weights / (abs(errors) + 1e-9 * self.y.max()))

    def _best_amplitude(self, g: Array, weights: Array) -> Array:
        # The median of y / g, weighted by g.
        ratios = self.y / g
        order = ratios.argsort(axis=1)
        mass = np.take_along_axis(g * weights, order, axis=1).cumsum(axis=1)
        members = np.arange(len(g))
        return ratios[members, order[members, (mass >= mass[:, -1:] / 2).argmax(axis=1)]]

    def tolerance(self, best: Any) -> Any:
        """Return 0.1% of the loss, or 1e-4 of the data on a near-perfect fit."""
        return 1e-3 * best + 1e-4 * self.y.max()


def _profile_poisson(fit: Array, exposure: Array, total: Any, a: Range) -> tuple[Array, Array]:
    """Return a * exposure - total * log(a) - fit at its lowest within the range of a, and a."""
    exposure = np.where(exposure > SMALLEST_G, exposure, np.nan)
    amplitude = np.minimum(np.maximum(total / exposure, a[0]), a[1])
    return amplitude * exposure - (fit + xlogy(total, amplitude)), amplitude


class PoissonCounts(Loss):
    """The negative log-likelihood of failures counted in intervals."""

    name = "poisson_counts"
    is_likelihood = True
    rounding_tolerance = 1e-7
    clock_attributes: tuple[str, ...] = ("times", "edges")
    data_attributes = ("events", "weights", "total", "constant", "is_plain")

    def __init__(self, intervals: Intervals) -> None:
        self.intervals, self.times = intervals, intervals.edges[1:]
        self.edges, self.counts, self.weights = intervals.edges, intervals.counts, intervals.weights
        self.events, self.total = self.counts * self.weights, row_dot(self.counts, self.weights)
        # Whether the failures expected in all rows are simply a multiple of m(end).
        self.is_plain = (self.edges[0] == 0) & (self.weights.min() == self.weights.max())
        self.constant = self._constant_term()
        pieces = _pieces(len(self.times)) if len(self.times) > PIECE else []
        self._pieces = [type(self)(intervals[rows]) for rows in pieces]

    def first_failure(self) -> float:
        """Return the first time after 0 by which something has failed, or else the end."""
        return _first_time(self.times, self.counts)

    def _constant_term(self) -> Any:
        return row_dot(gammaln(self.counts + 1), self.weights)

    def __call__(self, curve: Curve, values: Sequence[Any], a: Range) -> tuple[Array, Array]:
        """Return the losses and amplitudes for the columns of parameter `values`."""
        return self._evaluate(curve, values, a)[:2]

    def residuals(self, curve: Curve, values: Sequence[Any], a: Range) -> tuple[Array, Array]:
        """Return the losses, and rows whose Jacobian holds the scores of the failures.

        The scores' outer product estimates the information. The log must fit in one piece.
        """
        losses, amplitudes, log_terms = self._evaluate(curve, values, a)
        return losses, (log_terms + np.log(amplitudes)[:, None]) * np.sqrt(self.events)

    def table(self, curve: Curve, values: Sequence[Any], a: Range) -> Array:
        """Return the loss of every member on each row of stacked data, in digits that BLAS sets."""
        log_terms = np.fmax(self._log_terms(curve, values), _LOWEST_LOG)
        fit = self.events @ log_terms.T - self.constant[:, None]
        exposure = self.weights @ self._increments(curve, values, log_terms).T
        losses = _profile_poisson(fit, exposure, self.total[:, None], a)[0]
        return np.where(losses < -_LOWEST_LOG * 1e-100, losses, np.inf)

    def _evaluate(
        self, curve: Curve, values: Sequence[Any], a: Range
    ) -> tuple[Array, Array, Array]:
        """Return the losses, the amplitudes, and the terms of the last piece's failures."""
        fit: Any = -self.constant
        weighted: Any = 0.0
        is_plain = self.is_plain.all()
        for piece in self._pieces or [self]:
            log_terms = piece._log_terms(curve, values)
            if not is_plain:
                weighted += row_dot(piece._increments(curve, values, log_terms), piece.weights)
            log_terms = np.where(piece.events > 0, log_terms, 0)
            fit = fit + row_dot(log_terms, piece.events)
        exposure = curve.g(self.times[..., -1:], *values).reshape(-1) * self.weights[..., 0]
        if not is_plain:
            exposure = np.where(self.is_plain, exposure, weighted)
        return *_profile_poisson(fit, exposure, self.total, a), log_terms

    def _log_terms(self, curve: Curve, values: Sequence[Any]) -> Array:
        """Return what each of `events` adds to the log-likelihood, for a = 1."""
        return np.atleast_2d(curve._log_increments(self.edges, *values))

    def _increments(self, curve: Curve, values: Sequence[Any], log_terms: Array) -> Array:
        """Return g's rise in each interval."""
        return np.exp(log_terms)


class PoissonTimes(PoissonCounts):
    """The negative log-likelihood of failures at exact times."""

    name = "poisson_times"
    # A slope by finite differences has ten thousand times the noise of g.
    rounding_tolerance = 1e-9
    clock_attributes = ("times", "edges", "failure_times")

    def __init__(self, intervals: Intervals) -> None:
        super().__init__(intervals)
        self.offset, has_failed = -self.constant, self.counts != 0
        self.failure_times, self.events = self.times[has_failed], self.events[has_failed]

    def _constant_term(self) -> Any:
        return -self.total * np.log(self.end)

    def _log_terms(self, curve: Curve, values: Sequence[Any]) -> Array:
        return np.atleast_2d(curve.log_rate(self.failure_times, *values))

    def _increments(self, curve: Curve, values: Sequence[Any], log_terms: Array) -> Array:
        return np.exp(super()._log_terms(curve, values))


RESIDUAL_LOSSES = {loss.name: loss for loss in (SquaredError, AbsoluteError)}
LIKELIHOODS = {loss.name: loss for loss in (PoissonCounts, PoissonTimes)}


def check_loss(name: str) -> bool:
    """Raise unless `name` is a loss; return whether it is a likelihood."""
    check_choice("loss", name, [*RESIDUAL_LOSSES, *LIKELIHOODS])
    return name in LIKELIHOODS


def make_loss(name: str | Loss, sample: Sample, curve: Curve | None = None) -> Loss:
    """Return the loss called `name` on `sample`, for `curve` or for any that starts at 0."""
    if isinstance(name, Loss):
        return name
    if not check_loss(name):
        return RESIDUAL_LOSSES[name](sample)
    if sample.t[0] == 0 and curve is not None and curve._starts_above_zero(sample.end):
        return LIKELIHOODS[name](sample.intervals_from_start())
    return LIKELIHOODS[name](sample.intervals)
