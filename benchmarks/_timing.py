"""Side-by-side timing, shared by the benchmarks."""

import sys
import time


def best_times(*tasks, repeat=5, clock=time.perf_counter):
    """Return each task's shortest time in seconds. They take turns, so load hits them alike."""
    best = [float("inf")] * len(tasks)
    for _ in range(repeat):
        for i, task in enumerate(tasks):
            began = clock()
            task()
            best[i] = min(best[i], clock() - began)
    return best


def best_cpu_times(*tasks, repeat=5):
    """Do the same in this process's CPU time, which leaves out waiting for a core."""
    return best_times(*tasks, repeat=repeat, clock=time.process_time)


def peak_megabytes():
    """Return the most memory that this process has held."""
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)
