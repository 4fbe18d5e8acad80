"""From a column of times, which may be rounded, uneven or broken by gaps, to evenly spaced samples."""

import re

import numpy as np

from devices.ecg_file.recording import HIGHEST_RATE, MOST_SAMPLES, Floats, check_rate, check_size, words
from devices.refusal import Refused

SECONDS_PER_UNIT = {
    r"s|secs?|seconds?|sekunden|秒": 1.0,
    r"ms|msecs?|millis\w*": 1e-3,
    r"[uμ]s|micros\w*": 1e-6,
    r"ns|nanos\w*": 1e-9,
}
JITTER_SECONDS = 0.1  # how far a Bluetooth logger's clock may step back between packets


def stated_seconds(label: str) -> float | None:
    named = words(label)
    return next(
        (s for unit, s in SECONDS_PER_UNIT.items() if any(re.fullmatch(unit, w) for w in named)), None
    )


def is_date(seconds: float) -> bool:
    """Whether, counted from 1970, it falls in the years 2011 to 2099."""
    return 1.3e9 < seconds < 4.1e9


def seconds_per_unit(times: Floats, label: str) -> float:
    """The unit that the label states, or that makes a date, or else the one that gives an ECG's rate."""
    if stated := stated_seconds(label):
        return stated
    if dated := [unit for unit in SECONDS_PER_UNIT.values() if is_date(times[0] * unit)]:
        return dated[0]
    steps = np.abs(np.diff(times))
    step = np.median(steps[steps > 0]) if steps.any() else 0
    if (steps == 1).mean() > 0.9:
        raise Refused(
            "ambiguous", f"{label!r} may count samples or milliseconds; give seconds, or name it ms"
        )
    return next((unit for unit in SECONDS_PER_UNIT.values() if 1 / HIGHEST_RATE < step * unit < 0.05), 1.0)


def evenly_spaced(seconds: Floats, values: Floats) -> tuple[Floats, float]:
    """The values at an even rate, with NaN across gaps, and that rate. `seconds` starts at 0."""
    seconds = _rising(seconds)
    steps = np.diff(seconds)
    gap = steps > 3.5 * np.percentile(steps, 75)
    rate = round(float(1 / max(steps[~gap].mean(), 1e-9)), 4)
    check_rate(rate)
    # A few lines with a wrong time must not be blown up into a day of gap.
    check_size(seconds[-1] * rate, min(MOST_SAMPLES, 1_000_000 + 20 * len(values)))
    even = np.arange(round(seconds[-1] * rate) + 1) / rate
    if len(even) == len(seconds) and np.abs(even - seconds).max() < 1 / rate:
        return values, rate  # only rounded, and interpolation would blunt the peaks for nothing
    values = np.interp(even, seconds, values)
    for start, end in zip(seconds[:-1][gap], seconds[1:][gap], strict=True):
        values[round(start * rate) + 1 : round(end * rate)] = np.nan
    return values, rate


def _rising(seconds: Floats) -> Floats:
    """Samples that share a time, as those of one packet may, are spread out up to the next."""
    latest = np.maximum.accumulate(seconds)
    if (back := latest - seconds > JITTER_SECONDS).any():
        raise Refused("damaged", f"the times go backwards at sample {back.argmax() + 1}")
    new = np.flatnonzero(np.diff(latest, prepend=-1))
    if len(new) < 2:
        raise Refused("damaged", "every sample has the same time")
    if len(new) == len(seconds):
        return seconds
    each = np.median(np.diff(seconds[new]) / np.diff(new))
    return np.interp(
        np.arange(len(seconds)),
        np.append(new, len(seconds)),
        np.append(seconds[new], seconds[new[-1]] + each * (len(seconds) - new[-1])),
    )
