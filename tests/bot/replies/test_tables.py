from pathlib import Path

import pytest

from tests.support.replies import outcome, table

TABLES = sorted((Path(__file__).parent / "tables").glob("*.txt"))


@pytest.mark.parametrize("path", TABLES, ids=lambda path: path.stem)
def test_every_reply_comes_out_as_labelled(path):
    rows = [(question, text, outcome(question, text), expected) for question, text, expected in table(path)]
    assert rows
    assert [row for row in rows if row[2] not in row[3]] == []
