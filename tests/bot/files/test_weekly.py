"""The weekly-file plan. The first day of these tests is a Tuesday."""

from datetime import date

from tests.support.clinic import usual
from tests.support.mail import CARE, HANA, by_mail, export


def test_it_asks_on_sunday_chases_on_monday_and_tells_the_clinic_on_wednesday(clinic):
    clinic.open(mail_from=CARE).enrol(usual("weekly-file")).play(f"""
        +5 11:00 Hana < Please mail us this week's...Send it to {CARE}
        +6 11:00 Hana < We have not had this week's file yet.
        +8 11:01
    """)
    assert [alert.problem for alert in clinic.alerts("notice")] == ["plan:weekly-file"]


def test_it_holds_up_no_other_question_and_no_key(clinic):
    clinic.enrol(usual("weekly-file;medication", times="medication=11:30")).play("""
        +5 10:59
        ...
        +5 11:00 Hana < Please mail us
        Hana > 5
        Hana < asked the clinic to ring
        Hill < asks the clinic to ring
        +5 11:30 Hana < tablets
        Hana > 1
        Hana < Saved
    """)


def test_a_file_ends_the_chase(post):
    post.enrol(by_mail("weekly-file")).until("12:00", 5)
    post.send(HANA, files={"bp.csv": export(date(2026, 12, 5))})
    post.until("12:00", 10)
    assert not any("not had" in text for text in post.texts(HANA))
    assert post.clinic.alerts() == []


def test_it_is_not_asked_when_the_file_has_just_come(post):
    post.enrol(by_mail("weekly-file")).until("12:00", 4)
    post.send(HANA, files={"bp.csv": export(date(2026, 12, 4))})
    post.until("12:00", 11)
    assert not any("Please mail us" in text for text in post.texts(HANA))
    post.until("12:00", 12)
    assert "Please mail us" in post.texts(HANA)[-1]
