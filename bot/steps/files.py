"""An accelerometer's recording that is sent as a file."""

import hashlib
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from itertools import chain, islice

from analysis.motion.minutes import Minute, analyse_chunks
from analysis.motion.summary import Summary, summarise
from bot.care import Care
from bot.files.file import File, Keep
from bot.steps import progress
from bot.steps.minutes import UNDATED
from bot.steps.movement import note_movement
from bot.store import signals
from bot.store.people import Person
from bot.times import DAY, HOUR, MINUTE
from bot.wording import Words, moment, say
from devices.motion_file import Motion, check_columns, names_axes, read_motion
from devices.refusal import Refused
from devices.tables.separated import SAMPLE_LINES
from devices.tables.stream import open_rows

LONGEST = 31 * DAY
CLOCK_AHEAD = HOUR
OLDEST = 20 * 365 * DAY
_WALL_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:[\d.,]+")


def read(care: Care, file: File) -> Keep:
    minutes = list(analyse_chunks(_within_limit(_opened(file))))
    if not minutes:
        raise Refused("no-readings", "the recording has no unbroken second of movement")
    fingerprint = hashlib.sha256(file.data).hexdigest()[:32]
    shift = _zone_shift(file, minutes[0].start)
    dated = file.sent_at - OLDEST < minutes[-1].start + shift < file.sent_at + CLOCK_AHEAD
    if not dated:
        shift = (int(file.sent_at) // MINUTE - 1) * MINUTE - minutes[-1].start
    minutes = [_moved(minute, shift) for minute in minutes]
    source = ("file:" if dated else UNDATED) + fingerprint
    return partial(_keep, patient=file.patient, source=source, minutes=minutes, summary=summarise(minutes))


def _opened(file: File) -> Iterator[Motion]:
    """A table that cannot be read is left to the other readers, unless it names x, y and z."""
    pieces = read_motion(io.BytesIO(file.data))
    try:
        check_columns(io.BytesIO(file.data))
        return chain([next(pieces)], pieces)
    except Refused as refusal:
        if refusal.cause == "too-large" or names_axes(_top(file)):
            raise
        raise Refused("unrecognised", "it is no accelerometer's recording; expected t,x,y,z") from refusal


def _top(file: File) -> list[list[str]]:
    return list(islice(open_rows(io.BytesIO(file.data)), SAMPLE_LINES))


def _within_limit(pieces: Iterable[Motion]) -> Iterator[Motion]:
    first = None
    for piece in pieces:
        first = piece.t[0] if first is None else first
        if piece.t[-1] - first > LONGEST:
            raise Refused("too-large", f"the recording spans over {LONGEST // DAY} days")
        yield piece


def _zone_shift(file: File, start: int) -> int:
    """Times of day with no offset were read as UTC, and are hers."""
    if not 0 < start < 4e9 or not any(map(_WALL_TIME.fullmatch, chain(*_top(file)[-3:]))):
        return 0
    return round(datetime.fromtimestamp(start, UTC).replace(tzinfo=file.patient.zone).timestamp()) - start


def _moved(minute: Minute, by: int) -> Minute:
    walks = tuple((first + by, last + by, steps) for first, last, steps in minute.walks)
    return replace(minute, start=minute.start + by, walks=walks, falls=tuple(at + by for at in minute.falls))


def _keep(care: Care, patient: Person, source: str, minutes: list[Minute], summary: Summary) -> Words:
    time = progress.duration(round(sum(summary.seconds.values()) / MINUTE))
    counted = say("steps.file", count=summary.steps, time=time)
    if not signals.note_file(care.db, patient.id, source):
        return [counted, say("steps.file-known")]
    note_movement(care, patient, source, minutes)
    if source.startswith(UNDATED):
        return [counted, say("steps.file-undated")]
    return [counted, say("steps.file-from", at=moment(minutes[0].start))]
