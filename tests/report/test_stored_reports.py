"""Reports that a release stored open, and say what they said."""

import os
import pickle
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from released.source import source_of

from sksrgm.io import FailureData
from sksrgm.report import make_report

STORE = """
import inspect, pickle, sys
import numpy as np, pandas as pd
from sksrgm.io import FailureData
from sksrgm.report import make_report
counts = [20, 22, 19, 21, 23, 20, 18, 22, 21, 20, 0, 0]
log = FailureData(np.arange(1, 13), np.cumsum(counts), "counts", "week", pd.Timestamp("2025-01-06"))
goals = {"target_intensity": 5, "target_reliability": 0.5, "mission": 1}
if "groups" in inspect.signature(make_report).parameters:
    goals["groups"] = {"all": log, "few": FailureData(log.t, log.y // 50)}
report = make_report(log, **goals)
untouched = pickle.dumps(report)
sys.stdout.buffer.write(pickle.dumps((untouched, report.to_dict())))
"""


def assert_holds(now, then):
    if isinstance(then, dict):
        for key, value in then.items():
            assert_holds(now[key], value)
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_holds(*pair)
    else:
        assert now == then


@pytest.mark.parametrize("commit", ["4f1491b", "9391cf7", "086976d"])
def test_a_report_stored_by_a_release_opens_whole(commit, tmp_path):
    environment = {**os.environ, "PYTHONPATH": str(source_of(commit, tmp_path))}
    done = subprocess.run(
        [sys.executable, "-c", STORE],
        env=environment,
        cwd=tmp_path,
        capture_output=True,
        check=True,
    )
    stored, then = pickle.loads(done.stdout)
    assert (b"sksrgm.report._report" in stored) == (commit != "086976d")
    report = pickle.loads(stored)
    now = report.to_dict()
    if "gate" in then:
        assert now["gate"]["passed"] == then["gate"]["passed"]
    for computed_afresh in ("answers", "gate", "members", "models"):
        then.pop(computed_afresh, None)
    assert_holds(now, then)
    assert 0.5 < now["targets"][0]["probability"] < 1
    assert "When is the rate down to 5 per week?" in report.to_text()
    assert "Model comparison" in report.to_html()


def test_a_new_report_is_stored_whole_and_names_no_private_module():
    found = np.cumsum([20, 22, 19, 21, 23, 20, 18, 22, 21, 20, 0, 0])
    origin = pd.Timestamp("2025-01-06")
    log = FailureData(np.arange(1, 13), found, unit="week", origin=origin, resolved=found // 2)
    goals = {"target_intensity": 5, "max_open": 200, "min_chance": 0.6, "horizon": "2025-05-01"}
    report = make_report(log, **goals, groups={"all": log})
    stored = pickle.dumps(report, protocol=2)
    assert not re.search(rb"csksrgm[\w.]*\._", stored)
    assert "withheld" in report.gate["reason"]
    assert pickle.loads(stored).to_dict() == report.to_dict()
