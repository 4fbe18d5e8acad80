import requests

from tests.support.calls import Call
from tests.support.clinic import HANA, KEN, roster, usual
from tests.support.served import Served, eventually
from tests.support.twilio import signed


def post(url, form):
    answer = requests.post(url, form, headers=signed(url, form), timeout=30)
    return answer.status_code, answer.content


def test_a_running_server_rings_a_contact_who_takes_the_alert(tmp_path, twilio):
    served = Served(tmp_path, twilio.settings | {"TELECARE_SMS_PER_SECOND": "100"})
    (tmp_path / "roster.csv").write_text(roster(usual()))
    served.run("enrol", "roster.csv")
    with served:
        served.text(HANA, "#")
        made = eventually(lambda: next((call for call in twilio.calls if call["to"] == KEN), None))
        Call(post, made["sid"], KEN, made["form"]).answer().press("1")
        eventually(lambda: any("Ken knows" in text for text in twilio.texts_to(HANA)))


def test_a_rehearsal_shows_calls_as_voice(clinic):
    clinic.open(channels=("sms", "voice")).enrol(usual()).play("""
        Hana > #
        Hana < We are reaching
        Ken < EMERGENCY...Reply 1
        Ken <voice EMERGENCY...Press 1
        Hill < EMERGENCY
        Hill <voice EMERGENCY
    """)
