import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import unquote_plus

import pytest

from iwlt_gis.sources.osm import download
from tests.sources.city import City


@pytest.fixture
def city(tmp_path):
    return City(tmp_path)


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        self.server.requests.append((self.path, self.headers["User-Agent"], unquote_plus(body)))
        replies = self.server.replies
        status, text = replies.pop(0) if len(replies) > 1 else replies[0]
        self.send_response(status)
        self.end_headers()
        self.wfile.write(text.encode())

    do_GET = do_HEAD = do_POST

    def log_message(self, *_):
        pass


@pytest.fixture
def loopback(tmp_path, monkeypatch):
    """A server on this machine that records its requests, and stands in for Overpass and Nominatim."""
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.pauses, server.replies = [], [], [(404, "")]
        server.url = f"http://127.0.0.1:{server.server_port}"
        for name in ("IWLT_OVERPASS_URL", "IWLT_NOMINATIM_URL"):
            monkeypatch.setenv(name, server.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("IWLT_CACHE_DIR", str(tmp_path / "cache"))
        monkeypatch.setattr(download.time, "sleep", server.pauses.append)
        threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.01}).start()
        yield server
        server.shutdown()
