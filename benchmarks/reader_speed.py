"""Time `read_failures` on a large Jira export against pandas told the format, and its memory."""

import tempfile
import warnings
from pathlib import Path

import pandas as pd
from _timing import best_cpu_times
from scaling import in_fresh_process, measured, write_export

from sksrgm.io import read_failures


def with_pandas(path):
    return pd.to_datetime(pd.read_csv(path)["Created"], format="%d/%b/%y %I:%M %p")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "bugs.csv")
        # Memory first: a child process starts from its parent's peak.
        in_fresh_process(write_export, path, 1_000_000)
        print(f"1,000,000 rows: {in_fresh_process(measured, read_failures, path)[1]:.0f} MB")
        write_export(path, 500_000)
        ours, theirs = best_cpu_times(lambda: read_failures(path), lambda: with_pandas(path))
        print(f"500,000 rows: {ours:.2f} s against {theirs:.2f} s, {ours / theirs:.2f} times")
