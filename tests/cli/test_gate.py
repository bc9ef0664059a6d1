"""The gate's exit status, and its one line."""

import json
import os
import sys

import pandas as pd
import pytest

from sksrgm.cli import main

pytestmark = pytest.mark.usefixtures("only_answers")

# The log ends at a rate of 100 exp(-3) = 5 a day.
MET, AHEAD = ["--target-intensity", "8"], ["--target-intensity", "1"]


def test_a_gate_passes_with_its_reason(run, log):
    last_line = run("report", log, "--gate", *MET).splitlines()[-1]
    assert last_line.startswith("Gate passed. The target of 8 per day is met")


def test_one_missed_target_fails_the_gate_and_the_json_stays_whole(log, capsys):
    missed = ["--target-reliability", "0.5", "--mission", "1"]
    assert main(["report", log, "--gate", "--json", *MET, *missed]) == 1
    output, error = capsys.readouterr()
    gate = json.loads(output)["gate"]
    assert not gate["passed"]
    assert error == f"sksrgm: Gate failed. {gate['reason']}\n"
    assert "50% for no failure in 1 day is not met" in error
    assert "8 per day" not in error


@pytest.mark.parametrize(
    ("counts", "target", "growth"), [(range(1, 41), "99", "decay"), (5, "1", "unclear")]
)
def test_a_target_out_of_sight_fails(counts, target, growth, log, capsys):
    pd.DataFrame({"Day": range(1, 41), "FC": counts}).to_csv(log, index=False)
    assert main(["report", log, "--gate", "--json", "--target-intensity", target]) == 1
    found = json.loads(capsys.readouterr().out)
    assert (found["growth"]["verdict"], found["targets"][0]["status"]) == (growth, "not in sight")


def test_a_closed_pipe_does_not_open_the_gate(log, monkeypatch):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        assert main(["report", log, "--gate", *AHEAD]) == 1
