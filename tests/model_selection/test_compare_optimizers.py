import joblib
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats
from support import fit_quietly

from sksrgm import DelayedSShaped, GoelOkumoto
from sksrgm.fitting import _solve
from sksrgm.model_selection import OptimizerStudy, compare_optimizers, two_way_anova
from sksrgm.optimizers import OPTIMIZERS, GreyWolf


def study(**settings):
    return compare_optimizers(
        [GoelOkumoto(), DelayedSShaped()],
        ["gwo", "abc", "ga"],
        ["printer_1", "musa_sys3"],
        n_runs=3,
        max_evaluations=100,
        random_state=0,
        **settings,
    )


def assert_same(first, second):
    runs = [one.runs.drop(columns="seconds") for one in (first, second)]
    pd.testing.assert_frame_equal(*runs, check_exact=True)
    np.testing.assert_equal(first.histories, second.histories)


def test_runs_hold_evaluations_equal_and_can_be_repeated(printer):
    result = study()
    assert result.runs["n_evaluations"].tolist() == [100] * 36
    run = result.runs.iloc[1]
    alone = GoelOkumoto(GreyWolf(max_iter=None, max_evaluations=100), random_state=run["seed"])
    assert fit_quietly(alone, printer.t, printer.y).params_ == run["params"]
    assert run["gap"] == approx(alone.loss_ - GoelOkumoto().fit(printer.t, printer.y).loss_)
    assert (
        result.histories["printer_1", "GoelOkumoto", "gwo"][1].tolist() == alone.history_.tolist()
    )
    assert result.summary()["loss_mean"].iloc[0] == approx(result.runs["loss"][:3].mean())
    assert result.anova()["df"].tolist() == [2, 1, 2, 5]


@pytest.mark.parametrize(("space", "searches"), [("auto", 1), ("raw", 2)])
def test_a_problem_gets_its_reference_search_once(space, searches, monkeypatch):
    # Convex data has no finite optimum, so a raw study also needs the best fit within its box.
    t, searched = np.arange(1.0, 21), []
    find = _solve.find_optimum
    monkeypatch.setattr(_solve, "find_optimum", lambda *args: searched.append(1) or find(*args))
    model = GoelOkumoto(search_space=space)
    logs = {"convex": (t, t**1.5)}
    settings = {"n_runs": 3, "max_evaluations": 300, "random_state": 0}
    runs = compare_optimizers([model], ["gwo", "mga"], logs, **settings).runs
    assert len(searched) == searches
    for run in runs.itertuples():
        optimizer = OPTIMIZERS[run.optimizer](max_iter=None, max_evaluations=300)
        model.set_params(optimizer=optimizer, random_state=run.seed)
        assert fit_quietly(model, *logs["convex"]).status_ == run.status


def test_processes_give_identical_results():
    assert_same(study(), study(n_jobs=2))


def test_a_dask_cluster_gives_identical_results():
    from distributed import Client, LocalCluster, get_task_stream

    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with (
        LocalCluster(n_workers=2, processes=True, **settings) as cluster,
        Client(cluster) as client,
        joblib.parallel_config(backend="dask"),
    ):
        with get_task_stream(client) as stream:
            remote = study(n_jobs=-1)
        assert len({task["worker"] for task in stream.data}) == 2
    assert_same(study(), remote)


def test_progress_bar(capsys):
    study(progress=True)
    assert "/36" in capsys.readouterr().err


def test_anova_by_hand():
    # Row means 2, 6; column means 2, 4, 6; residuals 1, 0, -1 and their negatives.
    table = two_way_anova([[1, 2, 3], [3, 6, 9]])
    assert table["sum_of_squares"].tolist() == approx([24, 16, 4, 44])
    assert table["F"].tolist()[:2] == approx([12, 4])
    assert table["p_value"].tolist()[:2] == approx([1 - np.sqrt(12 / 14), 1 / 5])


def test_friedman_by_hand():
    runs = pd.DataFrame(
        [(data, "m", name, loss) for data in "wxyz" for loss, name in enumerate("abc")],
        columns=["dataset", "model", "optimizer", "loss"],
    )
    result = OptimizerStudy(runs, {}).friedman()
    assert (result.statistic, result.p_value) == approx((8, stats.chi2.sf(8, 2)))
    assert result.mean_ranks.to_dict() == {"a": 1, "b": 2, "c": 3}


def test_a_bare_pair_of_arrays_is_explained(printer):
    with pytest.raises(ValueError, match="Name a single pair"):
        compare_optimizers([GoelOkumoto()], ["gwo"], (printer.t, printer.y))
