"""Apple Health's export: lines of "label,value", then one sample a line.

The labels are in the phone's language, so the values are known by their form. A decimal comma is not
quoted, and splits a number into two cells.
"""

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from itertools import islice

import numpy as np

from devices.ecg_file.recording import Recording, check_size, checked, mv_per_unit
from devices.refusal import Refused
from devices.tables.stream import number, open_rows

MOST_SAMPLES = 1_000_000  # half an hour, where a watch records half a minute
RATE = re.compile(r"(\d{3,4}(?:[.,]\d+)?)\s*([^\W\d]+)")
HERTZ = re.compile(r"hz|her[tc]\w*|гц|герц\w*|ヘルツ|赫[兹茲]?|헤르츠", re.I)
INSTANT = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d ?(?:[-+]\d\d:?\d\d|Z)?")
SAMPLE = re.compile(r"[-+−]?[\d.,][\d.,'’\s]*(?:[eE][-+]?\d+)?")


def read_apple(data: bytes, top: list[list[str]]) -> Recording | None:
    first = next((line for line, row in enumerate(top) if SAMPLE.fullmatch(_joined(row))), 0)
    values = [_joined(row[1:]) for row in top[:first]]
    scale = next(filter(None, (mv_per_unit(value) for value in reversed(values) if value.isalpha())), None)
    rates = [rate for rate in map(RATE.fullmatch, values) if rate and (scale or HERTZ.fullmatch(rate[2]))]
    if not rates:
        return None
    samples = np.fromiter(islice(_samples(data, first), MOST_SAMPLES + 1), float)
    check_size(len(samples), MOST_SAMPLES)
    return checked(samples, scale, number(rates[-1][1]), _started(values))


def _joined(row: list[str]) -> str:
    return ",".join(filter(None, row))


def _samples(data: bytes, first: int) -> Iterator[float]:
    for line, row in enumerate(islice(open_rows(io.BytesIO(data)), first, None), first + 1):
        if text := _joined(row):
            try:
                yield number(text)
            except ValueError:
                raise Refused("damaged", f"line {line}: {text[:40]!r} is not a number") from None


def _started(values: list[str]) -> datetime | None:
    """The last date with a time; the date of birth comes before it."""
    for value in filter(INSTANT.fullmatch, reversed(values)):
        with suppress(ValueError):
            return datetime.fromisoformat(value[:19] + value[19:].strip())
    return None
