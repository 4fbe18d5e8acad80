import json

import requests

from tests.support.clinic import HANA, HILL, KEN, roster, usual
from tests.support.served import Served, eventually
from tests.support.twilio import TOKEN


def test_a_real_server_looks_after_a_patient_and_logs_nothing_about_her(tmp_path, twilio):
    (tmp_path / "roster.csv").write_text(roster(usual()))
    served = Served(tmp_path, twilio.settings | {"TELECARE_SMS_PER_SECOND": "50"})
    served.run("enrol", "roster.csv")

    def sent(to, words):
        return eventually(lambda: any(words in text for text in twilio.texts_to(to)))

    with served:
        assert requests.get(served.url + "/health").json()["status"] == "ok"
        served.run("remind", "weight", "p1")
        sent(HANA, "your weight")
        served.text(HANA, "68.5")
        sent(HANA, "Saved: weight 68.5 kg")
        served.text(HANA, "I have fallen")
        sent(KEN, "EMERGENCY")
        sent(HILL, "EMERGENCY")
        served.text(KEN, "1")
        sent(HANA, "Ken knows")
    alert = json.loads(served.run("export", "alerts", "--format", "jsonl").stdout.splitlines()[0])
    assert (served.process.returncode, alert["state"], alert["taken_by"]) == (0, "taken", "Ken")
    assert not any(secret in served.log.read_text() for secret in ("Hana", HANA, "68.5", "fallen", TOKEN))
