"""The pictures of her ECG. A phone's is drawn once, however many are watching."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass

import numpy as np

from analysis.ecg.findings import analyse
from analysis.ecg.strip import PAGE_SECONDS, draw_strip
from analysis.ecg.window import WINDOW_SECONDS, draw_window
from bot.care import Care
from bot.heart import recordings
from bot.heart.live import TICKS, Ending
from bot.signals.samples import ecg_between
from bot.store import readings
from bot.store.ecg import Ecg
from bot.times import HOUR, MINUTE

CONTEXT = 30
"""Seconds around a picture that its rate and beats are judged on."""
SETTLING = 10
"""Seconds of signal that it takes to call a live trace unreadable."""
FRESH_SPO2, FRESH_TEMPERATURE = 5 * MINUTE, HOUR
KEPT = 256


@dataclass(frozen=True)
class Window:
    gif: bytes
    heart_rate: int | None
    is_settling: bool = False


# Only saves work: any server can draw any window again from the database.
_drawn: OrderedDict[Hashable, Window] = OrderedDict()
_drawing = threading.Lock()


def _once(key: Hashable, draw: Callable[[], Window]) -> Window:
    with _drawing:
        if key not in _drawn:
            _drawn[key] = draw()
            if len(_drawn) > KEPT:
                _drawn.popitem(last=False)
        return _drawn[key]


def live_window(care: Care, ending: Ending, still: bool) -> Window:
    """A trace that is not live must be `still`."""
    stream, end = ending.stream, ending.ticks / TICKS

    def figure(kind: str, part: str, fresh: float) -> float | None:
        last = readings.latest(care.db, stream.patient, kind, end - fresh, end + MINUTE)
        return last[0].values[part] if last and not still else None

    def draw() -> Window:
        mv, rate = ecg_between(care.db, stream, end - CONTEXT, end)
        heart_rate, count = analyse(mv, rate).heart_rate_at(CONTEXT), round(WINDOW_SECONDS * rate)
        gif = draw_window(
            mv[-count:],
            rate,
            before=mv[:-count],
            heart_rate=heart_rate,
            spo2=figure("oxygen", "spo2", FRESH_SPO2),
            celsius=figure("temperature", "celsius", FRESH_TEMPERATURE),
            still=still,
        )
        return Window(gif, heart_rate, is_settling=bool(np.isnan(mv[: -round(SETTLING * rate)]).all()))

    return _once((ending, still), draw)


def recorded_window(care: Care, ecg: Ecg, start: int) -> Window:
    def draw() -> Window:
        heart_rate = ecg.heart_rate
        if heart_rate and ecg.seconds > 2 * CONTEXT:
            around = recordings.samples(care.db, ecg, start - CONTEXT, start + CONTEXT)
            heart_rate = analyse(around, ecg.rate).heart_rate_at(
                max(min(start, CONTEXT) + WINDOW_SECONDS, 10)
            )
        mv = recordings.samples(care.db, ecg, start, start + WINDOW_SECONDS)
        before = recordings.samples(care.db, ecg, start - WINDOW_SECONDS, start)
        return Window(draw_window(mv, ecg.rate, before=before, heart_rate=heart_rate), heart_rate)

    return _once((ecg.patient, ecg.source, ecg.at, ecg.received_at, start), draw)


def strip(care: Care, ecg: Ecg, page: int) -> bytes:
    """Five minutes on ECG paper."""
    start = page * PAGE_SECONDS
    origin = max(start - CONTEXT, 0)
    mv = recordings.samples(care.db, ecg, origin, start + PAGE_SECONDS + CONTEXT)
    return draw_strip(mv, ecg.rate, analyse(mv, ecg.rate), start - origin, origin=origin)
