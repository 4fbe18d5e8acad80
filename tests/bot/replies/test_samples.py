import json
from pathlib import Path

import pytest

from tests.support.replies import outcome

LINES = (Path(__file__).parent / "replies.jsonl").read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize("sample", [json.loads(line) for line in LINES], ids=lambda sample: sample["text"])
def test_sample_comes_out_as_expected(sample):
    assert outcome(sample["asked"], sample["text"]) in sample["expect"]
