"""The real client against the stand-in, on a simulated clock."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise

import pytest

from bot import outbox, outcomes
from bot.channels.twilio_sms import TwilioSms
from bot.store.outbox import OUTBOX
from tests.support.clinic import HANA, KEN, PUBLIC_URL, YUMI, usual
from tests.support.served import free_port
from tests.support.twilio import Refuse
from tests.support.wired import refusing, well, wire


@pytest.fixture
def sms(clinic, twilio):
    return wire(clinic.enrol(usual(email="hana@example.org")), twilio)


def queue(clinic, text="Hello", priority=outbox.REPLY, to="f1"):
    with clinic.bot.care() as care:
        id = outbox.send(care, care.person(to), text, priority)
    return lambda: OUTBOX.get(clinic.database.connection(), id)


def report(clinic, sid, state, cause=""):
    with clinic.bot.care() as care:
        outcomes.report(care, sid, state, cause)


def test_a_text_goes_with_its_callback_and_its_time_limit(clinic, twilio, sms):
    message = queue(clinic)
    clinic.run()
    (sent,) = twilio.messages
    assert (sent["to"], sent["body"]) == (KEN, "Hello")
    assert sent["form"]["StatusCallback"] == PUBLIC_URL + "/twilio/status"
    assert sent["form"]["ValidityPeriod"] == "14400"
    assert (message().state, message().provider_id) == ("sent", sent["sid"])


@pytest.mark.parametrize("status, code", [(429, 20429), (503, None), (401, 20003), (500, None), (0, None)])
def test_a_passing_refusal_is_tried_again_ever_less_often(clinic, twilio, sms, status, code):
    tries = []

    def before(method, resource, form):
        if method == "POST":
            tries.append(clinic.rehearsal.now)
            if len(tries) < 5:
                raise Refuse(status, code)

    twilio.before = before
    queue(clinic)
    clinic.run(600)
    assert [round(later - earlier) for earlier, later in pairwise(tries)] == [2, 4, 8, 16]
    assert twilio.texts_to(KEN) == ["Hello"]


def test_an_alert_is_tried_at_least_every_fifteen_seconds(clinic, twilio, sms):
    twilio.before = refusing(503)
    queue(clinic, priority=outbox.EMERGENCY)
    clinic.run(600)
    twilio.before = well
    clinic.run(15)
    assert twilio.texts_to(KEN) == ["Hello"]


def test_while_twilio_cannot_be_reached_mail_takes_over(clinic, twilio, sms):
    sms.account = replace(sms.account, api_url=f"http://127.0.0.1:{free_port()}")
    queue(clinic, to="p1")
    clinic.run(10)
    assert [(e["channel"], e["text"]) for e in clinic.unread] == [("email", "Hello")]


@pytest.mark.parametrize(
    "code, cause", [(21211, "invalid number"), (21614, "landline"), (21610, "opted-out")]
)
def test_a_permanent_error_is_not_tried_again_and_the_clinic_sees_it(clinic, twilio, sms, code, cause):
    twilio.before = refusing(400, code, times=1)
    message = queue(clinic)
    clinic.run(600)
    assert (message().state, message().error, message().attempts) == ("failed", cause, 1)
    assert twilio.texts_to(KEN) == []
    assert [alert.problem.partition(":")[2] for alert in clinic.alerts("notice")] == ["f1"]


def test_texts_keep_to_the_rate_by_segment(clinic, twilio, sms):
    sms.per_second = 0.5
    for text in ("one", "x" * 200, "three", "four"):
        queue(clinic, text)
    clinic.run(60)
    assert [round(b["at"] - a["at"], 1) for a, b in pairwise(twilio.messages)] == [2, 4, 2]


@pytest.mark.parametrize("status", [0, 500, 502])
@pytest.mark.parametrize("priority", [outbox.EMERGENCY, outbox.PROMPT])
def test_a_text_that_went_with_no_answer_is_not_sent_twice(clinic, twilio, sms, status, priority):
    twilio.after = refusing(status, times=1)
    message = queue(clinic, priority=priority)
    clinic.run(600)
    (sent,) = twilio.messages
    assert (message().state, message().provider_id) == ("sent", sent["sid"])


def test_an_earlier_text_with_the_same_words_is_not_taken_for_it(clinic, twilio, sms):
    queue(clinic)
    clinic.run()
    twilio.before = refusing(0, times=1)
    queue(clinic)
    clinic.run(60)
    assert twilio.texts_to(KEN) == ["Hello", "Hello"]


def test_a_send_that_hangs_times_out_and_is_settled(clinic, twilio, sms):
    release = threading.Event()
    twilio.before = lambda method, *_: method == "POST" and release.wait(30)
    patient, sms.account = sms.account, replace(sms.account, timeout=0.05)
    message = queue(clinic)
    clinic.run()
    assert (message().state, message().error) == ("sending", "no answer")
    accepted = threading.Event()
    sms.account, twilio.after = patient, lambda *_: accepted.set()
    release.set()
    assert accepted.wait(30)
    clinic.run(600)
    assert (message().state, twilio.texts_to(KEN)) == ("sent", ["Hello"])


@pytest.mark.parametrize("listing", [403, 404, 503])
@pytest.mark.parametrize("priority, copies", [(outbox.EMERGENCY, 2), (outbox.REPLY, 2), (outbox.PROMPT, 1)])
def test_with_no_list_an_alert_is_repeated_and_a_prompt_is_not(
    clinic, twilio, sms, listing, priority, copies
):
    twilio.before, twilio.after = refusing(listing, method="GET"), refusing(0, times=1)
    message = queue(clinic, priority=priority)
    clinic.run(61 if priority == outbox.EMERGENCY else 601)
    assert len(twilio.messages) == copies
    assert message().state == ("sent" if copies == 2 else "dropped")


def test_an_alert_is_not_repeated_if_the_list_comes_back_with_twilio(clinic, twilio, sms):
    def after(*_):
        twilio.before = down
        raise Refuse(0)

    def down(*_):
        raise Refuse(503)

    twilio.after = after
    message = queue(clinic, priority=outbox.EMERGENCY)
    clinic.run(300)
    twilio.before = twilio.after = well
    clinic.run(60)
    assert (message().state, len(twilio.messages)) == ("sent", 1)


def test_an_unsettled_text_does_not_hold_up_the_next(clinic, twilio, sms):
    twilio.before, twilio.after = refusing(503, method="GET"), refusing(0, times=1)
    queue(clinic, "first")
    queue(clinic, "second")
    clinic.run()
    clinic.rehearsal.now += 21
    clinic.run()
    assert twilio.texts_to(KEN) == ["first", "second"]


def test_an_answer_that_may_have_gone_every_time_is_given_up(clinic, twilio, sms):
    twilio.before, twilio.after = refusing(403, method="GET"), refusing(0)
    message = queue(clinic)
    clinic.run(7200)
    assert (len(twilio.messages), message().state) == (5, "dropped")


@pytest.mark.parametrize(
    "reports, state",
    [("delivered", "delivered"), ("delivered failed", "delivered"), ("failed failed delivered", "failed")],
)
def test_the_first_final_report_stands(clinic, twilio, sms, reports, state):
    message = queue(clinic, to="p1")
    clinic.run(3600)
    for one in reports.split():
        report(clinic, twilio.messages[0]["sid"], one, "phone unreachable")
        clinic.run()
    assert message().state == state
    assert [event["channel"] for event in clinic.unread] == (["email"] if state == "failed" else [])


def test_a_failure_reported_before_the_send_returns_moves_the_chain_on(clinic, twilio, sms):
    def after(method, resource, form):
        if form["To"] == KEN:
            report(clinic, twilio.messages[-1]["sid"], "failed", "phone unreachable")

    twilio.after = after
    clinic.text(HANA, "#")
    assert "EMERGENCY" in twilio.texts_to(YUMI)[0]


def test_each_thread_gets_the_answer_to_its_own_send(clinic, twilio, sms):
    message, both = queue(clinic)(), threading.Barrier(2)
    channel = TwilioSms(twilio.account(PUBLIC_URL), 1)

    def send(text):
        both.wait()
        return channel.send(replace(message, text=text)), channel.account.client

    with ThreadPoolExecutor(2) as threads:
        (one, first), (two, second) = threads.map(send, ["one", "two"])
    assert first is not second
    assert {sent["body"]: sent["sid"] for sent in twilio.messages} == {"one": one, "two": two}
