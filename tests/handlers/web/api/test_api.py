import json
import re

import pytest
from fhir.resources.R4B.bundle import Bundle
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from bot import readings, tokens
from bot.enrolment import set_status
from bot.roster import COLUMNS
from bot.store import audit, people
from tests.support.clinic import PUBLIC_URL, TARO, family, nurse, patient
from tests.support.phone import add_reading, app_of
from tests.support.served import ROOT

NEW = patient("p3", "花子", "+12025550107")


@pytest.fixture
def api(clinic):
    clinic.enrol([patient(plans="weight"), patient("p2", "Taro", TARO, plans="weight"), family(), nurse()])
    client = app_of(clinic).test_client()
    with clinic.bot.care() as care:
        client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {tokens.make(care, 'records')}"
    return client


def log_of(clinic):
    return [(e.staff, e.action, e.subject) for e in reversed(audit.latest(clinic.database.connection(), 99))]


def test_every_route_is_closed_without_a_live_token(clinic, api):
    rules = [rule for rule in api.application.url_map.iter_rules() if rule.endpoint.startswith("api.")]
    calls = [(method, rule.rule) for rule in rules for method in rule.methods]
    assert api.get("/api/alerts").status_code == 200
    good = api.environ_base.pop("HTTP_AUTHORIZATION")
    with clinic.bot.care() as care:
        tokens.revoke(care, "records")
    for header in (good, "", "Bearer ", "Bearer wrong", "Basic YTpi", "Bearer é"):
        for method, path in calls:
            response = api.open(path, method=method, headers={"Authorization": header})
            assert (response.status_code, response.headers["WWW-Authenticate"]) == (401, "Bearer")
    assert api.get("/api/alerts", headers={"Authorization": good}).json == {
        "error": "the token is unknown or has been revoked"
    }


def test_enrolling_adds_updates_and_welcomes(clinic, api):
    rows = [NEW | {"plans": ["weight", "check-in"], "email": None}, patient(name="Hana Sato")]
    assert api.post("/api/people", json={"people": rows}).json == {"added": 1, "updated": 1}
    clinic.run()
    assert clinic.person("p3").plans == ["weight", "check-in"]
    assert (clinic.person("p1").name, clinic.person("p1").plans) == ("Hana Sato", ["weight"])
    assert "花子" in clinic.sent_to("p3")[0]
    assert log_of(clinic) == [("api:records", "api-enrol", "p3"), ("api:records", "api-enrol", "p1")]


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        (patient("p4", phone="12"), "row 2: "),
        (patient("p4", plans="wieght"), 'did you mean "weight"'),
        (patient("p4", phone=12025550108), "row 2: phone must be text"),
        (patient("p4", plans=[1]), "row 2: plans must be text, or a list"),
        (patient("p4", telephone="1"), 'row 2: unknown field "telephone"'),
        ({"name": "Jo", "role": "patient"}, "row 2: no id"),
        (family("f4", "Jo", cares_for="p9"), 'cares_for names "p9"'),
        (NEW, "also in row 1"),
    ],
)
def test_one_bad_row_enrols_nobody(clinic, api, row, fault):
    response = api.post("/api/people", json={"people": [NEW, row]})
    assert response.status_code == 422
    assert fault in response.json["faults"][0]
    assert len(people.everyone(clinic.database.connection())) == 4
    assert log_of(clinic) == []


@pytest.mark.parametrize("whom", [{"patients": ["p1", "p1"]}, {"all": True}])
def test_reminding_asks_once(clinic, api, whom):
    clinic.text("Taro", "STOP")
    response = api.post("/api/reminders", json={"plan": "weight", **whom})
    assert (response.status_code, response.json["queued"]) == (202, 1)
    clinic.run()
    assert len([text for text in clinic.sent_to("Hana") if "What is your weight" in text]) == 1
    assert log_of(clinic) == [("api:records", "api-remind", "p1")]


def test_reminding_says_who_was_skipped_and_why(clinic, api):
    clinic.text("Taro", "STOP")
    with clinic.bot.care() as care:
        set_status(care, clinic.person("Hana"), "paused")
    answer = api.post("/api/reminders", json={"plan": "weight", "patients": ["p1", "p2"]}).json
    assert answer == {"queued": 0, "skipped": {"p1": "paused", "p2": "opted-out"}}


def test_readings_are_paged_to_the_end_with_none_missed_or_repeated(clinic, api):
    for n in range(8):
        add_reading(clinic, "weight", {"kg": 60 + n}, n, "Taro" if n % 2 else "Hana")
    address, pages = "/api/readings?limit=2&patient=p1", []
    while address:
        page = api.get(address.removeprefix(PUBLIC_URL)).json
        pages.append([reading["values"]["kg"] for reading in page["readings"]])
        address = page["next"]
    assert pages == [[60, 62], [64, 66]]
    assert log_of(clinic) == [("api:records", "api-readings", "p1")] * 2
    assert len(api.get("/api/readings").json["readings"]) == 8
    assert [subject for _, _, subject in log_of(clinic)[2:]] == ["p1", "p2"]


def test_a_reading_that_is_withdrawn_later_can_be_found(clinic, api):
    first, _ = (add_reading(clinic, "weight", {"kg": kg}) for kg in (86, 68))
    with clinic.bot.care() as care:
        readings.withdraw(care, first, "Hana")
    found = api.get("/api/readings?withdrawn=true").json["readings"]
    assert [(reading["id"], reading["withdrawn"]) for reading in found] == [(first.id, True)]


def test_alerts_by_state_and_patient(clinic, api):
    clinic.text("Hana", "#")
    clinic.text("Ken", "1")
    clinic.text("Taro", "#")

    def found(query):
        return [
            (a["patient"], a["state"], a["taken_by"]) for a in api.get(f"/api/alerts?{query}").json["alerts"]
        ]

    assert found("") == [("p1", "taken", "Ken"), ("p2", "open", None)]
    assert found("state=open") == found("patient=p2") == found("after=1") == [("p2", "open", None)]
    assert found("state=closed") == []


def test_readings_as_a_fhir_bundle(clinic, api):
    assert Bundle.model_validate(api.get("/api/readings?format=fhir").json).entry is None
    for kg in (68, 69):
        add_reading(clinic, "weight", {"kg": kg})
    response = api.get("/api/readings?format=fhir&limit=1")
    assert response.mimetype == "application/fhir+json"
    links = {link.relation: link.url for link in Bundle.model_validate(response.json).link}
    last = Bundle.model_validate(api.get(links["next"].removeprefix(PUBLIC_URL)).json)
    assert [entry.resource.valueQuantity.value for entry in last.entry] == [69]
    assert [link.relation for link in last.link] == ["self"]


@pytest.mark.parametrize(
    ("call", "body", "status", "error"),
    [
        ("GET readings?limit=1001", "", 400, "limit must be a whole number from 1 to 1000"),
        ("GET readings?limit=0", "", 400, "limit must"),
        ("GET readings?after=9999999999999999999", "", 400, "after must"),
        ("GET readings?patinet=p1", "", 400, 'unknown parameter "patinet"'),
        ("GET readings?patient=", "", 400, "patient must be given once"),
        ("GET readings?patient=f1", "", 404, 'no patient has the id "f1"'),
        ("GET alerts?state=new", "", 400, "state must be open or taken or closed"),
        ("GET nothing", "", 404, "no such path"),
        ("GET people", "", 405, "POST"),
        ("DELETE readings", "", 405, "GET"),
        ("POST people", "{", 400, "not JSON"),
        ("POST people", b"\xff", 400, "UTF-8"),
        ("POST people", '{"people": [{"name": "\\ud800"}]}', 400, "UTF-8"),
        pytest.param("POST people", "[" * 100_000, 400, "nested", id="deep"),
        pytest.param("POST people", " " * 200_000, 413, "over 128 kB", id="large"),
        ("POST people", "[]", 422, "must be an object"),
        ("POST people", '{"people": []}', 422, "a list of 1 to 500"),
        ("POST reminders", '{"plan": "wait", "all": true}', 422, 'unknown plan "wait"'),
        ("POST reminders", '{"plan": "weight"}', 422, "give either"),
        ("POST reminders", '{"plan": "weight", "all": "no"}', 422, "give either"),
        ("POST reminders", '{"plan": "weight", "patients": "p1"}', 422, "must be a list"),
        ("POST reminders", '{"plan": "weight", "patients": ["p1", "p9"]}', 422, '"p9"; nothing was queued'),
    ],
)
def test_errors_are_json_and_name_the_cause(clinic, api, call, body, status, error):
    method, path = call.split()
    response = api.open(f"/api/{path}", method=method, data=body)
    assert response.status_code == status
    assert error in response.json["error"]
    clinic.run()
    assert clinic.unread == []


def test_no_json_breaks_it(api):
    leaves = (
        st.none() | st.booleans() | st.integers() | st.text(max_size=8) | st.sampled_from(["p1", "weight"])
    )
    values = leaves | st.lists(leaves, max_size=2) | st.dictionaries(st.text(max_size=2), leaves, max_size=1)

    @settings(derandomize=True, max_examples=80, deadline=None, suppress_health_check=list(HealthCheck))
    @given(st.dictionaries(st.sampled_from(COLUMNS), values, max_size=2), values, values)
    def post(row, plan, patients):
        assert api.post("/api/people", json={"people": [NEW | row]}).status_code in (200, 422)
        assert api.post("/api/reminders", json={"plan": plan, "patients": patients}).status_code in (202, 422)

    post()


def test_the_examples_in_the_manual_work(clinic, api):
    manual = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    enrolment, reminder, listed = map(json.loads, re.findall(r"```json\n(.*?)```", manual, re.DOTALL))
    assert api.post("/api/people", json=enrolment).status_code == 200
    assert api.post("/api/reminders", json=reminder).json == {"queued": 1, "skipped": {}}
    add_reading(clinic, "weight", {"kg": 68.5})
    assert api.get("/api/readings").json["readings"][0].keys() == listed["readings"][0].keys()
