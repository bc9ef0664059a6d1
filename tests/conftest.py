import os

import pytest

os.environ["MPLBACKEND"] = "Agg"


@pytest.fixture
def printer():
    from sksrgm.datasets import load_dataset

    return load_dataset("printer_1")
