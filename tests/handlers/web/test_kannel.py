import json
from types import SimpleNamespace

import pytest

from bot.channels import NotSent
from bot.channels.kannel import seal
from bot.times import DAY, HOUR
from handlers.outlets import channels_of
from handlers.settings import BadSetting, Settings
from handlers.web import make_app
from handlers.web.kannel import blueprint
from tests.support.clinic import HANA, KEN, TARO, patient, roster, usual
from tests.support.kannel import SECRET, Kannel
from tests.support.served import Served, eventually, free_port

SETTINGS = {"TELECARE_KANNEL_URL": "http://user:password@127.0.0.1:13013/", "TELECARE_KANNEL_SECRET": SECRET}


def test_a_clinic_with_only_a_modem(tmp_path):
    served = Served(tmp_path, {"TELECARE_SMS_PER_SECOND": "100"})

    def exported(records):
        return [
            json.loads(line)
            for line in served.run("export", records, "--format", "jsonl").stdout.splitlines()
        ]

    def is_sent(address, words, encoding="utf-8"):
        return eventually(lambda: any(words in text for text in kannel.texts_to(address, encoding)))

    with Kannel(tmp_path, served.url) as kannel:
        served.settings |= kannel.settings
        rows = [*usual(), patient("p2", "太郎", TARO, language="ja")]
        (tmp_path / "roster.csv").write_text(roster(rows), encoding="utf-8")
        served.run("enrol", "roster.csv")
        # Kannel keeps this one until telecare is up.
        kannel.text(HANA, "135 80")
        with served:
            is_sent(HANA, "Saved: blood pressure 135/80")
            is_sent(HANA, "If life is in danger, ring 911. STOP ends these messages.")
            is_sent(TARO, "配信停止はSTOP。", "utf-16-be")
            kannel.text(TARO, "体重 ５８．５")
            is_sent(TARO, "体重 58.5kg を記録しました")
            long = "I was in the garden & the kitchen, " * 6 + "then I fell and cannot get up"
            kannel.text(HANA.removeprefix("+"), long, parts=2)
            is_sent(KEN, long)
            kannel.text(KEN, "1")
            is_sent(HANA, "Ken knows")
            eventually(
                lambda: {m["state"] for m in exported("messages") if m["direction"] == "out"} == {"delivered"}
            )
    assert [reading["patient"] for reading in exported("readings")] == ["p1", "p2"]
    assert SECRET not in served.log.read_text() and "SEND-PASSWORD" not in served.log.read_text()


def test_a_wrong_password_or_a_stopped_kannel_leaves_the_text_waiting(tmp_path):
    message = SimpleNamespace(text="Hello", address=HANA, sent_at=0, stale_at=600)
    with Kannel(tmp_path, f"http://127.0.0.1:{free_port()}") as kannel:
        wrong = {name: value.replace("SEND-PASSWORD", "wrong") for name, value in kannel.settings.items()}
        with pytest.raises(NotSent, match="refuses the user") as refused:
            channels_of(Settings(wrong))[0].send(message)
    with pytest.raises(NotSent, match="cannot connect") as down:
        channels_of(Settings(kannel.settings))[0].send(message)
    assert not refused.value.permanent and not down.value.permanent


def client_of(clinic, settings):
    return make_app(SimpleNamespace(bot=clinic.bot, settings=Settings(settings)), [blueprint]).test_client()


@pytest.fixture
def client(clinic):
    clinic.enrol(usual("medication"))
    return client_of(clinic, SETTINGS)


def text(client, body, id="1", sender=HANA, secret=SECRET):
    query = {"id": id, "from": sender, "coding": "0"}
    return client.post("/kannel/sms", query_string=query, data=body, auth=("kannel", secret)).status_code


@pytest.mark.parametrize("sender", [HANA, "12025550101", "2025550101", "01112025550101"])
def test_a_repeat_counts_once_however_her_number_is_written(client, clinic, sender):
    assert [text(client, "135 80", id, sender) for id in "112"] == [200] * 3
    assert len(clinic.readings()) == 2


def test_nothing_is_taken_without_the_secret_or_an_id(client, clinic):
    assert [text(client, "#", secret=secret) for secret in ("", "wrong", "é")] == [403] * 3
    assert client.post("/kannel/sms?id=1&from=%2B12025550101", data="#").status_code == 403
    assert text(client, "#", id="") == 400 and clinic.alerts() == []
    unset = client_of(clinic, {})
    assert text(unset, "#", secret="") == 403


def test_bytes_that_are_no_text_do_not_hide_a_call_for_help(client, clinic):
    assert text(client, b"help me \xff\x00") == text(client, b"Top up now", "2", "Vodafone") == 200
    assert clinic.alarms() == [("p1", "emergency", "open")]


def test_the_bot_itself_honours_stop_and_start(client, clinic):
    text(client, "STOP")
    clinic.run(DAY)
    assert len(clinic.sent_to("Hana")) == 1 and "opted out" in clinic.sent_to("Hill")[1]
    text(client, "START", "2")
    clinic.run(2 * HOUR)
    assert "are on" in clinic.sent_to("Hana")[1] and "tablets?" in clinic.sent_to("Hana")[2]


def test_a_sealed_report_of_failure_moves_the_chain_on(client, clinic):
    clinic.text("Hana", "#")
    id = clinic.database.connection().value("SELECT max(provider_id) FROM outbox WHERE about = 'p1'")
    assert client.get(f"/kannel/status?id={id}&seal={seal(SECRET, 'other')}&report=2").status_code == 403
    assert client.get(f"/kannel/status?id={id}&seal={seal(SECRET, id)}&report=2").status_code == 200
    clinic.run()
    assert "EMERGENCY" in clinic.sent_to("Yumi")[-1]


@pytest.mark.parametrize(
    ("name", "value", "said"),
    [
        ("TELECARE_KANNEL_SECRET", "", "not set"),
        ("TELECARE_KANNEL_SECRET", "short", "at least 16"),
        ("TELECARE_KANNEL_URL", "http://127.0.0.1:13013/", "user and password"),
        ("TELECARE_KANNEL_URL", "http://user:password@modem.example/", "must be https"),
    ],
)
def test_a_wrong_setting_is_named(name, value, said):
    with pytest.raises(BadSetting, match=f"{name}.*{said}"):
        channels_of(Settings(SETTINGS | {name: value}))


def test_kannel_takes_the_texts_and_twilio_keeps_the_calls(twilio):
    def kinds(settings):
        return [type(channel).__name__ for channel in channels_of(Settings(twilio.settings | settings))]

    assert kinds(SETTINGS) == ["Kannel", "TwilioVoice"]
    assert kinds({}) == ["TwilioSms", "TwilioVoice"]
    assert kinds({"TELECARE_CALLS": "off"}) == kinds({"TWILIO_FROM": "12345"}) == ["TwilioSms"]
