"""Real Kannel on loopback, set up from the manual's own example, with its fake SMS centre for a modem."""

import os
import re
import shutil
import socket
import subprocess
import threading
from contextlib import suppress
from urllib.parse import quote_plus, unquote_to_bytes

from tests.support.needs import needs
from tests.support.served import ROOT, eventually, free_port

SECRET = "made-up-secret-for-kannel"
SIM = "+12025550100"


def program(name):
    return needs(shutil.which(name, path=f"{os.environ.get('PATH', '')}:/usr/sbin:/usr/local/sbin"), "Kannel")


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Kannel:
    """`lines` is what reached the SMS centre, in its own format: from, to, a kind, and the data."""

    def __init__(self, folder, telecare_url):
        self.programs = [program("bearerbox"), program("smsbox")]
        self.folder, self.lines, self.processes = folder, [], []
        self.admin_port, self.box_port, self.send_port, self.centre_port = (free_port() for _ in range(4))
        self.config = folder / "kannel.conf"
        self.config.write_text(self._config(telecare_url))
        self.settings = {
            "TELECARE_KANNEL_URL": f"http://telecare:SEND-PASSWORD@127.0.0.1:{self.send_port}/cgi-bin/sendsms",
            "TELECARE_KANNEL_SECRET": SECRET,
        }

    def _config(self, telecare_url):
        config = re.search(r"```ini\n(.*?)```", (ROOT / "docs" / "modem.md").read_text(), re.DOTALL)[1]
        fake = f"group = smsc\nsmsc = fake\nsmsc-id = modem\nport = {self.centre_port}\n"
        fake += "our-host = 127.0.0.1\nconnect-allow-ip = 127.0.0.1\n\n"
        config = re.sub(r"group = smsc\n.*?\n\ngroup = modems\n.*?\n\n", fake, config, flags=re.DOTALL)
        for old, new in {
            "13000": self.admin_port,
            "13001": self.box_port,
            "13013": self.send_port,
            "/var/spool/kannel": self.folder,
            "SECRET@127.0.0.1:8000": f"{SECRET}@{telecare_url.removeprefix('http://')}",
            "http-queue-delay = 10": "http-queue-delay = 1",
        }.items():
            assert old in config
            config = config.replace(old, str(new))
        return config

    def __enter__(self):
        try:
            for path, port in zip(self.programs, (self.box_port, self.send_port), strict=True):
                with (self.folder / "kannel.log").open("a") as log:
                    self.processes.append(subprocess.Popen([path, self.config], stdout=log, stderr=log))
                eventually(lambda port=port: listens(port), 20)
            self.centre = socket.create_connection(("127.0.0.1", self.centre_port))
        except BaseException:
            self._end()
            raise
        threading.Thread(target=self._listen, daemon=True).start()
        return self

    def __exit__(self, *_):
        self._end()
        self.centre.close()

    def _end(self):
        for process in reversed(self.processes):
            process.kill()
            process.wait()

    def _listen(self):
        with suppress(OSError):
            for line in self.centre.makefile("rb"):
                if line.startswith(SIM.encode()):
                    self.lines.append(line)
                else:
                    self.lines[-1] += line

    def texts_to(self, address, encoding="utf-8"):
        """With the parts of a long text joined. The centre does not say which `encoding` those have."""
        texts = []
        for _, to, kind, data in (line[:-1].split(b" ", 3) for line in self.lines[:]):
            if to.decode() == address and kind == b"udh":
                header, _, part = map(_unquoted, data.split(b" ", 2))
                texts.append((texts.pop() if header[-1] > 1 else "") + part.decode(encoding, "replace"))
            elif to.decode() == address:
                texts.append(data.decode() if kind == b"text" else _unquoted(data).decode("utf-16-be"))
        return texts

    def text(self, sender, text, parts=1):
        """A phone sends it, in Unicode unless it is ASCII."""
        size = -(-len(text) // parts)
        for number in range(parts):
            piece = text[number * size :][:size]
            if parts > 1:
                line = f"udh-text {quote_plus(bytes([5, 0, 3, 7, parts, number + 1]))} {piece}"
            else:
                line = f"text {piece}" if text.isascii() else f"ucs2 {quote_plus(piece.encode('utf-16-be'))}"
            self.centre.sendall(f"{sender} {SIM} {line}\n".encode())


def _unquoted(data):
    return unquote_to_bytes(data.replace(b"+", b" "))
