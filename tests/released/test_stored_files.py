"""The second promise: what users stored with a release opens in every later one."""

import os
import pickle
import re
import subprocess
import sys

import joblib
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from released import store
from released.source import source_of
from sklearn.base import clone

import sksrgm
from sksrgm._data import doubts_of
from sksrgm._doubts import DoubtKind
from sksrgm.io import FailureData

pytestmark = pytest.mark.filterwarnings(
    "ignore::UserWarning", "ignore::sklearn.exceptions.ConvergenceWarning"
)


def written_by(commit, folder):
    """Have a release from git history store its files in `folder`."""
    environment = {**os.environ, "PYTHONPATH": str(source_of(commit, folder))}
    subprocess.run([sys.executable, store.__file__, folder], env=environment, check=True)


@pytest.fixture(scope="module")
def today():
    return store.models()


def assert_same(now, then, name):
    for question, answer in then.items():
        if question == "status":
            assert now[question] == answer, name
        elif question == "runs":
            assert pd.DataFrame(now[question]).equals(pd.DataFrame(answer)), name
        else:
            assert_allclose(now[question], answer, rtol=1e-4, err_msg=f"{question} of {name}")


@pytest.mark.parametrize(("commit", "format"), [("4f1491b", 0), ("9391cf7", 1), ("086976d", 1)])
def test_files_of_a_release_open_and_answer_the_same(commit, format, tmp_path, printer, today):
    written_by(commit, tmp_path)
    written = (tmp_path / "models.pickle").read_bytes()
    assert (b"sksrgm.models._classic" in written) == (format == 0)
    opened, by_joblib = pickle.loads(written), joblib.load(tmp_path / "models.joblib")
    for name, then in pickle.loads((tmp_path / "answers.pickle").read_bytes()).items():
        model = opened[name]
        if isinstance(model, sksrgm.AutoSRGM) and commit != "086976d":
            then = store.answers(clone(model).fit(printer.t, printer.y))
        elif name in today and not isinstance(model, sksrgm.AutoSRGM) and "forecast" in then:
            # A curve's intervals were too narrow, so they are now those of a fit made today. That
            # stops a hair from the stored optimum, which can move a whole-numbered quantile by 1.
            bounds, now = ["lower", "median", "upper"], model.forecast([25, 40])
            assert_allclose(
                now[bounds], today[name].forecast([25, 40])[bounds], atol=1, err_msg=name
            )
            then["forecast"][bounds] = now[bounds]
        assert_same(store.answers(model), then, name)
        assert_allclose(store.predictions(by_joblib[name]), then["predict"])
        assert repr(clone(model)) == repr(model)
    for log in (opened["log"], by_joblib["log"]):
        assert type(log) is FailureData
        assert_array_equal([log.t, log.y], [[1, 2], [3, 5]])
        assert (log.unit, log.origin, log.cautions) == ("day", pd.Timestamp("2024-03-01"), ("B",))
        assert [doubt.kind for doubt in doubts_of(log)] == [DoubtKind.OTHER]
    if format > 0:
        for log in (opened["backlog"], by_joblib["backlog"]):
            assert (log.resolved.tolist(), log.still_open) == ([0, 2], 3)
            assert log.covariates["Hours"].tolist() == [8, 6]
    if commit == "086976d":
        assert [d.kind for d in doubts_of(opened["first page"])] == [DoubtKind.INCOMPLETE_EXPORT]
    assert opened["unfitted"].get_params()["estimator__optimizer"] == "gwo"
    assert opened["MultiStage"].stages_[1].forecast(30)["upper"][0] >= 0
    # A program that has not imported sksrgm opens them too.
    program = "import pickle, sys; pickle.load(sys.stdin.buffer)"
    subprocess.run([sys.executable, "-c", program], input=written, check=True)


def test_files_are_small_and_name_no_private_module(printer, today):
    for name, thing in (today | {"log": printer}).items():
        written = pickle.dumps(thing, protocol=2)
        modules = re.findall(rb"c(sksrgm[\w.]*)\n", written)
        assert modules
        assert not [module for module in modules if b"._" in module], name
        assert len(written) < 20_000, name


def test_a_stored_fit_does_not_follow_later_settings(printer):
    for model in (
        sksrgm.GoelOkumoto(),
        sksrgm.ChangePoint(),
        sksrgm.MultiStage(),
        sksrgm.AutoSRGM(),
    ):
        before = model.fit(printer.t, printer.y).forecast(30)
        curves = {"estimator": sksrgm.Weibull(), "estimators": [sksrgm.Weibull()]}
        changes = {name: value for name, value in curves.items() if name in model.get_params()}
        copy = pickle.loads(pickle.dumps(model.set_params(loss="poisson_times", **changes)))
        assert copy.forecast(30).equals(before)


@pytest.mark.parametrize("thing", [sksrgm.GoelOkumoto(), FailureData(np.ones(1), np.ones(1))])
def test_a_newer_format_is_refused(thing, monkeypatch):
    with monkeypatch.context() as future:
        future.setattr(sksrgm._storage._formats, "FORMAT", 99)
        written = pickle.dumps(thing)
    with pytest.raises(ValueError, match=r"newer sksrgm, in format 99.*Upgrade"):
        pickle.loads(written)
