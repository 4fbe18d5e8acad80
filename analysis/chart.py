"""A chart of any measure over time. It holds figures and no words, so it serves every language."""

import io
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache
from itertools import pairwise
from statistics import fmean, median
from typing import Literal

from PIL import Image, ImageDraw, ImageFont

from analysis.chart_axes import time_ticks, value_ticks

Point = tuple[float, float]
# Told apart by the colour-blind, and dark enough on white for old eyes.
INK, COLOURS = (20, 20, 20), ((0, 84, 166), (190, 80, 0), (0, 115, 85), (125, 60, 150))
# Each colour is a ramp from white in one palette: smooth edges, at a fraction of the cost of encoding RGB.
SHADES = 16
GRID, RULE, BLACK = 2, 11, SHADES - 1
PALETTE = [round(255 + (c - 255) * n / BLACK) for rgb in (INK, *COLOURS) for n in range(SHADES) for c in rgb]


@dataclass(frozen=True)
class Series:
    """Times are the reader's wall time; a zone on them is ignored. A bar stands for the day (on a chart of
    up to two days, the hour) of its time, and values that share one are added. `label` is a short ASCII
    sign such as "SYS". Those points that are also in `ringed` stay bold however the others crowd."""

    points: Sequence[tuple[datetime, float]]
    style: Literal["line", "dots", "bars"] = "line"
    label: str = ""
    ringed: Sequence[tuple[datetime, float]] = ()


@dataclass(frozen=True)
class Chart:
    """`start` and `end` default to the whole days that the points cover; points outside are not drawn.
    `limits` are dashed lines. `unit` is an ASCII sign or "°C". `day_first` writes 31/12, not 12/31."""

    series: Sequence[Series]
    start: datetime | None = None
    end: datetime | None = None
    limits: Sequence[float] = ()
    unit: str = ""
    day_first: bool = True


@dataclass(frozen=True)
class _Size:
    width: int
    height: int
    text: int
    line: int
    smoothing: int
    most_values: int
    most_times: int


LARGE, SMALL = _Size(900, 540, 30, 4, 2, 7, 8), _Size(224, 140, 13, 2, 1, 7, 4)


def chart_png(chart: Chart) -> bytes:
    """900 × 540, for mail and the console."""
    _draw(chart, LARGE).save(file := io.BytesIO(), "PNG", compress_level=3)
    return file.getvalue()


def chart_gif(chart: Chart) -> bytes:
    """224 × 140, for a keypad phone."""
    _draw(chart, SMALL).save(file := io.BytesIO(), "GIF", interlace=False)
    return file.getvalue()


class _Canvas:
    def __init__(
        self, chart: Chart, size: _Size, start: datetime, end: datetime, values: list[float]
    ) -> None:
        self.size, self.start, self.end = size, start, end
        self.image = Image.new("L", (size.width, size.height))
        self.pen = ImageDraw.Draw(self.image)
        self.ticks = value_ticks(values, size.most_values)
        self.low, self.high = min(self.ticks), max(self.ticks)
        gap = size.text // 3
        self.left = 2 * gap + max(map(self.measure, self.ticks.values()))
        self.right = size.width - 2 * gap - max((self.measure(f"{v:g}") for v in chart.limits), default=gap)
        titled = chart.unit or any(series.label for series in chart.series)
        self.top, self.bottom = size.text * (2 if titled else 1) - gap // 2, size.height - size.text - 2 * gap

    def x(self, time: datetime) -> float:
        return self.left + (self.right - self.left) * ((time - self.start) / (self.end - self.start))

    def y(self, value: float) -> float:
        return self.bottom - (self.bottom - self.top) * (value - self.low) / (self.high - self.low)

    def measure(self, text: str) -> int:
        return round(_font(self.size.text).getlength(text))

    def write(self, x: float, y: float, text: str, anchor: str) -> None:
        self.pen.text((round(x), round(y)), text, BLACK, _font(self.size.text), anchor)


@cache
def _font(size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.load_default(size)


def _draw(chart: Chart, size: _Size) -> Image.Image:
    start, end, shown = _within_range(chart)
    slot = timedelta(hours=1 if end - start <= timedelta(days=2) else 24)
    shown = [_totals(p, slot) if s.style == "bars" else p for s, p in zip(chart.series, shown, strict=True)]
    bars = [number for number, series in enumerate(chart.series) if series.style == "bars"]
    values = [*(value for points in shown for _, value in points), *chart.limits, *([0] if bars else [])]
    canvas = _Canvas(chart, size, start, end, values)
    _axes(canvas, chart)
    for number, (series, points) in enumerate(zip(chart.series, shown, strict=True)):
        if series.style == "bars":
            _bars(canvas, points, slot, bars.index(number), len(bars), _white_of(number))
    for number, (series, points) in enumerate(zip(chart.series, shown, strict=True)):
        if series.style != "bars" and points:
            _trace(canvas, [(canvas.x(t), canvas.y(v)) for t, v in points], series, _white_of(number))
    _limits(canvas, chart.limits)
    for number, (series, points) in enumerate(zip(chart.series, shown, strict=True)):
        ringed = {(_wall(time), value) for time, value in series.ringed}
        _rings(canvas, [point for point in points if point in ringed], _white_of(number))
    canvas.image.putpalette(PALETTE)
    return canvas.image


def _white_of(number: int) -> int:
    return SHADES * (1 + number % len(COLOURS))


def _within_range(chart: Chart) -> tuple[datetime, datetime, list[list[tuple[datetime, float]]]]:
    every = [sorted((_wall(t), v) for t, v in s.points if math.isfinite(v)) for s in chart.series]
    known = [point[0] for points in every for point in points[:1] + points[-1:]]
    known = known or [_wall(chart.start or chart.end or datetime(2000, 1, 1))]
    start = _wall(chart.start) if chart.start else _midnight(min(known))
    end = _wall(chart.end) if chart.end else _midnight(max(known)) + timedelta(days=1)
    end = max(end, start + timedelta(hours=1))
    return start, end, [[(t, v) for t, v in points if start <= t <= end] for points in every]


def _wall(time: datetime) -> datetime:
    return time.replace(tzinfo=None) if time.tzinfo else time


def _midnight(time: datetime) -> datetime:
    return datetime(time.year, time.month, time.day)


def _totals(points: list[tuple[datetime, float]], slot: timedelta) -> list[tuple[datetime, float]]:
    totals: dict[datetime, float] = defaultdict(float)
    for time, value in points:
        totals[time - (time - datetime.min) % slot] += value
    return list(totals.items())


def _axes(canvas: _Canvas, chart: Chart) -> None:
    size, gap, thin = canvas.size, canvas.size.text // 3, canvas.size.line // 2
    for value, label in canvas.ticks.items():
        canvas.pen.line((canvas.left, canvas.y(value), canvas.right, canvas.y(value)), GRID, thin)
        canvas.write(canvas.left - gap, canvas.y(value), label, "rm")
    for line, middle, label in time_ticks(canvas.start, canvas.end, size.most_times, chart.day_first):
        canvas.pen.line((canvas.x(line), canvas.top, canvas.x(line), canvas.bottom + gap), GRID, thin)
        half = canvas.measure(label) / 2
        if half <= canvas.x(middle) <= size.width - half:
            canvas.write(canvas.x(middle), size.height - gap, label, "ms")
    canvas.pen.line((canvas.left, canvas.bottom, canvas.right, canvas.bottom), RULE, thin)
    canvas.write(gap, size.text, chart.unit, "ls")
    x = canvas.right
    for number, series in reversed(list(enumerate(chart.series))):
        if series.label:
            canvas.write(x, size.text, series.label, "rs")
            x -= canvas.measure(series.label) + 3 * gap
            canvas.pen.ellipse((x, size.text - 2 * gap, x + 2 * gap, size.text), _white_of(number) + BLACK)
            x -= 2 * gap


def _limits(canvas: _Canvas, limits: Sequence[float]) -> None:
    dash, written = canvas.size.text // 2, math.inf
    for limit in sorted(limits):
        y = canvas.y(limit)
        for x in range(canvas.left, canvas.right - dash, dash * 5 // 3):
            canvas.pen.line((x, y, x + dash, y), RULE, canvas.size.line - 1)
        if written - y >= 0.8 * canvas.size.text:
            canvas.write(canvas.right + canvas.size.text // 3, written := y, f"{limit:g}", "lm")


def _bars(
    canvas: _Canvas, totals: list[tuple[datetime, float]], slot: timedelta, place: int, of: int, white: int
) -> None:
    room = canvas.x(canvas.start + slot) - canvas.left
    for time, total in totals:
        left = canvas.x(time) + room * (0.15 + 0.7 * place / of)
        left, right = max(left, canvas.left), min(left + 0.7 * room / of, canvas.right)
        top, bottom = sorted((canvas.y(total), canvas.y(0)))
        if left <= right:
            canvas.pen.rectangle((left, top, right, bottom), white + BLACK - 3)


def _trace(canvas: _Canvas, points: list[Point], series: Series, white: int) -> None:
    """Where readings crowd, each is a pale dot and the line follows their mean."""
    size, scale = canvas.size, canvas.size.smoothing
    crowded = len(points) > (canvas.right - canvas.left) / (3 * size.line)
    radius = size.line * (0.7 if crowded else 1.8) - (scale == 1)
    box = (0, int(min(y for _, y in points)) - 10, size.width, int(max(y for _, y in points)) + 10)
    mask = Image.new("L", (size.width * scale, (box[3] - box[1]) * scale))
    pen, joined = ImageDraw.Draw(mask), series.style == "line"
    points = [(x * scale, (y - box[1]) * scale) for x, y in points]
    for x, y in {(round(x), round(y)) for x, y in points}:
        r = max(1, round(radius * scale))
        pen.ellipse((x - r, y - r, x + r, y + r), 6 if crowded and joined else BLACK)
    path = (_means(points, 3 * size.line * scale) if crowded else points) if joined else []
    # A line across a long gap would show readings that nobody took.
    longest = max(mask.width / 8, 3 * median([b[0] - a[0] for a, b in pairwise(path)] or [0]))
    for a, b in pairwise(path):
        if b[0] - a[0] <= longest:
            pen.line((a, b), BLACK, size.line * scale)
    mask = mask.reduce(scale)
    canvas.image.paste(
        mask.point(lambda n: min(255, white + n)), box[:2], mask.point(lambda n: 255 * (n > 1))
    )


def _rings(canvas: _Canvas, points: list[tuple[datetime, float]], white: int) -> None:
    r = 2 * canvas.size.line
    for x, y in ((canvas.x(time), canvas.y(value)) for time, value in points):
        canvas.pen.ellipse((x - r, y - r, x + r, y + r), white + BLACK, BLACK, canvas.size.line // 2)


def _means(points: list[Point], width: int) -> list[Point]:
    groups: dict[float, list[Point]] = defaultdict(list)
    for point in points:
        groups[point[0] // width].append(point)
    return [(fmean([x for x, _ in group]), fmean([y for _, y in group])) for group in groups.values()]
