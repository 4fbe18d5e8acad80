"""A made-up clinic on a simulated clock, and transcripts to play through it.

A transcript has a line for each message, with an optional time (`08:10`, or `+1 08:10` for the next day):

    08:10 Hana > 135 80          Hana texts
          Hana < Saved...135/80  she is sent a message that holds these pieces, in order
          Ken <voice EMERGENCY   the same, by another channel than SMS
    09:00                        only moves the clock
          ...                    passes over whatever else has been sent

A message that no line expects fails the test, at the next `>` or at the end.
"""

import re
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from bot.care import Site
from bot.enrolment import enrol
from bot.roster import read_roster
from bot.store import people
from bot.store.alerts import ALERTS
from bot.store.exports import rows_after
from bot.store.readings import READINGS
from handlers.rehearsal import Rehearsal

ZONE = "America/New_York"
FIRST_DAY = date(2026, 12, 1)
PUBLIC_URL = "https://care.example.org"
HANA, KEN, HILL, YUMI, TARO = (f"+1202555010{n}" for n in range(1, 6))
_LINE = re.compile(r"(?:\+(\d+) )?(\d\d:\d\d)?\s*(?:(\S+) ([<>])(\w*) ?(.*)|(\.\.\.))?")


def patient(id="p1", name="Hana", phone=HANA, **columns):
    return {"id": id, "name": name, "role": "patient", "phone": phone, "timezone": ZONE, **columns}


def family(id="f1", name="Ken", phone=KEN, cares_for="p1", **columns):
    return patient(id, name, phone, cares_for=cares_for, **columns) | {"role": "family"}


def nurse(id="c1", name="Hill", phone=HILL, **columns):
    return patient(id, name, phone, **columns) | {"role": "clinic"}


def usual(plans="", **columns):
    """Hana, her son Ken, her daughter Yumi and the Hill clinic. The columns are Hana's."""
    return [patient(plans=plans, **columns), family(), family("f2", "Yumi", YUMI), nurse()]


def roster(rows):
    columns = list(dict.fromkeys(column for row in rows for column in row))
    lines = [columns, *([row.get(column, "") for column in columns] for row in rows)]
    return "".join(",".join('"' + cell.replace('"', '""') + '"' for cell in line) + "\n" for line in lines)


class Clinic:
    def __init__(self, database):
        self.database = database
        self.open()

    def open(self, day=FIRST_DAY, zone=ZONE, channels=("sms", "email"), **site):
        """Starts at 07:00. Call it before `enrol` for another day, other channels or other plans."""
        self.day, self.zone = day, ZoneInfo(zone)
        self.events, self.unread = [], []
        site = Site(channels, **{"public_url": PUBLIC_URL, "region": "US"} | site)
        self.rehearsal = Rehearsal(self.database, site, self.time("07:00"), self._note)
        self.bot = self.rehearsal.bot
        return self

    def _note(self, event):
        self.events.append(event)
        if event["event"] == "sent":
            self.unread.append(event)

    def time(self, wall, days=0):
        day = self.day + timedelta(int(days or 0))
        return datetime.combine(day, time.fromisoformat(wall), self.zone).timestamp()

    def enrol(self, rows=None):
        """The welcomes are passed over."""
        with self.bot.care() as care:
            enrol(care, read_roster(roster(rows or usual()).encode(), care.site))
        self.run()
        self.unread.clear()
        return self

    def run(self, seconds=0):
        """Does what is due, and sends what is queued."""
        self.rehearsal.run_until(self.rehearsal.now + seconds)

    def person(self, name):
        return next(p for p in people.everyone(self.database.connection()) if name in (p.name, p.id))

    def address(self, name, channel=""):
        if name[0] == "+" or "@" in name:
            return name
        return self.person(name).email if channel == "email" else self.person(name).line

    def text(self, name, text, **incoming):
        return self.rehearsal.text(self.address(name, incoming.get("channel")), text, **incoming)

    def play(self, transcript):
        self.run()
        for line in filter(None, map(str.strip, transcript.splitlines())):
            days, wall, name, mark, channel, text, skip = _LINE.fullmatch(line).groups()
            if wall:
                assert self.time(wall, days) >= self.rehearsal.now, f"{line}: the clock is past that"
                self.rehearsal.run_until(self.time(wall, days))
            if skip:
                self.unread.clear()
            elif mark == ">":
                self._expect_nothing(f"before `{line}`")
                self.text(name, text.replace("\\n", "\n"), **{"channel": channel} if channel else {})
            elif mark == "<":
                self._expect(
                    line, self.address(name, channel), channel, text, self.rehearsal.now if wall else None
                )
        self._expect_nothing("at the end")

    def _expect(self, line, address, channel, text, at):
        pattern = ".*".join(map(re.escape, text.split("...")))
        channel = channel or ("email" if "@" in address else "sms")
        sent = next((e for e in self.unread if (e["to"], e["channel"]) == (address, channel)), None)
        assert sent and re.search(pattern, sent["text"], re.DOTALL), f"`{line}`, but sent:\n{self._unread()}"
        assert at is None or abs(sent["at"] - at) < 1, f"`{line}` came at another time:\n{self._unread()}"
        self.unread.remove(sent)

    def _expect_nothing(self, where):
        assert not self.unread, f"unexpected {where}:\n{self._unread()}"

    def _unread(self):
        stamp = lambda event: f"{datetime.fromtimestamp(event['at'], self.zone):%d %H:%M}"  # noqa: E731
        return "\n".join(f"{stamp(e)} {e['to']} {e['channel']}: {e['text']}" for e in self.unread)

    def sent_to(self, name):
        return [e["text"] for e in self.events if e["event"] == "sent" and e["to"] == self.address(name)]

    def readings(self):
        """(patient, kind, values) of those not withdrawn."""
        rows = rows_after(self.database.connection(), READINGS)
        return [(r.patient, r.kind, r.values) for r in rows if not r.withdrawn_at]

    def alerts(self, *levels):
        rows = rows_after(self.database.connection(), ALERTS)
        return [alert for alert in rows if not levels or alert.level in levels]

    def alarms(self):
        """(patient, level, state) of the alerts that wake someone."""
        return [(alert.patient, alert.level, alert.state) for alert in self.alerts("urgent", "emergency")]
