from bot.care import Bot, Site
from bot.channels.local import Handset
from bot.store import conversations, overview
from bot.store.alerts import live
from bot.store.readings import between
from bot.times import DAY, HOUR
from handlers.demo import clinic as demo
from tests.support.clinic import PUBLIC_URL


def test_a_few_things_are_wrong_and_none_of_them_reaches_the_page_of_phones(clinic):
    stage, db = clinic.rehearsal, clinic.database.connection()
    stage.now = opening = clinic.time("08:00")
    demo.populate(Bot(clinic.database, lambda: opening, Site(public_url=PUBLIC_URL)), [Handset("sms")])
    assert len(overview.directory(db)) == 12
    assert len(between(db, "p2", "blood-pressure", opening - 365 * DAY, opening)) > 600
    assert [alert.patient for alert in live(db, "urgent", 9) + live(db, "emergency", 9)] == ["p2"]
    assert {"p3", "p5", "p8", "p11"} <= {alert.patient for alert in live(db, "notice", 99)}
    assert overview.silent(db, opening - 2 * DAY) == ["p6"]
    stage.run_until(opening + 13 * HOUR)
    assert live(db, "urgent", 9) == []
    for phone in demo.PHONES:
        assert "Margaret" not in str(conversations.of(db, phone, 99))
