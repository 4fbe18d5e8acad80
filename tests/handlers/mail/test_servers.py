"""Settings, TLS and signing in."""

import json
import ssl
import threading
from base64 import b64decode
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs

import pytest
import trustme
from aiosmtpd.smtp import AuthResult

from bot.channels import NotSent, OutcomeUnknown
from bot.store.outbox import Message
from handlers.mail.imap import Unreachable, opened
from handlers.mail.settings import mail_channel, mailbox
from handlers.settings import BadSetting, Settings
from tests.support.mail import CARE, HANA, PASSWORD, USER, Smtp, dovecot, text_of
from tests.support.served import free_port

pytestmark = pytest.mark.filterwarnings("ignore:Session.login_data", "ignore:Requiring AUTH")
EXTRA = {"subject": "Hello", "language": "en"}
MESSAGE = Message(
    1, "p1", None, "email", HANA, ".\nHello", 2, None, EXTRA, "sending", 0, 0, 9, 1, 0, "tc-b", ""
)


def channel(url, **more):
    return mail_channel(Settings({"TELECARE_SMTP_URL": url, "TELECARE_MAIL_FROM": CARE} | more))


@pytest.fixture(scope="module")
def authority():
    return trustme.CA()


@pytest.fixture
def trust(authority, tmp_path, monkeypatch):
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    return lambda: monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))


@pytest.mark.parametrize(
    ("name", "value", "fault"),
    [
        ("TELECARE_SMTP_URL", "smtp://u:secret@mail.example.org", "unencrypted"),
        ("TELECARE_IMAP_URL", "imap://u:secret@mail.example.org", "unencrypted"),
        ("TELECARE_IMAP_URL", "imaps://u:secret#1@mail.example.org", "%23"),
        ("TELECARE_IMAP_URL", "smtps://u:secret@mail.example.org", "must look like imaps://"),
        ("TELECARE_IMAP_URL", "imaps://u@mail.example.org", "needs a user and a password"),
        ("TELECARE_MAIL_FROM", "secret", "must be a mail address"),
        ("TELECARE_MAIL_FROM", "", "is not set"),
        ("TELECARE_MAIL_POLL_SECONDS", "0", "over 0"),
    ],
)
def test_a_wrong_setting_is_named_without_its_value(name, value, fault):
    with pytest.raises(BadSetting, match=f"{name}.*{fault}") as error:
        channel("smtp://127.0.0.1", **{name: value})
    assert "secret" not in error.value.message


def test_a_user_may_be_an_address():
    server = mailbox(
        Settings({"TELECARE_IMAP_URL": "imaps://care@example.org:a%23b@mail.example.org/Care%20box"})
    )
    assert (server.user, server.password, server.port, server.folder) == (CARE, "a#b", 993, "Care box")


@pytest.mark.parametrize(("scheme", "option"), [("smtps", "ssl_context"), ("smtp+starttls", "tls_context")])
def test_smtp_needs_a_true_certificate_and_password(authority, trust, scheme, option):
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    options = {
        "authenticator": lambda *given: AuthResult(success=given[-1].password == b"right", handled=False)
    }
    with Smtp(**{option: context}, **options, auth_required=True, auth_require_tls=False) as smtp:
        with pytest.raises(NotSent, match="certificate"):
            channel(f"{scheme}://u:right@127.0.0.1:{smtp.port}").send(MESSAGE)
        trust()
        with pytest.raises(NotSent, match="sign-in") as error:
            channel(f"{scheme}://u:wrong@127.0.0.1:{smtp.port}").send(MESSAGE)
        channel(f"{scheme}://u:right@127.0.0.1:{smtp.port}").send(MESSAGE)
    assert not error.value.permanent
    assert list(map(text_of, smtp.mails)) == [".\nHello"]


def test_nothing_goes_in_the_clear_when_starttls_is_missing(smtp):
    with pytest.raises(NotSent, match="STARTTLS"):
        channel(f"smtp+starttls://u:p@127.0.0.1:{smtp.port}").send(MESSAGE)
    assert smtp.mails == []


def test_imap_needs_a_true_certificate(authority, trust):
    with dovecot(authority.issue_cert("127.0.0.1"), tls_port := free_port()) as port:
        ways = (("imaps", tls_port), ("imap+starttls", port))
        servers = [
            mailbox(Settings({"TELECARE_IMAP_URL": f"{s}://{USER}:{PASSWORD}@127.0.0.1:{p}"}))
            for s, p in ways
        ]
        for server in servers:
            with pytest.raises(Unreachable, match="certificate"), opened(server):
                pass
        trust()
        for server in servers:
            with opened(server) as folder:
                assert folder.validity


def test_the_outcome_is_unknown_only_once_the_mail_has_been_handed_over(smtp):
    with pytest.raises(NotSent) as down:
        channel(f"smtp://127.0.0.1:{free_port()}").send(MESSAGE)
    smtp.refusals = {HANA: "451 later"}
    with pytest.raises(NotSent) as busy:
        channel(smtp.url).send(MESSAGE)
    assert not (down.value.permanent or busy.value.permanent)
    smtp.refusals, smtp.breaks = {}, True
    with pytest.raises(OutcomeUnknown):
        channel(f"smtp://u:p@127.0.0.1:{smtp.port}").send(MESSAGE)


@pytest.fixture
def tokens(monkeypatch):
    """An OAuth server, which hands out t1, t2 and so on. Its `forms` are what it was sent."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            server.forms.append(parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode()))
            given = {"access_token": f"t{len(server.forms)}", "expires_in": 3600, "refresh_token": "newer"}
            self.send_response(200)
            self.end_headers()
            self.wfile.write(json.dumps(given).encode())

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        values = {
            "URL": f"http://127.0.0.1:{server.server_port}",
            "CLIENT_ID": "id",
            "REFRESH_TOKEN": "first",
        }
        server.forms, server.settings = [], {f"TELECARE_MAIL_OAUTH_{name}": v for name, v in values.items()}
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def test_smtp_by_oauth_renews_a_token_that_is_refused(tokens):
    class Bearer(Smtp):
        async def auth_XOAUTH2(self, server, arguments):  # noqa: N802
            return AuthResult(success=b64decode(arguments[1]) == b"user=u\1auth=Bearer t2\1\1", handled=False)

    with Bearer(auth_required=True, auth_require_tls=False) as smtp:
        mail = channel(f"smtp://u@127.0.0.1:{smtp.port}", **tokens.settings)
        with pytest.raises(NotSent, match="sign-in"):
            mail.send(MESSAGE)
        mail.send(MESSAGE)
        mail.send(MESSAGE)
    assert len(smtp.mails) == 2
    assert [form["refresh_token"] for form in tokens.forms] == [["first"], ["newer"]]


def test_imap_by_oauth_renews_a_token_that_is_refused(tokens):
    with dovecot(password="t2") as port:
        server = mailbox(Settings({"TELECARE_IMAP_URL": f"imap://{USER}@127.0.0.1:{port}"} | tokens.settings))
        with pytest.raises(Unreachable, match="sign-in"), opened(server):
            pass
        with opened(server) as folder:
            assert folder.validity
