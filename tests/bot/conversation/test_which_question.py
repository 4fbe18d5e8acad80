"""Late answers, shared phones, and texts that could mean more than one thing."""

import pytest

from bot.inbox import receive
from bot.incoming import Incoming
from tests.support.clinic import HANA, family, nurse, patient, usual

BOTH_UNANSWERED = """
    09:00 Hana < tablets?
    09:30 Hana < tablets?
    10:00 Hana < Are you all right?
"""


def couple(hers="", his=""):
    return [patient(plans=hers), patient("p2", "Taro", HANA, plans=his), family(cares_for="p1;p2"), nurse()]


def test_a_late_two_about_the_tablets_is_not_taken_for_the_next_question(clinic):
    clinic.enrol(usual("medication;check-in")).play(f"""{BOTH_UNANSWERED}
        10:05 Hana > 2
              Hana < not sure which...Are you all right? 1 I am OK, 2 I need help
    """)
    assert (clinic.readings(), clinic.alarms()) == ([], [])
    clinic.play("""
        Hana > 1
        Hana < Glad
        Hana < tablets?
        Hana > 2
        Hana < tablets taken - no
        18:00
    """)
    assert (clinic.readings(), clinic.alarms()) == ([("p1", "medication", {"yes": False})], [])


@pytest.mark.parametrize("then", ["10:10", "10:06 Hana > 2"])
def test_a_two_that_could_mean_help_escalates_on_silence_or_when_repeated(clinic, then):
    clinic.enrol(usual("medication;check-in")).play(f"""{BOTH_UNANSWERED}
        10:05 Hana > 2
              ...
        {then}
              Ken < EMERGENCY: Hana
              ...
    """)


def test_a_late_one_is_her_check_in_and_the_tablets_are_asked_again(clinic):
    clinic.enrol(usual("medication;check-in")).play(f"""{BOTH_UNANSWERED}
        10:05 Hana > 1
              Hana < not sure which...tablets?
        18:00
    """)
    assert (clinic.readings(), clinic.alarms()) == ([], [])


def test_words_say_which_question_they_answer(clinic):
    clinic.enrol(usual("medication;check-in")).play(f"""{BOTH_UNANSWERED}
        10:05 Hana > I haven't taken them
              Hana < tablets taken - no
        18:00
    """)
    assert clinic.alarms() == []


def test_a_digit_for_a_prompt_that_was_replaced_is_asked_about(clinic):
    clinic.enrol(usual("medication;temperature")).play("""
        16:00 ...
              Hana > 2
              Hana < not sure which...tablets?
    """)
    assert clinic.readings() == []


def test_yesterdays_prompt_takes_no_answer(clinic):
    clinic.enrol(usual("medication")).play("""
        +1 07:30 ...
        Hana > 2
        Hana < last 7 days
    """)
    assert clinic.readings() == []


def test_a_reading_leaves_the_question_about_tablets_open(clinic):
    clinic.enrol(usual("medication")).play("""
        09:00 Hana < tablets?
              Hana > 135/80
              Hana < 135/80
              Hana > 1
              Hana < tablets taken - yes
    """)


def test_a_late_weight_is_confirmed_while_blood_pressure_is_open(clinic):
    clinic.enrol(usual("weight;blood-pressure")).play("""
        08:35 ...
              Hana > 68.5
              Hana < did you mean weight 68.5 kg?
              Hana > 1
              Hana < Saved: weight 68.5
    """)


def test_half_a_blood_pressure_is_no_weight(clinic):
    clinic.enrol(usual("weight;blood-pressure")).play("""
        08:35 ...
              Hana > 135
              Hana < not been saved...blood pressure?
    """)
    assert clinic.readings() == []


@pytest.mark.parametrize(
    ("plans", "reply"), [("weight", "Saved: weight 70"), ("weight;blood-pressure", "did you mean")]
)
def test_a_bare_number_unprompted(clinic, plans, reply):
    clinic.enrol(usual(plans)).play(f"07:05 Hana > 70\nHana < {reply}")


def test_the_open_question_has_first_claim_on_a_menu_key(clinic):
    clinic.enrol(usual("drinks")).play("""
        18:00 Hana < cups
              Hana > 6
              Hana < Saved: drinks 6 cups
    """)


def test_a_six_long_after_the_question_about_drinks_may_be_a_call_for_help(clinic):
    clinic.enrol(usual("drinks")).play("""
        20:00 ...
              Hana > 6
              Hana < Are you all right?
        20:05 Ken < EMERGENCY
              ...
    """)


def test_a_text_that_arrives_late_answers_nothing_asked_since(clinic):
    clinic.enrol(usual("medication")).play("09:00 Hana < tablets?")
    receive(clinic.bot, Incoming("sms", HANA, "yes", "late", written_at=clinic.time("08:00")))
    assert clinic.readings() == []


@pytest.mark.parametrize("plans", ["", "blood-pressure"])
def test_a_couple_are_asked_whose_a_reading_is_in_roster_order(clinic, plans):
    clinic.enrol(couple(plans, plans)).play("""
        08:10 ...
              Hana > 135 80
              Hana < Who is this for...135/80...1 Hana...2 Taro
              Hana > 2
              Hana < Taro...Saved
    """)
    assert [(who, kind) for who, kind, _ in clinic.readings()] == [("p2", "blood-pressure")]


def test_a_couples_prompts_name_each_in_turn(clinic):
    clinic.enrol(couple("medication", "medication")).play("""
        09:00 Hana < Hana: Have you taken
              Hana > 1
              Hana < Hana...Saved
              Hana < Taro: Have you taken
              Hana > 2
              Hana < Taro...Saved
    """)
    assert [(who, values["yes"]) for who, _, values in clinic.readings()] == [("p1", True), ("p2", False)]


def test_one_of_a_couple_answering_is_not_the_others_check_in(clinic):
    clinic.enrol(couple("medication", "check-in")).play("""
        09:00 Hana < tablets
              Hana > 1
              ...
        10:00 Hana < Taro: Are you all right?
    """)


def test_a_couples_emergency_never_waits_to_learn_whose_it_is(clinic):
    clinic.enrol(couple()).play("""
        Hana > 135 80
        Hana < Who is this for
        Hana > #
        Ken < EMERGENCY: Hana or Taro
        ...
    """)


def test_a_couples_severe_reading_is_not_lost_to_silence(clinic):
    clinic.enrol(couple()).play("""
        12:00 Hana > 200 110
              Hana < Who is this for
        12:30 Ken < Urgent: Hana or Taro...200/110
              ...
    """)


def test_a_couples_second_reading_waits_for_its_own_answer(clinic):
    clinic.enrol(couple()).play("""
        Hana > 135 80
        Hana < 135/80
        Hana > 120 70
        Hana < 120/70
        Hana > 2
        Hana < Taro...120/70
        Hana < Who is this for...135/80
        Hana > 1
        Hana < Hana...135/80
    """)


def test_a_name_says_whose_a_couples_reading_is(clinic):
    clinic.enrol(couple()).play("Hana > taro 150 90\nHana < Taro...Saved")
    assert [who for who, *_ in clinic.readings()] == ["p2"]


def test_zero_withdraws_a_couples_call_whatever_was_asked_before_it(clinic):
    clinic.enrol(couple()).play("""
        10:00 Hana > 2
        12:00 ...
              Hana > 135 80
              ...
        12:01 Hana > #
              ...
              Hana > 0
              Ken < mistake
              ...
    """)
    assert clinic.alarms() == [("p1", "emergency", "closed")]


def test_no_prompt_comes_between_an_emergency_and_her_i_am_ok(clinic):
    clinic.enrol(usual("medication;check-in")).play(f"""{BOTH_UNANSWERED}
        10:05 Hana > 2
              ...
        10:10 Ken < EMERGENCY
              Hill < EMERGENCY
              Hana < reaching
              Hana > 1
              Ken < I am OK...over
              ...
    """)


def test_a_reading_does_not_answer_the_safety_question(clinic):
    clinic.enrol().play("""
        Hana > I feel dizzy
        Hana < Are you all right?
        Hana > 130 80
        Hana < Are you all right?
        Hana < Saved
    """)
