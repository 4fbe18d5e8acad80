"""Stored pieces as the arrays that the analyses take. Nothing is made up for a gap."""

import numpy as np

from analysis.ecg.findings import LOWEST_SAMPLE_RATE
from analysis.motion.grid import Floats
from analysis.motion.minutes import Chunk
from bot.signals.packing import unpack
from bot.store import signals as store
from bot.store.connection import Connection
from bot.store.signals import Piece, Stream
from devices.events import CHANNELS

JITTER = 0.05
"""A piece of ECG stamped within this many seconds of the end of the last is its continuation."""


def motion_between(db: Connection, stream: Stream, start: float, end: float) -> Chunk:
    """Altitude and EMG have rates of their own, and are brought to the times of the acceleration."""
    t, xyz = _timed(db, stream._replace(kind="acceleration"), start, end)
    altitude, emg = (_timed(db, stream._replace(kind=kind), start, end) for kind in ("altitude", "emg"))
    return t, xyz, _at_times(t, *altitude, reach=2), _at_times(t, *emg, reach=0.05)


def ecg_between(db: Connection, stream: Stream, start: float, end: float) -> tuple[Floats, float]:
    """Millivolts from `start`, with NaN where there are none, and their rate."""
    pieces = store.between(db, stream, start, end)
    rate = max([LOWEST_SAMPLE_RATE, *(piece.rate for piece in pieces[-1:])])
    mv = np.full(round((end - start) * rate), np.nan)
    after = None
    for piece in pieces:
        # A sensor too slow to show a beat gives nothing that could be read.
        if piece.rate >= LOWEST_SAMPLE_RATE:
            values = _at_rate(_values(piece)[:, 0], piece.rate, rate)
            first = round((piece.at - start) * rate)
            first = after if after is not None and abs(first - after) <= JITTER * rate else first
            after = first + len(values)
            inside = values[max(-first, 0) : max(len(mv) - first, 0)]
            mv[max(first, 0) :][: len(inside)] = inside
    return mv, rate


def _values(piece: Piece) -> Floats:
    return unpack(piece.samples, CHANNELS[piece.kind]) * np.float64(piece.scale)


def _at_rate(values: Floats, own: float, rate: float) -> Floats:
    if own == rate:
        return values
    return np.interp(np.arange(round(len(values) * rate / own)) * own / rate, np.arange(len(values)), values)


def _timed(db: Connection, stream: Stream, start: float, end: float) -> tuple[Floats, Floats]:
    """In time order. Where pieces overlap, the earlier one stands."""
    times, values, reached = [np.empty(0)], [np.empty((0, CHANNELS[stream.kind]))], -np.inf
    for piece in store.between(db, stream, start, end):
        rows = _values(piece)
        t = piece.at + np.arange(len(rows)) / piece.rate
        first = np.searchsorted(t, reached + 0.25 / piece.rate)
        times.append(t[first:])
        values.append(rows[first:])
        reached = max(reached, t[-1])
    return np.concatenate(times), np.concatenate(values)


def _at_times(t: Floats, own_t: Floats, values: Floats, reach: float) -> Floats | None:
    """The latest value at each time, if it is no older than `reach`. Blending would flatten an EMG."""
    if not len(own_t):
        return None
    latest = (np.searchsorted(own_t, t + 1e-4) - 1).clip(0)
    return np.where(np.abs(t - own_t[latest]) <= reach, values[latest, 0], np.nan)
