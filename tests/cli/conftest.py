import json
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from sksrgm.cli import main
from sksrgm.report import _make


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.fixture
def page():
    return lambda path: Page(Path(path).read_text(encoding="utf-8"))


@pytest.fixture
def daily():
    """2000 (1 - exp(-t / 20)) failures by the end of day t."""
    return np.diff((2000 * -np.expm1(-np.arange(61) / 20)).round()).astype(int)


@pytest.fixture
def log(daily, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    dates = pd.date_range("2024-01-01", periods=60).repeat(daily)
    pd.DataFrame({"Issue Type": "Bug", "Created": dates}).to_csv("bugs.csv", index=False)
    return "bugs.csv"


@pytest.fixture
def only_answers(monkeypatch):
    """Skip the backtest and the table of models: they take most of the time, and decide nothing."""
    monkeypatch.setattr(_make, "run_backtest", lambda *_: None)
    monkeypatch.setattr(_make, "compare_models", lambda *_, **__: pd.DataFrame())


@pytest.fixture
def run(capsys):
    def run(*arguments):
        status = main(arguments)
        captured = capsys.readouterr()
        assert (status, captured.err) == (0, "")
        if "--json" not in arguments:
            return captured.out
        document = json.loads(captured.out, parse_constant=pytest.fail)
        assert document["schema_version"] == 1
        return document

    return run
