"""Running a subcommand, and printing its output or its error."""

from __future__ import annotations

import os
import sys
import traceback
import warnings
from collections.abc import Sequence
from typing import TextIO

from sksrgm._messages import message_of
from sksrgm._printable import printable
from sksrgm.cli._arguments import make_parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command.

    Parameters
    ----------
    argv : sequence of str, optional
        The arguments; by default those of the process.

    Returns
    -------
    int
        The exit status: 0, 1 for a failed gate, 2 for bad input, 3 for an unexpected error, or
        130 if interrupted.
    """
    try:
        arguments = make_parser().parse_args(argv)
        with warnings.catch_warnings():
            from sksrgm.cli._commands import COMMANDS

            # Whatever matters in a warning is also in the output: as a caution, or as a status.
            warnings.simplefilter("ignore")
            output = COMMANDS[arguments.command](arguments)
        _show(output.text, sys.stdout)
    except (ValueError, OSError, ImportError) as error:
        _show_error(message_of(error).for_shell())
        return 2
    except KeyboardInterrupt:
        _show_error("interrupted")
        return 130
    except Exception as error:
        # Left to Python, it would end with status 1, which a pipeline takes for a failed gate.
        _show_error(_about_unexpected(error))
        return 3
    if output.objection:
        _show(f"sksrgm: {output.objection}", sys.stderr)
        return 1
    return 0


def _about_unexpected(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "There is not enough memory. Give the command more, or export fewer columns."
    place = traceback.extract_tb(error.__traceback__)[-1]
    return (
        f"Unexpected {type(error).__name__} at {place.filename}, line {place.lineno}: {error}. "
        "This is a bug in sksrgm; please report it with the command that you ran."
    )


def _show_error(text: str) -> None:
    _show(f"sksrgm: {' '.join(text.splitlines())}", sys.stderr)


def _show(text: str, stream: TextIO) -> None:
    """Print text so that nothing from a file can steer the terminal or fail to encode."""
    encoding = stream.encoding or "utf-8"
    inert = printable(text).encode(encoding, "backslashreplace").decode(encoding)
    try:
        print(inert, file=stream, flush=True)
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. This stops a second error at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
