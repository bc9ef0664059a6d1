"""The time and memory of sksrgm check, against sksrgm report and against ten times the bugs."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
from _shipping import tracker_path

END, RELEASE = "2020-02-19", "9.0"
ROUNDS = 5
CRITERIA = """
[[criteria]]
max_open = 20
[[criteria]]
where = ["Priority=Critical"]
max_open = 0
[[criteria]]
where = ["Priority=Critical", "Priority=High"]
max_open = 5
[[criteria]]
where = ["Priority=Critical"]
max_new = 2
days = 14
[[criteria]]
max_rate = 0.5
"""


def write_criteria(path):
    """Write five criteria for a late release of Titanium, with the ship days of all others."""
    shipped = pd.read_csv(tracker_path("timob").with_name("shipped.csv"), dtype=str)
    dates = {release: day for tracker, release, day in shipped.to_numpy() if tracker == "timob"}
    lines = [f'release = "{RELEASE}"', f"ship = {dates.pop(RELEASE)}", "[shipped]"]
    lines += [f'"{release}" = {day}' for release, day in dates.items()]
    path.write_text("\n".join(lines) + CRITERIA)


def write_tenfold(path):
    bugs = pd.read_csv(tracker_path("timob"), dtype=str)
    copies = (bugs.assign(**{"Issue key": f"C{n}" + bugs["Issue key"]}) for n in range(10))
    pd.concat(copies).to_csv(path, index=False)


def cost(*arguments):
    """Return the CPU seconds and the peak megabytes of one run of the command."""
    command = [sys.executable, "-m", "sksrgm", *map(str, arguments), "--end", END]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, used = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) > 1:
        raise SystemExit(f"Failed: {' '.join(command)}")
    return used.ru_utime + used.ru_stime, used.ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )


def main():
    with tempfile.TemporaryDirectory() as folder:
        criteria, tenfold = Path(folder, "sksrgm.toml"), Path(folder, "tenfold.csv")
        write_criteria(criteria)
        write_tenfold(tenfold)
        commands = {
            "report": ["report", tracker_path("timob")],
            "check": ["check", tracker_path("timob"), "--config", criteria],
            "check, ten times the bugs": ["check", tenfold, "--config", criteria],
        }
        runs = [(name, *cost(*words)) for _ in range(ROUNDS) for name, words in commands.items()]
    table = pd.DataFrame(runs, columns=["command", "seconds", "megabytes"])
    least = table.groupby("command", sort=False).min()
    ratios = (least / least.shift()).add_suffix(" / row above")
    print(least.join(ratios).round(2).to_string())


if __name__ == "__main__":
    main()
