"""Bundled data, and downloads from a server on loopback."""

import hashlib
import io
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from support import BUNDLED, outside_file, series

from sksrgm.datasets import _download, fetch_dataset, list_datasets, load_dataset


@pytest.fixture
def files(monkeypatch):
    """A dict of paths to bytes, served in place of the real host."""
    served = {}

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            content = served.get(self.path[1:])
            self.send_response(404 if content is None else 200)
            self.end_headers()
            self.wfile.write(content or b"")

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setattr(_download, "HOST", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield served
        server.shutdown()


@pytest.mark.parametrize("name", sorted(BUNDLED))
def test_bundled_series_are_logs(name):
    data, (X, y) = load_dataset(name), load_dataset(name, return_X_y=True)
    assert (np.diff(data.t, prepend=0) >= 0).all()
    assert (np.diff(data.y, prepend=0) >= 0).all()
    assert X.shape == (len(y), 1)
    assert data.loss == ("poisson_times" if data.kind == "times" else "poisson_counts")


def test_published_totals():
    sys1, catalina = load_dataset("musa_sys1"), load_dataset("tomcat5_catalina")
    assert (sys1.t[-2], sys1.t[-1], sys1.y[-1]) == (88682, 91208, 136)
    assert (catalina.t[-1], catalina.y[-1]) == (3287, 272)


def test_wrong_names():
    with pytest.raises(ValueError, match="Did you mean musa_sys"):
        load_dataset("musa_sys")
    with pytest.raises(ValueError, match=r"not bundled. Use fetch_dataset"):
        load_dataset("tohma_111")


@pytest.mark.parametrize(
    "name", [n for n in list_datasets()["name"] if n.startswith(("tohma", "lyu"))]
)
def test_downloads_convert_and_are_cached(name, files, tmp_path):
    for source in (_download.SOURCES["rsrat"], _download.SOURCES["sfrat"]):
        files[source.path] = outside_file(f"../sources/{source.path.split('/')[-1]}").read_bytes()
    downloaded, expected = fetch_dataset(name, tmp_path), series(name)
    assert_array_equal([downloaded.t, downloaded.y], [expected.t, expected.y])
    files.clear()
    assert_array_equal(fetch_dataset(name, tmp_path).y, expected.y)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_apache_series_are_picked_from_an_r_list(files, tmp_path, monkeypatch):
    import rdata

    frames = [pd.DataFrame({"i": np.arange(1.0, 104), "f": 0.0}) for _ in range(33)]
    frames[31].loc[4, "f"] = 50
    rdata.write_rda(tmp_path / "made.rda", {"vFCDlist": frames})
    content, source = (tmp_path / "made.rda").read_bytes(), _download.SOURCES["apache"]
    checksum = hashlib.sha256(content).hexdigest()
    monkeypatch.setitem(_download.SOURCES, "apache", source._replace(sha256=checksum))
    files[source.path] = content
    assert fetch_dataset("apache_2_0_36", tmp_path).y[3:5].tolist() == [0, 50]


@pytest.mark.parametrize(("content", "cause"), [(None, "404"), (b"<html>", "corrupt")])
def test_a_bad_download_leaves_nothing_and_names_the_place(content, cause, files, tmp_path):
    files[_download.SOURCES["sfrat"].path] = content
    with pytest.raises(OSError, match=cause) as error:
        fetch_dataset("lyu_j1", tmp_path)
    assert str(tmp_path / "lyu_j1.csv") in str(error.value)
    assert not list(tmp_path.iterdir())


def test_a_damaged_cache_file(files, tmp_path, monkeypatch):
    monkeypatch.setenv("SKSRGM_DATA", str(tmp_path))
    pd.read_csv(io.StringIO("time,failures\n1,2")).to_csv(tmp_path / "lyu_j1.csv")
    with pytest.raises(ValueError, match=r"damaged.*Delete it"):
        fetch_dataset("lyu_j1")
