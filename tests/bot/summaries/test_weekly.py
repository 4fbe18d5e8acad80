from datetime import date, timedelta

import pytest

from bot import readings
from bot.segments import segments
from bot.store.deadlines import earliest
from bot.times import DAY
from tests.support.clinic import HANA as HANAS_PHONE
from tests.support.clinic import usual
from tests.support.mail import HANA, HILL, KEN, YUMI, by_mail, compose, export, quote, text_of


def measures(clinic, days, systolic):
    with clinic.bot.care() as care:
        for day in days:
            for wall in ("07:00", "07:02", "16:00"):
                values = {"systolic": systolic + day % 2, "diastolic": 70, "pulse": None}
                readings.store(
                    care, care.person("p1"), "blood-pressure", values, "sms", clinic.time(wall, day)
                )


def test_her_week_goes_to_her_and_to_the_family_whom_she_informs(clinic):
    clinic.enrol(usual(informs="f2")).play("""
        08:00 Hana > 68.5 kg
        ...
        +6 17:00 Hana < your last 7 days:...68.5 kg...https://care.example.org/p/
                 Yumi < The last 7 days of Hana:...68.5 kg...https://care.example.org/p/
        +20 12:00
    """)
    assert clinic.sent_to("Hana")[-1].split()[-1] != clinic.sent_to("Yumi")[-1].split()[-1]


def test_with_nothing_to_say_nothing_is_due(clinic):
    clinic.enrol(usual(informs="f1"))
    assert earliest(clinic.database.connection()) is None
    clinic.play("""
        08:00 Hana > 135 80
        ...
        Hana > 0
        ...
        +8 12:00
    """)


@pytest.mark.parametrize(
    ("systolic", "said"),
    [
        (150, "That is high: the limit at home is 135/85.\nThe top number is about 20 higher"),
        (130, "That is under the limit of 135/85.\nThere is no clear change"),
        (85, "That is on the low side.\nThe top number is about 45 lower"),
    ],
)
def test_the_week_is_judged_against_the_weeks_before(clinic, systolic, said):
    measures(clinic.enrol(), range(-20, 0), 130)
    measures(clinic, range(7), systolic)
    clinic.run(7 * DAY)
    assert said in clinic.sent_to("Hana")[-1]
    assert segments(clinic.sent_to("Hana")[-1]) <= 2


def test_her_own_limit_is_used_and_a_high_week_goes_to_the_clinic(post):
    measures(post.enrol(by_mail(limits="systolic.mean_from=125")).clinic, range(7), 130)
    post.until("18:00", 6)
    assert "the limit at home is 125/85" in text_of(post.last(HANA))
    assert "To advise Hana" in text_of(post.last(HILL))
    assert post.texts(KEN) == post.texts(YUMI) == []


def test_just_after_a_file_only_the_family_need_one(post):
    post.enrol(by_mail(informs="f1")).until("12:00", 5)
    post.send(HANA, files={"bp.csv": export(date(2026, 12, 5))})
    post.until("18:00", 6)
    assert (len(post.texts(HANA)), len(post.texts(KEN))) == (1, 1)
    assert any(part.get_content_type() == "image/png" for part in post.last(KEN).walk())


@pytest.fixture
def summary(post):
    """The clinic's copy, of a patient who is reached by text."""
    post.enrol(by_mail(phone=HANAS_PHONE))
    post.send(HANA, files={"bp.csv": export(post.clinic.day - timedelta(1), days=30)})
    return post.last(HILL)


def test_a_clinicians_reply_reaches_her_on_her_own_channel(post, summary):
    assert "95% interval" in text_of(summary) and "Measured on 100%" in text_of(summary)
    advice = "Aim for 130/80. If you get chest pain, send SOS."
    assert "on its way to Hana" in post.says(HILL, f"{advice}\n\n{quote(summary)}", reply_to=summary)
    assert post.clinic.sent_to(HANAS_PHONE)[-1] == f"Hana, from your clinic: {advice}"
    assert post.clinic.alerts() == []


def test_advice_needs_our_token_the_clinics_address_and_a_persons_words(post, summary):
    before = post.clinic.sent_to(HANAS_PHONE)
    post.send(HILL, "Double the dose", "Re: The week of Hana")
    post.send(KEN, "Double the dose", reply_to=summary)
    post.deliver(compose(HILL, "Back on Monday", reply_to=summary, Auto_Submitted="auto-replied"))
    assert "no words of yours" in post.says(HILL, quote(summary), reply_to=summary)
    assert "over 1200 characters" in post.says(HILL, "Rest. " * 300, reply_to=summary)
    assert post.clinic.sent_to(HANAS_PHONE) == before


def test_a_clinician_can_try_again_in_the_same_thread(post, summary):
    (refusal,) = post.send(HILL, "", reply_to=summary)
    post.send(HILL, "Less salt, please.", reply_to=refusal)
    assert post.clinic.sent_to(HANAS_PHONE)[-1].endswith("Less salt, please.")


def test_advice_can_be_corrected_by_a_reply_to_its_receipt_but_not_for_ever(post, summary):
    before, ours = len(post.clinic.sent_to(HANAS_PHONE)), summary
    for number in range(5):
        (ours,) = post.send(HILL, f"Sorry, I meant {number} mg.\n\n{quote(ours)}", reply_to=ours)
    expected = [f"Hana, from your clinic: Sorry, I meant {number} mg." for number in range(3)]
    assert post.clinic.sent_to(HANAS_PHONE)[before:] == expected
