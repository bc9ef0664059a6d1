"""The wait for a text report, against the imports that no scikit-learn program can avoid."""

import os
import resource
import statistics
import subprocess
import sys
import tempfile

LOGS = ("musa_sys1", "printer_1", "tomcat5_catalina", "musa_ss2_daily", "musa_sys5")
ROUNDS = 7


def cpu_seconds(arguments, environment):
    """Return the CPU time of one Python process; it suffers less from load than the wall time."""

    def used():
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before = used()
    subprocess.run([sys.executable, *arguments], env=environment, check=True, capture_output=True)
    return used() - before


def main():
    commands = [["-c", "import sklearn.base, pandas"]]
    commands += [["-m", "sksrgm", "report", name] for name in LOGS]
    with tempfile.TemporaryDirectory() as cache:
        # An installed package has its bytecode; the first round, which does not count, writes it.
        environment = os.environ | {"PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
        rounds = [[cpu_seconds(c, environment) for c in commands] for _ in range(ROUNDS + 1)]
    imports, *reports = map(statistics.median, zip(*rounds[1:], strict=True))
    print(f"{'import sklearn.base, pandas':<32}{imports:.2f} s")
    for name, seconds in zip(LOGS, reports, strict=True):
        print(f"sksrgm report {name:<18}{seconds:.2f} s  {seconds / imports:.2f} times as long")


if __name__ == "__main__":
    main()
