"""A PostgreSQL of a test's own, on loopback, that can be crashed."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from tests.support.served import free_port

PG_CTL = max(Path("/usr/lib/postgresql").glob("*/bin/pg_ctl"), default=shutil.which("pg_ctl"))


class OwnPostgres:
    def __enter__(self):
        self.folder, self.port = tempfile.mkdtemp(prefix="telecare-postgres-"), free_port()
        self.url = f"postgresql://telecare@127.0.0.1:{self.port}/postgres"
        # It refuses to run as root.
        self.user = "postgres" if os.geteuid() == 0 else None
        if self.user:
            shutil.chown(self.folder, self.user)
        self._control("initdb", "-o", "-U telecare -A trust -E UTF8 --locale=C --no-sync")
        self.start()
        return self

    def start(self):
        options = f"-c listen_addresses=127.0.0.1 -p {self.port} -k {self.folder}"
        self._control("start", "-w", "-l", f"{self.folder}/log", "-o", options)

    def crash(self, check=True):
        self._control("stop", "-m", "immediate", check=check)

    def __exit__(self, *_):
        self.crash(check=False)
        shutil.rmtree(self.folder)

    def _control(self, *arguments, check=True):
        command = [PG_CTL, *arguments, "-D", self.folder]
        subprocess.run(command, check=check, user=self.user, cwd="/", stdout=subprocess.DEVNULL)
