"""Real mail servers on loopback, and a clinic whose people write by mail."""

import grp
import os
import pwd
import shutil
import socket
import subprocess
import sys
import tempfile
import uuid
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from email import message_from_bytes, policy
from email.headerregistry import Address
from email.message import EmailMessage
from pathlib import Path

from aiosmtpd.controller import Controller
from imapclient import IMAPClient

from bot.channels.mail import Mail
from bot.channels.mail_account import MailServer
from bot.files.answering import read_waiting
from handlers.mail.parsing import read_mail
from handlers.mail.taking import take
from handlers.mail.understanding import understand
from tests.support.clinic import family, nurse, patient
from tests.support.needs import needs
from tests.support.served import eventually, free_port

CARE, HANA, KEN, YUMI, HILL = (f"{name}@example.org" for name in ("care", "hana", "ken", "yumi", "hill"))
USER, PASSWORD = "demouser", "demopass"


def by_mail(plans="", **columns):
    """Hana, Ken, Yumi and the Hill clinic, none of whom has a phone. The columns are Hana's."""
    return [
        patient(**{"phone": "", "email": HANA, "plans": plans} | columns),
        family(phone="", email=KEN),
        family("f2", "Yumi", "", email=YUMI),
        nurse(phone="", email=HILL),
    ]


def compose(sender=HANA, text="", subject="", files=None, reply_to=None, html=None, **headers):
    """`files` maps names to bytes. `reply_to` is a mail of ours, whose thread and subject it takes."""
    mail = EmailMessage()
    usual = {"To": CARE, "Message_ID": f"<{uuid.uuid4().hex}@example.org>"}
    if reply_to:
        usual["In_Reply_To"] = usual["References"] = reply_to["Message-ID"]
    mail.set_raw("From", sender)
    mail["Subject"] = subject or (f"Re: {reply_to['Subject']}" if reply_to else "")
    for name, value in (usual | headers).items():
        if value:
            mail[name.replace("_", "-")] = value
    mail.set_content(html or text, subtype="html" if html else "plain")
    for name, data in (files or {}).items():
        mail.add_attachment(data, "application", "octet-stream", filename=name)
    return mail.as_bytes()


def text_of(mail):
    return mail.get_body(("plain",)).get_content().replace("\r\n", "\n").strip()


def quote(mail):
    lines = "".join(f"> {line}\n" for line in text_of(mail).splitlines())
    return f"On Tue, Dec 1, 2026 at 8:00 AM Your clinic <{CARE}> wrote:\n{lines}"


def export(last, days=7, systolic=130, hours=(7, 20), more=""):
    """A monitor's file, made up: two readings at each of these hours, on the days that end with `last`."""
    rows = ["Date,Time,Systolic,Diastolic,Pulse"]
    for day in (last - timedelta(back) for back in reversed(range(days))):
        for hour in hours:
            rows += [f"{day},{hour:02}:0{n},{systolic + day.day % 3 + n},{78 + n},70" for n in (0, 2)]
    return ("\n".join(rows) + "\n" + more).encode()


class Smtp:
    """`refusals` maps an address to the server's answer. With `breaks`, it hangs up on taking a mail."""

    def __init__(self, **options):
        self.mails, self.recipients, self.refusals, self.breaks = [], [], {}, False
        self.port = free_port()
        self.url = f"smtp://127.0.0.1:{self.port}"
        self._controller = Controller(self, "127.0.0.1", self.port, server_hostname="test", **options)

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        envelope.rcpt_tos.append(address)
        return self.refusals.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.recipients += envelope.rcpt_tos
        self.mails.append(message_from_bytes(envelope.content, policy=policy.default))
        if self.breaks:
            server.transport.abort()
        return "250 OK"

    def to(self, address):
        return [mail for mail, to in zip(self.mails, self.recipients, strict=False) if to == address]

    def __enter__(self):
        self._controller.start()
        return self

    def __exit__(self, *_):
        self._controller.stop()


class Post:
    """Puts the real mail channel in a `Clinic`. Mail comes in as bytes, with no mailbox between."""

    def __init__(self, clinic, smtp):
        self.clinic, self.smtp, self.trusted = clinic, smtp, ""
        self.open()

    def open(self, **site):
        self.clinic.open(**{"mail_from": CARE} | site)
        channels = self.clinic.rehearsal.channels
        mail = Mail(MailServer("127.0.0.1", self.smtp.port, "none"), Address(addr_spec=CARE))
        channels[:] = [mail if channel.name == "email" else channel for channel in channels]
        return self

    def enrol(self, rows=None):
        self.clinic.enrol(rows or by_mail())
        self.welcomes = dict(zip(self.smtp.recipients, self.smtp.mails, strict=True))
        self.forget()
        return self

    def forget(self):
        del self.smtp.mails[:], self.smtp.recipients[:]

    def until(self, wall, days=0):
        self.clinic.rehearsal.run_until(self.clinic.time(wall, days))

    def deliver(self, raw):
        """Gives the mails that its sender is then sent."""
        bot, mail = self.clinic.bot, read_mail(raw)
        before = len(self.smtp.to(mail.address))
        take(bot, understand(bot.look(), mail, bot.clock(), self.trusted))
        read_waiting(bot)
        self.clinic.run(1)
        return self.smtp.to(mail.address)[before:]

    def send(self, *arguments, **options):
        return self.deliver(compose(*arguments, **options))

    def says(self, *arguments, **options):
        """The text of the one answer."""
        (answer,) = self.send(*arguments, **options)
        return text_of(answer)

    def last(self, address):
        return self.smtp.to(address)[-1]

    def texts(self, address):
        return list(map(text_of, self.smtp.to(address)))


class Imap:
    """A folder of its own on a running server."""

    def __init__(self, port):
        self.port, self.folder = port, f"box{uuid.uuid4().hex[:8]}"
        self.server = MailServer("127.0.0.1", port, "none", USER, PASSWORD, self.folder)
        self.url = f"imap://{USER}:{PASSWORD}@127.0.0.1:{port}/{self.folder}"
        with self.client() as client:
            client.create_folder(self.folder)

    @contextmanager
    def client(self):
        with IMAPClient("127.0.0.1", self.port, ssl=False, timeout=30) as client:
            client.login(USER, PASSWORD)
            yield client

    def add(self, *mails, at=None, flags=()):
        with self.client() as client:
            for raw in mails:
                client.append(self.folder, raw, flags, datetime.fromtimestamp(at, UTC) if at else None)

    def renumber(self):
        """As a restore from a backup does: the same mail, under a new UIDVALIDITY."""
        with self.client() as client:
            before = client.select_folder(self.folder)[b"UIDVALIDITY"]
            client.create_folder(self.folder + "new")
            client.copy(client.search(), self.folder + "new")
            client.close_folder()
            client.delete_folder(self.folder)
            client.rename_folder(self.folder + "new", self.folder)
        with self.client() as client:
            assert client.select_folder(self.folder)[b"UIDVALIDITY"] != before


def _is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def _running(command, port):
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        eventually(lambda: process.poll() is not None or _is_listening(port))
        assert process.poll() is None, f"{command[0]} did not start"
        yield port
    finally:
        process.terminate()
        process.wait(30)


def pymap():
    port, off = free_port(), [f"--no-service={name}" for name in ("managesieve", "admin", "swim")]
    program = Path(sys.executable).parent / "pymap"
    return _running([program, "--host", "127.0.0.1", "--port", str(port), "--no-tls", *off, "dict"], port)


DOVECOT = """
base_dir = {folder}/run
state_dir = {folder}/state
log_path = {folder}/log
protocols = imap
listen = 127.0.0.1
disable_plaintext_auth = no
auth_failure_delay = 0
auth_mechanisms = plain xoauth2
mail_fsync = never
first_valid_uid = 1
default_internal_user = {user}
default_internal_group = {group}
default_login_user = {user}
mail_location = maildir:{folder}/mail
{ssl}
passdb {{
  driver = static
  args = password={password}
}}
userdb {{
  driver = static
  args = uid={user} gid={group} home={folder}/mail
}}
service anvil {{
  chroot =
  unix_listener anvil-auth-penalty {{
    mode = 0
  }}
}}
service imap-login {{
  chroot =
  inet_listener imap {{
    port = {port}
  }}
  inet_listener imaps {{
    port = {tls_port}
  }}
}}
"""


@contextmanager
def dovecot(certificate=None, tls_port=0, password=PASSWORD, maildir_found=lambda path: None):
    program = needs(shutil.which("dovecot", path=os.environ["PATH"] + ":/usr/sbin"), "Dovecot")
    owner = pwd.getpwnam("nobody") if os.getuid() == 0 else pwd.getpwuid(os.getuid())
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder, port, ssl = Path(name), free_port(), "ssl = no"
        folder.chmod(0o755)
        (folder / "mail").mkdir()
        os.chown(folder / "mail", owner.pw_uid, owner.pw_gid)
        maildir_found(folder / "mail")
        if certificate:
            certificate.private_key_and_cert_chain_pem.write_to_path(folder / "tls.pem")
            ssl = f"ssl = yes\nssl_cert = <{folder}/tls.pem\nssl_key = <{folder}/tls.pem"
        names = {"user": owner.pw_name, "group": grp.getgrgid(owner.pw_gid).gr_name, "password": password}
        (folder / "conf").write_text(
            DOVECOT.format(folder=folder, port=port, tls_port=tls_port, ssl=ssl, **names)
        )
        with _running([program, "-F", "-c", folder / "conf"], port):
            yield port
