"""The menu's icons. Each moves for under five seconds and then rests, so that it does not distract."""

import io
import math
from collections.abc import Callable
from functools import cache

from PIL import Image, ImageDraw

SIZE, FRAMES, FRAME_MS, REPEATS = 32, 4, 300, 3
SMOOTHING, SHADES = 4, 8
BLUE, RED = (0, 84, 166), (176, 0, 32)
INK, PAPER = 255, 0


class Pen:
    """Draws on a grid of 32 × 32, whatever the size of the sheet."""

    def __init__(self) -> None:
        self.sheet = Image.new("L", (SIZE * SMOOTHING,) * 2)
        self._draw = ImageDraw.Draw(self.sheet)

    def line(self, *xy: float, width: float = 2.5, shade: int = INK) -> None:
        self._draw.line(_scaled(xy), shade, round(width * SMOOTHING), "curve")

    def box(self, *xy: float, radius: float = 1, shade: int = INK) -> None:
        self._draw.rounded_rectangle(_scaled(xy), radius * SMOOTHING, shade)

    def disc(self, x: float, y: float, radius: float, shade: int = INK) -> None:
        self._draw.ellipse(_scaled((x - radius, y - radius, x + radius, y + radius)), shade)

    def shape(self, *xy: float) -> None:
        self._draw.polygon(_scaled(xy), INK)

    def arc(self, x: float, y: float, radius: float, start: float, end: float, width: float = 2) -> None:
        box = _scaled((x - radius, y - radius, x + radius, y + radius))
        self._draw.arc(box, start, end, INK, round(width * SMOOTHING))


def _scaled(xy: tuple[float, ...]) -> list[float]:
    return [round(n * SMOOTHING) for n in xy]


def _gauge(pen: Pen, frame: int) -> None:
    pen.arc(16, 18, 15, 140, 40, 3.5)
    angle = math.radians((-160, -125, -90, -55)[frame])
    pen.line(16, 19, 16 + 11 * math.cos(angle), 19 + 11 * math.sin(angle), width=3)
    pen.disc(16, 19, 3.5)


def _bars(pen: Pen, frame: int) -> None:
    for number, height in enumerate((10, 18, 14, 24)[: frame + 1]):
        pen.box(2 + 7.5 * number, 27 - height, 7 + 7.5 * number, 27)
    pen.box(1, 29, 31, 30.5, radius=0)


def _heart(pen: Pen, frame: int) -> None:
    size = (0.75, 1, 0.85, 1)[frame]
    for side in (-1, 1):
        pen.disc(16 + side * 7 * size, 16 - 5 * size, 8 * size)
    pen.shape(
        16 - 13 * size,
        16 + 0.4 * size,
        16,
        16 - 5 * size,
        16 + 13 * size,
        16 + 0.4 * size,
        16,
        16 + 14 * size,
    )
    pen.line(1, 15, 10, 15, 13, 9, 18, 21, 21, 15, 31, 15, width=2, shade=PAPER)


def _letter(pen: Pen, frame: int) -> None:
    top = (10, 7, 3, 6)[frame]
    pen.box(2, top, 30, top + 20, radius=2)
    pen.line(3, top + 2, 16, top + 12, 29, top + 2, width=2, shade=PAPER)


def _telephone(pen: Pen, frame: int) -> None:
    pen.arc(25, 7, 23, 95, 175, 6)
    pen.box(2, 4, 11, 13, radius=3)
    pen.box(19, 21, 28, 30, radius=3)
    for radius in (5, 9.5, 14)[:frame]:
        pen.arc(16, 16, radius, 275, 355)


def _warning(pen: Pen, frame: int) -> None:
    pen.disc(16, 16, (12, 13.5, 14.5, 15.5)[frame])
    pen.box(14, 7, 18, 19, radius=2, shade=PAPER)
    pen.disc(16, 23.5, 2.3, PAPER)


ICONS: dict[str, Callable[[Pen, int], None]] = {
    "1": _gauge,
    "2": _bars,
    "3": _heart,
    "4": _letter,
    "5": _telephone,
    "6": _warning,
}


@cache
def icon(key: str) -> bytes:
    """It starts and ends on the whole picture, which is all that a phone without animation shows."""
    colour = RED if key == "6" else BLUE
    palette = [round(255 + (c - 255) * n / (SHADES - 1)) for n in range(SHADES) for c in colour]
    frames = []
    for frame in (FRAMES - 1, *range(FRAMES)):
        ICONS[key](pen := Pen(), frame)
        frames.append(pen.sheet.reduce(SMOOTHING).point(lambda n: n * SHADES // 256))
        frames[-1].putpalette(palette)
    options = {"save_all": True, "append_images": frames[1:], "duration": FRAME_MS, "loop": REPEATS - 1}
    frames[0].save(file := io.BytesIO(), "GIF", **options)
    return file.getvalue()
