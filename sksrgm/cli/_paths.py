"""The files that a command names: the logs to read, and the targets to write."""

from __future__ import annotations

import difflib
import os
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from sksrgm.cli._arguments import READING
from sksrgm.cli._flags import as_flags
from sksrgm.datasets import fetch_dataset, list_datasets
from sksrgm.io import FailureData, read_failures


def read_logs(arguments: Namespace) -> list[FailureData]:
    """Return the log of each file or data set."""
    given = {name: value for name in READING if (value := getattr(arguments, name)) is not None}
    options = {name: value for name, value in given.items() if name != "where"}
    for rule, column, value in arguments.where or []:
        options.setdefault(rule, {}).setdefault(column, []).append(value)
    names, logs = list(list_datasets()["name"]), []
    for file in arguments.files:
        path = Path(file).expanduser()
        if path.exists() and not (path.is_dir() and file in names):
            logs.append(_read(file, options))
        elif file not in names:
            close = difflib.get_close_matches(file, names, 1)
            hint = f"Did you mean {close[0]}?" if close else "sksrgm datasets lists the data sets."
            raise ValueError(f"There is no file or data set {file!r}. {hint}")
        else:
            logs.append(fetch_dataset(file))
    if given and all(data.name in names and not Path(data.name).is_file() for data in logs):
        flag = next(iter(given)).replace("_", "-")
        raise ValueError(f"--{flag} is for reading a file, not a data set. Leave it out.")
    return logs


def _read(file: str, options: dict[str, Any]) -> FailureData:
    try:
        data = read_failures(file, **options)
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from None
    cautions = tuple(map(as_flags, data.cautions))
    return replace(data, description=as_flags(data.description), cautions=cautions)


def check_output(target: str | None, inputs: list[str]) -> None:
    """Refuse, before the work, a target that cannot be written or that is one of the inputs."""
    if target is None:
        return
    path = Path(target)
    if path.is_dir() or not path.parent.is_dir():
        raise ValueError(f"Cannot write {target!r}. Give a file name in a folder that exists.")
    if path.exists() and any(os.path.exists(file) and path.samefile(file) for file in inputs):
        raise ValueError(f"Writing {target!r} would destroy the input. Give another name.")
