import pytest

from bot.devices import ecg
from devices import wire
from devices.events import Panic
from tests.support.clinic import TARO, patient, usual
from tests.support.console import app_of
from tests.support.home import at, give, pressure, token_for


@pytest.fixture
def client(clinic):
    clinic.enrol([*usual(), patient("p2", "Taro", TARO)])
    give(clinic, "monitor", "ble://AA:BB:CC:DD:EE:FF", at_home=True, ecg=True)
    give(clinic, "scale", to="Taro")
    give(clinic, "pulled", "ble://AA:BB:CC:DD:EE:00")
    client = app_of(clinic).test_client()
    client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {token_for(clinic)}"
    return client


def test_an_upload_can_be_repeated(clinic, client):
    body = wire.encode([pressure(clinic), Panic(at(clinic), "pendant")])
    for _ in range(2):
        assert client.post("/gateway/devices/monitor/events", data=body).json == {"received": 2}
    assert (len(clinic.readings()), clinic.alerts()[0].times) == (1, 1)


def test_the_listing_has_her_homes_devices_and_the_wish_for_an_ecg(clinic, client):
    with clinic.bot.care() as care:
        ecg.measure_until(care, clinic.person("Hana"), care.now + 90)
    assert client.get("/gateway/devices").json == {
        "home": "p1",
        "now": clinic.time("07:00"),
        "devices": [{"name": "monitor", "address": "ble://AA:BB:CC:DD:EE:FF", "ecg_seconds": 90}],
    }


@pytest.mark.parametrize("name", ["scale", "pulled", "%00"])
def test_a_token_is_good_for_that_home_alone(clinic, client, name):
    answer = client.post(f"/gateway/devices/{name}/events", data=wire.encode([pressure(clinic)]))
    assert (answer.status_code, clinic.readings()) == (404, [])


@pytest.mark.parametrize(
    "header", ["", "Bearer ", "Bearer wrong", "Bearer é", "Bearer a=b", "Basic cDE6cDE="]
)
def test_a_bad_token_is_refused(client, header):
    assert client.get("/gateway/devices", headers={"Authorization": header}).status_code == 401


def test_a_press_counts_even_from_a_device_that_has_been_removed(clinic, client):
    body = wire.encode([Panic(at(clinic), "pendant")])
    assert client.post("/gateway/devices/scale/events", data=body).status_code == 200
    assert clinic.alarms() == [("p1", "emergency", "open")]


@pytest.mark.parametrize(
    ("name", "beside", "status"),
    [
        ("monitor", {"type": "reading", "kind": "weight", "values": {"kg": "heavy"}}, 400),
        ("monitor", {"type": "smoke"}, 400),
        ("renamed", {"type": "status"}, 404),
    ],
)
def test_a_press_in_a_refused_upload_counts_once(clinic, client, name, beside, status):
    events = [event | {"at": at(clinic).isoformat()} for event in (beside, {"type": "panic", "sensor": "p"})]
    for _ in range(3):
        answer = client.post(f"/gateway/devices/{name}/events", json={"version": 1, "events": events})
        assert answer.status_code == status
    assert [(alert.level, alert.times) for alert in clinic.alerts()] == [("emergency", 1)]


def test_a_new_token_ends_the_old(clinic, client):
    token_for(clinic)
    assert client.get("/gateway/devices").status_code == 401


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        (b" " * 1_000_001, 413, "over 1000000 bytes"),
        (b"\xff", 400, "not JSON"),
        (b'{"version": 1, "events": [{"type": "panic"}]}', 400, "event 1: at is missing"),
        (b'{"version": 1, "events": 7}', 400, "must be a list"),
    ],
    ids=["large", "binary", "incomplete", "no-list"],
)
def test_a_bad_upload_names_its_cause(client, body, status, cause):
    answer = client.post("/gateway/devices/monitor/events", data=body)
    assert answer.status_code == status
    assert cause in answer.json["error"]
