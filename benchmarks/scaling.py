"""Time and memory as the data grows. Each case runs in a fresh process, so its peak is its own."""

import contextlib
import io
import multiprocessing
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from _timing import best_times, peak_megabytes

from sksrgm import DelayedSShaped, GoelOkumoto, MultiStage, PowerLaw, Weibull
from sksrgm.cli import main
from sksrgm.datasets import fetch_dataset
from sksrgm.optimizers import ModifiedWhale


def fit(model, rows):
    t = np.arange(1.0, rows + 1)
    rates = 5 * np.exp(-2 * t / rows) * (1 + (t > 0.3 * rows) - 0.7 * (t > 0.6 * rows))
    model.fit(t, np.random.default_rng(0).poisson(rates).cumsum())


def report(path):
    with contextlib.redirect_stdout(io.StringIO()):
        assert main(["report", str(path), "--where", "Issue Type=Bug"]) == 0


def measured(task, *arguments):
    warnings.simplefilter("ignore")
    began = time.perf_counter()
    task(*arguments)
    return time.perf_counter() - began, peak_megabytes()


def write_export(path, rows):
    rng = np.random.default_rng(0)
    days = pd.to_timedelta(1500 * rng.beta(1.3, 3, rows), "D")
    created = (pd.Timestamp("2020-01-01") + days).strftime("%d/%b/%y %I:%M %p")
    columns = {
        "Summary": "Crash on save, again",
        "Issue key": [f"APP-{number}" for number in range(rows)],
        "Issue Type": rng.choice(["Bug", "Bug", "Story"], rows),
        "Created": created,
        "Updated": created,
        "Description": 'Open the file.\nPress "Save"; the window closes.',
    }
    pd.DataFrame(columns).to_csv(path, index=False)


def in_fresh_process(function, *arguments):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(function, arguments)


def show(label, rows, task, *arguments):
    seconds, megabytes = in_fresh_process(measured, task, *arguments)
    print(f"{label:45} {rows:>9,} rows {seconds:7.2f} s {megabytes:5.0f} MB", flush=True)


def stages_against_one_search():
    data, box = fetch_dataset("tohma_111"), {"bounds": {"a": (0, 2000), "b": (0, 1)}}
    for curve in (GoelOkumoto(**box), PowerLaw(**box), DelayedSShaped(**box)):
        models = (
            MultiStage(curve),
            MultiStage(curve, 3, ModifiedWhale(40, 1000), search_space="raw"),
        )
        exact, search = best_times(*(lambda m=m: m.fit(data.t, data.y) for m in models))
        print(f"Three stages of {type(curve).__name__}: {exact:.3f} s, by MWOA {search:.3f} s")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for model in (
        GoelOkumoto(),
        GoelOkumoto(loss="poisson_counts"),
        Weibull(loss="poisson_counts"),
    ):
        for rows in (10_000, 100_000, 1_000_000):
            show(repr(model), rows, fit, model, rows)
    for rows in (1000, 10_000):
        show("MultiStage()", rows, fit, MultiStage(), rows)
    stages_against_one_search()
    with tempfile.TemporaryDirectory() as folder:
        for rows in (10_000, 100_000, 1_000_000):
            in_fresh_process(write_export, Path(folder, "bugs.csv"), rows)
            show("sksrgm report on a Jira export", rows, report, Path(folder, "bugs.csv"))
