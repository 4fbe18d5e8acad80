"""The figure question's picture: a shape, and four below it of which one is the same, turned round."""

import io

from PIL import Image, ImageDraw, ImageFont

from bot.memory.items import CHOICES, FIGURE, Sheet

Cells = list[tuple[int, int]]

SHAPES = ("XXX .X. .X.", "X.X XXX", "X.. X.. XXX", "X.. XX. .XX", "XX. .X. .XX", ".XX XX. .X.", "XX XX X.")
"""No two are the same when turned or mirrored."""
WIDTH, ROW, CELL = 216, 80, 18


def shapes_of(sheet: Sheet) -> tuple[Cells, list[Cells]]:
    """The top one, and the choices."""
    random = sheet.random(f"{FIGURE} shapes")
    choices = [_cells(shape) for shape in random.sample(SHAPES, CHOICES)]
    return turned(choices[sheet.figure() - 1]), choices


def turned(cells: Cells) -> Cells:
    height = max(y for _, y in cells)
    return sorted((height - y, x) for x, y in cells)


def _cells(shape: str) -> Cells:
    return sorted((x, y) for y, row in enumerate(shape.split()) for x, mark in enumerate(row) if mark == "X")


def picture(sheet: Sheet) -> bytes:
    image = Image.new("L", (WIDTH, 3 * ROW), "white")
    draw = ImageDraw.Draw(image)
    top, choices = shapes_of(sheet)
    _draw(draw, top, (WIDTH - 3 * CELL) // 2, 0)
    draw.line((0, ROW - 2, WIDTH, ROW - 2), "black", 2)
    for index, cells in enumerate(choices):
        left, upper = index % 2 * WIDTH // 2, (1 + index // 2) * ROW
        draw.text((left + 8, upper + 22), str(index + 1), "black", ImageFont.load_default(28))
        _draw(draw, cells, left + 36, upper)
    image.save(file := io.BytesIO(), "GIF")
    return file.getvalue()


def _draw(draw: ImageDraw.ImageDraw, cells: Cells, left: int, upper: int) -> None:
    for x, y in cells:
        corner = left + x * CELL, upper + 12 + y * CELL
        draw.rectangle((*corner, corner[0] + CELL - 1, corner[1] + CELL - 1), "black")
