"""Fitting a staged model: outright, or with all parameters and breaks in one search."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from sksrgm._common import Array
from sksrgm.fitting import (
    RESIDUAL_LOSSES,
    AutoSpace,
    Curve,
    Ranges,
    RawSpace,
    Run,
    Sample,
    Search,
    Solution,
    Space,
    best_of,
    curves_through_centres,
    in_blocks,
    judged,
    polish,
    repeat,
    solve,
    solve_many,
)
from sksrgm.models.staged._segmentation import Segmenter, find_cuts, segment
from sksrgm.optimizers import GridNewton

_ROWS_SIDE_BY_SIDE = 2500


def staged_params(stages: list[dict[str, float]], breaks: list[float]) -> dict[str, float]:
    """Return one flat dict: ``a_1``, ``b_1``, ``a_2``, ..., then ``break_1``, ..."""
    params = {f"{k}_{i}": v for i, stage in enumerate(stages, 1) for k, v in stage.items()}
    return params | {f"break_{i}": float(at) for i, at in enumerate(breaks, 1)}


@dataclass(frozen=True, eq=False)
class StagedProblem:
    """A curve to be fitted in `n_stages` stages of at least `min_size` distinct times each."""

    curve: Curve
    sample: Sample
    loss: str
    ranges: Ranges
    n_stages: int
    min_size: int

    def solve_outright(self) -> tuple[list[Solution], Run]:
        """Return the best stages, and the run that found them."""
        segmenter = Segmenter(self.curve, self.sample, self.loss, self.ranges)
        find_cuts([segmenter], self.n_stages, self.min_size)
        stages = [
            solve(
                self.curve,
                segment(self.sample, *span),
                self.loss,
                self.ranges,
                Search(GridNewton()),
            )
            for span in pairwise(segmenter.cuts)
        ]
        params = staged_params([s.params for s in stages], [s.sample.end for s in stages[:-1]])
        loss = self._overall([s.sample for s in stages], [s.best.loss for s in stages])
        history = np.maximum(np.minimum.accumulate([*segmenter.history, loss]), loss)
        return stages, Run(params, loss, len(history), segmenter.n_evaluations, history)

    def refit(self, samples: list[Sample], with_verdict: bool) -> list[list[Solution]]:
        """Return the best stages of each of `samples`, which have as many rows as this one."""
        # Each search keeps the costs of all pairs of rows, and its running sums.
        size = max(_ROWS_SIDE_BY_SIDE // len(self.sample.t), 1)
        stages: list[Solution] = []
        for first in range(0, len(samples), size):
            block = samples[first : first + size]
            segmenters = [Segmenter(self.curve, rows, self.loss, self.ranges) for rows in block]
            find_cuts(segmenters, self.n_stages, self.min_size)
            spans = [(each, span) for each in segmenters for span in pairwise(each.cuts)]
            parts = [segment(each.sample, *span) for each, span in spans]
            guesses = [each.fitted[span][1] for each, span in spans]
            stages += solve_many(
                self.curve, parts, self.loss, self.ranges, guesses, with_verdict=with_verdict
            )
        return [stages[i : i + self.n_stages] for i in range(0, len(stages), self.n_stages)]

    def solve_jointly(self, search: Search) -> tuple[list[Solution], list[Run]]:
        """Return the best run's stages, and all runs."""
        runs = repeat(partial(self._run, search), search)
        best, stages = best_of(runs), []
        for space, rows, params in self._stages_of(best.params):
            a, *values = params.values()
            loss = float(space.loss(self.curve, values, (a, a))[0][0])
            run = Run(params, loss, best.n_iter, best.n_evaluations, np.array([loss]), best.seed)
            stages.append(judged(space, rows, [run], run))
        return stages, runs

    def _run(self, search: Search, seed: int | None) -> Run:
        whole = RESIDUAL_LOSSES[self.loss](self.sample)
        stage = (
            RawSpace(self.curve, whole, self.ranges, self.sample.y.max())
            if search.raw
            else AutoSpace(self.curve, whole, self.ranges)
        )
        space = _JointSpace(self, stage)
        if not len(space.bounds):
            return self.solve_outright()[1]
        result = search.minimize(space, seed, space.start_points)
        run = Run.of(result, space.params(result.x))
        if search.polish and run.loss < np.inf:
            spaces, rows, starts = zip(*self._stages_of(run.params), strict=True)
            stages, losses, counts = zip(*map(polish, spaces, starts), strict=True)
            params = staged_params(list(stages), [part.end for part in rows[:-1]])
            run.improve(params, self._overall(list(rows), list(losses)), sum(counts))
        return run

    def _stages_of(
        self, params: dict[str, float]
    ) -> list[tuple[AutoSpace, Sample, dict[str, float]]]:
        breaks = [params[f"break_{i}"] for i in range(1, self.n_stages)]
        cuts = [0, *self.sample.t.searchsorted(breaks, side="right"), len(self.sample.t)]
        parts = [self.sample[first:last] for first, last in pairwise(cuts)]
        return [
            (
                AutoSpace(self.curve, RESIDUAL_LOSSES[self.loss](rows), self.ranges),
                rows,
                {name: params[f"{name}_{i}"] for name in self.ranges},
            )
            for i, rows in enumerate(parts, 1)
        ]

    def _overall(self, parts: list[Sample], losses: list[float]) -> float:
        return float(np.average(losses, weights=[rows.weights.sum() for rows in parts]))


class _JointSpace:
    """Each stage's coordinates, then one per break: the spare times that lie before it."""

    def __init__(self, problem: StagedProblem, stage: Space) -> None:
        self.problem, self.stage = problem, stage
        self._loss = RESIDUAL_LOSSES[problem.loss](problem.sample)
        self._width, count = len(stage.low), problem.n_stages
        self._spare = len(problem.sample.stops) - count * problem.min_size
        breaks = np.tile((0, self._spare + 1), (count - 1, 1))
        self.bounds = np.vstack((np.tile(stage.bounds, (count, 1)), breaks))

    def _cuts(self, points: Array) -> Array:
        """Return the first row of each stage but the first."""
        count, sample = self.problem.n_stages, self.problem.sample
        spare = np.sort(np.minimum(points[:, count * self._width :], self._spare).astype(int))
        return sample.stops[spare + self.problem.min_size * np.arange(1, count) - 1]

    def _stage_points(self, points: Array, index: int) -> Array:
        return points[:, index * self._width : (index + 1) * self._width]

    def _evaluate(self, points: Array) -> tuple[Array, Array]:
        loss = self._loss
        stage_of_row = (np.arange(len(loss.times)) >= self._cuts(points)[..., None]).sum(axis=1)
        total, amplitudes = np.zeros(len(points)), []
        for index in range(self.problem.n_stages):
            values, a = self.stage.unpack(self._stage_points(points, index))
            g = np.broadcast_to(self.problem.curve.g(loss.times, *values), stage_of_row.shape)
            weights = np.where(stage_of_row == index, loss.weights, 0)
            part, amplitude = loss.of_shapes(g, a, weights)
            total += part
            amplitudes.append(amplitude)
        return total, np.column_stack(amplitudes)

    def __call__(self, points: Array) -> Array:
        return in_blocks(self._evaluate, points, len(self._loss.times))[0]

    def params(self, x: Array) -> dict[str, float]:
        stages = [
            self.stage.params(self._stage_points(x[None], index)[0]) | {"a": float(a)}
            for index, a in enumerate(self._evaluate(x[None])[1][0])
        ]
        return staged_params(stages, self.problem.sample.t[self._cuts(x[None])[0] - 1].tolist())

    def start_points(self) -> Array:
        problem, count = self.problem, self.problem.n_stages
        curves = curves_through_centres(problem.curve, problem.sample, problem.ranges)
        breaks = np.arange(1, count) * self._spare / count
        return np.array([np.append(np.tile(self.stage.encode(c), count), breaks) for c in curves])
