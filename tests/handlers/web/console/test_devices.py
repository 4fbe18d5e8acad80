import re

import pytest

from bot.devices.registering import gateway_for
from bot.store import devices
from devices.events import Status
from devices.simulated.home import Home, sensor_events
from tests.support.clinic import TARO, patient, usual
from tests.support.console import signed_in
from tests.support.home import at, give, pot_of, pressure, send


@pytest.fixture
def desk(clinic):
    return signed_in(clinic.enrol([*usual(limits="ml.target=1400"), patient("p2", "Taro", TARO)]))


def test_a_nurse_registers_and_removes_a_device(clinic, desk):
    desk.get("/patients/p1/devices")
    desk.post(
        "/patients/p1/devices", name="hub", address="mqtt://u:secret@hub/z?panic=<b>", at_home="yes", user="2"
    )
    (hub,) = devices.of(clinic.database.connection(), "p1")
    assert (hub.at_home, hub.user_number, hub.ecg) == (True, 2, False)
    assert "mqtt://hub/z?panic=<b>" in desk.text()
    assert "secret" not in desk.response.text
    desk.post("/patients/p1/devices/remove", device="hub")
    assert "No device is registered" in desk.text()


@pytest.mark.parametrize(
    ("form", "cause"), [({"address": "ble://1"}, "looks like"), ({"user": "x"}, "0 to 254")]
)
def test_a_bad_form_names_its_cause_and_keeps_what_was_typed(desk, form, cause):
    assert desk.post("/patients/p1/devices", form, name="scale").status_code == 400
    assert cause in desk.text()
    assert desk.page.select_one("main [name=name]")["value"] == "scale"


def test_a_token_is_shown_once(clinic, desk):
    desk.post("/patients/p1/devices/token")
    token = re.search(r"TOKEN=(\w+)", desk.text())[1]
    assert gateway_for(clinic.bot.look(), token).patient == "p1"
    assert token not in desk.get("/patients/p1/devices").text


def test_her_page_shows_her_routine_a_low_battery_and_what_was_not_saved(clinic, desk):
    hub = give(clinic, "hub")
    send(clinic, hub, *sensor_events(Home(seed=1, zone=clinic.zone), at(clinic, "00:00", -14), at(clinic)))
    send(clinic, hub, Status(at(clinic), "<i>pendant", battery=5), pressure(clinic, user=2))
    clinic.run(600)
    desk.get("/patients/p1")
    assert "Low battery: <i>pendant." in desk.text("#devices")
    assert "Blood pressure 135/80 hub, 1 Dec 07:00 It is from user 2" in desk.text("#devices")
    assert "Usually up at 0" in desk.text("#routine")
    assert len(desk.page.select("#routine tbody tr")) == 7
    assert "Sensors silent" not in desk.text("#routine")
    send(clinic, hub, Status(at(clinic), online=False))
    desk.get("/patients/p1")
    assert "Sensors silent" in desk.text("#routine")


def test_the_ward_shows_one_pot_or_many(clinic, desk):
    clinic.rehearsal.now = clinic.time("12:00")
    desk.sign_in()
    log = pot_of(clinic, lambda day, hour: 50 if hour in (8, 10) else 0)
    send(clinic, give(clinic, "pot"), *log(at(clinic, "06:00"), at(clinic)))
    send(clinic, give(clinic, "jug", to="Taro"), *log(at(clinic, "06:00"), at(clinic, "08:00")))
    desk.get("/ward")
    hana, taro = (" ".join(card.get_text(" ").split()) for card in desk.page.select("#pots[data-live] .card"))
    assert re.search("Hana.*100 ml today Behind.*4900.0 g.*10:30 Poured 50 g 08:30 Poured 50 g", hana)
    assert re.search("Taro.*Not fully watched.*Silent since 1 Dec 08:00", taro)
    assert len(desk.page.select("#pots .bar")) == 2
    for path in ("/ward?patient=p1&page=9", "/patients/p1/water"):
        desk.get(path)
        assert desk.text("#pots h2") == "Hana"
    desk.get("/patients/p1")
    assert "100 ml today" in desk.text("#water")
