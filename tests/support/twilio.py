"""A stand-in for Twilio's servers on loopback, for the real client to talk to."""

import base64
import json
import threading
import time
import uuid
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

from twilio.request_validator import RequestValidator

from bot.channels.twilio_account import Account

SID, TOKEN, NUMBER = "AC" + "0" * 32, "made-up-token", "+12025550100"


def signed(url, form):
    return {"X-Twilio-Signature": RequestValidator(TOKEN).compute_signature(url, form)}


def text_form(sender, body, sid=None):
    return {
        "MessageSid": sid or f"SM{uuid.uuid4().hex}",
        "From": sender,
        "To": NUMBER,
        "Body": body,
        "NumMedia": "0",
    }


class Refuse(Exception):
    """Raise it in `before` or `after` to answer with an error, or with nothing if `status` is 0."""

    def __init__(self, status, code=None):
        self.status, self.code = status, code


class StandIn:
    """`messages` and `calls` hold what was accepted, with the posted fields under "form"."""

    def __init__(self, clock=time.time):
        self.clock = clock
        self.messages, self.calls, self.numbers = [], [], []
        self.before = self.after = lambda method, resource, form: None
        self.http = ThreadingHTTPServer(("127.0.0.1", 0), type("Handler", (_Handler,), {"twilio": self}))
        self.url = f"http://127.0.0.1:{self.http.server_port}"
        self.settings = {
            "TWILIO_ACCOUNT_SID": SID,
            "TWILIO_AUTH_TOKEN": TOKEN,
            "TWILIO_FROM": NUMBER,
            "TWILIO_API_URL": self.url,
        }

    def __enter__(self):
        threading.Thread(target=self.http.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.http.shutdown()
        self.http.server_close()

    def account(self, public_url, **options):
        return Account(SID, TOKEN, NUMBER, public_url, self.url, **options)

    def texts_to(self, address):
        return [message["body"] for message in self.messages if message["to"] == address]

    def create(self, resource, form, direction="outbound-api"):
        now = formatdate(self.clock())
        sid = form.get("MessageSid") or ("SM" if resource == "Messages" else "CA") + uuid.uuid4().hex
        made = {"sid": sid, "to": form["To"], "from": form["From"], "body": form.get("Body"), "form": form}
        made |= {"direction": direction, "date_created": now, "date_sent": now, "at": self.clock()}
        made |= {"status": "received" if direction == "inbound" else "queued", "num_media": "0"}
        (self.messages if resource == "Messages" else self.calls).append(made)
        return made

    def page(self, resource, path, query):
        rows = self.messages if resource == "Messages" else self.calls
        wanted = [
            r for r in rows[::-1] if all(query.get(k, r[k.lower()]) == r[k.lower()] for k in ("To", "From"))
        ]
        size, number = int(query.get("PageSize", 50)), int(query.get("Page", 0))
        more = (
            f"{path}?{urlencode(query | {'Page': number + 1})}" if len(wanted) > size * (number + 1) else None
        )
        return {resource.lower(): wanted[size * number :][:size], "next_page_uri": more, "page": number}


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_POST(self):
        url = urlsplit(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        form = dict(parse_qsl(body or url.query))
        resource = url.path.removeprefix(f"/2010-04-01/Accounts/{SID}/").removesuffix(".json")
        try:
            if (
                self.headers.get("Authorization")
                != "Basic " + base64.b64encode(f"{SID}:{TOKEN}".encode()).decode()
            ):
                raise Refuse(401, 20003)
            if resource == "IncomingPhoneNumbers":
                self._answer(200, {"incoming_phone_numbers": self.twilio.numbers})
                return
            if resource not in ("Messages", "Calls"):
                raise Refuse(404, 20404)
            self.twilio.before(self.command, resource, form)
            creating = self.command == "POST"
            answer = (
                self.twilio.create(resource, form) if creating else self.twilio.page(resource, url.path, form)
            )
            self.twilio.after(self.command, resource, form)
            self._answer(201 if creating else 200, answer)
        except Refuse as refusal:
            self.close_connection = not refusal.status
            if refusal.status:
                self._answer(
                    refusal.status, {"code": refusal.code, "message": "refused", "status": refusal.status}
                )

    do_GET = do_POST  # noqa: N815

    def _answer(self, status, answer):
        body = json.dumps(answer).encode()
        try:
            self.send_response(status)
            self.send_header("Content-Type", "application/json")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)
        except OSError:
            self.close_connection = True

    def log_message(self, *_):
        pass
