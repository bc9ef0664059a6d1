"""Optimizers against niapy's and mealpy's on one problem, and two cores against one."""

import argparse
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from _timing import best_times

from sksrgm import GoelOkumoto
from sksrgm.datasets import fetch_dataset
from sksrgm.optimizers import OPTIMIZERS, ModifiedWhale

DATA = fetch_dataset("tohma_111")
LOW, HIGH, SIZE, BUDGET = [0, 0], [2000, 1], 40, 10_000


def objective(x):
    residuals = x[:, :1] * -np.expm1(-x[:, 1:] * DATA.t) - DATA.y
    return np.einsum("nk,nk->n", residuals, residuals)


def our_cost(name):
    optimizer = OPTIMIZERS[name](SIZE, None, BUDGET, None)
    return best_times(lambda: optimizer.minimize(objective, np.c_[LOW, HIGH], 0))[0] / BUDGET


def peer_cost(python, peer, name):
    job = {"peer": peer, "name": name, "t": list(DATA.t), "y": list(DATA.y)}
    job |= {"low": LOW, "high": HIGH, "size": SIZE, "budget": BUDGET}
    command = [python, Path(__file__).with_name("_peer_optimizers.py")]
    return json.loads(subprocess.check_output(command, input=json.dumps(job), text=True))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mealpy_python", help="the interpreter of an environment with mealpy")
    pythons = {"niapy": sys.executable, "mealpy": parser.parse_args().mealpy_python}
    rows = {
        name: {"sksrgm": our_cost(name), **{p: peer_cost(pythons[p], p, name) for p in pythons}}
        for name in ("gwo", "woa", "pso", "abc", "fa", "sso", "mfo", "ga", "de")
    }
    table = 1e6 * pd.DataFrame(rows).T.astype(float)
    table["times faster"] = table[list(pythons)].min(axis=1) / table["sksrgm"]
    print("Microseconds per evaluation", table.round(1).to_string(), sep="\n")

    def thirty_runs(n_jobs):
        box = {"search_space": "raw", "bounds": {"a": (0, 2000), "b": (0, 1)}}
        model = GoelOkumoto(ModifiedWhale(40, 1000), n_runs=30, n_jobs=n_jobs, **box)
        return lambda: model.fit(DATA.t, DATA.y)

    one, two = best_times(thirty_runs(1), thirty_runs(2), repeat=8)
    print(f"30 runs of 40 x 1000: {one:.2f} s on one core, {two:.2f} s on two, {one / two:.2f}x")


if __name__ == "__main__":
    main()
