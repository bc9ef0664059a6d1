"""Running the blocks of a page."""

import contextlib
import io
import re
import shlex
import shutil
import sys
import tempfile
import textwrap
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

from _pages.markdown import BLOCK, ROOT, output_block
from sksrgm.cli import main

# Five digits or more after the point and its zeros, and what NumPy 2 and pandas 3 print anew.
NOT_PORTABLE = re.compile(r"\d\.0*[1-9]\d{4,}|np\.\w+\(|np\.(True|False)_|dtype: (str|object)")
TABLE_STYLE = ("display.width", 100, "display.max_columns", 30)
FIGURE_STYLE = {"figure.figsize": (7, 3.8), "figure.constrained_layout.use": True}


class PageError(Exception):
    """A page breaks a rule of the manual."""


def run_page(page):
    """Return a page's text with fresh outputs, and its figures by the paths of their pictures."""
    text, variables, figures = page.read_text("utf-8"), {"__name__": "manual"}, {}

    def run_and_show(block):
        line = text.count("\n", 0, block.start()) + 1
        try:
            printed = run_block(block, variables, page, line)
            if printed is None:
                return block[0]
            if figure := drawn_figure(block):
                figures[(page.parent / block["picture"]).resolve()] = figure
            output = output_block(printed, block["shown"])
            if found := NOT_PORTABLE.search(output):
                raise PageError(f"{found[0]} may print otherwise elsewhere. Round or format it.")
        except PageError as error:
            raise PageError(f"{page}:{line}: {error}") from None
        return block["fence"] + output

    with (
        working_folder(),
        printed_warnings(),
        pd.option_context(*TABLE_STYLE),
        plt.rc_context(FIGURE_STYLE),
    ):
        plt.close("all")
        return BLOCK.sub(run_and_show, text), figures


@contextlib.contextmanager
def working_folder():
    """Work in a new folder that has the data files of a clone."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name in ("examples", "datasets"):
            shutil.copytree(ROOT / name, name)
        yield


@contextlib.contextmanager
def printed_warnings():
    """Print the warnings that are meant for users, without the paths of this machine."""

    def show(message, category, *_):
        if issubclass(category, UserWarning):
            sys.stdout.write(textwrap.fill(f"{category.__name__}: {message}", 88) + "\n")

    with warnings.catch_warnings():
        warnings.simplefilter("default", UserWarning)
        warnings.filterwarnings("ignore", ".* is non-interactive")
        warnings.showwarning = show
        yield


def run_block(block, variables, page, line):
    """Return what a block prints, or None if it is not one that runs."""
    language, option, code = block.group("language", "option", "code")
    if option.startswith("file="):
        Path(option.removeprefix("file=")).write_text(code, "utf-8")
        return None
    if language == "python" and not option:
        # The blank lines make a traceback give the page's own line numbers.
        return run_python(compile("\n" * line + code, page, "exec"), variables)
    if language == "console" and option in ("", "status-only"):
        commands = code.replace("\\\n", " ").splitlines()
        printed = "".join(run_command(command) for command in commands)
        return "" if option else printed
    if option:
        raise PageError(f"A {language} block has no option {option!r}.")
    return None


def run_python(code, variables):
    """Return what compiled code prints."""
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(code, variables)
    return printed.getvalue()


def run_command(line):
    """Return what a line of a console block prints, having checked its exit status."""
    command, _, stated = line.partition("# exit status")
    printed = io.StringIO()
    match shlex.split(command, comments=True):
        case []:
            return ""
        case ["cat", name]:
            return Path(name).read_text("utf-8")
        case ["sksrgm", *arguments]:
            with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
                status = main(arguments)
        case _:
            raise PageError(f"Only sksrgm and cat can run. Put this in an sh block: {line}")
    if status != int(stated or 0):
        raise PageError(f"{line}\nended with exit status {status}:\n{printed.getvalue()}")
    return printed.getvalue()


def drawn_figure(block):
    """Return the figure that a block has left open, if any, and close it."""
    figures = [plt.figure(number) for number in plt.get_fignums()]
    plt.close("all")
    if len(figures) > 1:
        raise PageError("The block draws several figures. Give each a block, or use subplots.")
    if figures and not block["picture"]:
        raise PageError("The block draws a figure, so an image must follow it or its output.")
    return figures[0] if figures else None
