import gzip
import io
import subprocess
import sys
import zipfile
from datetime import date, datetime, time

import openpyxl
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from devices.refusal import Refused
from devices.tables import limits, read_tables


def zipped(**files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def xlsx(**cells):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for place, value in cells.items():
        book.active[place] = value
    book.save(data)
    return data.getvalue()


def rows(data):
    (table,) = read_tables(data)
    return table.rows


def cause(data):
    with pytest.raises(Refused) as refusal:
        read_tables(data)
    return refusal.value.cause


NAMES = {
    "cp1252": "José Müller Renée Ángel Éric O’Brien Søren François Zoë Größe Conceição Åsa Núñez °C MÜLLER",
    "cp932": "花 林 田中 山田花子 さくら ﾔﾏﾀﾞ 髙橋 齋藤 渡邊 Aさん 森 東 最高血圧mmHg",
    "cp1250": "Michał Wałęsa",
    "cp1251": "Мария Давление",
    "mac_roman": "Renée Müller",
    "iso2022_jp": "山田",
    **dict.fromkeys(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"], "José 山田"),
}


@pytest.mark.parametrize(("encoding", "name"), [(e, n) for e, names in NAMES.items() for n in names.split()])
def test_one_name_is_enough_to_tell_the_encoding(encoding, name):
    assert rows(f"id,name,role\r\np1,{name},patient\r\n".encode(encoding))[1] == ["p1", name, "patient"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a;b\n1,5;2,5\n", [["a", "b"], ["1,5", "2,5"]]),
        ("a,b,c\n1,x;y;z;w,3\n", [["a", "b", "c"], ["1", "x;y;z;w", "3"]]),
        ("a\tb\r1\t2\r", [["a", "b"], ["1", "2"]]),
        ("a | b\n1 | 2", [["a", "b"], ["1", "2"]]),
        ("a b\n 1,5   2\n", [["a", "b"], ["1,5", "2"]]),
        ("a a  b  c\n1    2  3\n", [["a a", "b", "c"], ["1", "2", "3"]]),
        ("sep=;\na,b;c\n", [[], ["a,b", "c"]]),
        ("a,b\n\n1,2\n", [["a", "b"], [], ["1", "2"]]),
        ('a,b\n1,"two\nlines"\n', [["a", "b"], ["1", "two\nlines"]]),
        ('a,b\n1,"open', [["a", "b"], ["1", "open"]]),
        ('a,b\n1,"open\n2,x\n3,"y"\n', [["a", "b"], ["1", "open"], ["2", "x"], ["3", "y"]]),
        ("name\nHana\n", [["name"], ["Hana"]]),
    ],
)
def test_separators_and_quotes(text, expected):
    assert rows(text.encode()) == expected


def test_a_spreadsheet_keeps_its_row_numbers_and_gives_plain_text():
    data = xlsx(A2=12025550101.0, B2=date(2026, 3, 4), C2=time(7, 30), D2=datetime(2026, 3, 4, 7, 30), E2=1.5)
    assert rows(data) == [[""] * 5, ["12025550101", "2026-03-04", "07:30:00", "2026-03-04T07:30:00", "1.5"]]


def test_old_excel():
    book, data = xlwt.Workbook(), io.BytesIO()
    book.add_sheet("week").write(0, 0, 120)
    book.save(data)
    assert rows(data.getvalue()) == [["120"]]


def test_archives_give_each_table_and_pass_over_pictures():
    data = zipped(a=gzip.compress(b"1,2,3"), photo=b"\xff\xd8\xff\xe0", b=xlsx(A1="x"))
    assert [(t.name, t.rows) for t in read_tables(data, "z")] == [
        ("z/a", [["1", "2", "3"]]),
        ("z/b/Sheet", [["x"]]),
    ]


REFUSED = {
    "pdf": (lambda: b"%PDF-1.7\n1,2\n", "not-a-table"),
    "photo": (lambda: b"\0\0\0\x18ftypheic", "not-a-table"),
    "binary": (lambda: bytes(range(256)) * 4, "not-a-table"),
    "empty": (lambda: b" \n", "not-a-table"),
    "word": (lambda: zipped(**{"[Content_Types].xml": "<a/>"}), "not-a-table"),
    "cut zip": (lambda: zipped(a="1,2")[:40], "damaged"),
    "cut gzip": (lambda: gzip.compress(b"1,2")[:-6], "damaged"),
    "broken workbook": (lambda: zipped(**{"xl/workbook.xml": "<"}), "damaged"),
    "size": (lambda: b"1" * (limits.MOST_BYTES + 1), "too-large"),
    "rows": (lambda: b"1\n" * (limits.MOST_ROWS + 1), "too-large"),
    "cells": (lambda: b"," * (limits.MOST_CELLS + 1), "too-large"),
    "gzip bomb": (lambda: gzip.compress(b"0" * limits.MEGABYTE) * 101, "too-large"),
    "zip bomb": (lambda: zipped(a=b"0" * (limits.MOST_UNZIPPED_BYTES + 1)), "too-large"),
    "nesting": (lambda: zipped(a=zipped(a=zipped(a=zipped(a="1")))), "too-large"),
    "sparse sheet": (lambda: xlsx(A1=1, XFD1048576=1), "too-large"),
    "far cell": (lambda: xlsx(ZZ100000=1), "too-large"),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_refusals(kind):
    make, expected = REFUSED[kind]
    assert cause(make()) == expected


@settings(max_examples=150, deadline=None)
@given(st.sampled_from([b"", b"PK\x03\x04", b"\x1f\x8b", b"\xff\xfe", b'a,"', b"sep="]), st.binary())
def test_any_bytes_are_read_or_refused(start, rest):
    try:
        assert read_tables(start + rest)
    except Refused as refusal:
        assert str(refusal)


def test_reading_a_roster_does_not_load_numpy():
    code = "import sys, devices.tables; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
