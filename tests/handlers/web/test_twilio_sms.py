import pytest

from bot.store.connection import Unavailable
from bot.store.conversations import of
from bot.store.outbox import OUTBOX
from handlers.server import Server
from handlers.settings import Settings
from tests.support.clinic import HANA, PUBLIC_URL
from tests.support.twilio import TOKEN, signed, text_form


@pytest.fixture
def web(clinic):
    return Server(clinic.enrol().bot, [], Settings({"TWILIO_AUTH_TOKEN": TOKEN})).app.test_client()


def post(web, path, form):
    return web.post(path, data=form, headers=signed(PUBLIC_URL + path, form))


def test_a_signed_text_is_kept_before_twilio_is_told_ok(clinic, web):
    answer = post(web, "/twilio/sms", text_form(HANA, " 135 80\n") | {"SomethingNew": "x"})
    assert (answer.status_code, answer.mimetype) == (200, "text/xml") and b"<Response/>" in answer.data
    assert len(clinic.readings()) == 1


def test_the_query_of_the_public_url_is_signed_too(clinic, web):
    assert post(web, "/twilio/sms?site=a%20b", text_form(HANA, "135 80")).status_code == 200


@pytest.mark.parametrize("path", ["/twilio/sms", "/twilio/status"])
def test_a_missing_or_wrong_signature_is_refused(clinic, web, path):
    form = text_form(HANA, "#")
    wrong = [
        {},
        {"X-Twilio-Signature": "é"},
        signed("http://localhost" + path, form),
        signed(PUBLIC_URL + path, form | {"Body": "1"}),
    ]
    assert [web.post(path, data=form, headers=headers).status_code for headers in wrong] == [403] * 4
    assert clinic.alerts() == []


def test_with_no_twilio_account_nothing_is_signed_well_enough(clinic):
    web = Server(clinic.enrol().bot, [], Settings({})).app.test_client()
    assert post(web, "/twilio/sms", text_form(HANA, "#")).status_code == 403


def test_a_replayed_text_counts_once(clinic, web):
    form = text_form(HANA, "135 80")
    assert [post(web, "/twilio/sms", form).status_code for _ in range(3)] == [200] * 3
    clinic.play("Hana < Saved")


def test_a_text_without_its_fields_or_too_large_is_refused(web):
    assert post(web, "/twilio/sms", {"Body": "hello"}).status_code == 400
    assert post(web, "/twilio/sms", text_form(HANA, "x" * 200_000)).status_code == 413


def test_a_picture_goes_to_the_clinic(clinic, web):
    post(web, "/twilio/sms", text_form(HANA, "") | {"NumMedia": "1"})
    clinic.play("Hill < a picture\nHana < passed your message")


def test_a_messaging_services_own_opt_out_word_counts(clinic, web):
    post(web, "/twilio/sms", text_form(HANA, "ARRET") | {"OptOutType": "STOP"})
    clinic.play("Hill < opted out")


def test_help_is_a_call_for_help(clinic, web):
    post(web, "/twilio/sms", text_form(HANA, "HELP") | {"OptOutType": "HELP"})
    assert clinic.alarms() == [("p1", "emergency", "open")]


def test_an_undelivered_alert_moves_the_chain_on(clinic, web):
    clinic.play("Hana > #\n...")
    db = clinic.database.connection()
    sid = OUTBOX.get(db, of(db, "f1", 1)[0].id).provider_id
    post(web, "/twilio/status", {"MessageSid": sid, "MessageStatus": "undelivered", "ErrorCode": "30003"})
    clinic.play("Yumi < EMERGENCY")


def test_twilio_is_told_to_try_again_when_nothing_could_be_kept(clinic, web, monkeypatch):
    def full():
        raise Unavailable("database or disk is full")

    monkeypatch.setattr(clinic.database, "transaction", full)
    assert post(web, "/twilio/sms", text_form(HANA, "#")).status_code == 503
