import threading
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest

from devices import wire
from devices.events import Panic
from devices.sources import SourceError, open_source
from devices.sources.pull import Pull

PANIC = Panic(datetime(2026, 12, 1, tzinfo=UTC), "pendant")


class Answer(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.asked.append((dict(parse_qsl(urlsplit(self.path).query)), self.headers["Authorization"]))
        self.send_response(server.status)
        self.send_header("Location", "/elsewhere")
        self.end_headers()
        self.wfile.write(server.body)
        while server.drips and not server.done.wait(0.02):
            self.wfile.write(b" ")

    def log_message(self, *_):
        pass


@pytest.fixture
def gateway():
    with ThreadingHTTPServer(("127.0.0.1", 0), Answer) as server:
        server.asked, server.status, server.body = [], 200, wire.encode([PANIC], "7")
        server.drips, server.done, server.handle_error = False, threading.Event(), lambda *_: None
        server.source = open_source(f"http://:secret@127.0.0.1:{server.server_port}/events", datetime.now)
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.done.set()
        server.source.close()
        server.shutdown()


def test_the_cursor_the_token_and_the_wish_for_ecg_are_passed(gateway):
    assert gateway.source.pull() == wire.Pulled((PANIC,), "7")
    gateway.body = wire.encode([])
    gateway.source.set_ecg(True)
    assert gateway.source.pull("7", wait=2) == wire.Pulled((), "7")
    assert gateway.asked[1] == ({"cursor": "7", "wait": "2", "ecg": "on"}, "Bearer secret")


@pytest.mark.parametrize(
    ("status", "body", "complaint"),
    [
        (401, b"", "status 401"),
        (302, b"", "status 302"),
        (200, b"<html>", "not JSON"),
        pytest.param(200, b" " * 2_000_000, "over 1000000 bytes", id="too-long"),
    ],
)
def test_a_bad_answer(gateway, status, body, complaint):
    gateway.status, gateway.body = status, body
    with pytest.raises(SourceError, match=complaint):
        gateway.source.pull()
    assert len(gateway.asked) == 1


def test_a_bad_event_holds_back_no_press_and_the_cursor_stays(gateway):
    gateway.body = gateway.body.replace(b'"events":[', b'"events":[{"type":"smoke"},')
    kept, troubles = [], []
    pull = Pull(lambda: gateway.source, kept.append, troubles.append, "3")
    for _ in range(2):
        pull.run(threading.Event())
    assert kept == [wire.Pulled((PANIC,), "3")]
    assert "event 1: type must be" in troubles[0]


def test_an_answer_that_never_ends(gateway, monkeypatch):
    monkeypatch.setattr("devices.sources.gateway.TIMEOUT_SECONDS", 0.3)
    gateway.drips = True
    with pytest.raises(SourceError, match=r"too slowly|Timeout"):
        gateway.source.pull()


def test_a_gateway_that_has_gone(gateway):
    gateway.shutdown()
    gateway.server_close()
    with pytest.raises(SourceError, match="cannot reach the gateway"):
        gateway.source.pull()
