"""From a file's bytes to its tables, by what the bytes are and never by the file's name."""

import gzip
import io
import lzma
import zipfile
import zlib
from dataclasses import dataclass
from itertools import chain, islice

from devices.refusal import Refused
from devices.tables import limits, workbook
from devices.tables.encoding import encoding_of
from devices.tables.separated import SAMPLE_LINES, separator_of, split_rows

GZIP = b"\x1f\x8b"
ZIP = (b"PK\x03\x04", b"PK\x05\x06")
OLD_OFFICE = b"\xd0\xcf\x11\xe0"
MOST_NESTING = 3
BROKEN_ARCHIVE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, NotImplementedError)


@dataclass(frozen=True)
class Table:
    name: str
    rows: list[list[str]]


@dataclass
class _Allowance:
    """What is left of the limits, which hold for all the parts of a file together."""

    unzipped: int = limits.MOST_UNZIPPED_BYTES
    files: int = limits.MOST_ZIPPED_FILES
    rows: int = limits.MOST_ROWS
    cells: int = limits.MOST_CELLS

    def spend(self, unzipped: int = 0, files: int = 0, rows: int = 0, cells: int = 0) -> None:
        self.unzipped -= unzipped
        self.files -= files
        self.rows -= rows
        self.cells -= cells
        if self.unzipped < 0:
            raise Refused(
                "too-large", f"it unzips to over {limits.MOST_UNZIPPED_BYTES // limits.MEGABYTE} MB"
            )
        if self.files < 0:
            raise Refused("too-large", f"it holds over {limits.MOST_ZIPPED_FILES} files")
        if self.rows < 0 or self.cells < 0:
            raise _too_many_rows()


def read_tables(data: bytes, name: str = "") -> list[Table]:
    """The tables of a CSV, xlsx, xls or ods file, or of a gzip or zip of those: one for each file or sheet.

    There is at least one, and none is blank. `rows[i]` is row i + 1 as a spreadsheet would show it: empty
    rows are kept (`not any(row)`), and rows may differ in length. Cells are trimmed text; a spreadsheet's
    whole numbers have no ".0", and its dates and times are ISO 8601. `name` only labels the tables.

    Raises `Refused`: "not-a-table" (a PDF, a photo, an empty file), "damaged", or "too-large" (see `limits`).
    """
    if len(data) > limits.MOST_BYTES:
        raise Refused("too-large", f"the file is over {limits.MOST_BYTES // limits.MEGABYTE} MB")
    tables = [table for table in _tables(data, name, _Allowance(), 0) if any(map(any, table.rows))]
    if not tables:
        raise Refused("not-a-table", "the file is empty, or holds no CSV or Excel table")
    return tables


def _tables(data: bytes, name: str, left: _Allowance, depth: int) -> list[Table]:
    if depth > MOST_NESTING:
        raise Refused("too-large", "it has too many archives inside one another")
    if data.startswith(OLD_OFFICE):
        return _sheets(data, name, left)
    if not data.startswith((GZIP, *ZIP)):
        return [Table(name, _text_rows(data, left))]
    try:
        if data.startswith(ZIP):
            return _unzip(data, name, left, depth)
        inner = gzip.GzipFile(fileobj=io.BytesIO(data)).read(left.unzipped + 1)
    except Refused:
        raise
    except (*BROKEN_ARCHIVE, ValueError) as error:
        raise Refused("damaged", "the archive is damaged or cut short") from error
    left.spend(unzipped=len(inner))
    return _tables(inner, name, left, depth + 1)


def _unzip(data: bytes, name: str, left: _Allowance, depth: int) -> list[Table]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    members = [m for m in archive.infolist() if m.file_size and not m.filename.startswith("__MACOSX/")]
    left.spend(unzipped=sum(member.file_size for member in members))
    names = {member.filename for member in members}
    if any(member.flag_bits & 1 for member in members):
        raise Refused("damaged", "the archive is locked with a password")
    if any(n.startswith("xl/") for n in names) or b"opendocument.spreadsheet" in data[:200]:
        return _sheets(data, name, left)
    if names & {"[Content_Types].xml", "mimetype", "Index/Document.iwa"}:
        raise Refused("not-a-table", "this is a document; send a CSV or Excel file")
    left.spend(files=len(members))
    tables = []
    for member in members:
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # Python cannot unpack the other methods a piece at a time, so their size cannot be held in.
            raise Refused("damaged", "the archive is packed in an unusual way; use an ordinary zip")
        inner = archive.open(member).read(member.file_size)
        try:
            tables += _tables(inner, f"{name}/{member.filename}".lstrip("/"), left, depth + 1)
        except Refused as refusal:
            if refusal.cause != "not-a-table":
                raise
    return tables


def _sheets(data: bytes, name: str, left: _Allowance) -> list[Table]:
    try:
        sheets = workbook.read_sheets(data, left.rows, left.cells)
    except workbook.Unreadable as error:
        if error.too_large:
            raise _too_many_rows() from None
        raise Refused("damaged", "this is not a spreadsheet, or it is damaged or has a password") from None
    for rows in sheets.values():
        left.spend(rows=len(rows), cells=sum(map(len, rows)))
    return [Table(f"{name}/{sheet}".lstrip("/"), rows) for sheet, rows in sheets.items()]


def _text_rows(data: bytes, left: _Allowance) -> list[list[str]]:
    text = data.decode(encoding_of(data), "replace").replace("\ufeff", "").rstrip("\0\x1a")
    text = text.replace("\r\r\n", "\n")
    left.spend(rows=max(text.count("\n"), text.count("\r")))
    lines = io.StringIO(text, newline=None)
    start = list(islice(lines, SAMPLE_LINES))
    separator = separator_of(start)
    left.spend(cells=text.count(separator) if separator.strip(" ") else len(text) // 8)
    return list(split_rows(chain(start, lines), separator))


def _too_many_rows() -> Refused:
    return Refused("too-large", f"it has over {limits.MOST_ROWS:,} rows or {limits.MOST_CELLS:,} cells")
