"""Lines of text into cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain

from devices.refusal import Refused

SPACES = " "
WIDE_SPACES = "  "
SAMPLE_LINES = 200
DECLARED = re.compile(r'"?sep=([^"\r\n])"?[,;\t]*\s*$', re.I)
QUOTED = re.compile(r'"[^"]*"')
DECIMAL_COMMA = re.compile(r"(?<![^;\t| ])[-+−]?\d+,\d+(?:[eE][-+]?\d+)?(?![^;\t| \r\n])")


def separator_of(lines: list[str]) -> str:
    """The separator that splits most of a file's first lines alike."""
    if lines and (declared := DECLARED.match(lines[0])):
        return declared[1]
    bare = [QUOTED.sub("q", line[:2000]).strip(" \r\n") for line in lines[:SAMPLE_LINES]]
    bare = [DECIMAL_COMMA.sub("0", line) for line in bare if line]
    best = max(",\t;|", key=lambda mark: _agreement(line.count(mark) for line in bare))
    if 2 * sum(best in line for line in bare) >= sum(" " in line for line in bare):
        return best
    # Columns lined up with spaces may have single spaces inside their names.
    wide = Counter(len(re.findall(" {2,}", line)) for line in bare).most_common(1)[0]
    narrow = Counter(len(line.split()) for line in bare).most_common(1)[0]
    return WIDE_SPACES if wide[0] >= 2 and wide[1] > narrow[1] else SPACES


def _agreement(counts: Iterable[int]) -> int:
    return sum(count * lines**2 for count, lines in Counter(counts).items())


def split_rows(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    """Trimmed cells, row by row. An empty line, and Excel's `sep=` line, give an empty row."""
    lines = iter(lines)
    first = next(lines, None)
    if first is None:
        return
    lines = chain(["" if DECLARED.match(first) else first], lines)
    if separator == WIDE_SPACES:
        yield from (re.split(r"\s{2,}", line.strip()) if line.strip() else [] for line in lines)
        return
    if separator == SPACES:
        lines = (line.strip().replace("\t", " ") + "\n" for line in lines)
    try:
        for row in _records(lines, separator):
            yield [cell.strip() for cell in row]
    except csv.Error as error:
        raise Refused("damaged", f"this cannot be read as CSV: {error}") from error


def _records(lines: Iterator[str], separator: str) -> Iterator[list[str]]:
    """A quote left open spoils only its own line, instead of swallowing the rows after it."""
    taken: list[str] = []
    again: list[str] = []

    def feed() -> Iterator[str]:
        while (line := again.pop() if again else next(lines, None)) is not None:
            taken.append(line)
            yield line

    while True:
        try:
            for row in csv.reader(feed(), delimiter=separator, skipinitialspace=True, strict=True):
                taken.clear()
                yield row
            return
        except csv.Error:
            yield next(csv.reader([taken[0].rstrip("\r\n")], delimiter=separator, skipinitialspace=True))
            again.extend(reversed(taken[1:]))
            taken.clear()
