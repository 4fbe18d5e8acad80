from bot import outcomes
from bot.alerts import raising
from bot.files.arrival import Attachment, take_with_files
from bot.incoming import Incoming
from bot.store.outbox import OUTBOX
from bot.times import DAY, HOUR
from tests.support.clinic import family, nurse, patient, usual
from tests.support.console import audited, signed_in


def three(clinic, plans=""):
    names = enumerate(["Ann", "Bea", "Cat"], 1)
    return clinic.enrol(
        [*(patient(f"p{n}", name, f"+1202555011{n}", plans=plans) for n, name in names), nurse()]
    )


def test_the_worst_come_first_each_with_its_reason(clinic):
    three(clinic).text("Ann", "5")
    for text in ("bp 190 100", "1", "195 105"):
        clinic.text("Bea", text)
    clinic.text("Cat", "help I fell")
    desk = signed_in(clinic)
    assert desk.text(".case h3") == "Cat Bea Ann"
    assert "help I fell" in desk.text(".case.emergency") and "195/105" in desk.text(".case.urgent")


def test_an_emergency_is_on_every_page_until_it_is_taken(clinic):
    desk = signed_in(clinic.enrol())
    clinic.text("Hana", "#")
    for path in ("/patients", "/send", "/patients/nobody", "/alarms", "/"):
        desk.get(path)
        assert "Emergency: Hana" in desk.text("#alarms")
    assert "Ken (202) 555-0102" in desk.text(".family")
    desk.press("Take")
    assert desk.text("#alarms") == "" and "Taken by Nurse Joy" in desk.text()
    assert "Nurse Joy knows" in clinic.sent_to("Hana")[-1]
    assert "Nurse Joy has taken" in clinic.sent_to("Ken")[-1]


def test_an_alarm_is_closed_only_with_a_note(clinic):
    clinic.enrol().text("Hana", "#")
    desk = signed_in(clinic)
    desk.press("Close the alert", note=" ")
    assert "Say what was done" in desk.text(".note") and clinic.alarms() == [("p1", "emergency", "open")]
    desk.press("Close the alert", note="Rang her. She sat on the phone.")
    assert (clinic.alerts()[0].closed_by, clinic.alerts()[0].note) == (
        "Nurse Joy",
        "Rang her. She sat on the phone.",
    )
    assert audited(clinic, "p1") == [("joy", "close-alert", "p1")]
    desk.get("/patients/p1")
    assert "She sat on the phone" in desk.text("#past-alerts")


def test_a_notice_that_has_become_an_emergency_is_not_closed_unseen(clinic):
    clinic.enrol().text("Hana", "bp 190 100")
    desk = signed_in(clinic)
    clinic.text("Hana", "2")
    desk.press("Close the alert", note="Usual for her")
    assert "has changed" in desk.text(".note") and clinic.alarms() == [("p1", "emergency", "open")]


def test_she_learns_that_someone_else_was_first(clinic):
    clinic.enrol().text("Hana", "#")
    desk = signed_in(clinic)
    clinic.text("Ken", "1")
    desk.press("Take")
    assert "Ken has already taken" in desk.text(".note") and audited(clinic, "p1") == []
    assert desk.post(f"/alerts/{10**30}/take").status_code == 404


def test_silent_is_who_was_asked_and_has_not_answered_for_two_days(clinic):
    clinic.enrol([patient(plans="weight"), patient("p2", "Never Asked", "+12025550112"), nurse()])
    clinic.run(2 * DAY + HOUR)
    desk = signed_in(clinic)
    assert desk.text("#silent .name") == "Hana"
    clinic.text("Hana", "60")
    desk.get("/")
    assert desk.text("#silent .name") == ""


def test_unreachable_is_who_opted_out_or_whose_last_message_failed(clinic):
    clinic.enrol().text("Ken", "STOP")
    with clinic.bot.care() as care:
        outcomes.failed(care, OUTBOX.first(care.db, "WHERE person = 'p1'"), "phone unreachable")
    desk = signed_in(clinic)
    assert desk.text("#unreachable .name") == "Hana Ken"
    assert "phone off" in desk.text("#unreachable") and "STOP" in desk.text("#unreachable")
    clinic.text("Hana", "*")
    desk.get("/")
    assert desk.text("#unreachable .name") == "Ken"


def test_unplaced_words_stay_text_and_reading_them_ends_their_notice(clinic):
    words = "<script>alert(1)</script> when is the bus trip"
    clinic.enrol().text("Hana", words)
    for number in range(15):
        clinic.text(f"+130355501{number:02}", "win a prize")
    desk = signed_in(clinic)
    assert words in desk.text("#unplaced") and not desk.page.select("main script")
    assert not desk.page.select(".case")
    desk.press("Mark as read")
    assert words not in desk.text() and [alert.state for alert in clinic.alerts()] == ["closed"]


def test_a_strangers_file_can_be_downloaded_but_never_shown(clinic):
    with clinic.enrol().bot.care() as care:
        take_with_files(care, Incoming("email", "x@example.org", "", "m1"), [Attachment("血圧.html", b"<b>")])
    desk = signed_in(clinic)
    response = desk.get(desk.page.find("a", string="血圧.html")["href"])
    assert (response.data, response.mimetype) == (b"<b>", "application/octet-stream")
    assert response.headers["Content-Disposition"].startswith("attachment")


def test_many_alerts_are_paged_and_an_emergency_is_on_every_page(clinic):
    clinic.enrol([*usual(), family("f3", "Sue", "+12025550119")]).text("Hana", "#")
    with clinic.bot.care() as care:
        for number in range(60):
            raising.raise_alert(
                care, None, "notice" if number % 2 else "urgent", f"problem:{number}", "Made up"
            )
    desk = signed_in(clinic)
    assert [len(desk.page.select(f".case.{level}")) for level in ("urgent", "notice")] == [30, 20]
    desk.get(desk.page.find("a", string="Next page")["href"])
    assert len(desk.page.select(".alert")) == 11 and "Hana" in desk.text(".case.emergency")
