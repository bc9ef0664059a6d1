"""CPU times of the slowest summaries. To compare two trees, put each on PYTHONPATH in turn."""

import warnings

from _timing import best_cpu_times
from curve_coverage import UsersCurve

from sksrgm import PhamZhang
from sksrgm.datasets import fetch_dataset

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    log = fetch_dataset("tohma_111")
    for curve in (PhamZhang, UsersCurve):
        model = curve().fit(log.t, log.y)
        print(f"{curve.__name__}: {best_cpu_times(model.summary, repeat=1)[0]:.2f} s")
