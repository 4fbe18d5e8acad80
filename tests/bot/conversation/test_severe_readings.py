import pytest

from tests.support.clinic import usual

SEVERE = """
    12:00 Hana > 190 110
          Hana < 190/110...chest or back pain...Are you all right? 1 I am OK, 2 I need help
"""
RESTING = f"""{SEVERE}
    12:01 Hana > 1
          Hana < rest...measure again
"""


@pytest.fixture
def hana(clinic):
    return clinic.enrol()


def test_a_better_second_reading_wakes_nobody(hana):
    hana.play(f"""{RESTING}
        12:10 Hana > 150 90
              Hana < Saved...150/90
        18:00
    """)
    assert [alert.level for alert in hana.alerts()] == ["notice"]


def test_a_second_severe_reading_is_urgent_and_a_third_is_the_same_alert(hana):
    hana.play(f"""{RESTING}
        12:10 Hana > 192 108
              Hana < 192/108...get in touch...911
              Ken < Urgent: Hana...192/108
              Hill < Urgent: Hana
        12:20 Hana > 195 105
              Hana < 195/105
        12:40 Yumi < Urgent: Hana
    """)
    assert hana.alarms() == [("p1", "urgent", "open")]
    assert len(hana.alerts()) == 1


@pytest.mark.parametrize("text", ["2", "I need help", "no", "#", "my chest hurts"])
def test_needing_help_makes_it_an_emergency(hana, text):
    hana.play(f"""{SEVERE}
        Hana > {text}
        Ken < EMERGENCY: Hana...190/110
        ...
    """)
    assert [alert.level for alert in hana.alerts()] == ["emergency"]


@pytest.mark.parametrize(("before", "at"), [(SEVERE, "12:30"), (RESTING, "12:31")])
def test_thirty_minutes_of_silence_make_it_urgent(hana, before, at):
    hana.play(f"""{before}
        {at} Ken < Urgent: Hana...190/110
             Hill < Urgent
             Hana < check on you
    """)


def test_a_late_call_for_help_raises_the_same_alert(hana):
    hana.play(f"""{SEVERE}
        12:35 ...
              Hana > 2
              Ken < EMERGENCY
              ...
    """)
    assert [(e["id"], e["level"]) for e in hana.events if e["event"] == "alert"] == [
        (1, "notice"),
        (1, "urgent"),
        (1, "emergency"),
    ]


def test_zero_withdraws_the_reading_and_its_question(hana):
    hana.play(f"""{SEVERE}
        Hana > 0
        Hana < Taken out...190/110...What is your blood pressure
        18:00
    """)
    assert (hana.readings(), [alert.state for alert in hana.alerts()]) == ([], ["closed"])


def test_withdrawing_the_second_reading_tells_whoever_heard_of_it(hana):
    hana.play(f"""{RESTING}
        12:10 Hana > 250 90
              ...
              Hana > 0
              Ken < mistake...250/90
              Hill < mistake...250/90
              Hana < Taken out...measure again
    """)
    assert hana.alarms() == []


def test_zero_after_a_mistaken_call_leaves_the_reading_to_be_followed_up(hana):
    hana.play(f"""{SEVERE}
        Hana > 2
        ...
        Hana > 0
        Ken < mistake
        Hill < mistake
        Hana < told everyone
        Hana < measure again
    """)
    assert hana.alarms() == []


def test_leaving_the_safety_question_does_not_lose_it(hana):
    hana.play(f"""{SEVERE}
        Hana > *
        Hana < 6 Help now
        12:02 Hana < Are you all right?
        12:30 Ken < Urgent
        ...
    """)


@pytest.mark.parametrize(
    ("text", "severity"),
    [
        ("179 119", None),
        ("180 90", "severe"),
        ("170 120", "severe"),
        ("79 50", "severe"),
        ("80 50", "notice"),
        ("120 59", "notice"),
        ("120 80 40", "severe"),
        ("120 80 49", "notice"),
        ("120 80 110", None),
        ("120 80 131", "severe"),
        ("oxygen 94", None),
        ("oxygen 93", "notice"),
        ("oxygen 91", "severe"),
        ("temp 38.0", None),
        ("temp 38.1", "notice"),
        ("temp 39.1", "severe"),
        ("temp 35.0", "severe"),
        ("sugar 69", "notice"),
        ("sugar 53", "severe"),
        ("sugar 400", "notice"),
        ("sugar 401", "severe"),
    ],
)
def test_the_built_in_limits(hana, text, severity):
    hana.text("Hana", text)
    assert ("Are you all right?" in hana.sent_to("Hana")[-1]) == (severity == "severe")
    assert (len(hana.readings()), len(hana.alerts()), hana.alarms()) == (1, bool(severity), [])


def test_her_own_limits_replace_the_plans(clinic):
    clinic.enrol(usual(limits="spo2.severe_under=88; spo2.notice_to=89")).play("""
        Hana > oxygen 90
        Hana < Saved: oxygen 90%
    """)
    assert clinic.alerts() == []


def test_weeks_of_merely_high_readings_are_one_notice(hana):
    for day in range(21):
        for wall in ("08:00", "20:00"):
            hana.play(f"+{day} {wall} ...\nHana > 152 94\nHana < Saved")
    assert (len(hana.sent_to("Ken")), sum("mean is high" in text for text in hana.sent_to("Hill"))) == (1, 1)
    assert [(alert.level, alert.problem) for alert in hana.alerts()] == [("notice", "mean:blood-pressure")]


@pytest.mark.parametrize(("last", "notices"), [("70.0", 0), ("70.1", 1)])
def test_a_gain_of_over_two_kg_in_three_days_is_a_notice(hana, last, notices):
    for day, kg in enumerate(["68", "68.6", "69.4", last]):
        hana.play(f"+{day} 07:3{day} Hana > {kg} kg\nHana < Saved")
    assert [alert.level for alert in hana.alerts()] == ["notice"] * notices


@pytest.mark.parametrize(
    ("answer", "stored"), [("1", [68, 86]), ("86 kg", [68, 86]), ("2", [68]), ("68.6", [68, 68.6])]
)
def test_a_jump_in_weight_is_confirmed_first(hana, answer, stored):
    hana.play(f"""
        Hana > 68 kg
        Hana < Saved
        +1 07:30 Hana > 86 kg
        Hana < 86 kg...Is it right? 1 yes, 2 no
        Hana > {answer}
        ...
        +1 08:29
    """)
    assert [values["kg"] for _, _, values in hana.readings()] == stored


def test_an_unconfirmed_weight_is_not_stored_and_not_lost(hana):
    hana.play("""
        Hana > 68 kg
        ...
        +1 07:30 Hana > 75 kg
        ...
        +1 08:00 Hill < 75 kg...not been saved
    """)
    assert len(hana.readings()) == 1


def test_a_better_reading_ends_the_silence_but_she_can_still_say_that_she_needs_help(hana):
    hana.play(f"""{SEVERE}
        12:03 Hana > 135 80
              Hana < Saved
        12:45 Hana > 2
              Ken < EMERGENCY
              ...
    """)


@pytest.mark.parametrize("then", ["", "Hana > 195 100\n..."])
def test_a_two_while_a_reading_is_severe_is_asked_about_and_silence_escalates(hana, then):
    hana.play(f"""{RESTING}
        {then}
        12:05 Hana > 2
              Hana < Are you all right?
        12:10 Ken < EMERGENCY
              ...
    """)


def test_a_withdrawn_reading_is_quoted_to_nobody_after_that(hana):
    hana.play(f"""{RESTING}
        12:10 Hana > 195 100
              ...
        12:20 Hana > 210 115
              ...
              Hana > 0
              ...
        12:40 Yumi < Urgent...195/100, after
    """)


@pytest.mark.parametrize("text", ["HI", "lo", "it says LO", "HIです"])
def test_a_sugar_meter_past_its_range_is_severe(clinic, text):
    clinic.enrol(usual("glucose")).play(f"""
        07:15 Hana < blood sugar
              Hana > {text}
              Hana < meter shows...Are you all right?
              Hana > 1
              Hana < Measure again
              Hana > {text}
              Ken < Urgent...past the meter's range
              ...
    """)
    assert clinic.readings() == []


def test_hi_is_a_greeting_unless_it_is_about_her_sugar(hana):
    hana.play("Hana > Hi\nHana > my sugar meter says HI\nHana < Are you all right?")


@pytest.mark.parametrize("text", ["68kg 500g", "68 kg 5", "68 kilos and 500 grams"])
def test_kilos_and_grams(hana, text):
    hana.text("Hana", text)
    assert hana.readings() == [("p1", "weight", {"kg": 68.5})]
