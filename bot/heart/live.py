"""A sensor's ECG as it comes: starting it, watching it for danger, and filing it when it ends."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from analysis.ecg.findings import analyse
from bot import links, outbox
from bot.care import Care
from bot.devices import ecg as sensor
from bot.heart import following, recordings
from bot.signals.samples import ecg_between
from bot.store import ecg as stored
from bot.store import signals
from bot.store.people import Person
from bot.store.signals import Piece, Stream
from bot.times import MINUTE
from bot.wording import Words, moment, say

MEASURES_FOR = 10 * MINUTE
LOOKS_BACK = 60
ENDED_AFTER = 30
"""Seconds without signal that end a recording."""
LONGEST_RECORDING = 11 * MINUTE
STOPPED_AFTER = 4
"""Seconds of age past which a picture is not live."""
CLOCK_AHEAD = 10 * MINUTE
TICKS = 10
"""A window ends on a tenth of a second, so that its address is a whole number."""

Outcome = Callable[[Care, Person], None]


@dataclass(frozen=True)
class Ending:
    """Where a window of her signal ends."""

    stream: Stream
    ticks: int
    received_at: float
    last_samples: bytes
    """So that two endings are equal only if their signal is."""

    @property
    def at(self) -> float:
        """No later than it arrived, so that a sensor whose clock is fast cannot keep an old trace young."""
        return min(self.ticks / TICKS, self.received_at)

    def is_live(self, care: Care) -> bool:
        return care.now - self.at <= STOPPED_AFTER


def newest(care: Care, patient: Person) -> Ending | None:
    piece = signals.latest(care.db, patient.id, "ecg", care.now + CLOCK_AHEAD)
    return _ending(piece) if piece else None


def ending_at(care: Care, patient: Person, ticks: int) -> Ending | None:
    piece = signals.latest(care.db, patient.id, "ecg", ticks / TICKS - 0.001)
    return replace(_ending(piece), ticks=ticks) if piece and ticks <= _ending(piece).ticks + 1 else None


def _ending(piece: Piece) -> Ending:
    ticks = math.floor(piece.until * TICKS + 1e-3)
    return Ending(
        Stream(piece.patient, piece.device, piece.kind), ticks, piece.received_at, piece.samples[-32:]
    )


def start(care: Care, patient: Person) -> bool:
    """False if she has no sensor."""
    return sensor.measure_until(care, patient, care.now + MEASURES_FOR)


def on_request(care: Care, patient: Person) -> Words:
    """Menu item 3."""
    if start(care, patient):
        link = links.link(care, patient, patient, "heart")
        started = say("heart.started", name=patient.name, minutes=MEASURES_FOR // MINUTE)
        return [started, say("heart.watch", link=link) if link else ""]
    for ecg in stored.newest(care.db, patient.id):
        link = links.link(care, patient, patient, "heart", ecg.id)
        return [
            say("heart.last", at=moment(ecg.at, "dated-moment")),
            say("heart.see", link=link) if link else "",
        ]
    return say("menu.no-trace")


def on_nurses_request(care: Care, patient: Person) -> str | None:
    """She is told, and gets a link too. Gives the nurse's link, or None if she has no sensor."""
    was_measuring = sensor.measuring_until(care, patient)
    if not start(care, patient):
        return None
    if not was_measuring:
        link = links.link(care, patient, patient, "heart")
        words = [say("heart.clinic-asks", name=patient.name), say("heart.watch", link=link) if link else ""]
        outbox.send(care, patient, words, lasts=MEASURES_FOR)
    return links.link(care, patient, None, "heart")


def watch(care: Care, stream: Stream, first: float, last: float) -> Outcome:
    """What came before and after counts too, since a pause may lie across the edge of what is new."""
    start = first - LOOKS_BACK
    end = max(piece.until for piece in signals.between(care.db, stream, last - 1, last + LOOKS_BACK))
    found = analyse(*ecg_between(care.db, stream, start, end))
    return partial(following.dangers, source=f"device:{stream.device}", start=start, found=found)


def file_away(care: Care, stream: Stream, first: float, last: float) -> Outcome:
    mv, rate = ecg_between(care.db, stream, first, last)
    found = analyse(mv, rate)
    ready = recordings.prepare(f"device:{stream.device}", first, True, mv, rate, found)

    def save(care: Care, patient: Person) -> None:
        following.whole_recording(care, patient, recordings.save(care, patient, ready), found)

    return save
