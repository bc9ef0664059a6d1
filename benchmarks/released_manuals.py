"""Run the code in each release's manual on today's library, as the first promise asks."""

import contextlib
import io
import re
import shlex
import subprocess
import sys
import tempfile
import traceback
import warnings
from pathlib import Path

import matplotlib

from sksrgm.cli import main

ROOT = Path(__file__).parents[1]
RELEASES = {"0.1.0": "4f1491b", "0.2.0": "9391cf7", "0.3.0": "086976d"}


def git(*arguments):
    return subprocess.check_output(["git", *arguments], cwd=ROOT, text=True, encoding="utf-8")


def blocks(page, language):
    return "\n".join(re.findall(rf"^```{language}\n(.*?)^```", page, re.DOTALL | re.MULTILINE))


def run(page, name):
    """Run a page's Python, and then its commands, which may use the files that it wrote."""
    exec(compile(blocks(page, "python"), name, "exec"), {"__name__": "manual"})
    commands = re.findall(r"bin/(sksrgm .*)", blocks(page, "sh"))
    for line in filter(None, commands + blocks(page, "console").splitlines()):
        command, _, status = line.partition("# exit status")
        if (given := main(shlex.split(command)[1:])) != int(status or 0):
            raise RuntimeError(f"{line} ended with status {given}")


def check(commit):
    """Return how many pages with Python a release has, and how many of them fail."""
    names = [x for x in git("ls-tree", "-r", "--name-only", commit).split() if x.endswith(".md")]
    pages = {name: git("show", f"{commit}:{name}") for name in names}
    pages = {name: page for name, page in pages.items() if blocks(page, "python")}
    failures = 0
    for name, page in pages.items():
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            try:
                with contextlib.redirect_stdout(io.StringIO()):
                    run(page, name)
            except Exception:
                failures += 1
                print(f"{commit}:{name}\n{traceback.format_exc()}")
    return len(pages), failures


if __name__ == "__main__":
    matplotlib.use("Agg")
    warnings.simplefilter("ignore")
    results = {version: check(commit) for version, commit in RELEASES.items()}
    for version, (pages, failures) in results.items():
        print(f"{version}: {pages - failures} of {pages} pages run")
    sys.exit(any(failures for _, failures in results.values()))
