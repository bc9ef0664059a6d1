"""Downloading a published source, checking it and converting one of its series."""

from __future__ import annotations

import hashlib
import io
import urllib.request
import warnings
from collections.abc import Callable
from http.client import HTTPException
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sksrgm._common import import_extra
from sksrgm._files import write_atomically

HOST = "https://raw.githubusercontent.com"
_TIMEOUT_SECONDS = 30
_MOST_BYTES = 50_000_000


def _r_objects(content: bytes) -> Any:
    import rdata

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return rdata.conversion.convert(rdata.parser.parse_data(content))


def _from_rsrat(content: bytes, item: str) -> tuple[Any, Any]:
    counts = _r_objects(content)[item]
    return np.arange(1, len(counts) + 1), counts


def _from_sfrat(content: bytes, item: str) -> tuple[Any, Any]:
    sheet = pd.read_excel(io.BytesIO(content), sheet_name=item, engine="openpyxl")
    return sheet["T"], sheet["FC"]


def _from_apache(content: bytes, item: str) -> tuple[Any, Any]:
    series = _r_objects(content)["vFCDlist"]
    frame = list(series.values() if isinstance(series, dict) else series)[int(item)]
    return frame["i"], frame["f"]


class Source(NamedTuple):
    """A file at a fixed commit, and how to get times and counts out of it."""

    path: str
    sha256: str
    needs: str
    convert: Callable[[bytes, str], tuple[Any, Any]]


SOURCES = {
    "rsrat": Source(
        "SwReliab/Rsrat/443e37ab0f99a7eb2c30138758c6675147a26de4/data/dacs.rda",
        "f9891a48cbdf0776d97512d8bc4da17ff6f4811dd2434cab76b176656ac85ad7",
        "rdata",
        _from_rsrat,
    ),
    "sfrat": Source(
        "LanceFiondella/SFRAT/b9cb3889dbf5f1a43a69858de5cb16ae316160b3/"
        "example_failure_data_sets.xlsx",
        "074a664b5810e5dcc0da07c0a20fdfb535c9574c91d7336b88b5084c77bb92f0",
        "openpyxl",
        _from_sfrat,
    ),
    "apache": Source(
        "Nakwon-Lee/SoftwareReliabilityPrediction/17763f45830ae184eb53b28bee48a9e0e02932dc/"
        "envs/data.fcddflist.RData",
        "0b51d9ac3b199e068c09113b25069342b15856362d35185d764e6735226fc070",
        "rdata",
        _from_apache,
    ),
}


def download_series(source_name: str, item: str, path: Path) -> None:
    """Write `item` of a source to `path`, or raise and write nothing."""
    source = SOURCES[source_name]
    import_extra(source.needs, f"Downloading {path.stem}")
    url = f"{HOST}/{source.path}"
    try:
        with urllib.request.urlopen(url, timeout=_TIMEOUT_SECONDS) as response:
            content = response.read(_MOST_BYTES)
        if hashlib.sha256(content).hexdigest() != source.sha256:
            raise OSError("the file is corrupt: its SHA-256 checksum is wrong")
        time, failures = (np.asarray(c).astype(int) for c in source.convert(content, item))
        table = pd.DataFrame({"time": time, "failures": failures})
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, table.to_csv(index=False, lineterminator="\n"))
    except (OSError, HTTPException) as error:
        raise OSError(
            f"Could not fetch {path.stem} from {url} ({error}). Try again, or put a CSV file "
            f"with the columns time,failures at {path}."
        ) from error
