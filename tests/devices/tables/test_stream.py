import gzip
import io
from math import nan

import numpy as np
import pytest

from devices.refusal import Refused
from devices.tables.stream import numeric_chunks, open_rows

TWO = [[0, 1.5], [1, -2.5]]


def read(data, **options):
    chunks = list(numeric_chunks(io.BytesIO(data), **options))
    return chunks[0].header, np.concatenate([chunk.values for chunk in chunks])


@pytest.mark.parametrize("pack", [str.encode, lambda text: gzip.compress(text.encode("utf-16"))])
@pytest.mark.parametrize(
    ("text", "header", "values"),
    [
        ("t,mv\n0,1.5\n1,-2.5\n", ("t", "mv"), TWO),
        ("0,1.5\r\n1,-2.5", None, TWO),
        ("My trace\nRate;100\n\nt;mv\n0;1,5\n1;-2,5\n", ("t", "mv"), TWO),
        ("sep=;\nt;mv;\n0;1,5;\n\n1;-2,5;\n", ("t", "mv"), TWO),
        ('t,mv\n0,"1,5"\n1,"-2,5"\n', ("t", "mv"), TWO),
        ("t mv\n0   1.5\n1  -2.5\n", ("t", "mv"), TWO),
        ("t,mv\n0,1.5\n# pause\nt,mv\n1,-2.5\n2", ("t", "mv"), TWO),
        ("t,mv,hr\n0,1.5,\n1,,60\n", ("t", "mv", "hr"), [[0, 1.5, nan], [1, nan, 60]]),
        ("t,x,label\n0,1.5,sit\n", ("t", "x", "label"), [[0, 1.5, nan]]),
        ('time,g,stable\n1970-01-01T00:01,"3,947.7",true\n', ("time", "g", "stable"), [[60, 3947.7, 1]]),
    ],
)
def test_layouts(text, header, values, pack):
    found_header, found = read(pack(text))
    assert found_header == header
    np.testing.assert_array_equal(found, values)


def test_a_long_file_comes_whole_in_chunks():
    text = "t,x\n" + "".join(f"{i},0.25\n" for i in range(200_000))
    chunks = list(numeric_chunks(io.BytesIO(gzip.compress(text.encode(), 1)), rows=90_000))
    assert [chunk.first_line for chunk in chunks] == [2, 90_002, 180_002]
    np.testing.assert_array_equal(np.concatenate([chunk.values[:, 0] for chunk in chunks]), range(200_000))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"t,x\n0,1.0\n1,2.0\n\n2,oops\n", "line 5: 'oops' is not a number"),
        (b"t,x\n0,1.0\n1,2.0\n2\n3,1.0\n", "line 4 has 1 values"),
        (b"t,x\n", "no rows of numbers"),
        (b"", "no rows of numbers"),
        (b"%PDF-1.4", "document or a picture"),
        (gzip.compress(b"t,x\n0,1\n")[:-5], "cut short"),
        (gzip.compress(b"1" * 3_000_000, 1), "lines of thousands"),
    ],
    ids=range(7),
)
def test_faults_are_named(data, words):
    with pytest.raises(Refused, match=words):
        read(data, rows=2)


@pytest.mark.parametrize("bad", ["#DIV/0!", "#N/A", "#WERT!", "Err:502", "oops"])
@pytest.mark.parametrize(
    ("header", "first", "rest"),
    [("t,x,y,z", "0,{},0,1", ",0,0,1"), ("t,x,y,z", "{},0,0,1", ",0,0,1"), ("t,mv", "0,{}", ",1.5")],
)
def test_text_in_the_first_row_is_named_like_any_other(header, first, rest, bad):
    text = "\n".join([header, first.format(bad), *(f"{n}{rest}" for n in range(1, 5))])
    with pytest.raises(Refused, match=f"line 2: '{bad}' is not a number"):
        read(text.encode())


def test_labels_may_start_after_the_first_row():
    _, values = read(b"t,x,label\n0,1.5,\n1,2.5,sit\n2,3.5,walk\n")
    np.testing.assert_array_equal(values, [[0, 1.5, nan], [1, 2.5, nan], [2, 3.5, nan]])


def test_rows_as_text():
    assert list(open_rows(io.BytesIO("Gerät;1\n\na;b\n".encode("cp1252")))) == [
        ["Gerät", "1"],
        [],
        ["a", "b"],
    ]
