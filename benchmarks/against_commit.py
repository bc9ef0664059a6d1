"""CPU times of fits, refits and comparisons, against those of another commit."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path

import pandas as pd
from _timing import best_cpu_times
from curve_coverage import UsersCurve

import sksrgm
from sksrgm.datasets import fetch_dataset
from sksrgm.diagnostics import goodness_of_fit
from sksrgm.model_selection import compare_models, compare_optimizers
from sksrgm.report import make_report

ROOT = Path(__file__).parents[1]
# Those that every release has.
CURVES = [
    "GoelOkumoto", "Pareto", "MusaOkumoto", "PowerLaw", "DelayedSShaped", "Rayleigh",
    "InflectionSShaped", "Weibull", "Gamma", "LogLogistic", "LogNormal", "Frechet",
    "TruncatedNormal", "TruncatedGumbelMax", "TruncatedGumbelMin", "YamadaImperfect",
    "PhamNordmannZhang",
]  # fmt: skip


def tasks():
    """Yield each task's name, the task, and how often to repeat it."""
    log = fetch_dataset("tohma_111")
    for name in ("Weibull", "PhamNordmannZhang", "ChangePoint", "MultiStage"):
        model = getattr(sksrgm, name)()
        yield f"summary, {name}", lambda model=model: model.fit(log.t, log.y).summary(), 1
    for name in ("GoelOkumoto", "Weibull"):
        model = getattr(sksrgm, name)(loss=log.loss).fit(log.t, log.y)
        yield f"goodness_of_fit, {name}", partial(goodness_of_fit, model, random_state=0), 1
    for name in ("musa_sys2", "musa_sys1"):
        times = fetch_dataset(name)
        yield (
            f"compare_models, {name}",
            partial(compare_models, times.t, times.y, loss=times.loss),
            2,
        )
    if hasattr(sksrgm, "PhamZhang"):  # From 0.3.0 on.
        for optimizers in (["gwo"], ["gwo", "pso", "woa"]):
            study = partial(
                compare_optimizers, [sksrgm.PhamZhang(), UsersCurve()], optimizers, [log]
            )
            name = f"study, {' '.join(optimizers)}"
            yield name, partial(study, n_runs=30, max_evaluations=3000, random_state=0), 1
    yield "make_report", partial(make_report, log), 3
    for name in [*CURVES, "AutoSRGM"]:
        for loss in [log.loss] if name == "AutoSRGM" else ["squared_error", log.loss]:
            yield (
                f"fit, {name}, {loss}",
                partial(getattr(sksrgm, name)(loss=loss).fit, log.t, log.y),
                7,
            )


def seconds(source, only):
    """Return each task's CPU time with the package in the folder `source`."""
    environment = os.environ | {"PYTHONPATH": str(source)}
    command = [sys.executable, __file__, "--only", only]
    return json.loads(subprocess.check_output(command, env=environment))


def compare(commit, n_rounds, only):
    with tempfile.TemporaryDirectory() as other:
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", other], input=archive, check=True)
        rounds = [(seconds(ROOT, only), seconds(other, only)) for _ in range(n_rounds)]
    here, there = (pd.DataFrame(side).min() for side in zip(*rounds, strict=True))
    table = pd.DataFrame({"here": here, commit: there, "times faster": there / here})
    print(table.round(4).to_string())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", nargs="?", help="without it, print the times alone, as JSON")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", default="", help="time the tasks whose names start so")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    if arguments.commit:
        compare(arguments.commit, arguments.rounds, arguments.only)
    else:
        chosen = [task for task in tasks() if task[0].startswith(arguments.only)]
        print(json.dumps({name: best_cpu_times(task, repeat=n)[0] for name, task, n in chosen}))
