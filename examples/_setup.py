"""What the examples share: their options, their data, and where their output goes."""

import argparse
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
from sklearn.exceptions import ConvergenceWarning

from sksrgm.datasets import fetch_dataset, load_dataset

STAND_INS = ("musa_sys40_daily", "musa_sys6_daily", "musa_sys27_daily")


def start(description):
    """Return the command line's options."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--figures", type=Path, default="figures", help="folder for the pictures")
    parser.add_argument("--jobs", type=int, default=-1, help="worker processes (default: all)")
    parser.add_argument("--quick", action="store_true", help="fewer runs than the paper's")
    parser.add_argument("--bundled", action="store_true", help="use bundled series; no download")
    # The papers' short searches and tight boxes often miss the optimum; the tables show how far.
    warnings.simplefilter("ignore", ConvergenceWarning)
    return parser.parse_args()


def load(options, *names):
    """Return the paper's series by name, with a bundled one for any that is out of reach."""
    logs = []
    for name, stand_in in zip(names, STAND_INS, strict=False):
        try:
            logs.append(load_dataset(stand_in) if options.bundled else fetch_dataset(name))
        except OSError:
            print(f"{name} could not be downloaded.")
            logs.append(load_dataset(stand_in))
        if logs[-1].name != name:
            print(f"In place of {name}: {stand_in}, which has no published figures.")
    return {log.name: log for log in logs}


def published(name, *index):
    """Return a paper's table from the folder `published`."""
    path = Path(__file__).with_name("published") / f"{name}.csv"
    return pd.read_csv(path, comment="#", index_col=list(index))


def beside(ours, paper):
    """Return our table with each published column after ours of the same name, or else last."""
    paper = paper.reindex(ours.index).add_prefix("paper ")
    pairs = [name for column in ours for name in (column, f"paper {column}")]
    table = ours.join(paper)
    return table[[name for name in dict.fromkeys([*pairs, *paper]) if name in table]]


def show(title, table):
    print(f"\n{title}\n{table.to_string(float_format='{:.6g}'.format, na_rep='-')}")


def panels(rows, columns):
    size = (4.4 * columns, 3.3 * rows)
    return plt.subplots(rows, columns, figsize=size, layout="constrained", squeeze=False)


def save(options, figure, name):
    options.figures.mkdir(parents=True, exist_ok=True)
    figure.savefig(options.figures / f"{name}.png", dpi=110)
    print(f"\nSaved {name}.png in {options.figures}")
