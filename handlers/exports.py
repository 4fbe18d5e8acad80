"""Readings, alerts and messages as plain records, for files and for other systems."""

import csv
import heapq
import io
import json
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from bot.store.alerts import ALERTS, Alert
from bot.store.connection import Connection
from bot.store.exports import rows_after
from bot.store.inbox import INBOX, Received
from bot.store.outbox import OUTBOX, Message
from bot.store.readings import READINGS, Reading
from bot.times import iso
from bot.wording import render

Record = dict[str, Any]

COLUMNS = {
    "readings": ("id", "patient", "kind", "values", "at", "received", "source", "withdrawn"),
    "alerts": (
        *("id", "patient", "level", "reason", "state", "raised_at"),
        *("taken_by", "taken_at", "closed_by", "closed_at", "note"),
    ),
    "messages": ("id", "direction", "at", "person", "address", "channel", "text", "state"),
}


def reading_record(r: Reading) -> Record:
    values = (
        r.id,
        r.patient,
        r.kind,
        r.values,
        iso(r.at),
        iso(r.received_at),
        r.source,
        bool(r.withdrawn_at),
    )
    return dict(zip(COLUMNS["readings"], values, strict=True))


def alert_record(a: Alert) -> Record:
    raised = (a.id, a.patient, a.level, render(a.reason, "en"), a.state, iso(a.raised_at))
    handled = (a.taken_by, iso(a.taken_at), a.closed_by, iso(a.closed_at), a.note)
    return dict(zip(COLUMNS["alerts"], (*raised, *handled), strict=True))


def received_record(m: Received) -> Record:
    values = (f"in-{m.id}", "in", iso(m.received_at), m.person, m.address, m.channel, m.text, "received")
    return dict(zip(COLUMNS["messages"], values, strict=True))


def sent_record(m: Message) -> Record:
    values = (f"out-{m.id}", "out", iso(m.queued_at), m.person, m.address, m.channel, m.text, m.state)
    return dict(zip(COLUMNS["messages"], values, strict=True))


def _messages(db: Connection) -> Iterable[Record]:
    both = map(received_record, rows_after(db, INBOX)), map(sent_record, rows_after(db, OUTBOX))
    return heapq.merge(*both, key=lambda record: record["at"])


RECORDS: dict[str, Callable[[Connection], Iterable[Record]]] = {
    "readings": lambda db: map(reading_record, rows_after(db, READINGS)),
    "alerts": lambda db: map(alert_record, rows_after(db, ALERTS)),
    "messages": _messages,
}


def as_jsonl(records: Iterable[Record]) -> Iterator[str]:
    # Some readers of lines take these two characters for the end of one.
    breaks = str.maketrans({"\u2028": "\\u2028", "\u2029": "\\u2029", "\x85": "\\u0085"})
    return (json.dumps(record, ensure_ascii=False).translate(breaks) + "\n" for record in records)


def as_csv(columns: Iterable[str], records: Iterable[Record]) -> Iterator[str]:
    """With a byte-order mark, without which Excel garbles Japanese."""
    columns = list(columns)
    yield "\ufeff" + _csv_line(columns)
    for record in records:
        yield _csv_line([_cell(record[column]) for column in columns])


def _csv_line(cells: list[Any]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(cells)
    return line.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, dict | bool):
        return json.dumps(value, ensure_ascii=False)
    # A spreadsheet would run it as a formula.
    if isinstance(value, str) and (
        value.lstrip().startswith(tuple("=+-@＝＋－＠")) or value[:1] in ("\t", "\r")
    ):
        return "'" + value
    return value
