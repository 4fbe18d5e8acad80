"""Taking in raw signal. It only stores, since the device is waiting; the scheduled job analyses."""

import numpy as np

from bot.care import Care
from bot.signals.packing import pack
from bot.store import signals as store
from bot.store.people import Person
from bot.store.signals import LONGEST_PIECE, Stream
from devices.events import Signal


def keep(care: Care, patient: Person, device_id: str | int, signal: Signal) -> bool:
    """False if all of it had come before. Pieces may overlap, and may come in any order."""
    stream = Stream(patient.id, str(device_id), signal.kind)
    counts = np.frombuffer(signal.samples, "<i2").reshape(signal.frames, -1)
    start, most = signal.at.timestamp(), int(LONGEST_PIECE * signal.rate)
    new = False
    for first in range(0, signal.frames, most):
        piece = counts[first : first + most]
        span = start + first / signal.rate, start + (first + len(piece)) / signal.rate
        new |= store.add(care.db, stream, span, signal.rate, signal.scale, pack(piece), care.now)
    return new
