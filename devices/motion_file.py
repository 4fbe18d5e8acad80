"""An accelerometer's recording as a table: time, x, y, z, and perhaps altitude or air pressure, and EMG."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from devices.refusal import Refused
from devices.tables.stream import Chunk, numeric_chunks

Floats = NDArray[np.float64]

_ACC = r"(?:(?:raw|total|acc[a-z]*?|a|gf|gforce)_?)*"
_COLUMNS = {
    "time": r"(?:t|ts|(?:unix|epoch|utc|elapsed|logging|date|sample)?_?time_?(?:stamp)?|date|epoch|unix"
    r"|elapsed|seconds|secs?|millis|ms)(?:_.*)?",
    **{
        axis: rf"{_ACC}(?:axis_?)?{axis}(?:_?axis)?(?:_?acc[a-z]*)?(?:_(?:m?g|ms2|m_s.*|mps2))?"
        for axis in "xyz"
    },
    "pressure": r"(?:(?:air|barometric|baro)_?)?(?:pressure|baro|barometer|hpa)(?:_.*)?",
    "altitude": r"(?:(?:relative|baro)_?)?(?:alt|altitude|elevation|height)(?:_.*)?",
    "emg": r"s?emg\d?(?:_.*)?",
}
_TIME_UNITS = {
    1.0: {"s", "sec", "secs", "seconds"},
    1e3: {"ms", "millis", "milliseconds"},
    1e6: {"us", "µs", "μs", "micros", "microseconds"},
    1e9: {"ns", "nanos", "nanoseconds"},
}
_GRAVITIES = (1.0, 9.80665, 1000.0)  # In g, m/s² and mg.
_SLOWEST, _FASTEST = 15, 600  # Samples a second; narrow enough for the rate to give away the unit of time.
_DISORDER = 10  # Seconds by which a sample may come late.


class Motion(NamedTuple):
    """Seconds on the file's own scale, rows of x, y, z in g, metres, and EMG in the file's own unit."""

    t: Floats
    xyz: Floats
    altitude: Floats | None
    emg: Floats | None


def read_motion(source: BinaryIO) -> Iterator[Motion]:
    """A recording in pieces of bounded size. Raises `Refused`, possibly part of the way through."""
    chunks = numeric_chunks(source)
    first = next(chunks)
    names = _names(first)
    places = _places(names)
    clock, axes = places["time"], [places[axis] for axis in "xyz"]
    tables = (rows for chunk in chain([first], chunks) if len(rows := _whole(chunk.values, clock, axes)))
    opening = next(tables, np.empty((0, len(names))))
    if len(opening) < 2:
        empty = [names[n] for n in (clock, *axes) if np.isnan(first.values[:, n]).all()]
        cause = f": column {empty[0]} is empty, or holds text" if empty else ""
        raise Refused("no-readings", f"there are not even two rows with a time and all of x, y and z{cause}")
    ticks = _ticks_a_second(opening[:, clock], names[clock])
    gravity = _gravity(opening[:, clock] / ticks, opening[:, axes])
    for t, rows in _timed(chain([opening], tables), clock, ticks):
        emg = _possible(rows[:, places["emg"]], 1e12) if "emg" in places else None
        yield Motion(t, rows[:, axes] / gravity, _altitude(rows, places, names), emg)


def check_columns(source: BinaryIO) -> None:
    """Raises `Refused` from its first lines alone, so that a long table of another kind costs little."""
    _places(_names(next(numeric_chunks(source, rows=200))))


def names_axes(rows: list[list[str]]) -> bool:
    """Whether one of a table's first rows is the header of such a recording."""
    return any(all(_matching(axis, list(map(_plain, row))) for axis in "xyz") for row in rows)


def _names(chunk: Chunk) -> list[str]:
    header, width = chunk.header, chunk.values.shape[1]
    if header is None and width != 4:
        raise Refused("unrecognised", f"it has {width} columns and no header; name them, as in t,x,y,z")
    names = [_plain(name) for name in header or "txyz"]
    if header and chunk.titles and len(chunk.titles[-1]) == width and not _matching("x", names):
        # The line over the numbers gives the units, and the line over that the names.
        return [_plain(f"{name} {unit}") for name, unit in zip(chunk.titles[-1], header, strict=True)]
    return names


def _plain(name: str) -> str:
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", name).lower()).strip("_")


def _matching(column: str, names: list[str]) -> list[int]:
    return [n for n, name in enumerate(names) if len(name) < 60 and re.fullmatch(_COLUMNS[column], name)]


def _places(names: list[str]) -> dict[str, int]:
    places = {}
    for column in _COLUMNS:
        if found := _matching(column, names):
            # A date column holds the time of day only where no other column does.
            places[column] = min(found, key=lambda n: names[n] == "date")
    if missing := [column for column in ("time", "x", "y", "z") if column not in places]:
        listed = ", ".join(names)[:200]
        raise Refused("unrecognised", f"no column for {', '.join(missing)} among {listed}; expected t,x,y,z")
    return places


def _whole(rows: Floats, clock: int, axes: list[int]) -> Floats:
    """A row with a value missing, or the three zeros of a sensor that is not ready, is part of a gap."""
    size = np.abs(rows[:, axes]).sum(axis=1)
    return rows[np.isfinite(rows[:, clock]) & (size > 0) & (size < 1e6)]


def _ticks_a_second(times: Floats, name: str) -> float:
    stamps, counts = np.unique(times, return_counts=True)
    if len(stamps) < 2:
        raise Refused("damaged", "every row has the same time")
    # A mean, as some devices stamp in bursts, but of the intervals that are not gaps.
    intervals = np.diff(stamps)
    usual = intervals <= 50 * np.percentile(intervals, 75)
    interval = intervals[usual].sum() / counts[:-1][usual].sum()
    stated = [ticks for ticks, words in _TIME_UNITS.items() if words & set(name.split("_"))]
    if not stated and 1e9 < stamps[0] < 4e9 and interval < 1e3:
        stated = [1.0]  # Seconds since 1970.
    for ticks in stated or _TIME_UNITS:
        if _SLOWEST <= ticks / interval <= (np.inf if stated else _FASTEST):
            return ticks
    raise Refused(
        "ambiguous",
        f"the samples are {interval:.3g} apart in column {name}; steps need 20 or more samples a second, "
        "and over 600 the unit in the column's name, as in time_ms",
    )


def _gravity(t: Floats, xyz: Floats) -> float:
    """From each second's mean, or a walk in m/s² with gravity taken out would pass for one in g."""
    _, second, counts = np.unique(np.floor(t), return_inverse=True, return_counts=True)
    means = np.stack([np.bincount(second, axis) / counts for axis in xyz.T])
    size = float(np.median(np.linalg.norm(means, axis=0)))
    for gravity in _GRAVITIES:
        if 0.7 < size / gravity < 1.4:
            return gravity
    raise Refused(
        "ambiguous",
        f"the acceleration is typically {size:.3g}, which is not gravity in g, m/s² or mg; "
        "export it in one of those, with gravity left in",
    )


def _timed(tables: Iterable[Floats], clock: int, ticks: float) -> Iterator[tuple[Floats, Floats]]:
    """Seconds and their rows. The last stamp's rows wait for the next table, which may have more of them."""
    waiting: list[Floats] = []
    stride = 1.0
    for table in tables:
        rows = np.concatenate([*waiting, table])
        t = rows[:, clock] / ticks
        _check_order(t)
        order = np.argsort(t, kind="stable")
        t, rows = t[order], rows[order]
        cut = np.searchsorted(t, t[-1])
        if not cut and waiting and len(t) > 10_000:
            raise Refused("damaged", f"the time stands still at {t[-1]:.2f} s")
        waiting = [rows[cut:]]
        if cut:
            stride = t[-1] - t[cut - 1]
            yield _spread(t[:cut], t[-1]), rows[:cut]
    t = waiting[0][:, clock] / ticks
    yield _spread(t, t[-1] + stride), waiting[0]


def _check_order(t: Floats) -> None:
    if np.abs(t).max() > 1e11:
        raise Refused("damaged", f"{np.abs(t).max():.3g} s is not a possible time")
    latest = np.maximum.accumulate(t)
    if len(late := np.flatnonzero(t < latest - _DISORDER)):
        raise Refused(
            "damaged",
            f"the time goes back from {latest[late[0]]:.2f} s to {t[late[0]]:.2f} s; "
            "put the oldest row first, and each recording in a file of its own",
        )


def _spread(t: Floats, following: float) -> Floats:
    """Rows that share a stamp, as when a logger writes whole seconds, share the time up to the next."""
    stamps, firsts, counts = np.unique(t, return_index=True, return_counts=True)
    interval = np.minimum(np.diff(stamps, append=following), 1) / counts
    return t + (np.arange(len(t)) - firsts.repeat(counts)) * interval.repeat(counts)


def _possible(values: Floats, most: float) -> Floats:
    """Loggers write a huge number where they have no reading."""
    return np.where(np.abs(values) <= most, values, np.nan)


def _altitude(rows: Floats, places: dict[str, int], names: list[str]) -> Floats | None:
    """Pressure comes first: where a phone gives both, its altitude is from satellites and far coarser."""
    if "pressure" in places:
        pressure = rows[:, places["pressure"]]
        # In kPa, hPa or Pa, which cannot be mistaken for each other anywhere that people live.
        units = [(pressure > 50 * scale) & (pressure < 110 * scale) for scale in (1, 10, 1000)]
        hectopascals = np.select(units, [pressure * 10, pressure, pressure / 100], np.nan)
        return 44330 * (1 - (hectopascals / 1013.25) ** 0.1903)
    if "altitude" in places:
        in_feet = names[places["altitude"]].endswith(("_ft", "_feet"))
        return _possible(rows[:, places["altitude"]] * (0.3048 if in_feet else 1), 9000)
    return None
