"""The conversation, by mail."""

from email.message import EmailMessage
from html import escape

import pytest

from bot.store.overview import unplaced
from tests.support.clinic import HANA as HANAS_PHONE
from tests.support.mail import CARE, HANA, HILL, KEN, YUMI, by_mail, compose, export, quote, text_of

READING = ("p1", "blood-pressure", {"systolic": 135, "diastolic": 80, "pulse": None})
FAILED = {"Authentication_Results": "mx.test; dmarc=fail header.from=example.org"}


def test_a_prompt_is_answered_in_its_thread(post):
    post.enrol(by_mail("blood-pressure")).until("08:05")
    prompt = post.last(HANA)
    assert (prompt["Subject"], prompt["Auto-Submitted"]) == ("A question from your clinic", "auto-generated")
    (answer,) = post.send(HANA, f"135 80\n\nHana\n\n{quote(prompt)}", reply_to=prompt, Message_ID="<a@phone>")
    assert "Saved: blood pressure 135/80" in text_of(answer)
    assert (answer["In-Reply-To"], answer["Subject"]) == ("<a@phone>", "Re: A question from your clinic")
    assert answer["References"].split() == [prompt["Message-ID"], "<a@phone>"]
    assert post.clinic.readings() == [READING]


def test_an_empty_reply_stores_no_example_and_calls_nobody(post):
    post.enrol(by_mail("blood-pressure")).until("08:05")
    for ours in (post.last(HANA), post.welcomes[HANA]):
        post.send(HANA, text_of(ours), reply_to=ours)
    assert (post.clinic.readings(), post.clinic.alerts()) == ([], [])


@pytest.mark.parametrize(
    "mail",
    [
        {"subject": "SOS"},
        {"subject": "#", "text": "Hana"},
        {"text": "#\n\nlove, your old friend at number nine"},
        {"subject": "Hello", "text": "6"},
        {"text": "Thanks,\nbut I fell and can't get up"},
        {"html": "<div>助けて</div>"},
        {"text": "File attached but I have fallen and can't get up", "files": {"a.pdf": b"%PDF-1.4"}},
        {"subject": "SOS", "Auto_Submitted": "auto-generated"},
    ],
)
def test_calls_for_help(post, mail):
    post.enrol().send(HANA, **mail)
    assert post.clinic.alarms() == [("p1", "emergency", "open")]
    assert post.last(KEN)["Subject"].startswith("EMERGENCY: Hana [tc-")


def test_she_takes_back_a_call_in_its_own_thread(post):
    (answer,) = post.enrol().send(HANA, subject="SOS")
    assert "that it was a mistake" in post.says(HANA, f"0\n{quote(answer)}", reply_to=answer)
    assert post.clinic.alarms() == [("p1", "emergency", "closed")]


@pytest.mark.parametrize("dropped", [{}, {"In_Reply_To": "", "References": ""}, {"subject": "Re:"}])
def test_an_alert_is_taken_by_a_reply_with_its_token_in_either_place(post, dropped):
    post.enrol().send(HANA, "SOS")
    alert = post.last(KEN)
    assert "You have taken the alert" in post.says(KEN, f"1\n\n{quote(alert)}", reply_to=alert, **dropped)
    assert post.clinic.alarms() == [("p1", "emergency", "taken")]


def test_no_alert_is_taken_without_a_token_of_ones_own(post):
    post.enrol().until("08:00")
    post.send(HANA, "SOS")
    guessed = {"In_Reply_To": "<tc-bbbbbbbbbbbbbb@example.org>", "subject": "Re: EMERGENCY: Hana"}
    for mail in ({}, guessed, {"reply_to": post.last(HILL)}, {"reply_to": post.welcomes[KEN]}):
        assert "reply to our own message" in post.says(KEN, "1", **mail)
    assert post.clinic.alarms() == [("p1", "emergency", "open")]


def test_answers_go_only_to_the_enrolled_address(post):
    post.enrol().send(HANA, "2", Reply_To="other@example.net", Cc="other@example.net")
    post.send("other@example.net", "2")
    assert post.smtp.recipients == [HANA]
    assert "https://care.example.org/p/" in text_of(post.last(HANA))


def test_a_subject_cannot_add_a_header(post):
    raw = compose(HANA, "*", "x").replace(
        b"Subject: x", b"Subject: =?utf-8?Q?x=0D=0ABcc:_other@example.net?="
    )
    (answer,) = post.enrol().deliver(raw)
    assert (answer["Bcc"], answer["Subject"]) == (None, "Re: x Bcc: other@example.net")


def test_a_mail_that_fails_the_check_is_only_kept(post):
    post.enrol().trusted = "mx.test"
    for mail in ({"text": "135 80"}, {"text": "STOP"}, {"files": {"bp.csv": export(post.clinic.day)}}):
        assert post.send(HANA, **mail, **FAILED) == []
    assert post.send(HANA, "135 80") == []
    assert post.clinic.readings() == []
    assert [message.meaning for message in unplaced(post.clinic.database.connection(), 9)] == ["forged"] * 4
    post.send(HANA, "135 80", Authentication_Results="mx.test; dmarc=pass header.from=example.org")
    assert post.clinic.readings() == [READING]


def test_a_call_for_help_that_fails_the_check_still_counts_and_cannot_be_taken_so(post):
    post.enrol().trusted = "mx.test"
    post.send(HANA, "I fell, help. 135 80", **FAILED)
    post.send(KEN, "1", reply_to=post.last(KEN), **FAILED)
    assert (post.clinic.alarms(), post.clinic.readings()) == ([("p1", "emergency", "open")], [])


def test_a_contacts_call_for_help_that_fails_the_check_is_urgent(post):
    post.enrol().trusted = "mx.test"
    post.send(YUMI, "SOS", **FAILED)
    assert "failed the sender check" in text_of(post.last(HILL))


@pytest.mark.parametrize(
    "mark", [{"Auto_Submitted": "auto-replied"}, {"X_Autoreply": "yes"}, {"Precedence": "bulk"}]
)
def test_an_automatic_reply_is_no_answer_and_gets_none(post, mark):
    post.enrol(by_mail("check-in")).until("10:05")
    assert (
        post.send(HANA, "Yes, I am away. In an emergency call 911.", reply_to=post.last(HANA), **mark) == []
    )
    post.until("12:00")
    assert post.clinic.alarms() == [("p1", "urgent", "open")]


def report(ours, action):
    return (
        "From: MAILER-DAEMON@example.org\nSubject: Returned\n"
        "Content-Type: multipart/report; report-type=delivery-status; boundary=b\n\n--b\n\nSorry\n--b\n"
        f"Content-Type: message/delivery-status\n\nReporting-MTA: dns; x\n\nAction: {action}\n\n--b\n"
        f"Content-Type: message/rfc822\n\n{ours.as_string()}\n--b--\n"
    ).encode()


def test_a_bounced_alert_goes_to_the_next_contact_at_once(post):
    post.enrol().send(HANA, "SOS")
    post.deliver(report(post.last(KEN), "delayed"))
    assert post.texts(YUMI) == []
    post.deliver(report(post.last(KEN), "failed"))
    assert "EMERGENCY" in text_of(post.last(YUMI))
    assert len(post.clinic.alarms()) == 1


def test_a_bounce_that_only_replies_to_our_mail_counts_and_an_absence_note_does_not(post):
    post.enrol().send(HANA, "SOS")
    post.send(KEN, "I am away", reply_to=post.last(KEN), Return_Path="<>")
    assert post.texts(YUMI) == []
    post.send("MAILER-DAEMON@example.org", "550 No such user", "Undeliverable", reply_to=post.last(KEN))
    assert "EMERGENCY" in text_of(post.last(YUMI))


@pytest.mark.parametrize("is_bounce", [True, False])
def test_a_prompt_that_cannot_be_mailed_goes_by_text(post, is_bounce):
    post.enrol(by_mail("medication", phone=HANAS_PHONE, channel="email"))
    post.smtp.refusals = {} if is_bounce else {HANA: "550 no such user"}
    post.until("09:01")
    if is_bounce:
        post.deliver(report(post.last(HANA), "failed"))
    assert "tablets" in post.clinic.sent_to(HANAS_PHONE)[-1]


def test_our_own_mail_coming_back_is_passed_over(post):
    post.enrol().send(HANA, "SOS")
    post.deliver(post.last(KEN).as_bytes())
    assert (len(post.clinic.alarms()), post.smtp.to(CARE)) == (1, [])


def test_a_japanese_keypad_phone(post):
    address = "hana..sato.@docomo.example"
    post.enrol(by_mail("blood-pressure", email=address, language="ja", name="はな")).until("08:05")
    body = "１３５　８０\n\n" + "".join(f">{line}\n" for line in text_of(post.smtp.mails[-1]).splitlines())
    head = f"From: {address}\nSubject: Re:診療所からの質問\nContent-Type: text/plain; charset=Shift_JIS\n\n"
    post.deliver(head.encode() + body.encode("cp932"))
    assert (post.clinic.readings(), post.clinic.alerts()) == ([READING], [])
    assert post.smtp.recipients[-1].replace('"', "") == address
    assert "135/80" in text_of(post.smtp.mails[-1])


def test_a_mail_that_was_held_up_keeps_the_time_of_its_writing(post):
    post.enrol().until("12:00")
    post.send(HANA, "135 80", Date="Tue, 1 Dec 2026 08:00:00 -0500")
    post.send(HANA, "136 80", Date="Sat, 1 Jan 2000 00:00:00 +0000")
    times = post.clinic.database.connection().column("SELECT at FROM readings ORDER BY id")
    assert times == [post.clinic.time("08:00"), pytest.approx(post.clinic.time("12:00"), abs=5)]


def test_words_under_a_quote_that_we_do_not_know_are_left_for_a_person(post):
    body = "From: Clinic <care@example.org>\nSent: Monday\nTo: Hana\n\nAn old letter\n\nI fell"
    assert "#" in post.enrol().says(HANA, body)
    assert "I fell" in unplaced(post.clinic.database.connection(), 9)[0].text
    assert "I fell" in text_of(post.last(HILL))


@pytest.mark.parametrize("is_html", [False, True])
def test_words_typed_inside_the_quote_are_hers(post, is_html):
    post.enrol(by_mail("blood-pressure")).until("08:05")
    prompt = post.last(HANA)
    for hers in ("", "135 80", "I have fallen"):
        lines = [f"On 1 Dec 2026, at 08:00, Your clinic <{CARE}> wrote:", "", text_of(prompt), hers]
        marked = "Sent from my iPad\n\n" + "".join(f"> {line}\n" for line in lines)
        page = f"<blockquote>{'<br>'.join(map(escape, lines))}</blockquote>"
        post.send(HANA, marked, html=page if is_html else None, reply_to=prompt)
    assert (post.clinic.readings(), post.clinic.alarms()) == ([READING], [("p1", "emergency", "open")])


def test_a_quote_that_was_altered_on_its_way_is_still_not_hers(post):
    post.enrol(by_mail("blood-pressure")).until("08:05")
    post.send(HANA, quote(post.last(HANA)).replace("pressure?", "pressure"), reply_to=post.last(HANA))
    assert (post.clinic.readings(), post.clinic.alerts()) == ([], [])


def test_a_reply_whose_line_breaks_were_dropped(post):
    def samsung(sender, words):
        ours = post.last(sender)
        head = f"From: Your clinic <{CARE}> Date: 01/12/2026 08:00 (GMT-05:00) To: {sender} Subject: "
        below = f"{head}{ours['Subject']} {''.join(text_of(ours).splitlines())}"
        text = f"{words}Sent from my Galaxy\n-------- Original message --------{below}"
        return post.says(sender, text, reply_to=ours)

    post.enrol(by_mail("blood-pressure")).until("08:05")
    assert "135/80" in samsung(HANA, "135 80")
    assert "We are reaching" in samsung(HANA, "SOS")
    assert "You have taken" in samsung(KEN, "1")
    assert [alert.level for alert in post.clinic.alerts()] == ["emergency"]


def test_a_picture_message_turned_into_mail_has_its_words_in_an_attachment(post):
    mail = EmailMessage()
    mail["From"] = HANA
    mail.add_attachment(b"<smil/>", "application", "smil", filename="0.smil")
    mail.add_attachment("I have fallen", filename="text_0.txt")
    (answer,) = post.enrol().deliver(mail.as_bytes())
    assert "We are reaching" in text_of(answer)


def test_a_reply_is_not_older_than_the_mail_that_it_answers(post):
    post.enrol(by_mail("blood-pressure")).until("08:05")
    post.send(HANA, "135 80", Date="Mon, 30 Nov 2026 08:05:00 -0500", reply_to=post.last(HANA))
    at = post.clinic.database.connection().value("SELECT at FROM readings")
    assert at == pytest.approx(post.clinic.time("08:05"), abs=5)


def test_a_2_in_reply_to_a_safety_question_that_is_over_still_calls_for_help(post):
    post.enrol(by_mail("check-in")).until("10:05")
    check_in = post.last(HANA)
    for _ in range(2):
        assert "Glad you are OK" in post.says(HANA, "1", reply_to=check_in)
    post.until("15:00")
    assert "We are reaching" in post.says(HANA, f"2\n{quote(check_in)}", reply_to=check_in)
    assert post.clinic.alarms() == [("p1", "emergency", "open")]


def test_a_2_in_reply_to_yesterdays_check_in_is_asked_about_and_silence_escalates(post):
    post.enrol(by_mail("check-in;medication")).until("10:05")
    check_in = post.last(HANA)
    post.send(HANA, "1", reply_to=check_in)
    post.until("09:05", 1)
    before = post.clinic.readings()
    assert "Are you all right?" in post.says(HANA, "2", reply_to=check_in)
    assert (post.clinic.readings(), post.clinic.alarms()) == (before, [])
    post.until("09:15", 1)
    assert post.clinic.alarms() == [("p1", "emergency", "open")]
