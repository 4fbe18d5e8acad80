"""Keeps a database of this release for later migrations to be tested on: `python -m tests.releases.make`.

It holds the demo's made-up clinic. Once a format is released, its file is never made again.
"""

import lzma
from pathlib import Path
from tempfile import TemporaryDirectory

from bot import inbox, outages
from bot.incoming import Incoming
from bot.store.copying import back_up
from bot.store.migrations import LATEST
from handlers.demo import make_demo
from handlers.rehearsal import run_until

HANA = "+12025550101"


def main():
    with TemporaryDirectory() as name:
        server, listener = make_demo(Path(name), 0)
        listener.close()
        bot = server.bot
        run_until(bot, server.channels, bot.clock() + 60, bot.clock.set)
        # A call for help whose messages have not yet gone, as an upgrade might find one.
        inbox.receive(bot, Incoming("sms", HANA, "#", "before the upgrade"))
        with bot.care() as care:
            outages.note_running(care)
        rows = back_up(bot.database, Path(name) / "backup")
        bot.database.close()
        kept = Path(__file__).with_name(f"format-{LATEST}.sqlite.xz")
        kept.write_bytes(lzma.compress((Path(name) / "backup").read_bytes()))
    print(f"{kept.name}: {rows} rows, {kept.stat().st_size // 1000} kB")


if __name__ == "__main__":
    main()
