"""The subcommands that judge a release: report and demonstrate."""

from __future__ import annotations

from argparse import Namespace

from sksrgm._files import write_atomically
from sksrgm._messages import Option
from sksrgm._printable import one_line
from sksrgm.cli._output import Output
from sksrgm.cli._paths import check_outputs, read_grouped, read_logs
from sksrgm.cli._release_flags import GOALS, RISKS, TARGETS
from sksrgm.report import (
    about_demonstration,
    as_json,
    check_page_extra,
    demonstration_text,
    for_shell,
    groups_csv,
    make_report,
)


def report(arguments: Namespace) -> Output:
    """Answer the release questions."""
    if arguments.gate and all(getattr(arguments, name) is None for name in TARGETS):
        raise ValueError(
            "--gate needs a target. Give --target-intensity RATE, --max-open N, or "
            "--target-reliability P with --mission TIME."
        )
    if arguments.csv and arguments.by is None:
        raise ValueError("--csv writes a row for each group. Give --by COLUMN too.")
    check_outputs(arguments.files, arguments.html, arguments.csv)
    if arguments.html:
        check_page_extra()
    options = {name: getattr(arguments, name) for name in GOALS}
    if arguments.by is None:
        (data,) = read_logs(arguments)
    else:
        data, groups = read_grouped(arguments)
        options |= {"groups": groups, "by": arguments.by}
    result = for_shell(make_report(data, **options, n_jobs=arguments.jobs, progress=None))
    if arguments.csv:
        write_atomically(arguments.csv, groups_csv(result))
    if arguments.html:
        write_atomically(arguments.html, result.to_html())
    ignored = _ignored_without_gate(arguments)
    if arguments.json:
        document = result.to_dict()
        document["cautions"] += ignored
        text = as_json(document)
    else:
        text = "\n\n".join([result.to_text(), *ignored])
    if not arguments.gate:
        return Output(text)
    reason = one_line(result.gate["reason"])
    if not result.gate["passed"]:
        return Output(text, f"Gate failed. {reason}")
    return Output(text if arguments.json else f"{text}\n\nGate passed. {reason}")


def _ignored_without_gate(arguments: Namespace) -> list[str]:
    """Return a caution if the command has a target, but its exit status will not tell of it."""
    names = [name for name in (*TARGETS, "min_chance") if getattr(arguments, name) is not None]
    if arguments.gate or not names:
        return []
    flags = " and ".join(Option(name).for_shell() for name in names)
    return [f"Without --gate, the exit status ignores {flags}."]


def demonstrate(arguments: Namespace) -> Output:
    """Accept or reject a build."""
    (data,) = read_logs(arguments)
    plan = {name: getattr(arguments, name) for name in ("target_intensity", *RISKS)}
    findings = about_demonstration(data, **plan)
    return Output(as_json(findings.to_dict()) if arguments.json else demonstration_text(findings))
