"""Keeping an ECG recording, and fetching any stretch of it."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from analysis.ecg.findings import Findings
from analysis.ecg.trace import LARGEST_MV, Floats
from bot.care import Care
from bot.signals.packing import pack, unpack
from bot.store import ecg as store
from bot.store.connection import Connection
from bot.store.ecg import ECGS, Ecg, Part
from bot.store.people import Person

PART = 16_384
"""Samples."""
GAP, WIDEST = -32_768, 32_767
FINEST_MV = 0.001


@dataclass(frozen=True)
class Ready:
    """A recording that has been analysed and packed, so that saving it holds the lock only briefly."""

    row: dict[str, Any]
    parts: list[Part]


def prepare(source: str, at: float, dated: bool, mv: Floats, rate: float, found: Findings) -> Ready:
    findings = {"pauses": list(map(asdict, found.pauses)), "spells": list(map(asdict, found.spells))}
    row = {"source": source, "at": at, "dated": dated, "rate": rate, "seconds": len(mv) / rate}
    row |= {"rhythm": found.rhythm, "heart_rate": found.heart_rate, "findings": findings}
    return Ready(row, list(_parts(mv)))


def save(care: Care, patient: Person, ready: Ready) -> Ecg:
    id = ECGS.add(care.db, patient=patient.id, received_at=care.now, **ready.row)
    store.add_parts(care.db, patient.id, id, ready.parts)
    return ECGS.get(care.db, id)


def _parts(mv: Floats) -> Iterator[Part]:
    """To a microvolt, unless a part swings over more than 65 mV."""
    for number, first in enumerate(range(0, len(mv), PART)):
        part = mv[first : first + PART]
        present = np.abs(part) < LARGEST_MV
        if present.any():
            middle = round(float(part[present].min() + part[present].max()) / 2, 3)
            scale = max(FINEST_MV, float(np.abs(part[present] - middle).max()) / WIDEST)
            counts = np.where(present, np.round((part - middle) / scale), GAP).astype(np.int16)
            yield Part(number, middle, scale, pack(counts[:, None]))


def samples(db: Connection, ecg: Ecg, start: float = 0, end: float | None = None) -> Floats:
    """Millivolts between two times into the recording, as far as it goes, with NaN for gaps."""
    first = max(0, round(start * ecg.rate))
    after = max(first, round(min(ecg.seconds, ecg.seconds if end is None else end) * ecg.rate))
    lowest, highest = first // PART, after // PART
    mv = np.full((highest - lowest + 1) * PART, np.nan)
    for part in store.parts(db, ecg.id, lowest, highest):
        counts = unpack(part.samples)[:, 0]
        place = mv[(part.number - lowest) * PART :][: len(counts)]
        place[:] = np.where(counts == GAP, np.nan, counts * part.scale + part.middle)
    return mv[first - lowest * PART : after - lowest * PART]
