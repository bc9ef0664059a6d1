"""`compare_models` on musa_sys1, against an earlier commit's: by default that of version 0.1.0."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
PROGRAM = """
import warnings
from _timing import best_cpu_times
from sksrgm import all_curves
from sksrgm.datasets import load_dataset
from sksrgm.model_selection import compare_models

warnings.simplefilter("ignore")
log = load_dataset("musa_sys1")
curves = [curve() for curve in all_curves()]
for models in (curves, None):
    task = lambda: compare_models(log.t, log.y, models, loss=log.loss)
    print(*best_cpu_times(task, repeat=3))
"""


def seconds(source):
    """Return the CPU time of the code in `source` for the 17 curves, and for its defaults."""
    environment = os.environ | {"PYTHONPATH": f"{source}{os.pathsep}{ROOT / 'benchmarks'}"}
    printed = subprocess.check_output([sys.executable, "-c", PROGRAM], cwd=source, env=environment)
    return [float(line) for line in printed.split()]


if __name__ == "__main__":
    commit = sys.argv[1] if len(sys.argv) > 1 else "4f1491b"
    with tempfile.TemporaryDirectory() as earlier:
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", earlier], input=archive, check=True)
        rounds = [seconds(ROOT) + seconds(earlier) for _ in range(3)]
    curves, default, curves_then, default_then = map(min, zip(*rounds, strict=True))
    print(f"17 curves: {curves:.2f} s, {curves / curves_then:.2f} times as long")
    print(f"The default models: {default:.2f} s, {default / default_then:.2f} times as long")
