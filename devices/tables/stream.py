"""Long signal files (CSV or CSV.gz), read in bounded memory. The source need not be seekable."""

import gzip
import io
import math
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import chain, islice
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from devices.refusal import Refused
from devices.tables.encoding import encoding_of
from devices.tables.files import GZIP, OLD_OFFICE, ZIP, read_tables
from devices.tables.limits import MOST_BYTES
from devices.tables.separated import SAMPLE_LINES, separator_of, split_rows

BLOCK = 1 << 20
MOST_LINES = 160_000_000  # a week at 256 samples a second
WORDS = {"true": 1.0, "false": 0.0, "yes": 1.0, "no": 0.0} | dict.fromkeys(
    ("", "na", "n/a", "null"), math.nan
)
FORMULA_ERROR = re.compile(r"#[^\s#]{2,12}[!?]|#N/?[AVD]|#N/B|Err:\d+")  # as in #DIV/0!, in any language
GROUPED = re.compile(r"[-+]?\d{1,3}(?:([,.' \xa0\u202f])\d{3})(?:\1\d{3})*(?!\1)[.,]\d+")


@dataclass(frozen=True)
class Chunk:
    """`values` has a row for each line of numbers. `header` and `titles` are the same in every chunk."""

    header: tuple[str, ...] | None
    values: NDArray[np.float64]
    first_line: int
    titles: tuple[tuple[str, ...], ...]


def open_rows(source: BinaryIO) -> Iterator[list[str]]:
    """Every row as trimmed text, title lines and empty rows included, so the nth item is row n.

    Encodings and separators are those of `read_tables`; a spreadsheet or zip gives its first table, within
    that function's limits. `number` reads a cell. Raises `Refused`, possibly part of the way through.
    """
    separator, lines = _open(source)
    return split_rows(lines, separator)


def numeric_chunks(source: BinaryIO, rows: int = 50_000) -> Iterator[Chunk]:
    """The numbers of a file, at most `rows` lines at a time. There is at least one chunk, and none is empty.

    The numbers start at the first line that is mostly numbers. `header` is the line above, as written,
    if it has as many cells; the other lines above are `titles`. Cells are read as by `number`, so an empty
    one is NaN and the caller must decide what that means. A column that is mostly other text (labels)
    is all NaN. Empty lines, `#` comments, repeats of the header and a last line cut short are passed over.

    Raises `Refused`: "damaged" names the line and the value that is not a number; "no-readings" means that
    there are no numbers; "not-a-table" and "too-large" are as for `open_rows`.
    """
    separator, lines = _open(source)
    start = list(islice(lines, SAMPLE_LINES))
    cells = [next(split_rows([line], separator)) for line in start]
    first = _first_numbers(cells)
    above = [tuple(_without_padding(row)) for row in cells[:first] if any(row)]
    width = len(_without_padding(cells[first]))
    header = above.pop() if above and width <= len(above[-1]) <= len(cells[first]) else None
    width = len(header) if header else width
    layout = _Layout(separator, width, _label_columns(cells[first:], width), header)
    lines, line = chain(start[first:], lines), first + 1
    while batch := list(islice(lines, rows)):
        values = layout.quickly(batch)
        if values is None:
            values = layout.carefully(batch, line)
        if len(values):
            yield Chunk(header, values, line, tuple(above))
        line += len(batch)


def number(cell: str) -> float:
    """A number with a decimal point or comma; true or false as 1 or 0; nothing as NaN; an ISO 8601 time as
    seconds since 1970 (one without an offset as if it were UTC). Raises ValueError for anything else."""
    try:
        return float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        if cell.lower() in WORDS:
            return WORDS[cell.lower()]
    if grouped := GROUPED.fullmatch(cell):
        return number(cell.replace(grouped[1], ""))
    moment = datetime.fromisoformat(cell)
    return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()


@dataclass(frozen=True)
class _Layout:
    separator: str
    width: int
    labels: frozenset[int]
    header: tuple[str, ...] | None

    def quickly(self, lines: list[str]) -> NDArray[np.float64] | None:
        """By numpy's C parser, or None where the lines are not all plain numbers."""
        if self.separator != ",":
            lines = [line.replace(",", ".") for line in lines]
        if not lines[0].strip():
            return None
        try:
            delimiter = self.separator.strip(" ") or None
            values = np.loadtxt(lines, delimiter=delimiter, quotechar='"', comments=None, ndmin=2)
        except ValueError:
            return None
        return values if values.shape[1] == self.width else None

    def carefully(self, lines: list[str], first_line: int) -> NDArray[np.float64]:
        values = []
        for line, row in enumerate(split_rows(lines, self.separator), first_line):
            if not any(row) or is_comment(row) or tuple(row[: self.width]) == self.header:
                continue
            if len(row) < self.width and line == first_line + len(lines) - 1 and lines[-1][-1:] != "\n":
                continue
            if len(row) < self.width or any(row[self.width :]):
                raise Refused("damaged", f"line {line} has {len(row)} values where {self.width} are expected")
            values.append([self._value(row, column, line) for column in range(self.width)])
        return np.array(values, dtype=np.float64).reshape(-1, self.width)

    def _value(self, row: list[str], column: int, line: int) -> float:
        try:
            return math.nan if column in self.labels else number(row[column])
        except ValueError:
            raise Refused("damaged", f"line {line}: {row[column][:40]!r} is not a number") from None


def _is_number(cell: str) -> bool:
    try:
        number(cell)
    except ValueError:
        return False
    return True


def is_comment(row: list[str]) -> bool:
    return row[0].startswith("#") and not FORMULA_ERROR.fullmatch(row[0])


def _label_columns(rows: list[list[str]], width: int) -> frozenset[int]:
    """Judged on many rows, so that one bad cell is reported and does not blank its column."""
    whole = [row for row in rows if len(row) >= width and any(_is_number(cell) for cell in row if cell)]
    columns = (
        [row[n] for row in whole if row[n] and not FORMULA_ERROR.fullmatch(row[n])] for n in range(width)
    )
    return frozenset(n for n, cells in enumerate(columns) if 2 * sum(map(_is_number, cells)) < len(cells))


def _is_spoilt(row: list[str], above: list[str], numbers: list[str]) -> bool:
    """A row of data with text in it, which would otherwise pass for the header."""
    if len(row) != len(numbers) or not any(row) or is_comment(row):
        return False
    under_header = len(above) == len(row) and bool(row[0]) and _is_number(row[0])
    return under_header or any(map(FORMULA_ERROR.fullmatch, row))


def _first_numbers(rows: list[list[str]]) -> int:
    filled = [(index, [cell for cell in row if cell]) for index, row in enumerate(rows) if any(row)]
    for place, (index, row) in enumerate(filled):
        # A title such as "Sample rate,100" is half numbers, and a lone date stands above a header.
        above = [cells for _, cells in filled[:place]]
        following = next((c for _, c in filled[place + 1 :] if not is_comment(c) and c not in above), row)
        if 2 * sum(map(_is_number, row)) > len(row) and any(map(_is_number, following)):
            numbers = rows[index]
            while index and _is_spoilt(rows[index - 1], rows[index - 2] if index > 1 else [], numbers):
                index -= 1
            return index
    raise Refused("no-readings", f"there are no rows of numbers in the first {SAMPLE_LINES} lines")


def _without_padding(row: list[str]) -> list[str]:
    return row[: max(index for index, cell in enumerate(row) if cell) + 1]


def _open(source: BinaryIO) -> tuple[str, Iterator[str]]:
    start = _read(source, BLOCK)
    if start.startswith(GZIP):
        unzipped: Any = gzip.GzipFile(fileobj=io.BufferedReader(_Rejoined(start, source)))
        source = unzipped
        start = _read(source, BLOCK)
    if start.startswith((*ZIP, OLD_OFFICE)):
        table = read_tables(start + _read(source, MOST_BYTES))[0]
        return "\t", ("\t".join(" ".join(cell.split()) for cell in row) + "\n" for row in table.rows)
    text = io.TextIOWrapper(io.BufferedReader(_Rejoined(start, source)), encoding_of(start), "replace")
    lines = chain.from_iterable(_blocks_of_lines(text))
    sample = list(islice(lines, SAMPLE_LINES))
    return separator_of(sample), chain(sample, lines)


def _blocks_of_lines(text: io.TextIOWrapper) -> Iterator[list[str]]:
    count = 0
    while block := text.read(BLOCK):
        rest = text.readline(BLOCK)
        lines = io.StringIO((block + rest).replace("\ufeff", "").rstrip("\0\x1a")).readlines()
        count += len(lines)
        if len(rest) == BLOCK or count > MOST_LINES or len(block) > 4096 * (len(lines) + 1):
            raise Refused(
                "too-large", f"it has over {MOST_LINES:,} lines, or lines of thousands of characters"
            )
        yield lines


def _read(source: BinaryIO, size: int) -> bytes:
    data = b""
    try:
        while len(data) < size and (more := source.read(size - len(data))):
            data += more
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise Refused("damaged", "the gzip file is damaged or cut short") from error
    return data


class _Rejoined(io.RawIOBase):
    """A stream with the bytes that were taken from its start put back."""

    def __init__(self, start: bytes, rest: BinaryIO) -> None:
        self.start, self.rest = io.BytesIO(start), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self.start.read(len(buffer)) or _read(self.rest, len(buffer))
        buffer[: len(data)] = data
        return len(data)
