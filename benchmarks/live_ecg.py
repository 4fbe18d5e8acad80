"""How far the live picture trails the heart, end to end: `python -m benchmarks.live_ecg [SECONDS]`.

A made-up sensor answers a real `telecare gateway`, which uploads to a real `telecare serve`. She texts 3, and
Chromium opens the link that she is sent. All share one clock. The delay is from a window's first sample to
the browser having loaded that window; no later sample of the window waits longer.
"""

import re
import subprocess
import sys
import tempfile
import threading
import time
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from statistics import median
from urllib.parse import parse_qsl, urlsplit

from analysis.ecg.window import WINDOW_SECONDS
from bot.heart.live import TICKS
from devices import wire
from devices.simulated.heart import Heart
from devices.simulated.sources import Worn
from tests.support.browser import chromium
from tests.support.clinic import HANA, roster, usual
from tests.support.served import COMMAND, Served, environment, eventually
from tests.support.twilio import StandIn

TARGET = WINDOW_SECONDS + 1
NOTE_LOADING = "addEventListener('load', () => console.log(Date.now(), document.images[0]?.src))"


def sensor() -> ThreadingHTTPServer:
    """It sends movement all the time, and four pieces of ECG a second when asked."""
    worn = Worn(Heart(), lambda: datetime.now(UTC))

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            query = dict(parse_qsl(urlsplit(self.path).query))
            worn.set_ecg(query.get("ecg") == "on")
            pulled = worn.pull(query.get("cursor", ""), float(query["wait"]))
            self.send_response(200)
            self.end_headers()
            self.wfile.write(wire.encode(pulled.events, pulled.cursor))

        def log_message(self, *_: object) -> None:
            pass

    http = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=http.serve_forever, daemon=True).start()
    return http


def watch(served: Served, twilio: StandIn, seconds: float) -> tuple[float, list[tuple[float, str]]]:
    """When she pressed 3, and when each page had loaded, with its picture's address."""
    loads = []
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 240, "height": 320})
        page.add_init_script(NOTE_LOADING)
        page.on("console", lambda message: loads.append(message.text.split()))
        pressed = time.time()
        served.text(HANA, "3")
        link = eventually(lambda: re.search(r"http\S+/heart", " ".join(twilio.texts_to(HANA))))[0]
        page.goto(link)
        page.wait_for_timeout(seconds * 1000)
    return pressed, [(int(at) / 1000, address) for at, address in loads]


def report(pressed: float, loads: list[tuple[float, str]]) -> bool:
    live = [
        (at, int(found[1]) / TICKS) for at, address in loads if (found := re.search(r"(\d+)\.gif$", address))
    ]
    delays = [at - (end - WINDOW_SECONDS) for at, end in live]
    broken = sum(at > live[0][0] for at, _ in loads) - len(live[1:])
    print(f"First live picture  {live[0][0] - pressed:.1f} s after she pressed 3")
    print(f"Windows             {len(live)} live, and {broken} pages after the first that were not")
    print(
        f"Delay               median {median(delays):.2f} s, longest {max(delays):.2f} s; target {TARGET} s"
    )
    return max(delays) <= TARGET and not broken


def main(seconds: float) -> bool:
    with tempfile.TemporaryDirectory() as folder, StandIn() as twilio:
        served = Served(folder, twilio.settings | {"TELECARE_SMS_PER_SECOND": "50"})
        Path(folder, "roster.csv").write_text(roster(usual()))
        served.run("enrol", "roster.csv")
        address = f"http://127.0.0.1:{sensor().server_port}/events"
        served.run("device", "add", "p1", "chest", address, "--home", "--ecg")
        token = {"TELECARE_GATEWAY_TOKEN": served.run("device", "token", "p1").stdout.strip()}
        with served:
            gateway = subprocess.Popen(
                [*COMMAND, "gateway"], cwd=folder, env=environment(served.settings | token)
            )
            try:
                eventually(lambda: "never" not in served.run("device", "list").stdout)
                return report(*watch(served, twilio, seconds))
            finally:
                gateway.terminate()
                gateway.wait()


if __name__ == "__main__":
    sys.exit(not main(float(sys.argv[1]) if sys.argv[1:] else 120))
