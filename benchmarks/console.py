"""How long Today and a patient's page take in a large, made-up clinic with a year of readings.

python -m benchmarks.console [--patients 10000] [--folder DIR]
"""

import argparse
import secrets
import statistics
import tempfile
import time
from pathlib import Path

from bot import staff
from bot.alerts import raising
from bot.care import Bot, Care
from bot.store import people
from bot.times import DAY
from bot.wording import say
from handlers.server import Server
from handlers.settings import Settings
from tests.support.crowd import crowd

TARGET_MS = 200
RUNS = 21
# In order of time, so that one patient's rows are scattered over the file as a real year leaves them.
READINGS = """
INSERT INTO readings (patient, kind, "values", at, received_at, source)
SELECT id, 'blood-pressure',
    json_object('systolic', 115 + abs(random()) % 30, 'diastolic', 68 + abs(random()) % 15, 'pulse', 70),
    ?1, ?1, 'sms'
FROM people WHERE role = 'patient'"""
MESSAGES = (
    """INSERT INTO inbox (provider_id, channel, address, person, text, received_at)
    SELECT id || ' ' || ?1, 'sms', phone, id, '135 80', ?1 FROM people WHERE role = 'patient'""",
    """INSERT INTO outbox (person, channel, address, text, priority, state, queued_at, due_at, stale_at)
    SELECT id, 'sms', phone, 'What is your blood pressure?', 4,
    iif(position % 400 = 1, 'failed', 'delivered'), ?1, ?1, ?1 FROM people WHERE role = 'patient'""",
    """INSERT INTO questions (kind, line, person, state, asked_at, until)
    SELECT 'prompt', phone, id, iif(position % 60 = 1, 'missed', 'answered'), ?1, 0
    FROM people WHERE role = 'patient'""",
)
PAST_ALERTS = """
INSERT INTO alerts (patient, problem, level, reason, state, raised_at, seen_at, closed_at, closed_by)
SELECT id, 'past', 'notice', '"Made up."', 'closed', ?1, ?1, ?1, 'Joy' FROM people WHERE role = 'patient'"""


def give_a_year(care: Care) -> None:
    """Two readings a day, an alert a month, and the last ten days' messages."""
    for half_days in range(730, 0, -1):
        at = care.now - half_days * DAY / 2
        for sql in (READINGS, *MESSAGES * (half_days <= 20), *[PAST_ALERTS] * (half_days % 60 == 0)):
            care.db.run(sql, at)
    care.db.run("UPDATE people SET heard_at = ? - iif(position % 60 = 1, ?, 0)", care.now, 4 * DAY)
    care.db.run("UPDATE inbox SET unplaced = 1 WHERE id % 2000 = 0")


def give_a_bad_morning(care: Care) -> None:
    """Of each 1,000 patients, 100 have a notice, 3 an urgent alert and 1 an emergency."""
    patients = [person for person in people.everyone(care.db) if person.role == "patient"]
    for level, every in (("notice", 10), ("urgent", 334), ("emergency", 1000)):
        for patient in patients[::every]:
            raising.raise_alert(care, patient, level, level, say("safety.called"))


def build(path: Path, size: int) -> Bot:
    is_built = path.exists()
    bot = crowd(path, 0 if is_built else size, plans="blood-pressure")
    if not is_built:
        bot.database.connection().run("PRAGMA cache_size = -400000")
        with bot.care() as care:
            give_a_year(care)
            give_a_bad_morning(care)
        bot.database.close()
    return bot


def measure(bot: Bot, size: int) -> bool:
    client = Server(bot, [], Settings({})).app.test_client()
    with bot.care() as care:
        token = staff.start_session(care, staff.add(care, secrets.token_hex(4), "Joy", "nurse", ""))
    with client.session_transaction("/console/") as session:
        session["token"] = token
    pages = {
        "Today": "",
        "Patient, month": "patients/{}",
        "Patient, year": "patients/{}?days=365",
        "Chart, year": "patients/{}/charts/blood-pressure.png?days=365",
        "Search": "patients?q={}",
    }
    print(f"{'':16}{'CPU ms':>8}{'worst':>8}{'wall ms':>9}")
    worst = []
    for name, path in pages.items():
        cpu, wall = [], []
        for run in range(RUNS + 1):
            started = time.process_time(), time.perf_counter()
            response = client.get("/console/" + path.format(f"p{secrets.randbelow(size)}"))
            assert response.status_code == 200
            if run:  # The first compiles the templates.
                cpu.append(1000 * (time.process_time() - started[0]))
                wall.append(1000 * (time.perf_counter() - started[1]))
        print(f"{name:16}{statistics.median(cpu):8.0f}{max(cpu):8.0f}{statistics.median(wall):9.0f}")
        worst.append(max(cpu))
    return max(worst) <= TARGET_MS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--patients", type=int, default=10_000)
    parser.add_argument("--folder", type=Path, help="keep the database here, for another run")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bot = build((given.folder or Path(scratch)) / f"console-{given.patients}.db", given.patients)
        readings = bot.database.connection().value("SELECT max(id) FROM readings")
        print(f"{given.patients:,} patients, {readings:,} readings; medians of {RUNS}; target {TARGET_MS} ms")
        raise SystemExit(0 if measure(bot, given.patients) else 1)


if __name__ == "__main__":
    main()
