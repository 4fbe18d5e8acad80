"""Twilio, SMTP and IMAP that hang, refuse and throttle, until they are `calm`."""

import asyncio
import select
import socket
import socketserver
import threading
import time
from collections import Counter
from contextlib import suppress

from tests.support.mail import Smtp, text_of
from tests.support.twilio import Refuse, StandIn

HANG = 11
"""Seconds: past the time limit of a send."""


class Weather:
    def __init__(self, random):
        self.random, self.calm, self.seen = random, False, Counter()

    def pick(self, where, **chances):
        draw = self.random.random()
        for name, chance in chances.items():
            if (draw := draw - chance) < 0 and not self.calm:
                self.seen[f"{where} {name}"] += 1
                return name
        return None


class RoughTwilio(StandIn):
    def __init__(self, weather):
        super().__init__()
        self.weather, self.before, self.after = weather, self._before, self._after
        self.http.handle_error = lambda *_: None

    def _before(self, method, resource, form):
        fault = self.weather.pick("Twilio", throttles=0.06, refuses=0.04, fails=0.03, hangs=0.02)
        time.sleep(HANG if fault == "hangs" else 0.03)
        if fault in ("throttles", "refuses", "fails"):
            raise Refuse(*{"throttles": (429, 20429), "refuses": (503,), "fails": (500,)}[fault])

    def _after(self, method, resource, form):
        fault = self.weather.pick("Twilio accepts and", fails=0.03, drops=0.03, hangs=0.02)
        time.sleep(HANG if fault == "hangs" else 0.03)
        if fault in ("fails", "drops"):
            raise Refuse(500 if fault == "fails" else 0)


class RoughSmtp(Smtp):
    def __init__(self, weather):
        super().__init__()
        self.weather, self.taken = weather, []

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        fault = self.weather.pick("SMTP", throttles=0.06, refuses=0.04, hangs=0.02)
        await asyncio.sleep(HANG if fault == "hangs" else 0.03)
        envelope.rcpt_tos.append(address)
        return {"throttles": "450 too fast", "refuses": "421 closing"}.get(fault, "250 OK")

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        fault = self.weather.pick("SMTP accepts and", drops=0.03, hangs=0.02)
        self.breaks = fault == "drops"
        answer = await super().handle_DATA(server, session, envelope)
        self.taken.append((envelope.rcpt_tos[0], text_of(self.mails[-1])))
        await asyncio.sleep(HANG if fault == "hangs" else 0.03)
        return answer


class RoughImap(socketserver.ThreadingTCPServer):
    """Stands in front of a real server."""

    daemon_threads = True

    def __init__(self, weather, port):
        super().__init__(("127.0.0.1", 0), None)
        self.weather, self.behind, self.port = weather, port, self.server_address[1]

    def finish_request(self, client, _):
        if self.weather.pick("IMAP", refuses=0.08):
            return
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.behind)) as server:
            while data := (source := select.select([client, server], [], [])[0][0]).recv(65536):
                fault = self.weather.pick("IMAP", throttles=0.01, drops=0.003, hangs=0.001)
                if fault == "drops":
                    return
                time.sleep({"throttles": 0.5, "hangs": 2 * HANG}.get(fault, 0))
                (server if source is client else client).sendall(data)

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
