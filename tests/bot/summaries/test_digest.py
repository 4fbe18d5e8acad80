from bot.alerts import raising
from bot.alerts.taking import close
from bot.segments import segments
from bot.times import DAY
from tests.support.clinic import TARO, nurse, patient, usual
from tests.support.mail import HILL, export, text_of


def notice(clinic, id, reason):
    with clinic.bot.care() as care:
        return raising.notice(care, care.person(id), reason, reason)


def test_a_days_notices_go_once_and_a_quiet_day_sends_nothing(clinic):
    clinic.enrol().play("09:00")
    notice(clinic, "p1", "Low battery.")
    dealt_with = notice(clinic, "p1", "Missed a dose.")
    with clinic.bot.care() as care:
        close(care, dealt_with, "a nurse")
    clinic.play("+1 08:30 Hill < from the last day: 1.\n+4 12:00")
    assert clinic.sent_to("Hill")[-1].endswith("\n- Hana: Low battery.")


def test_an_event_that_recurs_is_listed_again_and_a_lasting_state_is_not(clinic):
    clinic.enrol()
    for day, expected in enumerate(["day: 2...Missed a dose...High mean", "day: 1...Missed a dose"]):
        notice(clinic, "p1", "Missed a dose.")
        with clinic.bot.care() as care:
            raising.notice(care, care.person("p1"), "mean", "High mean.", again_after=7 * DAY)
        clinic.play(f"+{day} 08:30 Hill < {expected}\n+{day} 12:00")


def test_none_goes_when_all_were_closed(clinic):
    alert = notice(clinic.enrol(), "p1", "Low battery.")
    with clinic.bot.care() as care:
        close(care, alert, "a nurse")
    clinic.play("+2 12:00")


def test_a_clinic_hears_only_of_its_own_patients(clinic):
    clinic.enrol([*usual(), patient("p2", "Taro", TARO), nurse("c2", "Vale", "+12025550109", cares_for="p2")])
    notice(clinic, "p1", "Low battery.")
    notice(clinic, "p2", "Missed a dose.")
    clinic.play("08:30 Hill < Hana: Low battery...Taro: Missed a dose\nVale < day: 1...Taro")
    assert "Hana" not in clinic.sent_to("Vale")[-1]


def test_a_long_one_is_cut_for_a_text(clinic):
    clinic.enrol()
    for number in range(30):
        notice(
            clinic, "p1", f"Notice {number}, of which there is a good deal to be said, and said at length."
        )
    clinic.play("08:30 Hill < day: 30...24 more in the console")
    assert segments(clinic.sent_to("Hill")[-1]) <= 4


def test_strangers_and_their_files_are_counted(post):
    post.enrol().send("other@example.net", "Hello", files={"bp.csv": export(post.clinic.day)})
    post.clinic.text("+12025550188", "Who is this?")
    post.send("news@example.net", "Offers", Precedence="bulk")
    post.until("09:00")
    assert post.last(HILL)["Subject"] == "Daily digest"
    assert "senders: 2.\nFiles that could not be placed: 1." in text_of(post.last(HILL))
