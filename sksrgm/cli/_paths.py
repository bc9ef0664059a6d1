"""The files that a command names: the logs to read, and the targets to write."""

from __future__ import annotations

import difflib
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from sksrgm._messages import Option, OptionError, message_of
from sksrgm.cli._reading_flags import READING
from sksrgm.cli._repeats import repeat_cautions
from sksrgm.datasets import fetch_dataset, list_datasets
from sksrgm.io import FailureData, read_for_shell

Read = TypeVar("Read")


def read_logs(arguments: Namespace) -> list[FailureData]:
    """Return the log of each file or data set."""
    options = options_of(arguments)
    if arguments.files.count("-") > 1:
        raise ValueError("Standard input can be read only once. Give - for one log at most.")
    if not any(map(_is_file, arguments.files)):
        _refuse_for_data_sets(arguments, READING)
    logs = [
        read_with(read_for_shell, file, by=None, **options)[0]
        if _is_file(file)
        else fetch_dataset(file)
        for file in arguments.files
    ]
    return [_with_repeats(log, arguments) for log in logs]


def read_grouped(arguments: Namespace) -> tuple[FailureData, dict[str, FailureData]]:
    """Return the file's whole log, and one for each value in the column ``--by``."""
    (file,) = arguments.files
    if not _is_file(file):
        _refuse_for_data_sets(arguments, ["by"])
    log, groups = read_with(read_for_shell, file, by=arguments.by, **options_of(arguments))
    return _with_repeats(log, arguments), groups


def _with_repeats(log: FailureData, arguments: Namespace) -> FailureData:
    """Add the cautions about repeated flags to a log's own, which every subcommand shows."""
    cautions = repeat_cautions(arguments)
    description = " ".join([log.description, *cautions])
    return replace(log, cautions=(*log.cautions, *cautions), description=description)


def options_of(arguments: Namespace, names: Collection[str] = READING) -> dict[str, Any]:
    """Return the reader's options from the flags that `add_reading` added for these names."""
    given = {name: getattr(arguments, name) for name in names if name != "where"}
    options = {name: value for name, value in given.items() if value is not None}
    for rule, column, value in getattr(arguments, "where", None) or []:
        options.setdefault(rule, {}).setdefault(column, []).append(value)
    return options


def _is_file(file: str) -> bool:
    """Return whether `file` is to be read, or else names a data set; raise if it is neither."""
    path = Path(file).expanduser()
    if file == "-" or (path.exists() and not path.is_dir()):
        return True
    names = list(list_datasets()["name"])
    if not (file in names or path.is_dir()):
        close = difflib.get_close_matches(file, names, 1)
        hint = f"Did you mean {close[0]}?" if close else "sksrgm datasets lists the data sets."
        raise ValueError(f"There is no file or data set {file!r}. {hint}")
    return file not in names


def _refuse_for_data_sets(arguments: Namespace, names: Sequence[str]) -> None:
    for name in names:
        if getattr(arguments, name) is not None:
            raise OptionError(Option(name), " is for reading a file, not a data set. Leave it out.")


def read_with(reader: Callable[..., Read], file: str, **options: Any) -> Read:
    """Return what `reader` makes of a file or of standard input; an error names which it was."""
    if file == "-" and (sys.stdin is None or sys.stdin.isatty()):
        raise ValueError("- stands for standard input, but nothing is piped in. Give a file.")
    source = getattr(sys.stdin, "buffer", sys.stdin) if file == "-" else file
    try:
        return reader(source, **options)
    except ValueError as error:
        name = "standard input" if file == "-" else file
        raise OptionError(f"{name}: ", message_of(error)) from None


def check_outputs(inputs: list[str], *targets: str | None) -> None:
    """Refuse, before the work, a target that cannot be written or that would replace another."""
    paths = {target: Path(target) for target in targets if target is not None}
    given = len(targets) - targets.count(None)
    if len({path.resolve() for path in paths.values()}) < given:
        raise ValueError("Two outputs cannot go to one file. Give each its own name.")
    for target, path in paths.items():
        if path.is_dir() or not path.parent.is_dir():
            raise ValueError(f"Cannot write {target!r}. Give a file name in a folder that exists.")
        if path.exists() and any(os.path.exists(file) and path.samefile(file) for file in inputs):
            raise ValueError(f"Writing {target!r} would destroy the input. Give another name.")
