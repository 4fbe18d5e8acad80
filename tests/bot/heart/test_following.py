import re

import numpy as np
import pytest

from analysis.ecg.findings import Findings
from bot.heart import recordings
from bot.store import ecg
from devices.simulated.heart import Heart
from tests.support.clinic import usual
from tests.support.sensors import ecg_csv, heartbeat, send_file, stream, upload, work

DIAGNOSES = re.compile("irregular|fibrill|tachy|brady|arrhythm|pause|arrest", re.IGNORECASE)


@pytest.fixture(autouse=True)
def _no_diagnosis_is_named_to_her(clinic):
    yield
    assert not DIAGNOSES.search(" ".join(clinic.sent_to("Hana")))


def problems(clinic):
    return [(alert.level, alert.problem) for alert in clinic.alerts()]


def test_a_calm_heart_becomes_one_recording_and_one_pulse(clinic):
    stream(clinic.enrol(), heartbeat(Heart(72), clinic.time("07:00"), 60, every=5))
    assert not ecg.newest(clinic.database.connection(), "p1")
    work(clinic, 30)
    [recording] = ecg.newest(clinic.database.connection(), "p1", 5)
    assert (recording.at, recording.seconds, recording.rhythm) == (clinic.time("07:00"), 60, "regular")
    assert clinic.readings() == [("p1", "pulse", {"pulse": 72})]
    assert not clinic.unread and not clinic.alerts()


def test_a_sensor_that_never_stops_is_filed_in_lengths(clinic):
    upload(clinic.enrol(), heartbeat(Heart(), clinic.time("06:00"), 15 * 60, every=60))
    work(clinic, 30)
    assert [found.seconds for found in ecg.newest(clinic.database.connection(), "p1", 5)] == [240, 660]


@pytest.mark.parametrize("rate", [150, 34])
def test_a_sustained_rate_is_asked_about_at_once_and_is_urgent_if_it_lasts(clinic, rate):
    stream(clinic.enrol(), heartbeat(Heart(rate), clinic.time("07:00"), 30, every=2))
    assert 20 <= clinic.unread[0]["at"] - clinic.time("07:00") <= 26
    clinic.play(f"Hana < pulse {rate}...outside your safe range...1 I am OK, 2 I need help")
    stream(clinic, heartbeat(Heart(rate), clinic.time("07:00:30"), 15 * 60, every=60))
    assert clinic.alarms() == [("p1", "urgent", "open")]
    assert len(clinic.readings()) == 2


def test_0_takes_back_the_rate_and_not_what_she_typed_before(clinic):
    clinic.enrol().text("Hana", "135 80")
    stream(clinic, heartbeat(Heart(150), clinic.time("07:00"), 30, every=30))
    clinic.text("Hana", "0")
    assert [kind for _, kind, _ in clinic.readings()] == ["blood-pressure"]


def test_a_backlog_of_one_episode_asks_once(clinic):
    upload(clinic.enrol(), heartbeat(Heart(150), clinic.time("06:30"), 30 * 60, every=60))
    clinic.play("Hana < pulse 150")
    assert len(clinic.readings()) == 1


def test_her_own_limits_hold(clinic):
    clinic.enrol(usual(limits="pulse.severe_to=30;pulse.notice_under=32"))
    upload(clinic, heartbeat(Heart(38), clinic.time("06:59"), 60, every=60))
    assert not clinic.unread and not clinic.alerts()


def test_a_pause_asks_once_and_silence_is_urgent(clinic):
    start = clinic.time("07:00")
    stream(clinic.enrol(), heartbeat(Heart(pause=(start + 15, start + 19)), start, 40))
    assert clinic.unread[0]["at"] < start + 23
    clinic.play("""
        Hana < It may be a loose sensor...1 I am OK, 2 I need help
        Hill < Hana: The ECG shows no beat for 5 s
    """)
    work(clinic, 300)
    assert problems(clinic) == [("urgent", "heart-pause")]


def test_a_pause_that_she_is_well_after_stays_a_notice(clinic):
    start = clinic.time("06:59")
    upload(clinic.enrol(), heartbeat(Heart(pause=(start + 15, start + 19)), start, 40))
    clinic.text("Hana", "1")
    work(clinic, 3600)
    assert problems(clinic) == [("notice", "heart-pause")]


def test_neither_a_loose_lead_nor_lost_uploads_is_a_pause(clinic):
    start = clinic.time("07:00")
    pieces = heartbeat(Heart(loose_lead=(start + 15, start + 25)), start, 60, every=2)
    stream(clinic.enrol(), pieces[:20] + pieces[22:])
    work(clinic, 60)
    assert not clinic.unread and not clinic.alerts()


def test_real_exports_are_answered_with_their_rates(clinic, shared_data):
    files = sorted((shared_data / "ecg" / "exports").iterdir())
    answers = [send_file(clinic.enrol(), file.read_bytes(), file.name)[0] for file in files]
    assert answers and all(re.search(r"Heart rate [678]\d a minute.\nSee it: ", text) for text in answers)
    assert not clinic.alarms()


def test_an_irregular_rhythm_is_for_the_clinic(clinic):
    [answer] = send_file(clinic.enrol(), ecg_csv(Heart(80, irregularity=1)))
    assert re.search(r"Heart rate (79|80|81) a minute.\nSee it: https://\S+/heart/1$", answer)
    assert problems(clinic) == [("notice", "irregular-rhythm")]


def test_unreadable_is_no_reassurance(clinic):
    [answer] = send_file(clinic.enrol(), ecg_csv(Heart(loose_lead=(0, 30))))
    assert "unreadable, please check the sensor" in answer
    assert "does not tell us that you are well" in answer
    assert (clinic.readings(), problems(clinic)) == ([], [("notice", "unreadable-ecg")])


def test_a_fresh_file_is_answered_and_asked_about_once(clinic):
    question, answer = send_file(clinic.enrol(), ecg_csv(Heart(150)))
    assert "Heart rate 150" in answer and "1 I am OK" in question
    assert send_file(clinic, ecg_csv(Heart(150))) == [answer]
    assert len(clinic.readings()) == 1


@pytest.mark.parametrize(
    ("heart", "words"), [(Heart(150), "rate of 150"), (Heart(pause=(10, 14)), "no beat")]
)
def test_an_old_file_starts_no_alarm_but_reaches_the_clinic(clinic, heart, words):
    send_file(clinic.enrol(), ecg_csv(heart, start=clinic.time("09:00", -3)))
    clinic.play(f"""
        Hana < heart trace of 28 Nov 2026 09:00
        Hill < {words}...28 Nov 2026 09:00
        08:00
    """)
    assert [level for level, _ in problems(clinic)] == ["notice"]


def test_any_stretch_of_a_recording_comes_back_to_a_microvolt(clinic):
    mv = Heart().samples(0, 200) + 300
    mv[1000:1200] = mv[16_000:33_000] = np.nan
    with clinic.enrol().bot.care() as care:
        kept = recordings.save(care, care.person("p1"), recordings.prepare("", 0, False, mv, 256, Findings()))
    for start, end in ((0, 200), (-3, 6), (60, 140), (198, 201)):
        found = recordings.samples(clinic.database.connection(), kept, start, end)
        np.testing.assert_allclose(found, mv[max(start, 0) * 256 : end * 256], atol=0.00051)
