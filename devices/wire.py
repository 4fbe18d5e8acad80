"""Events as JSON: the body of an upload, and of a gateway's answer to a pull."""

import base64
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import MISSING, dataclass, fields
from datetime import datetime
from typing import Any

from devices.events import Event, Panic, Reading, Sensed, Signal, Status, Weighings

MOST_BYTES = 1_000_000
MOST_EVENTS = 1_000
_MOST_CURSOR = 200
_ENVELOPE_BYTES = 3_000
_TYPES: dict[str, type[Event]] = {
    kind.__name__.lower(): kind for kind in (Reading, Weighings, Sensed, Panic, Status, Signal)
}


@dataclass(frozen=True)
class Pulled:
    events: tuple[Event, ...]
    cursor: str = ""
    """Pass it to the next pull once the events are safely stored. An upload has none."""


def encode(events: Sequence[Event], cursor: str = "") -> bytes:
    body = _dump({"version": 1, "cursor": cursor, "events": [_fields(event) for event in events]})
    if len(body) > MOST_BYTES or len(events) > MOST_EVENTS or len(cursor) > _MOST_CURSOR:
        raise ValueError("too much for one body; split the events with batches()")
    return body


def batches(events: Iterable[Event]) -> Iterator[list[Event]]:
    """The events in order, in lots that each fit one body."""
    batch: list[Event] = []
    size = 0
    for event in events:
        length = len(_dump(_fields(event))) + 1
        if len(batch) == MOST_EVENTS or size + length > MOST_BYTES - _ENVELOPE_BYTES:
            yield batch
            batch, size = [], 0
        batch.append(event)
        size += length
    if batch:
        yield batch


def decode(body: bytes) -> Pulled:
    """All of the body, or a ValueError that names what is wrong with it."""
    if len(body) > MOST_BYTES:
        raise ValueError(f"the body is over {MOST_BYTES} bytes")
    try:
        data = json.loads(body)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"the body is not JSON: {error}") from None
    if not isinstance(data, dict) or data.get("version") != 1:
        raise ValueError('the body must be an object with "version": 1')
    _only(data, {"version", "cursor", "events"})
    items, cursor = data.get("events"), data.get("cursor", "")
    if not isinstance(items, list) or len(items) > MOST_EVENTS:
        raise ValueError(f"events must be a list of at most {MOST_EVENTS}")
    if not isinstance(cursor, str) or len(cursor) > _MOST_CURSOR or not cursor.isprintable():
        raise ValueError(f"cursor must be text of at most {_MOST_CURSOR} characters")
    events = []
    for number, item in enumerate(items, 1):
        try:
            events.append(_event(item))
        except ValueError as error:
            raise ValueError(f"event {number}: {error}") from None
    return Pulled(tuple(events), cursor)


def presses_in(body: bytes) -> tuple[Panic, ...]:
    """The sound presses of a body that `decode` refuses. A fault beside a press must not hold it back."""
    try:
        items = json.loads(body[:MOST_BYTES])["events"]
        named = [item for item in items if isinstance(item, dict) and item.get("type") == "panic"]
    except (ValueError, RecursionError, LookupError, TypeError):
        return ()
    presses = []
    for item in named[:MOST_EVENTS]:
        with suppress(ValueError):
            presses.append(Panic(_value("at", item.get("at")), item.get("sensor", "")))
    return tuple(presses)


def _fields(event: Event) -> dict[str, Any]:
    given = {f.name: getattr(event, f.name) for f in fields(event) if getattr(event, f.name) != f.default}
    return {"type": type(event).__name__.lower(), **given}


def _dump(data: dict[str, Any]) -> bytes:
    def spell(value: datetime | bytes) -> str:
        return value.isoformat() if isinstance(value, datetime) else base64.b64encode(value).decode()

    return json.dumps(data, default=spell, separators=(",", ":")).encode()


def _only(data: dict[str, Any], names: set[str]) -> None:
    if unknown := data.keys() - names:
        raise ValueError(f"unknown field {min(unknown)[:40]!r}")


def _event(item: Any) -> Event:
    if not isinstance(item, dict) or item.get("type") not in tuple(_TYPES):
        raise ValueError(f"type must be one of {', '.join(_TYPES)}")
    kind = _TYPES[item.pop("type")]
    _only(item, {f.name for f in fields(kind)})
    if missing := [f.name for f in fields(kind) if f.default is MISSING and f.name not in item]:
        raise ValueError(f"{missing[0]} is missing")
    return kind(**{name: _value(name, value) for name, value in item.items()})


def _value(name: str, value: Any) -> Any:
    if isinstance(value, list):
        return tuple(tuple(item) if isinstance(item, list) else item for item in value)
    if isinstance(value, str) and name in ("at", "device_time", "device_now"):
        try:
            return datetime.fromisoformat(value)
        except ValueError:
            raise ValueError(f"{name} must be an ISO 8601 time") from None
    if isinstance(value, str) and name == "samples":
        try:
            return base64.b64decode(value, validate=True)
        except ValueError:
            raise ValueError("samples must be base64") from None
    return value
