import pytest

from bot import outcomes
from bot.alerts import taking
from bot.deadlines import tick
from bot.inbox import receive
from bot.incoming import Incoming
from bot.store.conversations import of
from bot.store.outbox import OUTBOX
from tests.support.clinic import HANA, KEN, TARO, YUMI, family, nurse, patient, usual

CALLED = """
    12:00 Hana > #
          Ken < EMERGENCY: Hana...Reply 1
          Hill < EMERGENCY: Hana...Reply 1
          Hana < reaching...911
"""
TAKEN = f"""{CALLED}
    12:01 Ken > 1
          Ken < You have taken the alert for Hana
          Hill < Ken has taken
          Hana < Ken knows
"""


@pytest.fixture
def hana(clinic):
    return clinic.enrol()


def two_patients():
    return [*usual(), patient("p2", "Taro", TARO)]


def test_the_chain_goes_on_every_three_minutes_and_round_again(hana):
    hana.play(f"""{CALLED}
        12:03 Yumi < EMERGENCY: Hana
        12:06 Ken < EMERGENCY: Hana
              Hill < EMERGENCY: Hana
        12:09 Yumi < EMERGENCY: Hana
        12:10 Hana < Nobody has answered yet...911
    """)
    assert hana.alarms() == [("p1", "emergency", "open")]


def test_taking_stops_the_chain_and_all_is_well_closes_it(hana):
    hana.play(f"""{TAKEN}
        12:31 Ken < Is all well with Hana
        12:35 Ken > 1
              Ken < closed
        18:00
    """)
    (alert,) = hana.alerts()
    assert (alert.state, alert.taken_by, alert.closed_by) == ("closed", "Ken", "Ken")


def test_passing_moves_on_at_once(hana):
    hana.play(f"""{CALLED}
        12:01 Ken > 2
              Ken < next contact
              Yumi < Ken cannot help...EMERGENCY: Hana
    """)


def test_when_everyone_passes_it_goes_round_in_its_own_time(clinic):
    clinic.enrol([patient(), family(), nurse()]).play(f"""{CALLED}
        Ken > 2
        Ken < next contact
        Hill < Ken cannot help
        Hill > 2
        Hill < next contact
        12:03 Ken < EMERGENCY
        Hill < EMERGENCY
    """)


def test_an_alert_taken_at_night_is_not_forgotten(hana):
    hana.play("""
        +1 02:00 Hana > SOS
                 ...
        +1 02:01 Ken > on my way
                 ...
        +1 02:31 Ken < Is all well
        +1 02:41 Yumi < Ken took this alert...EMERGENCY: Hana
    """)
    assert hana.alarms() == [("p1", "emergency", "open")]


@pytest.mark.parametrize("text", ["2", "no", "help"])
def test_all_is_not_well_restarts_the_chain_with_the_next_contact(hana, text):
    hana.play(f"""{TAKEN}
        12:31 Ken < Is all well
        12:32 Ken > {text}
              Yumi < EMERGENCY: Hana
              ...
    """)
    assert hana.alarms() == [("p1", "emergency", "open")]


def test_a_taker_can_give_the_alert_back(hana):
    hana.play(f"""{TAKEN}
        12:05 Ken > 2
              Ken < next contact
              Yumi < Ken cannot help...EMERGENCY
    """)


def test_an_alert_taken_by_staff_is_followed_up_on_the_clinics_line(hana):
    hana.play(CALLED)
    with hana.bot.care() as care:
        taking.take(care, hana.alerts()[0], "Nurse Ito")
    hana.play("""
        Ken < Nurse Ito has taken
        Hill < Nurse Ito has taken
        Hana < Nurse Ito knows
        12:30 Hill < Is all well
    """)


def test_no_alert_text_goes_out_after_the_alert_is_taken(hana):
    hana.play(CALLED)
    hana.rehearsal.now = hana.time("12:03")
    tick(hana.bot)
    receive(hana.bot, Incoming("sms", KEN, "1", "before-the-outbox-ran"))
    hana.run(60)
    assert hana.sent_to("Yumi")[1:] == []


def test_a_late_yes_hears_who_has_it(hana):
    hana.play(f"""{TAKEN}
        12:02 Hill > 1
              Hill < Ken has taken
    """)
    assert hana.alerts()[0].taken_by == "Ken"


def test_a_failed_delivery_moves_on_at_once(hana):
    hana.play(CALLED)
    with hana.bot.care() as care:
        text = OUTBOX.get(care.db, of(care.db, "f1", 1)[0].id)
        outcomes.report(care, text.provider_id, "failed", "phone unreachable")
    hana.play("Yumi < EMERGENCY: Hana")


def test_zero_withdraws_a_call_and_tells_whoever_heard(hana):
    hana.play(f"""{CALLED}
        12:01 Hana > 0
              Hana < told everyone
              Ken < mistake
              Hill < mistake
        13:00
    """)
    assert hana.alarms() == [("p1", "emergency", "closed")]


@pytest.mark.parametrize("word", ["CANCEL", "stop"])
def test_cancel_is_told_to_the_contacts_and_stops_nothing(hana, word):
    hana.play(f"""{CALLED}
        12:01 Hana > {word}
              Ken < Hana sent {word.upper()}...Please check
              Hill < Hana sent {word.upper()}
              Hill < opted out
        12:03 Yumi < EMERGENCY
    """)


def test_calling_again_is_the_same_alert_and_new_words_are_passed_on(hana):
    hana.play(f"""{CALLED}
        Hana > #
        Hana < reaching
        Hana > I fell in the bathroom
        Hana < reaching
        Ken < More about Hana...bathroom
        Hill < More about Hana...bathroom
    """)
    assert len(hana.alerts()) == 1


def test_her_words_during_an_emergency_go_to_those_alerted(hana):
    hana.play(f"""{CALLED}
        Hana > the key is under the mat
        Hana < passed your message
        Ken < under the mat
        Hill < under the mat
    """)


def test_one_and_two_during_an_emergency_are_not_the_menu(hana):
    hana.play(f"""{CALLED}
        Hana > 2
        Hana < reaching
        Hana > 1
        Hana < still stands...send 0
    """)


def test_calling_again_long_after_it_was_taken_starts_the_chain_again(hana):
    hana.play(f"""{TAKEN}
        12:20 Hana > #
              Ken < again at 12:20...EMERGENCY
              Hill < again at 12:20...EMERGENCY
              Hana < reaching
    """)


def test_a_nurse_with_two_alerts_answers_each_by_its_own_number(clinic):
    clinic.enrol(two_patients()).play(f"""{CALLED}
        12:01 Taro > #
              Taro < reaching
              Hill < EMERGENCY: Taro...Reply 41 if you will help, 42
              Hill > 1
              Hill < not sure which...Hana...Reply 31
              Hill < Taro...Reply 41
              Hill > 41
              Hill < taken the alert for Taro
              Taro < Hill knows
    """)
    assert clinic.alarms() == [("p1", "emergency", "open"), ("p2", "emergency", "taken")]


def test_a_nurses_late_one_does_not_take_another_patients_alert(clinic):
    clinic.enrol(two_patients()).play(f"""{TAKEN}
        12:10 Taro > #
              Taro < reaching
              Hill < EMERGENCY: Taro...Reply 41
              Hill > 1
              Hill < Ken has taken the alert for Hana...EMERGENCY: Taro
    """)
    assert clinic.alarms() == [("p1", "emergency", "taken"), ("p2", "emergency", "open")]


def test_a_nurse_who_has_answered_one_alert_takes_the_next_with_a_plain_one(clinic):
    clinic.enrol(two_patients()).play(f"""{CALLED}
        Hill > 1
        ...
        Taro > #
        ...
        Hill > 1
        ...
    """)
    assert clinic.alarms() == [("p1", "emergency", "taken"), ("p2", "emergency", "taken")]


def test_all_well_for_one_patient_is_not_taken_for_another(clinic):
    clinic.enrol(two_patients()).play(f"""{CALLED}
        Hill > 1
        ...
        12:30 Hill < Is all well with Hana...Reply 1
        12:31 Taro > #
              ...
              Hill > 1
              ...
              Hill > 31
              Hill < alert for Hana is closed
    """)
    assert clinic.alarms() == [("p1", "emergency", "closed"), ("p2", "emergency", "open")]


@pytest.mark.parametrize("as_two_rows", [False, True])
def test_a_contact_who_is_a_patient_never_answers_the_wrong_question(clinic, as_two_rows):
    taro = patient("p2", "Taro", TARO, plans="medication", cares_for="" if as_two_rows else "p1")
    again = [family("f9", "Taro", TARO)] if as_two_rows else []
    clinic.enrol([patient(), taro, *again, nurse()]).play("""
        09:00 Taro < tablets?
        09:05 Hana > #
              Taro < EMERGENCY: Hana...Reply 31
              ...
              Taro > 1
              Taro < not sure which...EMERGENCY: Hana...Reply 1
    """)
    assert (clinic.readings(), clinic.alarms()) == ([], [("p1", "emergency", "open")])
    clinic.play("""
        Taro > 1
        Taro < taken the alert for Hana
        Taro < tablets?
        ...
    """)
    assert (clinic.readings(), clinic.alarms()) == ([], [("p1", "emergency", "taken")])


def test_family_can_call_for_help_on_her_behalf(hana):
    hana.play("""
        12:00 Ken > Mum has fallen and can't get up
              Yumi < EMERGENCY: Hana...Ken called for help...fallen
              Hill < EMERGENCY: Hana
              Ken < reaching...911
              Hana < reaching
    """)


def test_a_contact_who_opts_out_is_skipped_and_the_clinic_hears(hana):
    hana.play("""
        11:00 Ken > STOP
              Hill < Ken...opted out
        12:00 Hana > #
              Hana < reaching
              Hill < EMERGENCY
              Yumi < EMERGENCY
    """)


def test_a_chain_of_contacts_who_cannot_be_reached_does_not_spin(hana):
    for address in (KEN, YUMI, "Hill"):
        hana.text(address, "STOP")
    hana.text(HANA, "#")
    hana.run(3600)
    assert hana.database.connection().value("SELECT count(*) FROM outbox") < 100
    assert hana.alarms() == [("p1", "emergency", "open")]


@pytest.mark.parametrize(
    ("phone", "zone", "number"),
    [
        ("+442079460123", "Europe/London", "999"),
        ("+819012345678", "Asia/Tokyo", "119"),
        ("+4930901820", "Europe/Berlin", "112"),
    ],
)
def test_she_is_given_her_own_countrys_emergency_number(clinic, phone, zone, number):
    clinic.enrol([patient(phone=phone, timezone=zone), nurse()]).text("Hana", "#")
    assert f"ring {number}." in clinic.sent_to("Hana")[-1]


def test_a_contacts_zero_gives_back_the_alert_just_taken(hana):
    hana.play(f"""{TAKEN}
        Ken > 0
        Ken < next contact
        Yumi < Ken cannot help
    """)


def test_i_am_ok_during_an_emergency_is_passed_on_and_ends_nothing(hana):
    hana.play(f"""{CALLED}
        Hana > I am ok now
        Hana < still stands...send 0
        Ken < I am ok now
        Hill < I am ok now
    """)


def test_a_call_for_help_raises_the_urgent_alert_that_is_open(clinic):
    clinic.enrol(usual("check-in")).play("""
        11:55 ...
              Hana > I have fallen
              Ken < EMERGENCY
              ...
              Ken > 1
              Ken < You have taken
              Hill < Ken has taken
              Hana < Ken knows
    """)
    assert clinic.alarms() == [("p1", "emergency", "taken")]


def test_a_contact_who_passes_late_is_not_the_next_one_asked(hana):
    hana.play(f"""{CALLED}
        12:03 Yumi < EMERGENCY
        12:04 Ken > 2
              Ken < next contact
              Hill < Ken cannot help
    """)
