"""Print pip constraints that pin each dependency of users to the lowest version allowed."""

import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text())["project"]
extras = project["optional-dependencies"]
for requirement in (*project["dependencies"], *extras["report"], *extras["dask"]):
    print(requirement.replace(">=", "=="))
