"""Whatever is said, by whom and when, some things always hold."""

import logging
import random

import pytest

from bot.questions import KINDS, is_current, pending
from bot.store.alerts import emergency_of
from tests.support.clinic import HANA, TARO, YUMI, family, nurse, patient

CALLS = ["#", "SOS", "I have fallen", "たすけて"]
TEXTS = [
    *"0112223456*",
    *["31", "32", "41", "yes", "no", "STOP", "START", "START", "thanks", "", "?", "on my way", "I'm fine"],
    *["135 80", "190 110", "200 120 140", "80 135", "68.5", "90 kg", "oxygen 88", "temp 39.5", "135"],
    *["feeling dizzy", "when is the nurse coming", "taken my tablets"],
]
PLANS = "weight;blood-pressure;medication;check-in;drinks;weekly-file;memory"
SHARED = "+12025550106"
PEOPLE = [
    patient(plans=PLANS),
    patient("p2", "Taro", TARO, plans="medication;check-in", cares_for="p1", language="ja"),
    patient("p3", "Ann", SHARED, plans="blood-pressure;check-in"),
    patient("p4", "Bob", SHARED, plans="weight;medication"),
    family(cares_for="p1;p2;p3"),
    family("f2", "Yumi", YUMI),
    nurse(),
]


@pytest.mark.parametrize("seed", range(4))
def test_nothing_throws_and_no_call_for_help_is_lost(clinic, caplog, seed):
    chance = random.Random(seed)
    clinic.open(channels=("sms", "email", "voice")).enrol(PEOPLE)
    clinic.run(chance.randrange(4) * 3600)
    db = clinic.database.connection()
    for _ in range(100):
        clinic.run(chance.choice([0, 0, 5, 20, 60, 60, 200, 700]))
        sender = clinic.person(chance.choice(["Hana", "Hana", "Taro", "Ann", "Ken", "Yumi", "Hill", "Hill"]))
        text = chance.choice(CALLS if chance.random() < 0.04 else TEXTS)
        clinic.text(sender.name, text)
        if text in CALLS and sender.role == "patient":
            assert any(
                emergency_of(db, id) for id in ([sender.id, "p4"] if sender.id == "p3" else [sender.id])
            )
        for line in (HANA, TARO, SHARED):
            open_ones = [q for q in pending(clinic.bot.look(), line) if is_current(q)]
            assert sum(not KINDS[question.kind].about_alert for question in open_ones) <= 1
        for alert in clinic.alerts("urgent", "emergency"):
            assert alert.state == "closed" or has_a_timer(db, alert), alert
    assert [record.getMessage() for record in caplog.records if record.levelno >= logging.ERROR] == []


def has_a_timer(db, alert):
    """An alert that is not closed is never left with nothing due."""
    subjects = {str(alert.id): ("alert-next", "alert-follow-up")}
    for (id,) in db.all("SELECT id FROM questions WHERE alert = ? AND kind = 'follow-up'", alert.id):
        subjects[str(id)] = (*subjects.get(str(id), ()), "question-silence")
    return any(
        kind in subjects.get(subject, ()) for kind, subject in db.all("SELECT kind, subject FROM deadlines")
    )
