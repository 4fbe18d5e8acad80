import re

import pytest

from bot.store.connection import Unavailable
from bot.store.database import Database
from bot.times import DAY
from tests.support.clinic import TARO, family, nurse, patient, usual
from tests.support.phone import Phone, add_history, add_reading, link_for, path_in


@pytest.fixture
def phone(clinic):
    clinic.enrol(usual("blood-pressure", informs="f1"))
    add_reading(clinic, "blood-pressure", {"systolic": 147, "diastolic": 83, "pulse": 72})
    return Phone(clinic)


def every_route(phone, path):
    """(method, address) of all that is behind a link."""
    samples = {"secret": path.removeprefix("/p/"), "kind": "blood-pressure", "wish": "start"}
    for rule in phone.client.application.url_map.iter_rules():
        if rule.endpoint.startswith("phone."):
            address = re.sub(r"<(?:[^:>]+:)?(\w+)>", lambda m: samples.get(m[1], "1"), rule.rule)
            yield from ((method, address) for method in rule.methods - {"OPTIONS"})


def everything_stored(clinic):
    db = clinic.database.connection()
    return {table: db.all(f"SELECT * FROM {table}") for table in db.table_names()}


@pytest.mark.parametrize("viewer", ["Hana", "Ken", "Hill", None])
def test_a_link_opens_straight_on_the_readings(clinic, phone, viewer):
    assert phone.open(link_for(clinic, viewer)).status == 200
    assert phone.page.find(class_="big").text == "147/83"
    assert bool(phone.page.form) == (viewer == "Hana")


def test_family_see_readings_only_while_she_agrees(clinic, phone):
    path = link_for(clinic, "Ken")
    clinic.enrol([patient(informs="")])
    assert "has not agreed" in phone.open(path).text
    assert "147/83" not in phone.response.text
    for method, address in every_route(phone, path):
        status = phone.client.open(address, method=method).status_code
        assert status == (200 if address == path + "/" else 403), address


def test_family_who_are_not_informed_see_the_alert_and_its_state_alone(clinic, phone):
    clinic.text("Hana", "#")
    clinic.run(200)
    path = path_in(clinic.sent_to("Yumi")[-1])
    assert re.search("EMERGENCY: Hana.*Called for help.*Nobody has taken", phone.open(path).text)
    assert "147/83" not in phone.text
    assert not phone.page.img
    clinic.text("Ken", "1")
    assert "Ken has taken the alert" in phone.open(path).text
    clinic.text("Hana", "0")
    assert "The alert for Hana is over" in phone.open(path).text
    his = path_in(next(text for text in clinic.sent_to("Ken") if "/p/" in text))
    assert re.search("EMERGENCY.*147/83", phone.open(his).text)


@pytest.mark.parametrize("viewer", ["Ken", "Hill", None])
def test_only_her_own_link_can_enter_anything(clinic, phone, viewer):
    path = link_for(clinic, viewer)
    before = everything_stored(clinic)
    for method, address in every_route(phone, path):
        if method == "POST" or address.endswith(("/talk", "/menu")):
            assert phone.client.open(address, method=method, data={"text": "#"}).status_code == 403
    assert everything_stored(clinic) == before


def test_opening_changes_nothing_and_leaves_no_trace(clinic, phone):
    clinic.run(3600)
    path = link_for(clinic)
    before = everything_stored(clinic)
    for method, address in every_route(phone, path):
        if method != "POST":
            response = phone.client.open(address + "?text=%23&item=6&once=1", method=method)
            assert response.status_code in (200, 404)
            assert response.headers["Referrer-Policy"] == "no-referrer"
            assert response.headers["Cache-Control"] == "no-store"
            assert "noindex" in response.headers["X-Robots-Tag"]
            assert "Set-Cookie" not in response.headers
    assert everything_stored(clinic) == before


def test_an_expired_link_shows_nothing_and_says_how_to_get_another(clinic, phone):
    path = link_for(clinic)
    form = phone.open(path).form("#")
    clinic.run(8 * DAY)
    for method, address in every_route(phone, path):
        assert phone.client.open(address, method=method).status_code == 410
    assert re.search("This link has ended.*reply [*].*then 2.*ring 911", phone.open(path).text)
    assert "Hana" not in phone.response.text
    assert re.search("NOT been sent.*ring 911", phone.send(form).text)
    clinic.text("Hana", "*")
    clinic.text("Hana", "2")
    assert phone.open(path_in(clinic.sent_to("Hana")[-1])).status == 200


@pytest.mark.parametrize("secret", ["x", "A" * 17, "%00", "'%20OR%201=1--", "あ" * 17, "A" * 5000])
def test_an_unknown_link_is_answered_in_every_language(phone, secret):
    assert phone.open(f"/p/{secret}").status == 404
    assert re.search("We do not know this link.*リンクが見つかりません", phone.text)


def test_a_link_shows_no_other_patient(clinic):
    clinic.enrol([patient(), patient("p2", "Taro", TARO), family(cares_for="p1;p2"), nurse()])
    add_history(clinic, days=2)
    phone, path = Phone(clinic), link_for(clinic, "Taro", patient="Taro")
    assert "no readings yet" in phone.open(path).text
    assert phone.open(path + "/readings/weight").status == 404
    assert phone.open(link_for(clinic, "Taro")).status == 410


def test_she_is_told_when_her_call_for_help_could_not_be_kept(clinic, phone, monkeypatch):
    form = phone.open(link_for(clinic)).form("#")

    def down(self):
        raise Unavailable("the disk is full")

    with monkeypatch.context() as patch:
        patch.setattr(Database, "transaction", down)
        response = phone.client.post(form[0], data=form[1])
    assert response.status_code == 503
    assert "NOT been sent" in response.text
    assert "emergency number" in response.text


def test_pages_keep_to_the_path_of_the_public_url(clinic):
    clinic.open(public_url="https://example.org/care").enrol()
    path = link_for(clinic)
    assert Phone(clinic).open(path).page.find(accesskey="*")["href"] == f"/care{path}/menu"
