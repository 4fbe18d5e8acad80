import io
import zipfile

import numpy as np
from PIL import Image

from bot.devices.ecg import measuring_until
from devices.ecg_file import read_ecg
from devices.simulated.heart import Heart
from devices.simulated.wearer import fall, lying, walking
from tests.support.clinic import TARO, patient, usual
from tests.support.console import Desk, signed_in
from tests.support.phone import Phone, path_in
from tests.support.sensors import ecg_csv, give_sensor, heartbeat, movement, stream, upload, work


def at_her_page(clinic):
    desk = signed_in(clinic)
    desk.get("/patients/p1")
    return desk


def send(desk, data, **fields):
    return desk.post("/patients/p1/heart", file=(io.BytesIO(data), "made-up.csv"), **fields)


def test_a_nurse_asks_and_both_get_a_link(clinic):
    give_sensor(clinic.enrol())
    desk = at_her_page(clinic)
    nurses = desk.post("/patients/p1/heart/start").request.path
    [told] = clinic.unread
    assert "the clinic is looking at your heart trace" in told["text"]
    stream(clinic, heartbeat(Heart(), clinic.bot.clock(), 4))
    for path in (nurses, path_in(told["text"])):
        assert "Live at" in Phone(clinic).open(path).text
    desk.get("/patients/p1")
    desk.post("/patients/p1/heart/stop")
    assert measuring_until(clinic.bot.look(), clinic.person("Hana")) is None


def test_with_no_sensor_she_is_not_troubled(clinic):
    desk = at_her_page(clinic.enrol())
    desk.post("/patients/p1/heart/start")
    assert "no sensor" in desk.text(".note") and not clinic.unread


def test_an_upload_is_shown_whole_and_comes_back_as_edf(clinic):
    desk, heart = at_her_page(clinic.enrol()), Heart(60, pause=(303, 306))
    send(desk, ecg_csv(heart, 320), made="2026-11-20T10:00")
    assert all(
        words in desk.text() for words in ("20 Nov", "Heart rate 60", "No beat for 4 s", "Page 1 of 2")
    )
    assert not clinic.sent_to("Hana")[1:]
    desk.get("/patients/p1/heart/1?page=2")
    assert Image.open(io.BytesIO(desk.get(desk.page.select_one("figure img")["src"]).data)).width > 1250
    assert desk.get("/patients/p1/heart/1.png?page=3").status_code == 404
    edf = read_ecg(desk.get("/patients/p1/heart/1.edf").data)
    np.testing.assert_allclose(edf.mv, heart.samples(0, 320), atol=0.002)
    desk.get("/patients/p1/heart")
    assert "Pause" in desk.text("table")


def test_a_bad_upload_names_its_cause(clinic):
    desk = at_her_page(clinic.enrol())
    send(desk, b"date,sys,dia\n2026-11-30,120,80\n")
    assert "is not an ECG" in desk.text(".note")
    assert send(desk, ecg_csv(Heart(), 5), made="yesterday").status_code == 400


def test_a_recording_needs_signing_in_and_its_own_patient(clinic):
    desk = at_her_page(clinic.enrol([*usual(), patient("p2", "Taro", TARO)]))
    send(desk, ecg_csv(Heart(), 5))
    for ending in ("", ".png", ".edf"):
        assert desk.get(f"/patients/p2/heart/1{ending}").status_code == 404
        assert Desk(clinic).get(f"/patients/p1/heart/1{ending}").request.path == "/console/sign-in"


def test_steps_are_charted_with_wear_time_and_falls(clinic):
    clinic.enrol(usual("steps", limits="walking.target=20"))
    upload(clinic, movement(clinic.time("06:00"), walking(60), fall(), lying(59)))
    desk = at_her_page(clinic)
    assert "0:02 part of the day" in desk.text("#steps tbody tr:first-child")
    assert desk.text("#steps tbody tr:nth-child(2)") == "30 Nov Not worn"
    assert "1 Dec 06:01 Not seen walking afterwards" in desk.text("#steps")
    charts = [desk.get(image["src"]) for image in desk.page.select("#steps img")]
    assert [chart.mimetype for chart in charts] == ["image/png"] * 3
    assert desk.get("/patients/p1/steps/other.png").status_code == 404


def test_her_signals_are_exported_and_erased_with_her(clinic):
    start = clinic.time("06:00")
    upload(clinic.enrol(), movement(start, walking(30)) + heartbeat(Heart(), start, 30, every=30))
    work(clinic, 60)
    desk, tables = at_her_page(clinic), ("signal_pieces", "motion_minutes", "motion_days", "ecg_parts")
    names = " ".join(zipfile.ZipFile(io.BytesIO(desk.post("/patients/p1/export").data)).namelist())
    assert all(table in names for table in tables)
    desk.get("/patients/p1")
    desk.post("/patients/p1/erase", id="p1")
    assert not any(clinic.database.connection().value(f"SELECT count(*) FROM {table}") for table in tables)
