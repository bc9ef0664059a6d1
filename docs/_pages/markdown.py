"""The manual's pages, their blocks of code, and the outputs shown below those."""

import re
from difflib import SequenceMatcher
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [
    ROOT / "README.md",
    *sorted(ROOT.glob("docs/guide/*.md")),
    *sorted(ROOT.glob("docs/reference/*.md")),
]

BLOCK = re.compile(
    r"(?P<fence>^```(?P<language>\w*) ?(?P<option>[^\n]*)\n(?P<code>.*?)^```\n)"
    r"(?:\n```text\n(?P<shown>.*?)^```\n)?"
    r"(?=\n!\[[^\]]*\]\((?P<picture>[^)]+)\))?",
    re.DOTALL | re.MULTILINE,
)
GAP = "..."


def output_block(printed, shown):
    """Return the Markdown that shows an output, cut as it was when it was last shown."""
    lines = [line.rstrip() for line in printed.strip("\n").splitlines()]
    if not lines:
        return ""
    if shown and GAP in shown.splitlines():
        lines = excerpt(lines, shown)
    return "\n```text\n" + "".join(f"{line}\n" for line in lines) + "```\n"


def excerpt(lines, shown):
    """Return the passages of `lines` that are most like those shown, with a gap for the rest."""
    kept, position = [], 0
    for passage in re.split(rf"(?m)^{re.escape(GAP)}\n", shown):
        if not (passage := passage.strip("\n")):
            continue
        length = passage.count("\n") + 1
        start = position + most_alike(passage, lines[position:], length)
        kept += [GAP] * (start > position) + lines[start : start + length]
        position = start + length
    if not kept:
        return lines
    return kept + [GAP] * (position < len(lines))


def most_alike(passage, lines, length):
    """Return where the `length` lines start that are most like a passage."""
    windows = ["\n".join(lines[at : at + length]) for at in range(len(lines) - length + 1)]
    if passage in windows:
        return windows.index(passage)
    likeness = [SequenceMatcher(None, w.split(), passage.split()).ratio() for w in windows]
    return likeness.index(max(likeness)) if windows else 0
