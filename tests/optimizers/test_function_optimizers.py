"""SciPy's global optimizers, and functions like them, as ``optimizer=``."""

import pickle
import re
from functools import partial

import numpy as np
import pytest
from pytest import approx
from scipy import optimize
from support import fit_quietly, reference, rmse, series

import sksrgm
from sksrgm import GoelOkumoto, MultiStage
from sksrgm.model_selection import compare_optimizers
from sksrgm.optimizers import DifferentialEvolution, make_optimizer

pytestmark = pytest.mark.filterwarnings("error::DeprecationWarning")
ANNEALING = partial(optimize.dual_annealing, maxiter=30)
SCIPY = [ANNEALING, optimize.differential_evolution, optimize.shgo, optimize.direct]
BY_COLUMNS = partial(optimize.differential_evolution, vectorized=True, updating="deferred")


def bowl(x):
    return ((x - 2) ** 2).sum(axis=1)


def by_rng(func, bounds, rng):
    return min(rng.uniform(*np.transpose(bounds), (40, len(bounds))), key=func)


def by_seed(func, bounds, *, seed=None):
    return optimize.OptimizeResult(x=by_rng(func, bounds, np.random.RandomState(seed)))


@pytest.mark.parametrize("function", [*SCIPY, BY_COLUMNS])
def test_scipy_reaches_the_optimum(function):
    (row,) = reference("least_squares")[4].values
    data = series(row.series)
    model = getattr(sksrgm, row.model)(function, random_state=0).fit(data.t, data.y)
    assert rmse(model, data) == approx(row.rmse, rel=1e-3)
    assert model.optimizer_ is function
    assert (len(model.history_), model.history_[-1]) == (model.n_iter_, model.loss_)


@pytest.mark.parametrize("function", [by_rng, by_seed, partial(ANNEALING, no_local_search=True)])
def test_each_run_gets_its_seed(function, printer):
    def losses(seed):
        model = GoelOkumoto(function, n_runs=2, random_state=seed)
        return fit_quietly(model, printer.t, printer.y).runs_["loss"].tolist()

    assert losses(0) == losses(0)
    assert len({*losses(0), *losses(1)}) == 4


def test_a_seed_set_by_partial_stands():
    optimizer = make_optimizer(partial(by_seed, seed=5))
    assert len({optimizer.minimize(bowl, [(0, 5)], seed).fun for seed in (0, 1)}) == 1


@pytest.mark.parametrize("budget", [1, 25])
@pytest.mark.parametrize("function", [*SCIPY, BY_COLUMNS])
def test_a_function_that_is_cut_off_gets_its_best_point(function, budget):
    seen = []

    def rugged(x):
        seen.extend(bowl(x) + np.sin(9 * x).sum(axis=1))
        return seen[-len(x) :]

    optimizer = make_optimizer(function).set_params(max_evaluations=budget)
    result = optimizer.minimize(rugged, [(0, 5)] * 3, 0)
    *tried, answer = seen
    assert result.nfev == len(tried) == budget
    assert result.fun == answer == min(tried)


def test_a_study_names_counts_and_caps_them(printer):
    entrants = ["gwo", optimize.direct, ANNEALING, partial(ANNEALING, visit=2), by_rng]
    study = compare_optimizers(GoelOkumoto(), entrants, [printer], n_runs=1, max_evaluations=50)
    counts = study.runs.set_index("optimizer")["n_evaluations"].to_dict()
    capped = dict.fromkeys(["gwo", "direct", "dual_annealing", "dual_annealing #2"], 50)
    assert counts == capped | {"by_rng": 40}


def test_the_answer_is_the_functions_own_and_is_judged(printer):
    model = GoelOkumoto(lambda func, bounds: [0.5], fixed={"a": 99}, search_space="raw")
    fit_quietly(model.set_params(bounds={"b": (0, 1)}), printer.t, printer.y)
    assert (model.params_, model.status_) == ({"a": 99, "b": 0.5}, "stopped short")


def test_evaluations_in_other_processes():
    def elsewhere(func, bounds):
        return optimize.direct(pickle.loads(pickle.dumps(func)), bounds, maxfun=50)

    optimizer = make_optimizer(elsewhere)
    assert optimizer.minimize(bowl, [(0, 5)]).nfev >= 50
    with pytest.raises(pickle.PicklingError, match="workers at 1"):
        optimizer.set_params(max_evaluations=9).minimize(bowl, [(0, 5)])


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (optimize.minimize, r"minimize cannot be called with \(func, bounds\)"),
        (lambda func: None, "functools.partial"),
        (lambda func, bounds: None, "returned no point of 1"),
        (lambda func, bounds: [1, 2], "returned no point of 1"),
    ],
)
def test_other_functions_are_explained(function, message, printer):
    with pytest.raises(ValueError, match=message):
        GoelOkumoto(function).fit(printer.t, printer.y)


@pytest.mark.parametrize(
    "model",
    [GoelOkumoto(ANNEALING), GoelOkumoto(make_optimizer(ANNEALING)), MultiStage(optimizer=by_rng)],
)
def test_a_fit_is_stored_without_private_modules(model, printer):
    written = pickle.dumps(fit_quietly(model, printer.t, printer.y), protocol=2)
    assert not re.findall(rb"csksrgm[\w.]*\._", written)
    assert pickle.loads(written).predict(30) == model.predict(30)


@pytest.mark.parametrize("function", [optimize.direct, ANNEALING])
def test_a_fit_round_trips_through_skops(function, printer):
    skops = pytest.importorskip("skops.io")
    model = GoelOkumoto(function, random_state=0).fit(printer.t, printer.y)
    written = skops.dumps(model)
    opened = skops.loads(written, trusted=skops.get_untrusted_types(data=written))
    assert opened.predict(30) == model.predict(30)
    assert opened.fit(printer.t, printer.y).params_ == model.params_


def test_our_own_call_of_scipy_is_seeded_without_a_warning():
    first, again = (DifferentialEvolution(6, 3).minimize(bowl, [(0, 5)], 0).fun for _ in "12")
    assert first == again
