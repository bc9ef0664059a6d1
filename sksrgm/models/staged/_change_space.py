"""The search for the points at which a curve's testing clock changes speed."""

from __future__ import annotations

from itertools import product

import numpy as np
from scipy.optimize import OptimizeResult
from scipy.stats import qmc

from sksrgm._common import Array
from sksrgm.fitting import AutoSpace, Curve, Loss, PoissonTimes, Ranges
from sksrgm.models.staged._clock import ChangeCurve
from sksrgm.optimizers import CountedObjective, GridNewton, grid_points, newton

_FEWEST_ROWS = 3
_PLACEMENTS = 150
_NUDGE = 1e-12


class ChangeSpace(AutoSpace):
    """A space in which estimated changes are in order and leave a few rows to each period.

    Without that, a short burst of speed around one failure would have unbounded likelihood.
    """

    curve: ChangeCurve

    def __init__(self, curve: Curve, loss: Loss, ranges: Ranges) -> None:
        super().__init__(curve, loss, ranges)
        self._moving = [j for j, p in enumerate(self.free) if p.scale == "linear"]
        self._times = np.unique(loss.times[loss.times > 0])
        self._fewest = min(_FEWEST_ROWS, len(self._times) // (self.curve.n_changes + 1))

    def __call__(self, points: Array) -> Array:
        """Return the losses of `points`; NaN where the changes are out of place."""
        if not self._moving:
            return super().__call__(points)
        changes = self.unpack(points)[0][-self.curve.n_changes :]
        rows = self._times.searchsorted(np.hstack(np.broadcast_arrays(*changes)) * (1 + 4 * _NUDGE))
        in_place = np.diff(rows, prepend=0, append=len(self._times)).min(axis=1) >= self._fewest
        losses = np.full(len(points), np.nan)
        if in_place.any():
            losses[in_place] = super().__call__(points[in_place])
        return losses

    def search(self, optimizer: GridNewton, start: Array | None = None) -> OptimizeResult:
        """Try the changes at the rows, since the loss has a kink or a jump at each of them."""
        if not self._moving:
            return super().search(optimizer, start)
        counted, places = CountedObjective(self), [self._places(j) for j in self._moving]
        x, loss = self._scan_lattice(counted, places, start)
        for _ in range(20):
            before = loss
            for j, options in zip(self._moving, places, strict=True):
                nearby = _around(options, x[j])
                trials = np.tile(x, (len(nearby), 1))
                trials[:, j] = nearby
                x, loss = self._descend(counted, np.vstack((x, trials)))
            if not loss < before - 1e-7 * abs(before):
                break
        if not isinstance(self.loss, PoissonTimes):
            x, loss = self._between_rows(counted, places, x)
        low, high = self._pinned(x[None])
        result = self.search_within(low[0], high[0], optimizer, x)
        result.nfev += counted.count
        return result

    def _places(self, j: int) -> Array:
        places = self._times / self.loss.end
        if isinstance(self.loss, PoissonTimes):
            # The likelihood peaks just before or just after a failure.
            places = np.outer(places, [1 - _NUDGE, 1 + _NUDGE]).ravel()
        return np.unique(np.clip(places, self.low[j], self.high[j]))

    def _pinned(self, x: Array) -> tuple[Array, Array]:
        low, high = np.tile(self.low, (len(x), 1)), np.tile(self.high, (len(x), 1))
        low[:, self._moving] = high[:, self._moving] = x[:, self._moving]
        return low, high

    def _descend(
        self, counted: CountedObjective, x: Array, box: tuple[Array, Array] | None = None
    ) -> tuple[Array, float]:
        x, losses, _ = newton(counted, x, counted(x), *(box or self._pinned(x)), max_iter=25)
        return x[losses.argmin()], losses.min()

    def _scan_lattice(
        self, counted: CountedObjective, places: list[Array], start: Array | None
    ) -> tuple[Array, float]:
        """Refine the best of a few guesses at each of many placements of the changes."""
        count = len(places)
        each = max(int((_PLACEMENTS * count**2) ** (1 / count)), 2 * count)
        picks = [np.unique(np.linspace(0, len(p) - 1, each).round().astype(int)) for p in places]
        lattice = grid_points([p[pick] for p, pick in zip(places, picks, strict=True)])
        ordered = lattice[(np.diff(lattice) > 0).all(axis=1)]
        lattice = ordered if len(ordered) else lattice
        focus = np.array([p._focus for p in self.free])
        spread = qmc.Halton(len(focus), scramble=False).random(33)[1:]
        guesses = np.clip(focus[:, 0] + spread * np.ptp(focus, axis=1), self.low, self.high)
        trials = np.tile(guesses, (len(lattice), 1, 1))
        trials[..., self._moving] = lattice[:, None]
        losses = counted(trials.reshape(-1, len(focus))).reshape(len(lattice), -1)
        x = trials[np.arange(len(lattice)), losses.argmin(axis=1)]
        return self._descend(counted, x if start is None else np.vstack((x, start)))

    def _between_rows(
        self, counted: CountedObjective, places: list[Array], x: Array
    ) -> tuple[Array, float]:
        """Let each change slide into the interval before or after its row."""
        cells = []
        for j, options in zip(self._moving, places, strict=True):
            row = abs(options - x[j]).argmin()
            before, after = options[max(row - 1, 0)], options[min(row + 1, len(options) - 1)]
            cells.append([(before, options[row]), (options[row], after)])
        walls = np.array(list(product(*cells)))
        low, high = self._pinned(np.tile(x, (len(walls) + 1, 1)))
        low[1:, self._moving], high[1:, self._moving] = walls[..., 0], walls[..., 1]
        return self._descend(counted, np.clip(x, low, high), (low, high))


def _around(options: Array, centre: float) -> Array:
    """Return the options next to `centre`, and ever sparser ones out to both ends."""
    steps = np.geomspace(1, len(options), 30).round().astype(int)
    rows = options.searchsorted(centre) + np.concatenate((-steps, [0], steps))
    return options[np.unique(rows.clip(0, len(options) - 1))]
