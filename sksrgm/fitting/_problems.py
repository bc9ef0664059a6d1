"""Fits of one curve to one or many samples, as problems for the local solver."""

from __future__ import annotations

import copy
from collections.abc import Sequence

import numpy as np

from sksrgm._common import Array
from sksrgm.fitting._losses import PIECE
from sksrgm.fitting._search_space import BLOCK, Space
from sksrgm.fitting._stacked_losses import StackedLoss
from sksrgm.optimizers import Problems


class OneFit(Problems):
    """The loss in one space."""

    def __init__(self, space: Space) -> None:
        self.space = space
        # The residuals of a long log would take too much memory.
        if space.n_rows <= PIECE:
            self.residual_block = max(BLOCK // space.n_rows, 1)

    def losses(self, points: Array, owners: Array) -> Array:
        """Return the losses of `points`."""
        return self.space(points)

    def residuals(self, points: Array, owners: Array) -> tuple[Array, Array]:
        """Return the losses and residuals of `points`."""
        return self.space.residuals(points)

    def table(self, points: Array) -> Array:
        """Return the losses of `points`, as the only row of a table."""
        return self(points)[None]


class ManyFits(Problems):
    """The losses in spaces that differ in their samples alone."""

    def __init__(self, spaces: Sequence[Space]) -> None:
        self.spaces, self.loss = spaces, StackedLoss([space.loss for space in spaces])
        self.residual_block = max(BLOCK // self.loss.width, 1)

    def space_of(self, owners: Array) -> Space:
        """Return a space for a population whose member i belongs to the sample `owners[i]`."""
        space = copy.copy(self.spaces[0])
        space.loss = self.loss.of_samples(owners)
        return space

    def _blocks(self, count: int) -> list[slice]:
        size = self.residual_block
        return [slice(first, first + size) for first in range(0, count, size)]

    def losses(self, points: Array, owners: Array) -> Array:
        """Return each point's loss on its own sample."""
        blocks = self._blocks(len(points))
        return np.concatenate([self.space_of(owners[rows])(points[rows]) for rows in blocks])

    def residuals(self, points: Array, owners: Array) -> tuple[Array, Array]:
        """Return each point's loss and residuals on its own sample."""
        return self.space_of(owners).residuals(points)

    def params(self, x: Array) -> list[dict[str, float]]:
        """Return all parameters of each sample at its row of `x`, as `Space.params` does."""
        ranges, owners, blocks = self.spaces[0].ranges, np.arange(len(x)), []
        for rows in self._blocks(len(x)):
            space = self.space_of(owners[rows])
            columns = space.evaluate(x[rows])[1][:, None], *space.unpack(x[rows])[0]
            blocks.append(np.hstack(np.broadcast_arrays(*columns)))
        table = np.clip(np.vstack(blocks), *np.transpose(list(ranges.values())))
        return [dict(zip(ranges, row, strict=True)) for row in table.tolist()]

    def table(self, points: Array) -> Array:
        """Return the rough loss of every point on every sample. They must share the box."""
        if not self.loss.shares_times:
            owners = np.arange(len(self.spaces)).repeat(len(points))
            return self(np.tile(points, (len(self.spaces), 1)), owners).reshape(-1, len(points))
        space, parts = self.spaces[0], []
        self.count += len(points)
        for rows in self._blocks(len(points)):
            values, a = space.unpack(points[rows])
            parts.append(space.screened(self.loss.table(space.curve, values, a), values))
        # Single precision drops the digits that depend on how many samples are stacked.
        table = np.hstack(parts).astype(np.float32)
        return np.where(np.isfinite(table), table, np.inf)
