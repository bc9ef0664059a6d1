"""Every subcommand, under its name."""

from __future__ import annotations

from argparse import Namespace

from sksrgm.cli._check_command import check
from sksrgm.cli._output import Output
from sksrgm.cli._release_commands import demonstrate, report
from sksrgm.cli._research_commands import compare, study
from sksrgm.datasets import list_datasets
from sksrgm.report import as_json, table_of


def datasets(arguments: Namespace) -> Output:
    """List the data sets."""
    table = list_datasets()
    return Output(as_json({"datasets": table}) if arguments.json else table_of(table).to_text())


COMMANDS = {run.__name__: run for run in (check, report, demonstrate, compare, study, datasets)}
