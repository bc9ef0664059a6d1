"""The manual shows what its code gives, its links lead somewhere, and nothing is left out."""

import re
import sys

import pytest
from support import ROOT

import sksrgm

sys.path.append(str(ROOT / "docs"))

from _pages.markdown import BLOCK, PAGES
from _pages.pictures import save, shows
from _pages.running import PageError, run_command, run_page

README = ROOT / "README.md"
CURE = "Run python docs/refresh.py, and check that the text still fits the outputs."


def name_of(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_page_shows_what_its_code_gives(page):
    text, figures = run_page(page)
    assert page.read_text("utf-8") == text, CURE
    for path, figure in figures.items():
        assert shows(path, figure), f"{path.name} is out of date. {CURE}"


def test_the_readmes_first_command_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command = re.search(r"(?m)^python3 .*bin/(sksrgm .*)", README.read_text("utf-8"))[1]
    assert "Can we ship" in run_command(command)


def test_every_gate_in_the_manual_asks_for_a_chance():
    blocks = [block for page in PAGES for block in BLOCK.finditer(page.read_text("utf-8"))]
    code = "".join(block["code"] for block in blocks if block["language"] == "console")
    gates = [line for line in code.replace("\\\n", " ").splitlines() if "--gate" in line]
    assert gates
    assert all("--min-chance 0.8" in line for line in gates)


def prose(page):
    return BLOCK.sub("", page.read_text("utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page).lower(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


def leads_somewhere(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


def test_links():
    pages = [*PAGES, ROOT / "CONTRIBUTING.md", ROOT / "datasets" / "README.md"]
    links = [(page, to) for page in pages for to in re.findall(r"\]\(([^:]+?)\)", prose(page))]
    assert links
    assert [f"{name_of(page)}: {to}" for page, to in links if not leads_somewhere(page, to)] == []


def test_the_readme_lists_every_page():
    listed = re.findall(r"(?m)^\| \[.*?\]\((docs/.*?)\)", prose(README))
    assert sorted(listed) == [name_of(page) for page in PAGES if page != README]


def test_every_picture_is_shown():
    shown = {name for page in PAGES for name in re.findall(r"pictures/(.*?)\)", prose(page))}
    assert shown == {path.name for path in ROOT.glob("docs/pictures/*.png")}


@pytest.mark.parametrize("module", sksrgm._MODULES)
def test_public_names_are_documented(module):
    module, reference = getattr(sksrgm, module), (ROOT / "docs/reference/api.md").read_text("utf-8")
    for name in module.__all__:
        assert re.search(rf"`{name}[`(]", reference), name
        assert getattr(module, name).__doc__


# The checks above are only as good as the runner of pages.


@pytest.fixture
def run(tmp_path):
    def run(text):
        (page := tmp_path / "page.md").write_text(text)
        return run_page(page)

    return run


def fenced(language, *lines):
    return "\n".join([f"```{language}", *lines, "```\n"])


@pytest.mark.parametrize(
    ("shown", "fresh"),
    [
        (None, ["a 1", "b 2", "c 3"]),
        (["a 1", "b 7"], ["a 1", "b 2", "c 3"]),
        (["...", "b 7", "..."], ["...", "b 2", "..."]),
        (["a 1", "...", "c 3"], ["a 1", "...", "c 3"]),
    ],
)
def test_a_missing_or_stale_output_is_rewritten(run, shown, fresh):
    code = fenced("python", r"print('a 1\nb 2\nc 3')")
    text, _ = run(code + ("\n" + fenced("text", *shown) if shown else ""))
    assert text == code + "\n" + fenced("text", *fresh)


def test_a_file_that_a_page_shows_is_there_for_its_commands(run):
    page = fenced("toml file=a.toml", "days = 14") + "\n" + fenced("console", "cat a.toml")
    assert run(page)[0] == page + "\n" + fenced("text", "days = 14")


@pytest.mark.parametrize(
    ("block", "complaint"),
    [
        (fenced("console", "sksrgm report absent.csv"), "exit status 2"),
        (fenced("console status-only", "sksrgm datasets  # exit status 1"), "exit status 0"),
        (fenced("python", "print(1 / 3)"), "Round"),
        (fenced("python", "import matplotlib.pyplot as plt", "plt.figure()"), "image must follow"),
    ],
)
def test_a_page_that_breaks_a_rule_is_refused(run, block, complaint):
    with pytest.raises(PageError, match=complaint):
        run(block)


def test_a_picture_of_other_numbers_is_out_of_date(run):
    def drawn(heights):
        code = fenced("python", "import matplotlib.pyplot as plt", f"plt.plot({heights})")
        return run(code + "\n![A line](line.png)\n")[1].popitem()

    path, figure = drawn([1, 2])
    save(figure, path)
    assert shows(path, drawn([1, 2])[1])
    assert not shows(path, drawn([1, 3])[1])
