import hashlib
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from chemolib import datasets, teaching
from chemolib.datasets import DatasetUnavailableError, _fetch

CONTENT = b"measured values " * 1000


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        if self.path == "/missing":
            return self.send_error(404)
        if self.path == "/silent":
            return time.sleep(0.5)
        self.send_response(200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write({"/wrong": CONTENT[::-1], "/cut": CONTENT[:100]}.get(self.path, CONTENT))

    def log_message(self, *_):
        pass


@pytest.fixture
def requests(monkeypatch, tmp_path):
    """Point every download at a server on loopback, and list the paths that it is asked for."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.requests = []
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    sources = {
        f"set/{name}": _fetch.Source(
            hashlib.sha256(CONTENT).hexdigest(), f"http://127.0.0.1:{server.server_port}/{name}"
        )
        for name in ("good", "wrong", "missing", "cut", "silent")
    }
    monkeypatch.setattr(_fetch, "registry", lambda: sources)
    monkeypatch.delenv("CHEMOLIB_OFFLINE", raising=False)
    monkeypatch.setenv("CHEMOLIB_DATA", str(tmp_path / "own"))
    monkeypatch.setenv("CHEMOLIB_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    yield server.requests
    server.shutdown()
    server.server_close()


def test_a_file_is_downloaded_once_with_progress(requests, capsys):
    assert _fetch.fetch("set/good").read_bytes() == CONTENT
    assert _fetch.fetch("set/good").read_bytes() == CONTENT
    assert requests == ["/good"]
    assert "100%" in capsys.readouterr().err


def test_a_damaged_cache_is_repaired(requests):
    _fetch.fetch("set/good").write_bytes(b"damaged")
    assert _fetch.fetch("set/good").read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("wrong", "checksum"),
        ("missing", "404"),
        ("cut", "failed|checksum"),
        ("silent", "timed out"),
    ],
)
def test_a_failed_download_says_why_and_leaves_nothing(
    requests, monkeypatch, tmp_path, name, cause
):
    if name == "silent":
        monkeypatch.setattr(_fetch, "_TIMEOUT", 0.1)
    with pytest.raises(DatasetUnavailableError, match=f"({cause}).*Get it from http://127"):
        _fetch.fetch(f"set/{name}")
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == []


def test_the_users_folder_comes_first_and_is_never_overwritten(requests, tmp_path):
    own = tmp_path / "own/set/good"
    own.parent.mkdir(parents=True)
    own.write_bytes(CONTENT)
    assert _fetch.fetch("set/good") == own
    own.write_bytes(b"edited")
    with pytest.raises(DatasetUnavailableError, match="wrong checksum"):
        _fetch.fetch("set/good")
    assert own.read_bytes() == b"edited" and requests == []


def test_offline_a_loader_says_where_to_get_the_file_and_a_lesson_gets_a_twin(
    monkeypatch, tmp_path, capsys
):
    monkeypatch.setenv("CHEMOLIB_OFFLINE", "1")
    monkeypatch.setenv("CHEMOLIB_DATA", str(tmp_path))
    monkeypatch.setenv("CHEMOLIB_CACHE", str(tmp_path))
    with pytest.raises(DatasetUnavailableError, match=r"https://\S+/fia.mat.*CHEMOLIB_DATA"):
        datasets.fia()
    assert not teaching.load("fia").measured
    assert "SIMULATED DATA" in capsys.readouterr().out
