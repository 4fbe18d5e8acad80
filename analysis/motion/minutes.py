"""Signal in, minutes out. Minutes start at whole multiples of 60 s, whatever time the signal starts at.

A minute depends only on the samples within MARGIN of it. So whoever stores the signal can analyse again the
minutes that an upload touches, overwrite them, and get the same result however the uploads were cut.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.motion.activity import activities, breaths, step_lengths
from analysis.motion.falls import find_falls
from analysis.motion.grid import RATE, Floats, Grid, by_second, in_order, on_grid, unit
from analysis.motion.steps import Steps, find_steps

MARGIN = 60
"""Seconds of signal, on each side of a minute, that can change its result."""
PAUSE = 3.0
"""Seconds without a step that end a bout."""
_PIECE = 20 * 60  # Seconds analysed at once. It bounds the memory, and changes no result.

Chunk = tuple[Floats, Floats, Floats | None, Floats | None]
"""Times (s), rows of x, y, z (g), and altitude (m) and EMG, which may be None or have NaN for no reading."""
Vector = tuple[float, ...]


@dataclass(frozen=True)
class Minute:
    start: int
    steps: int
    stepping: float
    """Seconds that the steps took, for cadence."""
    metres: float
    seconds: dict[str, int]
    """By activity, pace and climb; those with none are left out."""
    power: Vector
    """Activity power of x, y and z: squared deviation from the minute's mean, summed over time, in g²·s."""
    walks: tuple[Vector, ...]
    """First step, last step and number of steps of each bout, as far as it lies in this minute."""
    falls: Vector
    posture: Vector
    """Which way is up, for the device, while she is not on the move; empty if she always is."""
    upright: Vector
    """Which way is up while she walks; empty if she does not."""
    alive: bool
    """Whether there is movement or breathing, which a device on a table lacks."""
    emg: Vector
    """The envelope: RMS for each second that has EMG, in the signal's own unit."""


def minute_from(fields: Mapping[str, Any]) -> Minute:
    """The minute that `dataclasses.asdict` and a trip through JSON made these fields of."""

    def frozen(value: Any) -> Any:
        return tuple(map(frozen, value)) if isinstance(value, list | tuple) else value

    return Minute(**{name: frozen(value) for name, value in fields.items()})


def touched(first: float, last: float) -> tuple[int, int]:
    """The start and end of the minutes that new samples from `first` to `last` can change."""
    return _minute_of(first - MARGIN), _minute_of(last + MARGIN) + 60


def analyse_span(
    t: Floats,
    xyz: Floats,
    start: float,
    end: float,
    altitude: Floats | None = None,
    emg: Floats | None = None,
) -> list[Minute]:
    """The minutes with signal that begin from `start` to before `end`. Give it MARGIN more on each side."""
    chunk = _rows((t, xyz, altitude, emg), in_order(t, xyz))
    t = chunk[0]
    minutes: list[Minute] = []
    start, end = 60 * np.ceil(start / 60), 60 * np.ceil(end / 60)
    while (next_sample := np.searchsorted(t, start)) < len(t) and t[next_sample] < end:
        first = _minute_of(t[next_sample])
        start = min(first + _PIECE, end)
        piece = _rows(chunk, slice(*np.searchsorted(t, [first - MARGIN, start + MARGIN])))
        minutes += _analyse(piece, first, int(start))
    return minutes


def analyse_chunks(chunks: Iterable[Chunk]) -> Iterator[Minute]:
    """The minutes of a signal of any length that comes in time order, holding little of it at once."""
    held: list[Chunk] = []
    done = -math.inf
    for chunk in chunks:
        if not len(chunk[0]):
            continue
        held.append(chunk)
        ready = _minute_of(chunk[0][-1] - MARGIN)
        if ready - held[0][0][0] >= _PIECE:
            t, xyz, altitude, emg = whole = _joined(held)
            yield from analyse_span(t, xyz, done, ready, altitude, emg)
            held, done = [_rows(whole, t >= ready - MARGIN)], ready
    if held:
        t, xyz, altitude, emg = _joined(held)
        yield from analyse_span(t, xyz, done, math.inf, altitude, emg)


def _analyse(chunk: Chunk, start: int, end: int) -> Iterator[Minute]:
    t, xyz, altitude, emg = chunk
    grid = on_grid(t, xyz)
    steps = find_steps(grid)
    doing = activities(grid, steps, None if altitude is None else _mean_by_second(grid, t, altitude))
    envelope = np.empty(0) if emg is None else _envelope(grid, t, emg)
    falls, up, (sway, noise) = find_falls(grid), by_second(grid.up), breaths(grid)
    resting = doing["still"] | doing["moving"]
    for minute in range(start, min(end, grid.start + grid.seconds), 60):
        first, last = max(minute - grid.start, 0), minute + 60 - grid.start
        own, points = slice(first, last), slice(first * RATE, last * RATE)
        if not grid.present[points].any():
            continue
        seconds = {name: n for name, flags in doing.items() if (n := int(np.count_nonzero(flags[own])))}
        taken = slice(*np.searchsorted(steps.at, [first, last]))
        its = Steps(steps.at[taken], steps.duration[taken], steps.bounce[taken])
        raw = grid.raw[:, points].compress(grid.present[points], axis=1)
        yield Minute(
            start=minute,
            steps=len(its.at),
            stepping=round(float(its.duration.sum()), 1),
            metres=round(float(step_lengths(its).sum()), 1),
            seconds=seconds,
            power=_rounded(raw.var(axis=1) * raw.shape[1] / RATE, 4),
            walks=_walks(its.at + grid.start),
            falls=tuple(at for at in falls if minute <= at < minute + 60),
            posture=_direction(up[:, own] @ resting[own]),
            upright=_direction(up[:, own] @ doing["walking"][own]),
            alive=len(its.at) > 0 or seconds.get("moving", 0) >= 3 or _breathing(sway[own], noise[own]),
            emg=tuple(float(f"{level:.4g}") for level in envelope[own] if math.isfinite(level)),
        )


def _walks(at: Floats) -> tuple[Vector, ...]:
    if not len(at):
        return ()
    bouts = np.split(at, np.flatnonzero(np.diff(at) > PAUSE) + 1)
    return tuple((*_rounded(bout[[0, -1]], 2), len(bout)) for bout in bouts)


def _breathing(sway: Floats, noise: Floats) -> bool:
    """Sway well over the sensor's noise, and over 1 mg, in most seconds: one bump of a table is not life."""
    return bool(np.count_nonzero(sway > np.maximum(4 * noise, 1e-6)) > np.isfinite(sway).sum() / 2)


def _mean_by_second(grid: Grid, t: Floats, values: Floats) -> Floats:
    known = np.isfinite(values)
    second = (t[known] - grid.start).astype(int)
    counts = np.bincount(second, minlength=grid.seconds)
    return np.bincount(second, values[known], grid.seconds) / np.where(counts, counts, np.nan)


def _envelope(grid: Grid, t: Floats, emg: Floats) -> Floats:
    """Each second's own mean is taken off first, as electrodes drift."""
    offset = _mean_by_second(grid, t, emg)[(t - grid.start).astype(int)]
    return np.sqrt(_mean_by_second(grid, t, (emg - offset) ** 2))


def _direction(total: Floats) -> Vector:
    return _rounded(unit(total), 3) if total.any() else ()


def _rounded(values: Floats, digits: int) -> Vector:
    return tuple(values.round(digits).tolist())


def _minute_of(time: float) -> int:
    return 60 * math.floor(time / 60)


def _rows(chunk: Chunk, rows: Any) -> Chunk:
    t, xyz, altitude, emg = chunk
    return (
        t[rows],
        xyz[rows],
        None if altitude is None else altitude[rows],
        None if emg is None else emg[rows],
    )


def _joined(chunks: list[Chunk]) -> Chunk:
    def optional(columns: list[Floats | None]) -> Floats | None:
        if all(column is None for column in columns):
            return None
        pairs = zip(chunks, columns, strict=True)
        return np.concatenate(
            [np.full(len(c[0]), np.nan) if column is None else column for c, column in pairs]
        )

    if len(chunks) == 1:
        return chunks[0]
    t, xyz = np.concatenate([c[0] for c in chunks]), np.concatenate([c[1] for c in chunks])
    return t, xyz, optional([c[2] for c in chunks]), optional([c[3] for c in chunks])
