"""Waiting for what a source hears on its own thread."""

import time
from contextlib import suppress

from devices.sources import SourceError


def eventually(look, seconds=20):
    deadline = time.monotonic() + seconds
    while not (found := look()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return found


def trouble(source):
    def look():
        try:
            source.pull()
        except SourceError as error:
            return str(error)

    return eventually(look)


class Puller:
    """Pulls as the server does: keeps each event, then passes the cursor back."""

    def __init__(self, source):
        self.source, self.cursor, self.events = source, "", []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.source.close()

    def pull(self):
        with suppress(SourceError):
            pulled = self.source.pull(self.cursor, wait=0.02)
            self.events += pulled.events
            self.cursor = pulled.cursor
        return self.events

    def of(self, kind):
        return [event for event in self.events if isinstance(event, kind)]

    def until(self, kind, count=1):
        eventually(lambda: self.pull() and len(self.of(kind)) >= count)
        return self.of(kind)
