"""Three seconds of ECG as a small animated GIF, which any phone's browser shows.

A bar sweeps across, writing the new trace over the old. After the first frame only the 38 columns that it
has passed are stored. On two colours LZW can spend no more than 3.9 kB on a whole frame and 0.9 kB on such
a slice, whatever is in them, so no file reaches 9,000 bytes.
"""

import io
from functools import cache

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from analysis.ecg.trace import LARGEST_MV, Flags, Floats

WINDOW_SECONDS = 3
FRAMES = 6
WIDTH, HEIGHT = 200, 120
TOP, BOTTOM = 20, 108  # of the trace, between the figures and the scale
LEFT = 5  # the 1 mV mark stands here
COLUMNS = WIDTH - LEFT
SEAM = 5
PIXELS_PER_MV = (64, 48, 32, 24, 16, 8)
PAPER_AND_INK = bytes([255, 255, 255, 0, 0, 0])

Image.preinit()  # or the first picture waits while Pillow loads its file formats


def draw_window(
    mv: Floats,
    rate: float,
    *,
    before: Floats | None = None,
    heart_rate: int | None = None,
    spo2: float | None = None,
    celsius: float | None = None,
    loop: bool = False,
    still: bool = False,
) -> bytes:
    """The first 3 s of `mv`, swept over the last 3 s of `before`. It stops on the whole window unless `loop`.

    What is missing, as NaN or because `mv` is short, is shaded. A heart rate of None is shown as "?".
    A `still` is the last frame alone, for a trace that must not look live.
    """
    count = round(WINDOW_SECONDS * rate)
    earlier = np.empty(0) if before is None else before[-count:]
    old = _spans(np.append(np.full(count - len(earlier), np.nan), earlier))
    new = _spans(np.append(mv[:count], np.full(max(0, count - len(mv)), np.nan)))
    gain, middle = _scale(np.append(old, new))
    paper = _paper(gain, _figures(heart_rate, spo2, celsius))
    old_ink, new_ink = _ink(old, gain, middle) & bool(len(earlier)), _ink(new, gain, middle)
    frames = []
    for frame in range(FRAMES if still else 1, FRAMES + 1):
        swept, pixels = COLUMNS * frame // FRAMES, paper.copy()
        trace = pixels[TOP:BOTTOM, LEFT:]
        trace |= np.hstack([new_ink[:, :swept], old_ink[:, swept:]])
        trace[:, swept : swept + SEAM] = True  # solid and of full height, unlike anything that a heart does
        frames.append(pixels)
    return encode(frames, loop)


def encode(frames: list[Flags], loop: bool) -> bytes:
    pictures = [Image.frombytes("P", (WIDTH, HEIGHT), frame.astype(np.uint8).tobytes()) for frame in frames]
    for picture in pictures:
        picture.putpalette(PAPER_AND_INK)
    file = io.BytesIO()
    pictures[0].save(
        file,
        "GIF",
        save_all=True,
        append_images=pictures[1:],
        duration=1000 * WINDOW_SECONDS // FRAMES,
        palette=PAPER_AND_INK,
        optimize=False,  # it would add a third, transparent colour, which packs worse
        interlace=False,
        disposal=1,
        **({"loop": 0} if loop else {}),
    )
    return file.getvalue()


def _spans(mv: Floats) -> Floats:
    """Each column's lowest and highest value, so that the narrowest peak keeps its height."""
    mv = np.where(np.abs(mv) < LARGEST_MV, mv, np.nan)
    firsts = np.arange(COLUMNS) * len(mv) // COLUMNS
    joined = mv[np.maximum(firsts - 1, 0)]
    spans = np.array([np.fmin.reduceat(mv, firsts), np.fmax.reduceat(mv, firsts)])
    return np.where(np.isnan(spans), np.nan, [np.fmin(spans[0], joined), np.fmax(spans[1], joined)])


def _scale(mv: Floats) -> tuple[int, float]:
    """The largest gain at which everything fits, and the voltage to put in the middle."""
    mv = mv[~np.isnan(mv)]
    if not mv.size:
        return PIXELS_PER_MV[0], 0.0
    for gain in PIXELS_PER_MV:
        if np.ptp(mv) * gain <= BOTTOM - TOP - 2:
            return gain, (mv.min() + mv.max()) / 2
    return PIXELS_PER_MV[-1], float(np.median(mv))


def _ink(spans: Floats, gain: int, middle: float) -> Flags:
    height = BOTTOM - TOP
    lowest, highest = np.round((height - 1) / 2 - (spans - middle) * gain).clip(0, height - 1)
    rows, columns = np.ogrid[:height, :COLUMNS]
    shading = np.isnan(lowest) & ((rows + columns) % 8 == 0)
    return ((rows >= highest) & (rows <= lowest)) | shading


def _figures(heart_rate: int | None, spo2: float | None, celsius: float | None) -> tuple[str, str, str]:
    return (
        "?" if heart_rate is None else str(heart_rate),
        "" if spo2 is None else f"SpO2 {spo2:.0f}%",
        "" if celsius is None else f"{celsius:.1f}°C",
    )


def _paper(gain: int, figures: tuple[str, str, str]) -> Flags:
    """What every frame shares: figures and scales, in signs that need no translation."""
    picture = Image.new("1", (WIDTH, HEIGHT))
    pen = ImageDraw.Draw(picture)
    pen.polygon([(8, 6), (5, 3), (3, 3), (1, 5), (1, 8), (8, 15), (15, 8), (15, 5), (13, 3), (11, 3)], 1)
    for nudge in (0, 1):  # twice, for bold
        pen.text((19 + nudge, 16), figures[0], 1, font(20), "ls")
    pen.text((66, 15), figures[1], 1, font(14), "ls")
    pen.text((WIDTH - 2, 15), figures[2], 1, font(14), "rs")
    foot, second = BOTTOM - 1, COLUMNS // WINDOW_SECONDS
    pen.line([(3, foot - gain), (0, foot - gain), (0, foot), (3, foot)], 1)
    pen.text((0, HEIGHT - 1), "1 mV", 1, font(12), "ls")
    start, rule = WIDTH - 1 - second, HEIGHT - 3
    pen.line([(start, rule - 4), (start, rule), (start + second, rule), (start + second, rule - 4)], 1)
    pen.text((start - 4, HEIGHT - 1), "1 s", 1, font(12), "rs")
    return np.array(picture)


@cache
def font(size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.load_default(size)
