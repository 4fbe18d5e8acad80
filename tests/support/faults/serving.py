"""`telecare serve` in a process forked with its modules loaded, since that is most of a start."""

import multiprocessing
import os

import requests

from bot.care import load_features
from bot.replies import read_reply
from bot.replies.reply import Asked
from handlers.cli import main
from handlers.server import modules_of
from tests.support.served import Served, environment, eventually

load_features()
read_reply("this compiles the patterns", Asked())
LOADED = [*modules_of("handlers.web"), *modules_of("handlers.jobs"), main.get_command(None, "serve")]


def _serve(folder, settings, log, port):
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(settings)
    output = os.open(log, os.O_WRONLY | os.O_CREAT | os.O_APPEND)
    for stream in (1, 2):
        os.dup2(output, stream)
    main(["serve", "--port", str(port)])


class Forked(Served):
    def start(self):
        forks = multiprocessing.get_context("forkserver")
        # Each fork imports the main module again, and so all that the run imports.
        forks.set_forkserver_preload(["tests.support.faults.run"])
        arguments = self.folder, environment(self.settings), self.log, self.port
        self.process = forks.Process(target=_serve, args=arguments)
        self.process.start()
        eventually(self._is_up, 120)
        return self

    def _is_up(self):
        assert self.process.is_alive(), self.log.read_text()
        try:
            return requests.get(self.url + "/health", timeout=5) is not None
        except requests.RequestException:
            return False

    def stop(self, kill=False):
        self.process.kill() if kill else self.process.terminate()
        self.process.join(60)

    __enter__ = start
