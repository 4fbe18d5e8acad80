import threading
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from devices.events import Panic
from handlers.gateway.line import Line, LineDown, Refused


@pytest.mark.parametrize(
    ("status", "failure", "cause"),
    [
        (200, LineDown, "not a telecare server"),
        (302, LineDown, "status 302"),
        (401, LineDown, "TELECARE_GATEWAY_TOKEN"),
        (503, LineDown, "status 503"),
        (404, Refused, "status 404"),
    ],
)
def test_only_the_servers_own_receipt_counts_as_an_upload(status, failure, cause):
    class Router(BaseHTTPRequestHandler):
        def do_POST(self):
            self.rfile.read(int(self.headers["Content-Length"]))
            self.send_response(status)
            self.end_headers()
            self.wfile.write(b"<h1>Sign in to the Wi-Fi</h1>")

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Router) as router:
        threading.Thread(target=router.handle_request, daemon=True).start()
        with pytest.raises(failure, match=cause):
            Line(f"http://127.0.0.1:{router.server_port}", "t").upload("hub", [Panic(datetime.now(UTC), "p")])
