from datetime import UTC, datetime

import pytest

from devices.device_user import whose
from devices.events import Reading


@pytest.mark.parametrize(
    ("sent", "registered", "verdict"),
    [
        (None, None, "hers"),
        (0, 0, "hers"),
        (2, 1, "another"),
        (1, None, "unsure"),
        (0, None, "unsure"),
        (None, 1, "unsure"),
        (255, 1, "unsure"),
        (255, 255, "unsure"),
    ],
)
def test_whose(sent, registered, verdict):
    assert (
        whose(Reading(datetime(2026, 12, 1, tzinfo=UTC), "weight", {"kg": 70}, user=sent), registered)
        == verdict
    )
