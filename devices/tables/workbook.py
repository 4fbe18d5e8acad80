"""Spreadsheets, read in a process of their own.

A workbook of a few kilobytes can name a cell so far away that the library asks for gigabytes and aborts.
Run as a script, this file reads one from standard input under a memory limit and prints its sheets as JSON.
"""

import io
import json
import subprocess
import sys
from datetime import date, datetime, time, timedelta

MOST_MEMORY = 800_000_000
MOST_SECONDS = 30
MOST_CHARACTERS = 100_000_000
DAMAGED, TOO_LARGE = 3, 4


class Unreadable(Exception):
    def __init__(self, too_large: bool) -> None:
        self.too_large = too_large


def read_sheets(data: bytes, most_rows: int, most_cells: int) -> dict[str, list[list[str]]]:
    command = [sys.executable, "-P", __file__, str(most_rows), str(most_cells)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=MOST_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise Unreadable(too_large=True) from None
    if done.returncode:
        raise Unreadable(too_large=done.returncode == TOO_LARGE or b"memory" in done.stderr.lower())
    return json.loads(done.stdout)


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, datetime):
        # Times are kept as fractions of a day, so 07:30 can come back as 07:29:59.999.
        return (cell + timedelta(milliseconds=500)).isoformat(timespec="seconds")
    if isinstance(cell, time):
        return _text(datetime.combine(date.min, cell))[11:]
    if isinstance(cell, timedelta):
        seconds = round(cell.total_seconds())
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return str(cell).strip()


def _print_sheets(rows_left: int, cells_left: int) -> int:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    sheets = {}
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
        for name in (about.name for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet):
            sheet = book.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (-1, -1)
            rows_left -= last_row + 1
            cells_left -= (last_row + 1) * (last_column + 1)
            if rows_left < 0 or cells_left < 0:
                return TOO_LARGE
            sheets[name] = [list(map(_text, row)) for row in sheet.to_python(skip_empty_area=False)]
    except CalamineError as error:
        return TOO_LARGE if "limit exceeded" in str(error) else DAMAGED
    text = json.dumps(sheets)
    if len(text) > MOST_CHARACTERS:
        return TOO_LARGE
    sys.stdout.write(text)
    return 0


if __name__ == "__main__":
    sys.exit(_print_sheets(int(sys.argv[1]), int(sys.argv[2])))
