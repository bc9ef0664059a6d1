"""What every optimizer promises. A new entry in OPTIMIZERS gets these tests by existing."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import reference, rmse, series

import sksrgm
from sksrgm.optimizers import OPTIMIZERS, GridNewton, ImprovedGreyWolf

pytestmark = pytest.mark.parametrize("cls", OPTIMIZERS.values(), ids=OPTIMIZERS)
BOX = [(-3, 5), (10, 11), (2, 2)]


class Recorder:
    def __init__(self, function=lambda x: (x**2).sum(axis=1)):
        self.function, self.batches = function, []

    def __call__(self, x):
        self.batches.append(x.copy())
        return self.function(x)

    @property
    def points(self):
        return np.concatenate(self.batches)


def test_bounds_history_and_result(cls):
    objective = Recorder()
    result = cls(12, 25).minimize(objective, BOX, 0)
    low, high = np.transpose(BOX)
    assert ((low <= objective.points) & (objective.points <= high)).all()
    assert result.nfev == len(objective.points)
    assert result.nit == len(result.history) == 25
    assert (np.diff(result.history) <= 0).all()
    lowest = objective.function(objective.points).min()
    assert result.fun == result.history[-1] == lowest == objective.function(result.x[None])[0]


@pytest.mark.parametrize("budget", [5, 12, 13, 101])
def test_budget(cls, budget):
    objective = Recorder()
    result = cls(12, None, budget).minimize(objective, BOX, 0)
    assert result.nfev == len(objective.points) == budget


def test_stops_when_nothing_changes(cls):
    assert cls(12, 50, n_iter_no_change=3).minimize(lambda x: 0 * x[:, 0], BOX, 0).nit == 3


def test_the_seed_decides(cls):
    first, again, other = Recorder(), Recorder(), Recorder()
    for objective, seed in ((first, 1), (again, 1), (other, 2)):
        cls(12, 10).minimize(objective, BOX, seed)
    assert_array_equal(first.points, again.points)
    assert not np.array_equal(first.points, other.points)


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_unusable_points(cls, bad):
    partly = Recorder(lambda x: np.where(x[:, 0] < 2, bad, (x[:, 0] - 3) ** 2))
    assert cls(20, 60).minimize(partly, BOX, 0).x[0] == pytest.approx(3, abs=0.05)
    wholly = Recorder(lambda x: np.full(len(x), bad))
    result = cls(12, 5).minimize(wholly, BOX, 0)
    assert (result.fun, result.success) == (np.inf, False)
    assert np.isfinite([*partly.points, *wholly.points, result.x]).all()


def test_shifted_sphere_beats_random_search(cls):
    # The optimum is off the origin, to which several of these algorithms are drawn.
    def sphere(x):
        return ((x - np.linspace(-3, 4, 10)) ** 2).sum(axis=1)

    optimizer = cls(30, None, 15_000)
    found = [optimizer.minimize(sphere, [(-10, 10)] * 10, seed).fun for seed in range(3)]
    blind = [
        sphere(np.random.default_rng(s).uniform(-10, 10, (15_000, 10))).min() for s in range(3)
    ]
    assert np.median(found) < np.median(blind) / 30


@pytest.mark.parametrize("row", reference("least_squares")[4:8])
def test_default_settings_reach_the_optimum_unpolished(cls, row):
    data = series(row.series)
    model = getattr(sksrgm, row.model)(cls(), random_state=0).fit(data.t, data.y)
    assert rmse(model, data) == pytest.approx(row.rmse, rel=1e-3)
    assert not isinstance(model.optimizer_, GridNewton)
    assert model.optimizer_.wants_start == (cls is ImprovedGreyWolf)


@pytest.mark.parametrize(
    ("settings", "bounds", "message"),
    [
        ({}, [(1, 0)], "reversed"),
        ({}, [(0, np.inf)], "finite"),
        ({"population_size": 1}, BOX, "population_size must be"),
        ({"max_iter": None}, BOX, "max_iter must be"),
    ],
)
def test_bad_settings(cls, settings, bounds, message):
    with pytest.raises(ValueError, match=message):
        cls(**settings).minimize(Recorder(), bounds)


def test_an_objective_that_is_not_batched(cls):
    with pytest.raises(ValueError, match="one loss per row"):
        cls().minimize(lambda x: (x**2).sum(), BOX)
