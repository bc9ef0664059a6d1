"""Runs that step together go exactly where each would have gone alone."""

import numpy as np
import pytest
from support import fit_quietly

from sksrgm import GoelOkumoto, Weibull
from sksrgm.optimizers import OPTIMIZERS, GreyWolf, ParticleSwarm, Whale

TOGETHER = [cls for cls in OPTIMIZERS.values() if cls()._lockstep_runs(100) > 1]


def holed_bowl(x):
    return np.where(x[:, 0] < 0, np.nan, ((x - 2) ** 2).sum(axis=1).round(2))


@pytest.mark.parametrize("limits", [(15, None), (None, 40), (None, 4)])
@pytest.mark.parametrize("optimizer", [*(cls(6) for cls in TOGETHER), Whale(6, per_dimension=True)])
def test_each_run_is_the_one_that_its_seed_gives_alone(optimizer, limits):
    # As many runs as dimensions and leaders, so that a wrong axis would broadcast silently.
    optimizer.max_iter, optimizer.max_evaluations = limits
    box, seeds = [(-3, 5), (1, 11), (2, 2)], [0, 1, 2]
    together = optimizer._minimize_each(holed_bowl, box, seeds)
    alone = [optimizer.minimize(holed_bowl, box, seed) for seed in seeds]
    np.testing.assert_equal(together, alone)


@pytest.mark.parametrize("cls", [GreyWolf, ParticleSwarm])
def test_a_subclass_sees_one_run_at_a_time_and_gets_the_same_fit(cls, printer):
    shapes = set()

    class Own(cls):
        def step(self, swarm):
            shapes.add(swarm.positions.shape)
            super().step(swarm)

    ours, own = (
        fit_quietly(Weibull(kind(8, 10), n_runs=4, random_state=0), printer.t, printer.y).runs_
        for kind in (cls, Own)
    )
    assert shapes == {(8, 2)}
    assert ours.equals(own)


def test_runs_that_stop_for_want_of_progress_stop_each_in_its_own_time(printer):
    model = GoelOkumoto(GreyWolf(8, 500, n_iter_no_change=5), n_runs=4, random_state=0)
    assert fit_quietly(model, printer.t, printer.y).runs_["n_iter"].nunique() > 1
