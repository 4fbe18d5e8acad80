"""CPU time for long files sent by mail, for awkward mails, and for a week's summaries. All are made up.

Run from the project's root: python -m benchmarks.mail
"""

import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from email.message import EmailMessage
from pathlib import Path

from bot import deadlines, readings
from bot.care import Bot, Site
from bot.enrolment import enrol
from bot.files.answering import read_waiting
from bot.roster import read_roster
from bot.store.database import Database
from bot.store.migrations import migrate
from bot.times import DAY
from handlers.mail.parsing import read_mail
from handlers.mail.taking import take
from handlers.mail.understanding import understand

START = datetime.fromisoformat("2026-12-01T12:00+00:00")
FROM = b"From: p0@example.org\n"
AWKWARD = {
    "a million empty parts": FROM + b"Content-Type: multipart/mixed; boundary=b\n\n" + b"--b\n" * 1_000_000,
    "a million headers": FROM + b"X: y\n" * 1_000_000 + b"\n1",
    "30 MB of line breaks": FROM + b"\n" * 30_000_000,
    "2 MB of unclosed tags": FROM + b"Content-Type: text/html\n\n" + b"<a " * 700_000,
    "2 MB of nested quotes": FROM + b"Content-Type: text/html\n\n" + b"<blockquote>x" * 150_000,
    "10,000 attributions": FROM + b"\n" + b"On 1 Dec x wrote:\n" * 10_000,
    "one line of 5 MB": FROM + b"\n" + b"1/1/1 -_" * 600_000,
    "a 25 MB attachment": FROM
    + b"Content-Type: image/png\nContent-Transfer-Encoding: base64\n\n"
    + (b"A" * 76 + b"\n") * 430_000,
}


@contextmanager
def clinic(patients: int) -> Iterator[tuple[Bot, list[float]]]:
    rows = "".join(f"p{n},P{n},patient,p{n}@example.org,UTC\n" for n in range(patients))
    roster = f"id,name,role,email,timezone\nc,C,clinic,c@example.org,UTC\n{rows}"
    with tempfile.TemporaryDirectory() as folder:
        database, now = Database(str(Path(folder) / "care.db")), [START.timestamp()]
        migrate(database)
        bot = Bot(database, lambda: now[0], Site(("email",), "https://care.example.org"))
        with bot.care() as care:
            enrol(care, read_roster(roster.encode(), bot.site))
        deadlines.tick(bot)
        yield bot, now
        database.close()


def seconds_for(bot: Bot, raw: bytes) -> float:
    began = time.process_time()
    take(bot, understand(bot.look(), read_mail(raw), bot.clock()))
    read_waiting(bot)
    return time.process_time() - began


def with_file(rows: int, subject: str) -> bytes:
    times = (START - timedelta(days=1, minutes=90 * n) for n in range(rows))
    lines = (
        f"{at:%Y-%m-%d,%H:%M},{115 + n % 37},{70 + n % 17},{60 + n % 23}\n" for n, at in enumerate(times)
    )
    mail = EmailMessage()
    mail["From"], mail["Subject"] = "p0@example.org", subject
    mail.add_attachment(
        ("Date,Time,SYS,DIA,Pulse\n" + "".join(lines)).encode(), "text", "csv", filename="bp.csv"
    )
    return mail.as_bytes()


def files() -> None:
    with clinic(1) as (bot, _):
        seconds_for(bot, with_file(28, "this compiles the patterns"))
    for rows in (28, 10_000, 100_000):
        with clinic(1) as (bot, _):
            new, again = (seconds_for(bot, with_file(rows, subject)) for subject in ("a", "b"))
            stored = bot.database.connection().value("SELECT count(*) FROM readings")
            print(f"{rows:,} rows, {stored:,} stored: {new:.2f} s new, {again:.2f} s sent again")


def summaries(measuring: int, enrolled: int) -> None:
    with clinic(enrolled) as (bot, now):
        with bot.care() as care:
            for patient in (care.person(f"p{n}") for n in range(measuring)):
                for half in range(-56, 12):
                    values = {"systolic": 120 + half % 7, "diastolic": 75, "pulse": None}
                    readings.store(care, patient, "blood-pressure", values, "sms", now[0] + half * DAY / 2)
        now[0] += 6.25 * DAY
        began = time.process_time()
        count = deadlines.tick(bot)
        print(f"{count} summaries among {enrolled:,} patients: {time.process_time() - began:.2f} s")


if __name__ == "__main__":
    files()
    with clinic(1) as (bot, _):
        for name, raw in AWKWARD.items():
            print(f"{name}: {seconds_for(bot, raw):.2f} s")
    summaries(100, 100)
    summaries(100, 10_000)
