"""The manual's code runs, its links lead somewhere, and its reference is complete."""

import re
import shlex

import pytest
from support import ROOT

import sksrgm
from sksrgm.cli import main

PAGES = [
    ROOT / "README.md",
    ROOT / "datasets" / "README.md",
    *sorted(ROOT.glob("docs/guide/*.md")),
    *sorted(ROOT.glob("docs/reference/*.md")),
]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_code_runs(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(compile("\n".join(blocks(page, "python")), page, "exec"), {"__name__": "manual"})
    printed = capsys.readouterr().out
    assert printed
    commands = re.findall(r"bin/(sksrgm .*)", "".join(blocks(page, "sh")))
    for line in commands + "".join(blocks(page, "console")).splitlines():
        command, _, status = line.partition("# exit status")
        assert main(shlex.split(command)[1:]) == int(status or 0), line
    printed += capsys.readouterr().out
    for quoted in "".join(blocks(page, "text")).splitlines():
        assert quoted in printed


def test_every_gate_in_the_manual_asks_for_a_chance():
    commands = [line for page in PAGES for line in "".join(blocks(page, "console")).splitlines()]
    gates = [line for line in commands if "--gate" in line]
    assert gates
    assert all("--min-chance 0.8" in line for line in gates)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text().lower(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


def test_links():
    links = [(page, to) for page in PAGES for to in re.findall(r"\]\((.+?)\)", page.read_text())]
    assert links
    for page, link in links:
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        if anchor:
            assert anchor in anchors(target), link


@pytest.mark.parametrize("module", sksrgm._MODULES)
def test_public_names_are_documented(module):
    module, reference = getattr(sksrgm, module), (ROOT / "docs/reference/api.md").read_text()
    for name in module.__all__:
        assert re.search(rf"`{name}[`(]", reference), name
        assert getattr(module, name).__doc__
