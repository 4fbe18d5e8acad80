"""A stretch of ECG on the paper that clinicians know: 25 mm a second and 10 mm a millivolt, unfiltered."""

import io
import math

import numpy as np
from PIL import Image, ImageDraw

from analysis.ecg.findings import PAUSE_SECONDS, Findings
from analysis.ecg.trace import LARGEST_MV, Floats, runs
from analysis.ecg.window import font

MM = 5  # pixels
SECOND, MV, SQUARE = 25 * MM, 10 * MM, 5 * MM
ROW_SECONDS = 10
PAGE_SECONDS = 300  # what a browser still shows as one picture; a longer recording is paged
MARGIN = 2 * SQUARE  # holds the calibration pulse
WIDTH = MARGIN + ROW_SECONDS * SECOND + 1
CAPTION = 22
FINER = 3  # the trace is drawn larger and shrunk, which smooths it
FINE_GRID, BOLD_GRID, INK, NOTE, WARNING, GAP = "#fbe3e3", "#eeaaaa", "#111", "#17457a", "#b00020", "#ddd"


def draw_strip(
    mv: Floats,
    rate: float,
    findings: Findings,
    start: float = 0,
    seconds: float = PAGE_SECONDS,
    origin: float = 0,
) -> bytes:
    """A PNG in rows of ten seconds. `mv` and `findings` begin `origin` seconds into the recording.

    Beats are ticked, and each readable RR interval is given in ms. Gaps are grey.
    """
    end = min(start + seconds, len(mv) / rate)
    starts = start + ROW_SECONDS * np.arange(max(1, math.ceil((end - start) / ROW_SECONDS - 1e-3)))
    rows = [_row(mv, rate, findings, at, min(at + ROW_SECONDS, end), origin) for at in starts]
    sheet = Image.new("RGB", (WIDTH, sum(row.height for row in rows) + CAPTION), "white")
    top = 0
    for row in rows:
        sheet.paste(row, (0, top))
        top += row.height
    _write(ImageDraw.Draw(sheet), (WIDTH - 2, top + 16), "25 mm/s    10 mm/mV    RR in ms", INK, "rs")
    file = io.BytesIO()
    sheet.save(file, "PNG", dpi=(MM * 25.4, MM * 25.4))
    return file.getvalue()


def _row(mv: Floats, rate: float, findings: Findings, start: float, end: float, origin: float) -> Image.Image:
    count = np.arange(math.ceil(start * rate), min(len(mv), math.ceil(end * rate)))
    values = np.where(np.abs(mv[count]) < LARGEST_MV, mv[count], np.nan)
    present = ~np.isnan(values)
    height, middle = _fit(values[present])
    x = MARGIN + (count / rate - start) * SECOND
    y = (height / 2 - (values - middle) * MV).clip(0, height)

    row = Image.new("RGB", (WIDTH, CAPTION + height + 1), "white")
    pen = ImageDraw.Draw(row)
    _rule(pen, height)
    for first, after in runs(~present):
        pen.rectangle([x[first], CAPTION, x[after - 1], CAPTION + height], GAP)
    trace = Image.new("L", (WIDTH * FINER, (height + 1) * FINER))
    for first, after in runs(present):
        points = (np.column_stack([x, y])[first:after] + 0.5) * FINER
        ImageDraw.Draw(trace).line(points.ravel().tolist(), 255, FINER + 1)
    row.paste(INK, (0, CAPTION), trace.reduce(FINER))
    _mark_beats(pen, findings, start, end)
    minutes, rest = divmod(int(origin + start), 60)
    _write(pen, (0, 16), f"{minutes // 60}:{minutes % 60:02}:{rest:02}", INK, "ls")
    return row


def _fit(mv: Floats) -> tuple[int, float]:
    """The gain is fixed, so the row grows to hold the trace, up to 8 mV. Also the voltage at its middle."""
    squares = math.ceil(np.ptp(mv) * MV / SQUARE) + 1 if mv.size else 0
    if squares > 16:
        return 16 * SQUARE, float(np.median(mv))
    return max(5, squares) * SQUARE, (mv.min() + mv.max()) / 2 if mv.size else 0.0


def _rule(pen: ImageDraw.ImageDraw, height: int) -> None:
    foot = CAPTION + height
    for step, colour in ((MM, FINE_GRID), (SQUARE, BOLD_GRID)):
        for x in range(0, WIDTH, step):
            pen.line([(x, CAPTION), (x, foot)], colour)
        for y in range(CAPTION, foot + 1, step):
            pen.line([(0, y), (WIDTH, y)], colour)
    low, high, rise, fall = foot - SQUARE, foot - SQUARE - MV, 2 * MM, 2 * MM + SQUARE
    pen.line([(0, low), (rise, low), (rise, high), (fall, high), (fall, low), (fall + rise, low)], INK)


def _mark_beats(pen: ImageDraw.ImageDraw, findings: Findings, start: float, end: float) -> None:
    beats = findings.beats
    x = MARGIN + (beats - start) * SECOND
    for at in x[(beats >= start) & (beats < end)]:
        pen.line([(at, CAPTION - 7), (at, CAPTION)], NOTE)
    middles = (beats[1:] + beats[:-1]) / 2
    for beat in np.flatnonzero(findings.readable & (middles >= start) & (middles < end)):
        interval = beats[beat + 1] - beats[beat]
        at = np.clip((x[beat] + x[beat + 1]) / 2, MARGIN + 16, WIDTH - 16)
        _write(pen, (at, 16), f"{interval * 1000:.0f}", WARNING if interval >= PAUSE_SECONDS else NOTE, "ms")


def _write(pen: ImageDraw.ImageDraw, at: tuple[float, float], text: str, colour: str, anchor: str) -> None:
    pen.text(at, text, colour, font(13), anchor)
