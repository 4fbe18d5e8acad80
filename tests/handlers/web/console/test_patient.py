import io

import pytest
from PIL import Image

from bot import links, readings
from bot.alerts import raising, taking
from bot.files.arrival import Attachment, take_with_files
from bot.incoming import Incoming
from bot.times import DAY, HOUR
from handlers.web.console import frame
from tests.support.clinic import usual
from tests.support.console import app_of, audited, signed_in


def weigh(clinic, *pairs):
    with clinic.bot.care() as care:
        for days_ago, kg in pairs:
            readings.store(care, care.person("p1"), "weight", {"kg": kg}, "sms", care.now - days_ago * DAY)


@pytest.mark.parametrize(("days", "mean", "count"), [(7, 60, 1), (30, 61, 2), (365, 64, 3), ("junk", 61, 2)])
def test_charts_and_means_cover_the_span_chosen(clinic, days, mean, count):
    weigh(clinic.enrol(), (1, 60), (20, 62), (300, 70))
    desk = signed_in(clinic)
    for path in ("", "/report"):
        desk.get(f"/patients/p1{path}?days={days}")
        assert f"Mean {mean} kg. Readings: {count}." in desk.text("#trend-weight")
    assert (
        Image.open(io.BytesIO(desk.get(desk.page.select_one("#trend-weight img")["src"]).data)).format
        == "PNG"
    )


def test_every_look_is_logged_but_a_pages_pictures_and_refreshes_are_one_look(clinic):
    weigh(clinic.enrol(), (1, 60))
    desk = signed_in(clinic)
    desk.get("/patients/p1")
    desk.get("/patients/p1/charts/weight.png")
    desk.get("/patients/p1", headers={"X-Refresh": "1"})
    desk.get("/patients/p1/report")
    clinic.run(HOUR)
    desk.get("/patients/p1", headers={"X-Refresh": "1"})
    assert [action for _, action, _ in audited(clinic, "p1")] == ["patient-page", "report", "patient-page"]
    desk.get("/audit?subject=p1")
    assert "joy Opened the doctor's page Hana" in desk.text()


def test_withdrawing_a_reading_ends_its_alert_and_leaves_it_marked(clinic):
    clinic.enrol().text("Hana", "bp 190 100")
    desk = signed_in(clinic)
    desk.get("/patients/p1")
    desk.press("Withdraw")
    assert clinic.readings() == [] and [alert.closed_by for alert in clinic.alerts()] == ["Nurse Joy"]
    desk.get("/patients/p1/readings")
    assert "190/100 Withdrawn" in desk.text()


def test_advice_goes_once_even_at_night_and_shows_with_its_state(clinic):
    clinic.enrol().run(15 * HOUR)
    desk = signed_in(clinic)
    desk.get("/patients/p1")
    assert "It is night" in desk.text("#conversation")
    action, fields = desk.fields("Send now")
    for _ in range(2):
        desk.post(action, fields, text="Drink <b>water</b> {name}")
    assert clinic.sent_to("Hana")[1:] == ["Hana, from your clinic: Drink <b>water</b> {name}"]
    desk.get("/patients/p1")
    assert "Drink <b>water</b> {name} Text · 22:00 · sent" in desk.text("#thread")


def test_advice_that_could_not_arrive_is_refused(clinic):
    desk = signed_in(clinic.enrol())
    desk.get("/patients/p1")
    clinic.text("Hana", "STOP")
    desk.press("Send now", text="Hello")
    assert "has sent STOP" in desk.text(".note.bad")


def test_her_links_are_hidden_from_staff_and_can_be_revoked(clinic):
    with clinic.enrol().bot.care() as care:
        link = links.link(care, care.person("p1"), care.person("p1"))
    clinic.text("Hana", "2")
    desk = signed_in(clinic)
    assert link in clinic.sent_to("Hana")[-1] and link not in desk.get("/patients/p1").text
    assert desk.client.get(link, follow_redirects=True).status_code == 200
    desk.press("Revoke all")
    assert desk.client.get(link, follow_redirects=True).status_code == 410


def test_a_file_that_she_sent_can_be_downloaded_which_is_logged(clinic):
    with clinic.enrol(usual(email="hana@example.org")).bot.care() as care:
        take_with_files(
            care, Incoming("email", "hana@example.org", "", "m1"), [Attachment("week.csv", b"1,2")]
        )
    desk = signed_in(clinic)
    desk.get("/patients/p1")
    assert desk.get(desk.page.select_one("#files a")["href"]).data == b"1,2"
    assert audited(clinic, "p1")[-1] == ("joy", "download-file", "p1")


def test_pause_resume_and_discharge(clinic):
    desk = signed_in(clinic.enrol(usual("weight")))
    desk.get("/patients/p1")
    for day in ("2026-11-30", "soon", "9999-12-31"):
        desk.press("Pause", until=day)
        assert "still to come" in desk.text(".note.bad")
    desk.press("Pause", until="2026-12-03")
    assert clinic.person("p1").paused_until == clinic.time("07:00", 2)
    desk.press("Resume")
    assert clinic.person("p1").status == "active"
    desk.press("Discharge")
    clinic.play("12:00")
    assert [action for _, action, _ in audited(clinic) if "status" in action] == [
        *("status-paused", "status-active", "status-discharged")
    ]


def test_the_fridge_card_is_in_her_language_with_her_numbers(clinic):
    clinic.enrol(usual(language="ja", phone="+819012345678", timezone="Asia/Tokyo"))
    desk = signed_in(clinic, app=app_of(clinic, {"TWILIO_FROM": "+815012345678"}))
    desk.get("/patients/p1/card")
    assert all(piece in desk.text(".fridge") for piece in ("# 今すぐ助けて", "050-1234-5678", "119"))


@pytest.mark.parametrize(
    ("channel", "told"), [("voice", "then press one key: (202) 555-0100 #"), ("sms", "Send one key to #")]
)
def test_the_fridge_card_gives_only_a_way_that_reaches_us(clinic, channel, told):
    clinic.open(channels=("sms", "voice")).enrol(usual(channel=channel))
    settings = {"TWILIO_FROM": "+12025550100", "TELECARE_KANNEL_URL": "http://127.0.0.1/cgi-bin/sendsms"}
    desk = signed_in(clinic, app=app_of(clinic, settings))
    desk.get("/patients/p1/card")
    assert told in desk.text(".fridge")


def test_no_run_of_notices_pushes_an_emergency_off_the_doctors_page(clinic):
    clinic.enrol().text("Hana", "#")
    with clinic.bot.care() as care:
        taking.close(care, clinic.alerts()[0], "Ken")
        for n in range(40):
            raising.notice(care, clinic.person("Hana"), f"problem:{n}", "A missed dose.")
    assert "Called for help" in signed_in(clinic).get("/patients/p1/report").text


def test_a_section_that_fails_leaves_the_rest_of_the_page(clinic):
    desk = signed_in(clinic.enrol())
    desk.app.testing = False
    frame.SECTIONS.append((0, lambda care, patient: 1 / 0))
    try:
        desk.get("/patients/p1")
    finally:
        frame.SECTIONS.pop()
    assert "could not be shown" in desk.text() and "Ken" in desk.text("#contacts")
