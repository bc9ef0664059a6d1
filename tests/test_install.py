"""The package, installed away from the checkout."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from support import ROOT

PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check", "-q"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_loads_its_data_and_reports(source, tmp_path):
    def run(*command, **options):
        return subprocess.check_output(command, text=True, **{"cwd": tmp_path, **options})

    copy, site = tmp_path / "copy", tmp_path / "site"
    for folder in ("sksrgm", "datasets"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for file in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / file, copy)
    if source == "wheel":
        run(*PIP, "wheel", *OFFLINE, "./copy")
        (package,) = tmp_path.glob("*.whl")
    else:
        author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Copy"]):
            run("git", *author, *step, cwd=copy)
        package = f"git+{copy.as_uri()}"
    run(*PIP, "install", *OFFLINE, "--target", site, package)

    environment = {**os.environ, "PYTHONPATH": str(site)}
    where = run(sys.executable, "-c", "import sksrgm; print(sksrgm.__file__)", env=environment)
    assert where.startswith(str(site))
    command = [site / "bin" / "sksrgm", "report", "musa_sys1", "--json", "--html", "page.html"]
    report = json.loads(run(*command, env=environment))
    assert (report["data"]["failures"], len(report["models"])) == (136, 20)
    assert (site / "sksrgm" / "py.typed").exists()
