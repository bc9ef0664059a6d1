"""The subcommand check: judging a release by its exit criteria, or starting a file of them."""

from __future__ import annotations

import os
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from sksrgm._files import write_atomically
from sksrgm._messages import Message
from sksrgm.cli._check_flags import BUG_READING
from sksrgm.cli._output import Output
from sksrgm.cli._paths import check_outputs, options_of, read_with
from sksrgm.cli._repeats import repeat_cautions
from sksrgm.io import BugTable, read_bugs_quietly
from sksrgm.report import as_json, check_page_extra, load_config, run_check, starter_config, wrapped

_OUTPUTS = ("markdown", "junit", "html")


def check(arguments: Namespace) -> Output:
    """Judge a release."""
    if arguments.file != "-" and not Path(arguments.file).expanduser().exists():
        raise ValueError(f"There is no file {arguments.file!r}. Give your tracker's export.")
    if arguments.init:
        return _init(arguments)
    if not Path(arguments.config).expanduser().exists():
        raise ValueError(
            f"There is no file of criteria {arguments.config!r}. Add --init to write a first one "
            "from the export, or name yours with --config."
        )
    config = load_config(arguments.config)
    release, ship = arguments.release or config.release, arguments.ship or config.ship
    config = replace(config, release=release, ship=ship)
    targets = [getattr(arguments, name) for name in _OUTPUTS]
    check_outputs([arguments.file, arguments.config], *targets)
    if arguments.html:
        check_page_extra()
    bugs = _read(arguments, config.read)
    cautions = repeat_cautions(arguments)
    result = run_check(bugs, config, arguments.on, arguments.trust_log, Message.for_shell, cautions)
    if arguments.markdown:
        _write_markdown(arguments.markdown, result.to_markdown())
    if arguments.junit:
        write_atomically(arguments.junit, result.to_junit())
    if arguments.html:
        write_atomically(arguments.html, result.to_html())
    record = result.to_dict()
    text = as_json(record) if arguments.json else result.to_text()
    return Output(text, None if result.passed else f"The check does not pass. {record['reason']}")


def _read(arguments: Namespace, from_config: dict[str, Any]) -> BugTable:
    """Read the export. A flag replaces the file's option, but --closed adds to its statuses."""
    options = {"end": "today"} | from_config | options_of(arguments, BUG_READING)
    if statuses := [*from_config.get("closed_statuses", []), *(arguments.closed_statuses or [])]:
        options["closed_statuses"] = statuses
    return read_with(read_bugs_quietly, arguments.file, **options)


def _write_markdown(target: str, text: str) -> None:
    summary = os.environ.get("GITHUB_STEP_SUMMARY")
    if not (summary and Path(summary).resolve() == Path(target).resolve()):
        write_atomically(target, text)
        return
    # The other commands of the job's step share this file.
    with open(target, "a", encoding="utf-8", errors="replace", newline="") as file:
        file.write(f"\n{text}")


def _init(arguments: Namespace) -> Output:
    unused = [name for name in (*_OUTPUTS, "json", "trust_log") if getattr(arguments, name)]
    if unused or arguments.on != "today":
        flag = "--" + (unused[0] if unused else "on").replace("_", "-")
        raise ValueError(f"--init only writes the criteria. Give {flag} when you run the check.")
    path = Path(arguments.config).expanduser()
    if os.path.lexists(path):
        raise ValueError(
            f"{arguments.config} exists, and --init never overwrites a file. Give another name "
            "with --config, or leave out --init to run the check."
        )
    check_outputs([], str(path))
    # The end stays out of the file, where it would hold every later check at that day.
    read = {name: x for name, x in options_of(arguments, BUG_READING).items() if name != "end"}
    starter = starter_config(_read(arguments, {}), read, arguments.release, arguments.ship)
    with path.open("x", encoding="utf-8") as file:
        file.write(starter.text)
    next_step = "Then run the same command without --init."
    return Output(wrapped(f"Wrote {arguments.config}. {starter.advice} {next_step}"))
