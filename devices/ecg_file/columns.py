"""A table with a column of times and a column of voltages: plain `t,mv`, and Polar's loggers."""

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import islice

import numpy as np

from devices.ecg_file.recording import Floats, Recording, check_size, checked, mv_per_unit, words
from devices.ecg_file.timing import evenly_spaced, is_date, seconds_per_unit, stated_seconds
from devices.refusal import Refused
from devices.tables.stream import is_comment, number, numeric_chunks, open_rows

TIME = re.compile(r"t|time\w*|elapsed|zeit\w*|temps|tiempo|tempo|tijd|時間|時刻")
ECG = re.compile(r"e[ck]g\d*|lead\d*|mlii|心電図?")
BARE_VOLTAGE = re.compile(r"(?:voltage |amplitude |signal |value )?(?:[muμ]v|m\w+volts?)|voltage(?: v)?")
CHUNK_ROWS = 50_000


@dataclass(frozen=True)
class Layout:
    header: list[str]
    first: int  # the index of the first row under the header
    time: int
    voltage: int


def read_columns(data: bytes, top: list[list[str]]) -> Recording | None:
    layout = _layout(top)
    if layout is None:
        return None
    chunks, count = [], 0
    for chunk in _chunks(data, layout):
        check_size(count := count + len(chunk))
        chunks.append(chunk)
    if count < 2:
        raise Refused("no-readings", "the ECG has no samples")
    times, values = np.concatenate(chunks).T
    if not (np.abs(times) < 1e20).all():
        raise Refused("damaged", f"sample {np.argmin(np.abs(times) < 1e20) + 1} has no time")
    unit = seconds_per_unit(times, layout.header[layout.time])
    values, rate = evenly_spaced((times - times[0]) * unit, values)
    started = _started(next(filter(any, top[layout.first :]), []), times[0] * unit)
    return checked(values, mv_per_unit(layout.header[layout.voltage]), rate, started)


def _layout(top: list[list[str]]) -> Layout | None:
    for line, row in enumerate(top):
        voltages = [at for at, label in enumerate(row) if _is_voltage(label)]
        times = [at for at, label in enumerate(row) if _is_time(label) and at not in voltages]
        if times and voltages:
            # Polar gives the phone's clock, which jitters, before the sensor's, which names its unit.
            time = min(times, key=lambda at: stated_seconds(row[at]) is None)
            units = len(top) > line + 1 and not re.search(r"\d", "".join(top[line + 1]))
            layout = Layout(row, line + 1 + units, time, voltages[0])
            return layout if words(" ".join(row)) == ["t", "mv"] or _is_signal(top, layout) else None
    # With no header, only two columns with times in seconds leave no doubt.
    layout = Layout(["s", ""], 0, 0, 1)
    return layout if {len(row) for row in top if any(row)} == {2} and _is_signal(top, layout, 1) else None


def _is_time(label: str) -> bool:
    return any(map(TIME.fullmatch, words(label))) or (len(words(label)) == 1 and bool(stated_seconds(label)))


def _is_voltage(label: str) -> bool:
    return any(map(ECG.fullmatch, words(label))) or bool(BARE_VOLTAGE.fullmatch(" ".join(words(label))))


def _is_signal(top: list[list[str]], layout: Layout, strays: int = 5) -> bool:
    """Many samples a second. A blood-pressure diary may have a column for the ECG, or for its battery."""
    times, rows = [], [row for row in top[layout.first :] if any(row)]
    for row in rows:
        with suppress(ValueError, IndexError):
            times.append(_sample(row, layout)[0])
    finite = np.array([time for time in times if abs(time) < 1e20])
    if len(finite) < 20 or len(rows) - len(times) >= strays:
        return False
    try:
        unit = seconds_per_unit(finite, layout.header[layout.time])
    except Refused:
        return True  # an ECG whose unit is in doubt; reading it says so
    return bool(np.ptp(finite) > 0 and np.median(np.abs(np.diff(finite))) * unit < 0.05)


def _sample(row: list[str], layout: Layout) -> tuple[float, float]:
    return number(row[layout.time]), number(row[layout.voltage])


def _chunks(data: bytes, layout: Layout) -> Iterator[Floats]:
    if len(layout.header) == 2:
        next(_ragged_samples(data, layout), None)  # the quick way would take a bad first row for a title
        for chunk in numeric_chunks(io.BytesIO(data), CHUNK_ROWS):
            if chunk.values.shape[1] != 2:
                raise Refused("damaged", f"line {chunk.first_line} should hold one time and one voltage")
            yield chunk.values[:, [layout.time, layout.voltage]]
    else:
        samples = _ragged_samples(data, layout)
        while batch := list(islice(samples, CHUNK_ROWS)):
            yield np.array(batch)


def _ragged_samples(data: bytes, layout: Layout) -> Iterator[tuple[float, float]]:
    """Slower, but loggers add a rate or a note to some rows only, and those cells do not matter here."""
    for line, row in enumerate(islice(open_rows(io.BytesIO(data)), layout.first, None), layout.first + 1):
        if (
            len(row) > max(layout.time, layout.voltage)
            and any(row)
            and row != layout.header
            and not is_comment(row)
        ):
            try:
                yield _sample(row, layout)
            except ValueError:
                raise Refused("damaged", f"line {line}: {','.join(row)[:60]!r} is not a sample") from None


def _started(row: list[str], seconds: float) -> datetime | None:
    for cell in row:
        if ":" in cell:
            with suppress(ValueError):
                return datetime.fromisoformat(cell)
    return datetime.fromtimestamp(seconds, UTC) if is_date(seconds) else None
