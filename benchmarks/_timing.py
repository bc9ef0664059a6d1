"""Side-by-side timing, shared by the benchmarks."""

import sys
import time


def best_times(*tasks, repeat=5):
    """Return each task's shortest time in seconds. They take turns, so load hits them alike."""
    best = [float("inf")] * len(tasks)
    for _ in range(repeat):
        for i, task in enumerate(tasks):
            began = time.perf_counter()
            task()
            best[i] = min(best[i], time.perf_counter() - began)
    return best


def peak_megabytes():
    """Return the most memory that this process has held."""
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)
