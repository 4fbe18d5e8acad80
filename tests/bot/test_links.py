import re

import pytest

from bot import links
from bot.enrolment import set_status
from bot.segments import segments
from bot.store.links import LINKS
from bot.times import DAY, HOUR, MINUTE
from tests.support.clinic import PUBLIC_URL, TARO, family, nurse, patient, usual
from tests.support.phone import link_for, path_in


def access(clinic, path):
    care = clinic.bot.look()
    link = links.find(care, path.split("/")[2])
    return link and links.access_by(care, link)


def change_status(clinic, name, status):
    with clinic.bot.care() as care:
        set_status(care, clinic.person(name), status)


def test_a_link_is_short_and_each_viewer_has_their_own(clinic):
    clinic.enrol()
    paths = [link_for(clinic, viewer) for viewer in ("Hana", "Ken", "Hill", None)]
    assert len(set(paths)) == 4
    assert all(re.fullmatch("/p/[A-Za-z0-9]{17}", path) for path in paths)
    assert link_for(clinic, "Hana", "heart", 12) == paths[0] + "/heart/12"
    assert link_for(clinic, "Hana", "heart") == paths[0] + "/heart"


def test_there_is_none_without_a_public_url(clinic):
    clinic.open(public_url="").enrol()
    clinic.text("Hana", "2")
    clinic.text("Hana", "#")
    assert not any("/p/" in text or "\n\n" in text for text in clinic.sent_to("Hana") + clinic.sent_to("Ken"))
    assert LINKS.select(clinic.database.connection(), "") == []


def test_each_has_a_week_to_run_when_sent_and_then_ends(clinic):
    clinic.enrol()
    first, staff = link_for(clinic), link_for(clinic, None)
    clinic.run(HOUR)
    assert link_for(clinic) == first
    assert not access(clinic, staff)
    clinic.run(DAY)
    second = link_for(clinic)
    assert second != first
    clinic.run(7 * DAY - 2 * HOUR)
    assert access(clinic, first)
    clinic.run(HOUR)
    assert not access(clinic, first)
    assert access(clinic, second)


def test_old_ones_are_forgotten(clinic):
    clinic.enrol()
    link_for(clinic)
    clinic.run(70 * DAY)
    link_for(clinic)
    assert len(LINKS.select(clinic.database.connection(), "")) == 1


def test_revoking_ends_those_about_a_person_and_those_sent_to_one(clinic):
    clinic.enrol()
    hers, his, clinics = (link_for(clinic, viewer) for viewer in ("Hana", "Ken", "Hill"))
    with clinic.bot.care() as care:
        assert links.revoke(care, clinic.person("Ken")) == 1
    assert [bool(access(clinic, path)) for path in (hers, his, clinics)] == [True, False, True]
    with clinic.bot.care() as care:
        assert links.revoke(care, clinic.person("Hana")) == 2
    assert not access(clinic, hers)
    assert not access(clinic, clinics)
    assert access(clinic, link_for(clinic))


@pytest.mark.parametrize(
    ("viewer", "change"),
    [
        ("Ken", lambda clinic: clinic.enrol([family(phone="+12025550199")])),
        ("Ken", lambda clinic: clinic.enrol([patient("p2", "Taro", TARO), family(cares_for="p2")])),
        ("Ken", lambda clinic: change_status(clinic, "Ken", "discharged")),
        ("Ken", lambda clinic: change_status(clinic, "Hana", "discharged")),
        ("Hill", lambda clinic: clinic.enrol([patient("p2", "Taro", TARO), nurse(cares_for="p2")])),
        ("Hana", lambda clinic: clinic.enrol([patient(phone="+12025550199")])),
        ("Hana", lambda clinic: clinic.enrol([patient(email="other@example.org")])),
        ("Hana", lambda clinic: change_status(clinic, "Hana", "discharged")),
    ],
)
def test_a_link_dies_with_the_tie_or_the_address(clinic, viewer, change):
    clinic.enrol(usual(informs="f1", email="hana@example.org"))
    path = link_for(clinic, viewer)
    assert access(clinic, path).sees_readings
    change(clinic)
    assert not access(clinic, path)


def test_a_pause_or_an_added_address_ends_nothing(clinic):
    clinic.enrol(usual(informs="f1"))
    paths = link_for(clinic), link_for(clinic, "Ken")
    clinic.enrol([patient(email="hana@example.org")])
    change_status(clinic, "Hana", "paused")
    change_status(clinic, "Ken", "paused")
    assert all(access(clinic, path).sees_readings for path in paths)


def test_menu_item_2_carries_her_own_link(clinic):
    clinic.enrol().text("Hana", "2")
    text = clinic.sent_to("Hana")[-1]
    assert text.splitlines()[-1].startswith(PUBLIC_URL)
    assert access(clinic, path_in(text)).is_own


def test_an_alert_carries_one_link_however_often_it_goes_round(clinic):
    clinic.open(channels=("sms", "voice")).enrol().text("Hana", "#")
    clinic.run(30 * MINUTE)
    sent = [e for e in clinic.events if e["event"] == "sent" and "EMERGENCY" in e["text"].upper()]
    texts = [e["text"] for e in sent if (e["to"], e["channel"]) == (clinic.address("Ken"), "sms")]
    assert len(texts) > 3
    assert len(set(map(path_in, texts))) == 1
    assert texts[0].splitlines()[-1].startswith("Reply 1")
    assert segments(texts[0]) == 1
    calls = [e["text"] for e in sent if e["channel"] == "voice"]
    assert calls
    assert not any("/p/" in words for words in calls)
    assert len(LINKS.select(clinic.database.connection(), "")) == 3


def test_a_discharged_patients_call_for_help_shows_the_alert_alone(clinic):
    clinic.enrol(usual(informs="f1"))
    change_status(clinic, "Hana", "discharged")
    clinic.text("Hana", "#")
    allowed = access(clinic, path_in(clinic.sent_to("Ken")[-1]))
    assert allowed.link.alert
    assert not allowed.sees_readings


def test_on_a_shared_phone_each_contact_is_linked_to_their_own_patient(clinic):
    clinic.enrol([patient(), patient("p2", "Taro"), family(cares_for="p2"), nurse()]).text("Hana", "#")
    assert access(clinic, path_in(clinic.sent_to("Ken")[-1])).patient.name == "Taro"
