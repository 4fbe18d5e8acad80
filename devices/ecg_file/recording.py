"""One ECG lead, and what every format's reader must check of it."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from devices.refusal import Refused

Floats = NDArray[np.float64]

LOWEST_RATE, HIGHEST_RATE = 90, 4100  # Hz
SHORTEST_SECONDS = 1
MOST_SAMPLES = 32_000_000  # a day at 360 Hz
MV_PER_UNIT = {
    r"[uμ]v|mcv|mi[ck]rovolt\w*|мкв|微伏|マイクロボルト": 0.001,
    r"mv|mill?ivolt\w*|мв|毫伏": 1.0,
    r"v|volts?": 1000.0,
}
TALLEST_MV = 50  # ten times a tall beat


@dataclass(frozen=True, eq=False)
class Recording:
    mv: Floats  # evenly spaced, with NaN for gaps
    rate: float  # samples a second
    started: datetime | None = None  # with no zone where the file gives only wall time


def words(text: str) -> list[str]:
    """In lower case, and with one spelling of µ and of full-width letters."""
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).lower())


def mv_per_unit(label: str) -> float | None:
    named = words(label)
    return next((mv for unit, mv in MV_PER_UNIT.items() if any(re.fullmatch(unit, w) for w in named)), None)


def check_size(samples: float, most: int = MOST_SAMPLES) -> None:
    if samples > most:
        raise Refused("too-large", f"the ECG has over {most:,} samples, gaps included")


def check_rate(rate: float) -> None:
    if not LOWEST_RATE <= rate <= HIGHEST_RATE:
        limits = f"{LOWEST_RATE} to {HIGHEST_RATE}"
        raise Refused("no-readings", f"the ECG has {rate:.4g} samples a second, and {limits} are needed")


def checked(values: Floats, scale: float | None, rate: float, started: datetime | None) -> Recording:
    """`scale` is the stated unit in mV. Values far too large to be millivolts can only be microvolts."""
    check_rate(rate)
    if len(values) < SHORTEST_SECONDS * rate:
        raise Refused("no-readings", f"the ECG is shorter than {SHORTEST_SECONDS} second")
    values = np.where(np.abs(values) < 1e12, values, np.nan)
    if scale in (None, 1.0):
        present, second = values[~np.isnan(values)], int(rate)
        seconds = present[: len(present) // second * second].reshape(-1, second)
        scale = 0.001 if len(seconds) and np.median(np.ptp(seconds, axis=1)) > TALLEST_MV else 1.0
    return Recording(values * scale, rate, started)
