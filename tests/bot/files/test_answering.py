"""A patient mails her monitor's file."""

import csv
import io
from datetime import date, timedelta

import pytest
from PIL import Image

from bot.files import answering, readers
from bot.files.answering import read_waiting
from bot.files.arrival import Attachment, take_with_files
from bot.incoming import Incoming
from bot.readings import withdraw
from bot.segments import segments
from bot.store import files
from bot.store.readings import READINGS
from tests.support.clinic import HANA as HANAS_PHONE
from tests.support.clinic import patient
from tests.support.mail import HANA, HILL, KEN, by_mail, export, text_of

YESTERDAY = date(2026, 11, 30)
WEEK = export(YESTERDAY)
HEAD = "Date,Time,Systolic,Diastolic,Pulse"


def table(*rows, head=HEAD):
    return {"bp.csv": "\n".join([head, *rows]).encode()}


def kept(post):
    return files.FILES.select(post.clinic.database.connection(), "ORDER BY id")


def stored(post):
    return READINGS.select(post.clinic.database.connection(), "WHERE withdrawn_at IS NULL ORDER BY at")


def test_a_week_is_saved_and_answered_once_with_its_chart(post):
    note = "Please find attached my readings. Average 131/79.\n\nHana\nSent from my iPad"
    (answer,) = post.enrol().send(HANA, note, "OMRON connect 11/24 - 11/30", {"bp.csv": WEEK})
    assert text_of(answer).splitlines()[:5] == [
        "Thank you, Hana.",
        "28 new readings saved.",
        "If that is wrong, send 0.",
        "Blood pressure, 24 Nov to 30 Nov: average 132/79, measured on 7 of 7 days.",
        "That is under the limit of 135/85.",
    ]
    assert "Mornings 132/79, evenings 132/79.\nhttps://care.example.org/p/" in text_of(answer)
    chart = next(part for part in answer.walk() if part.get_content_type() == "image/png")
    assert Image.open(io.BytesIO(chart.get_content())).size == (900, 540)
    assert (len(stored(post)), post.clinic.alerts()) == (28, [])
    assert stored(post)[0].at == post.clinic.time("07:00", -7)
    assert files.original(post.clinic.database.connection(), kept(post)[0].id) == WEEK


@pytest.mark.parametrize(
    "note", ["File attached. {}.", "{} and here are my readings", "Readings attached, {}"]
)
def test_news_beside_a_file_reaches_the_clinic(post, note):
    post.enrol().send(HANA, note.format("My daughter has moved away"), files={"bp.csv": WEEK})
    assert any('wrote: "My daughter has moved away' in text for text in post.texts(HILL))
    assert len(stored(post)) == 28


@pytest.mark.parametrize(
    "note",
    [
        "Blood pressure report\nPeriod: 11/24/2026 - 11/30/2026\nHighest: 190/110\nLowest: 110/70",
        "Max 184/100 mmHg",
        "Hello, this is my week. Here it is.",
        "My blood pressure this week",
        "Latest 134/80 mmHg",
        "Today's average 135/85",
        "いつもお世話になっております。今週の血圧を送ります。よろしくお願いします。",
    ],
)
def test_what_only_announces_a_file_or_sums_it_up_is_no_reading_and_no_news(post, note):
    post.enrol().says(HANA, note, files={"bp.csv": WEEK})
    assert (len(stored(post)), post.clinic.alerts()) == (28, [])


def test_a_reason_or_a_reading_of_today_is_not_lost_in_a_covering_note(post):
    post.enrol().send(HANA, "The readings are high because I ran out of tablets", files={"bp.csv": WEEK})
    assert any('wrote: "I ran out of tablets' in text for text in post.texts(HILL))
    answers = post.send(HANA, "My readings were 190/110 this morning", files={"bp.csv": WEEK})
    assert "190/110 is saved" in text_of(answers[0]) and "Are you all right?" in text_of(answers[0])


def test_an_old_file_is_answered_with_its_year(post):
    old = export(YESTERDAY.replace(year=2024))
    assert "24 Nov to 30 Nov 2024: average" in post.enrol().says(HANA, files={"bp.csv": old})


def test_an_empty_file_is_named_as_the_fault(post):
    assert "nothing was saved" in post.enrol().says(HANA, files={"bp.csv": b""})


def test_news_in_the_subject_of_a_file_reaches_the_clinic(post):
    post.enrol().send(HANA, subject="I have run out of my tablets", files={"bp.csv": WEEK})
    assert any("run out of my tablets" in text for text in post.texts(HILL))


def test_overlapping_exports_add_only_what_is_new(post):
    post.enrol().send(HANA, files={"bp.csv": export(YESTERDAY - timedelta(2))})
    assert "8 new readings saved.\nWe already had 20." in post.says(HANA, files={"bp.csv": WEEK})
    again = post.says(HANA, files={"bp.csv": WEEK})
    assert "Nothing in the file is new" in again and "send 0" not in again
    assert (len(stored(post)), len(post.texts(HILL))) == (36, 2)


def test_a_reading_that_is_texted_and_mailed_counts_once_either_way(post):
    post.enrol().until("08:10")
    post.send(HANA, "135 80")
    rows = "2026-12-01,08:02,135,80,70,yes", "2026-12-01,08:04,135,80,71,no", "2026-12-01,08:06,128,78,70,no"
    assert "2 new readings" in post.says(HANA, files=table(*rows, head=HEAD + ",Irregular heartbeat"))
    assert stored(post)[-1].details == {"flags": ["irregular"]}
    assert "Saved: blood pressure 128/78" in post.says(HANA, "128 78")
    assert len(stored(post)) == 3
    post.send(HANA, "128 78")
    assert len(stored(post)) == 4


def test_a_diary_with_no_times_matches_by_the_day(post):
    post.enrol().send(HANA, files=table("2026-11-30,19:00,135,80,70"))
    diary = table("2026-11-29,135,80", "2026-11-30,135,80", head="Date,SYS,DIA")
    assert "1 new reading saved" in post.says(HANA, files=diary)


def test_rows_left_out_are_counted_and_none_saved_is_no_success(post):
    bad = "2026-11-30,22:00,400,20,70\n2000-01-01,00:00,130,80,70\n"
    answer = post.enrol().says(HANA, files={"bp.csv": export(YESTERDAY, more=bad)})
    assert "1 with impossible values" in answer and "1 from when the monitor's clock was not set" in answer
    answer = post.says(HANA, files=table("2000-01-01,00:00,130,80,70", "2000-01-01,00:05,131,80,70"))
    assert "nothing was saved" in answer and "2 from when" in answer


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (b"%PDF-1.4\n\0\0", "cannot read a photo or a PDF"),
        (b"\xff\xd8\xff\xe0\0\x10JFIF\0", "cannot read a photo or a PDF"),
        (b"item,price\ntea,2\n", "no blood pressure"),
        (b"PK\x03\x04 cut short", "could not open"),
        (b"1\n" * 300_000, "too large"),
    ],
    ids=["pdf", "photo", "other", "damaged", "large"],
)
def test_what_cannot_be_read_is_kept_for_the_clinic(post, data, said):
    assert said in post.enrol().says(HANA, files={"x": data})
    assert files.original(post.clinic.database.connection(), kept(post)[0].id) == data
    assert [alert.problem for alert in post.clinic.alerts()] == ["file-unread"]


def test_several_files_get_one_answer(post):
    sent = {"a.csv": export(YESTERDAY, hours=[7]), "b.csv": WEEK, "c.pdf": b"%PDF-1.4\n\0"}
    answer = post.enrol().says(HANA, files=sent)
    assert '"a.csv": 14 new' in answer and '"b.csv": 14 new' in answer and '"c.pdf": kept' in answer
    assert "(28)" in post.says(HANA, "0")
    assert (stored(post), post.clinic.alerts()) == ([], [])


def test_a_table_in_the_text_is_a_file(post):
    assert "28 new readings" in post.enrol().says(HANA, "Here is my week\n\n" + WEEK.decode())
    assert post.clinic.alerts() == []


def test_older_severe_readings_are_one_notice_and_no_alarm(post):
    post.enrol().send(
        HANA, files=table(*(f"2026-11-{day},08:0{n},19{n},100,70" for day in (28, 29) for n in (0, 2)))
    )
    assert [alert.level for alert in post.clinic.alerts()] == ["notice"]
    assert "outside the safe range: 4" in text_of(post.last(HILL))


def test_a_fresh_severe_reading_meets_the_usual_rules(post):
    question, summary = post.enrol().send(HANA, files=table("2026-12-01,06:30,190,100,70"))
    assert "not enough readings" in text_of(summary) and "Are you all right?" in text_of(question)
    post.until("07:40")
    assert post.clinic.alarms() == [("p1", "urgent", "open")]


def test_0_takes_out_a_file_and_what_it_started(post):
    fresh = "".join(f"2026-12-01,06:3{n},19{n},100,70\n" for n in range(4))
    data = export(YESTERDAY, systolic=150, more=fresh + "2026-11-20,08:00,200,100,70\n")
    post.enrol().send(HANA, files={"bp.csv": data})
    assert post.clinic.alarms() == [("p1", "urgent", "open")]
    assert "taken out (33)" in post.says(HANA, "0")
    assert (stored(post), {alert.state for alert in post.clinic.alerts()}) == ([], {"closed"})
    assert any("was a mistake, and its readings" in text for text in post.texts(HILL))
    post.until("08:00")
    assert "28 new" in post.says(HANA, files={"bp.csv": WEEK})


def test_0_may_be_texted(post):
    post.enrol(by_mail(phone=HANAS_PHONE)).send(HANA, files={"bp.csv": WEEK})
    post.clinic.play("Hana > 0\nHana < taken out (28)")


def test_a_reading_that_the_clinic_struck_out_does_not_come_back(post):
    post.enrol().send(HANA, files={"bp.csv": WEEK})
    with post.clinic.bot.care() as care:
        withdraw(care, stored(post)[0], "a nurse")
    post.send(HANA, files={"again.csv": WEEK})
    assert len(stored(post)) == 27


TWO_USERS = table("2026-12-01,06:00,120,70,60,1", "2026-12-01,06:10,190,100,70,2", head=HEAD + ",User")


def test_a_file_with_two_users_asks_whose_it_is(post):
    question = post.enrol().says(HANA, files=TWO_USERS)
    assert "Which is Hana?\n1 User 1, last 120/70 on 1 Dec\n2 User 2, last 190/100" in question
    assert stored(post) == []
    assert "1 new reading saved" in post.says(HANA, "1", reply_to=post.last(HANA))
    assert [reading.values["systolic"] for reading in stored(post)] == [120]
    assert "taken out (1)" in post.says(HANA, "0")


def test_silence_about_a_file_cannot_hide_a_severe_reading(post):
    post.enrol().send(HANA, files=TWO_USERS)
    post.until("07:35")
    assert post.clinic.alarms() == [("p1", "urgent", "open")]
    assert "190/100" in text_of(post.last(KEN))


def test_open_dates_are_asked_once_for_all_the_files(post):
    sent = {f"{n}.csv": f"{HEAD}\n03/04/2026,0{n}:00,13{n},80,70".encode() for n in (7, 8)}
    post.open(zone="America/Toronto").enrol(by_mail(timezone="America/Toronto"))
    assert "which day is 03/04/2026?\n1 3 April 2026\n2 4 March 2026" in post.says(HANA, files=sent)
    post.until("12:00")
    assert [alert.problem for alert in post.clinic.alerts()] == ["file-unread"]
    assert "26 Feb to 4 Mar" in post.says(HANA, "2")
    assert len(stored(post)) == 2


def test_a_shared_address_asks_whose_it_is(post):
    post.enrol([*by_mail(), patient("p2", "Taro", "", email=HANA)])
    assert "1 Hana\n2 Taro" in post.says(HANA, files={"bp.csv": WEEK})
    assert "Thank you, Taro" in post.says(HANA, "2")
    assert ({reading.patient for reading in stored(post)}, kept(post)[0].patient) == ({"p2"}, "p2")


@pytest.mark.parametrize("informs", ["", "f1"])
def test_family_may_send_it_and_see_the_summary_only_if_she_agreed(post, informs):
    assert "1 Hana" in post.enrol(by_mail(informs=informs)).says(KEN, files={"bp.csv": WEEK})
    answer = post.says(KEN, "1")
    assert "28 new readings" in answer and ("132/79" in answer) == bool(informs)
    assert "Ken has sent us" in text_of(post.last(HANA))


def test_a_strangers_file_is_kept_and_not_answered(post):
    assert post.enrol().send("other@example.net", files={"bp.csv": WEEK}) == []
    assert ([file.state for file in kept(post)], stored(post)) == (["unplaced"], [])


def test_a_bug_in_a_reader_is_owned_up_to(post, monkeypatch):
    monkeypatch.setattr(readers, "READERS", [lambda care, file: lambda care: 1 / 0])
    assert "something went wrong" in post.enrol().says(HANA, files={"bp.csv": WEEK})
    assert [file.state for file in kept(post)] == ["fault"]


def test_a_file_whose_reader_died_is_read_by_another(post, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(answering, "read_file", lambda *_: exit())
        post.enrol().send(HANA, files={"bp.csv": WEEK})
    post.until("07:01")
    read_waiting(post.clinic.bot)
    assert len(stored(post)) == 28


@pytest.mark.parametrize(("language", "name"), [("en", "Margaret"), ("ja", "佐藤はな")])
def test_the_answer_fits_two_segments(clinic, language, name):
    clinic.enrol(by_mail(phone=HANAS_PHONE, language=language, name=name))
    with clinic.bot.care() as care:
        sent = [Attachment("bp.csv", export(YESTERDAY, days=30, systolic=140))]
        take_with_files(care, Incoming("sms", HANAS_PHONE, "", "1"), sent)
    read_waiting(clinic.bot)
    clinic.run()
    answer = clinic.sent_to(HANAS_PHONE)[-1]
    assert segments(answer) == 2 and "142/79" in answer and "/p/" in answer


def test_every_shared_file_is_saved_exactly(post, shared_data):
    expected = sorted((shared_data / "blood-pressure").glob("*.expected.csv"))
    others = [patient(f"q{n}", "Someone", "", email=f"q{n}@example.org") for n in range(len(expected))]
    post.open(day=date(2026, 12, 21)).enrol([*by_mail(), *others])
    assert expected
    for sender, path in zip(others, expected, strict=True):
        name = path.name.replace(".expected", "")
        post.send(sender["email"], files={name: path.with_name(name).read_bytes()})
        rows = csv.DictReader(path.read_text().splitlines())
        hers = [r.values for r in stored(post) if r.patient == sender["id"]]
        assert sorted((v["systolic"], v["diastolic"]) for v in hers) == sorted(
            (int(row["systolic"]), int(row["diastolic"])) for row in rows
        ), name


def test_a_fault_in_the_summary_costs_neither_the_readings_nor_the_alarm(post, monkeypatch):
    monkeypatch.setattr("bot.summaries.after_file.chart_for", lambda *_: 1 / 0)
    answers = post.enrol().send(HANA, files=table("2026-12-01,06:30,190,100,70"))
    texts = "\n".join(map(text_of, answers))
    assert "1 new reading saved" in texts and "Are you all right?" in texts


@pytest.mark.parametrize(("region", "said"), [("", "which day is 03/04/2026?"), ("US", "to 4 Mar 2026")])
def test_utc_says_nothing_about_the_order_of_day_and_month(post, region, said):
    post.open(region=region).enrol(by_mail(timezone="UTC"))
    assert said in post.says(HANA, files=table("03/04/2026,07:00,130,80,70"))
