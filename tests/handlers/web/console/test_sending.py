import pytest

from bot.enrolment import set_status
from bot.store.sendings import SENDINGS
from tests.support.clinic import nurse, patient, usual
from tests.support.console import audited, signed_in

VISIT = {"kind": "appointment", "appointment": "2026-12-08T10:30"}


def order(clinic, desk=None, confirm=True, **fields):
    desk = desk or signed_in(clinic)
    desk.get("/send")
    desk.press("See whom", **fields)
    if confirm:
        desk.press("Send to")
    return desk


def states(clinic):
    return [sending.state for sending in SENDINGS.select(clinic.database.connection(), "ORDER BY id")]


def test_a_group_is_counted_before_anything_goes_and_counted_again_if_it_changes(clinic):
    rows = [patient(f"p{n}", f"Pat{n}", f"+1202555011{n}", plans="weight") for n in range(4)]
    clinic.enrol([*rows, patient("p9", "Other"), nurse()]).text("Pat0", "STOP")
    clinic.unread.clear()
    desk = order(clinic, confirm=False, to="plan:weight", kind="reminder", plan="weight")
    assert desk.text("h1").endswith(": 3") and "has sent STOP Pat0" in desk.text() and not clinic.unread
    with clinic.bot.care() as care:
        set_status(care, care.person("p1"), "paused")
    desk.press("Send to")
    assert desk.text("h1").endswith(": 2") and not clinic.unread
    action, fields = desk.fields("Send to")
    desk.post(action, fields)
    desk.post(action, fields)
    clinic.play("Pat2 < What is your weight\nPat3 < What is your weight")
    assert [subject for _, action, subject in audited(clinic) if action == "send-reminder"] == ["p2", "p3"]


def test_she_confirms_an_appointment_with_1_and_that_is_her_check_in(clinic):
    desk = order(clinic.enrol(usual("check-in")), text="Bring your monitor.", **VISIT)
    clinic.play("""
        Hana < appointment on Tuesday 8 Dec 10:30...Bring your monitor...1 for yes, 2 for no
        Hana > 1
        Hana < We will see you on Tuesday 8 Dec 10:30
        12:00
    """)
    desk.get("/patients/p1")
    assert "Coming" in desk.text("#to-come") and clinic.alerts() == []


def test_2_tells_the_clinic_and_0_takes_back_that_answer_and_not_an_earlier_reading(clinic):
    clinic.enrol().play("Hana > bp 135 80\n...")
    order(clinic, **VISIT)
    clinic.play("Hana < appointment\nHana > 2\nHana < cannot come")
    assert [(alert.level, alert.state) for alert in clinic.alerts()] == [("notice", "open")]
    clinic.play("Hana > 0\nHana < taken out...Can you come?\nHana > yes\nHana < see you")
    assert (states(clinic), clinic.alerts()[0].state, len(clinic.readings())) == (["coming"], "closed", 1)


def test_an_unanswered_appointment_is_asked_once_more_and_then_shown_to_the_clinic(clinic):
    order(clinic.enrol(), **VISIT)
    clinic.play("Hana < Can you come?\n+1 07:00 Hana < Can you come?\n+1 07:59")
    assert clinic.alerts() == []
    clinic.run(120)
    assert [(alert.level, alert.state) for alert in clinic.alerts()] == [("notice", "open")]
    clinic.play("...\nHana > 1\nHana < We will see you\n+3 07:00")
    assert (states(clinic), clinic.alerts()[0].state) == (["coming"], "closed")


def test_silence_about_tomorrows_appointment_goes_straight_to_the_clinic(clinic):
    desk = order(clinic.enrol(), **VISIT | {"appointment": "2026-12-02T10:30"})
    clinic.play("Hana < Can you come?\n08:01")
    assert "Has not said whether they can come" in desk.get("/").text


@pytest.mark.parametrize("answer", ["1", None])
def test_nobody_is_asked_again_who_has_answered_or_left(clinic, answer):
    desk = order(clinic.enrol(), **VISIT)
    clinic.text("Hana", answer) if answer else desk.post("/patients/p1/status", status="discharged")
    clinic.play("...\n+3 07:00")
    assert clinic.alerts() == []


def test_an_appointment_never_takes_the_2_of_a_safety_question(clinic):
    order(clinic.enrol(), **VISIT)
    clinic.play("...\nHana > bp 190 100\nHana < Are you all right?\nHana > 2\n...")
    assert clinic.alarms() == [("p1", "emergency", "open")] and states(clinic) == ["sent"]


def test_a_late_2_that_may_be_for_a_check_in_is_asked_about(clinic):
    order(clinic.enrol(usual("check-in")), send="2026-12-01T10:20", **VISIT)
    clinic.play("11:30\n...\nHana > 2\nHana < not sure which...Are you all right?")
    assert states(clinic) == ["sent"]


def test_a_set_time_is_each_patients_own_and_waits_out_the_night(clinic):
    clinic.enrol([patient(), patient("p2", "Taro", "+12025550105", timezone="America/Chicago"), nurse()])
    desk = order(clinic, confirm=False, kind="advice", text="We are shut on Friday.", send="2026-12-01T22:00")
    assert "Held until morning" in desk.text()
    desk.press("Send to")
    clinic.play("+1 07:00 Hana < shut on Friday\n+1 08:00 Taro < shut on Friday")


def test_what_has_not_gone_can_be_cancelled(clinic):
    desk = order(clinic.enrol(), send="2026-12-01T09:00", **VISIT)
    desk.get(desk.page.select_one("#batches a")["href"])
    desk.press("Cancel")
    clinic.play("12:00")
    assert states(clinic) == ["cancelled"]


def test_it_is_not_sent_to_someone_discharged_meanwhile(clinic):
    desk = order(clinic.enrol(), send="2026-12-01T09:00", **VISIT)
    desk.post("/patients/p1/status", status="discharged")
    clinic.play("12:00")
    assert states(clinic) == ["skipped"]


@pytest.mark.parametrize(
    ("fields", "told"),
    [
        ({"kind": "appointment"}, "date and time of the appointment"),
        (VISIT | {"appointment": "2026-11-30T10:00"}, "still to come"),
        (VISIT | {"appointment": "2026-02-30T10:00"}, "still to come"),
        (VISIT | {"appointment": "2062-12-08T10:00"}, "within a year"),
        (VISIT | {"send": "2026-12-09T09:00"}, "after the appointment"),
        ({"kind": "advice", "text": " "}, "Write a message"),
        ({"kind": "advice", "text": "x" * 601}, "up to 600"),
        ({"kind": "reminder", "plan": "nothing-like-it"}, "Choose what"),
    ],
)
def test_a_wrong_order_is_refused_with_its_cause(clinic, fields, told):
    desk = order(clinic.enrol(), confirm=False, **fields)
    assert told in desk.text(".note") and states(clinic) == []
