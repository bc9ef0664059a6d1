"""sksrgm demonstrate."""

from math import log as ln
from pathlib import Path

from pytest import approx


def test_a_quiet_build_is_accepted(run, log):
    Path(log).write_text("Day,Failures\n1,0\n2,0\n3,0\n")
    found = run("demonstrate", log, "--target-intensity", "1", "--json")
    assert (found["decision"], found["time"]) == ("accept", approx(ln(9)))


def test_it_says_how_long_to_go_on_and_what_it_is_for(run, log):
    Path(log).write_text("Key,Created\nA-1,2024-03-01\nA-2,2024-03-04\n")
    arguments = ["demonstrate", log, "--target-intensity", "0.1", "--end", "2024-03-10"]
    found = run(*arguments, "--consumer-risk", "0.05", "--json")
    # 10 (log 18 + 2 log 2) = 42.8 days from 1 March.
    assert (found["decision"], found["time"], found["date"]) == ("continue", None, "2024-04-12")
    assert found["further_time"] == approx(10 * ln(72) - 10)
    text = " ".join(run(*arguments).split())
    assert "Continue testing. It is accepted after 25.8 days more without a failure" in text
    assert "a build that no longer changes" in text


def test_a_surge_after_accepting_is_pointed_out(run, log):
    Path(log).write_text("Day,Failures\n1,0\n2,0\n3,0\n4,30\n5,12\n")
    text = " ".join(run("demonstrate", log, "--target-intensity", "1").split())
    assert "Accept." in text
    assert "42 failures in all lie past the line for rejecting" in text
