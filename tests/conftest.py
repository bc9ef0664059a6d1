import os

import pytest

from sksrgm.datasets import _download, load_dataset

os.environ["MPLBACKEND"] = "Agg"


@pytest.fixture(autouse=True)
def offline(monkeypatch, tmp_path_factory):
    """Make any download fail without touching the network."""
    monkeypatch.setattr(_download, "HOST", (tmp_path_factory.getbasetemp() / "no-host").as_uri())


@pytest.fixture
def printer():
    return load_dataset("printer_1")
