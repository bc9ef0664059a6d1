"""The losses of many samples as one loss, with a row of data for each member of a population."""

from __future__ import annotations

import copy
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from sksrgm._common import Array
from sksrgm.fitting._curve import Curve
from sksrgm.fitting._losses import Loss, Range

# NumPy sums in chunks that divide this width, so whole chunks of padding change no digit. Thus a
# sample's loss does not depend on the samples that it is stacked with.
_CHUNK = 16


def _padded(rows: Sequence[Array], width: int, repeat_last: bool) -> Array:
    """Return `rows` as a table, each continued with zeros or with its last value."""
    table = np.zeros((len(rows), width))
    for padded, row in zip(table, rows, strict=True):
        padded[: len(row)] = row
        if repeat_last and len(row):
            padded[len(row) :] = row[-1]
    return table


class StackedLoss:
    """Losses of one kind. Short samples are padded with rows of no weight at their own end."""

    def __init__(self, losses: Sequence[Loss]) -> None:
        self._template = copy.copy(losses[0])
        self.width = math.ceil(max(len(loss.times) for loss in losses) / _CHUNK) * _CHUNK
        clocks = {name: self._table_of(losses, name) for name in losses[0].clock_attributes}
        self._tables = {name: self._table_of(losses, name) for name in losses[0].data_attributes}
        self.shares_times = all((table == table[0]).all() for table in clocks.values())
        if self.shares_times:
            vars(self._template).update({name: table[0] for name, table in clocks.items()})
        else:
            self._tables |= clocks

    def _table_of(self, losses: Sequence[Loss], name: str) -> Array:
        rows = [getattr(loss, name) for loss in losses]
        if np.ndim(rows[0]) == 0:
            return np.array(rows)
        width = self.width + 1 if name == "edges" else self.width
        return _padded(rows, width, repeat_last=name in self._template.clock_attributes)

    def of_samples(self, owners: Array | slice) -> Loss:
        """Return the loss for a population whose member i belongs to the sample `owners[i]`."""
        loss = copy.copy(self._template)
        vars(loss).update({name: table[owners] for name, table in self._tables.items()})
        return loss

    def table(self, curve: Curve, values: Sequence[Any], a: Range) -> Array:
        """Return the loss of every member on every sample. The samples must share their times."""
        return self.of_samples(slice(None)).table(curve, values, a)
