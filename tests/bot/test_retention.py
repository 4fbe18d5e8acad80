import pytest

from bot.retention import forget_messages
from bot.times import DAY
from tests.support.clinic import HANA


@pytest.mark.parametrize(
    "later, days, kept",
    [(89, None, ["135 80", "hello", "120 70"]), (91, None, ["135 80", "120 70"]), (31, 30, ["120 70"])],
)
def test_messages_go_when_their_time_is_up_and_readings_stay(clinic, monkeypatch, later, days, kept):
    monkeypatch.setattr("bot.store.retention.AT_ONCE", 1)
    clinic.enrol().text(HANA, "135 80")
    clinic.text("+12025550199", "hello")
    clinic.rehearsal.now += later * DAY
    clinic.text(HANA, "120 70")
    forget_messages(clinic.bot, days)
    db = clinic.database.connection()
    assert db.column("SELECT text FROM inbox ORDER BY id") == kept
    assert any(
        "135/80" in text
        for text in db.column("SELECT text FROM outbox WHERE queued_at < ?", clinic.time("08:00"))
    ) == (not days)
    assert len(clinic.readings()) == 2
