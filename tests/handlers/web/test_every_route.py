"""Every route of the whole application is closed to a stranger, unless it is listed here as open."""

import re

import pytest

from tests.support.clinic import PUBLIC_URL
from tests.support.console import Desk, app_of, signed_in
from tests.support.tables import everything

OPEN = {
    "static": "styles and scripts",
    "health.health": "names only the parts that are failing",
    "console.sign_in": "the way in",
}
REFUSALS = {
    "console": 303,
    "phone": 404,
    "api": 401,
    "gateway": 401,
    "metrics": 401,
    "kannel": 403,
    "twilio_sms": 403,
    "twilio_voice": 403,
}
ADMINS_ONLY = {
    *("admin", "add_staff", "set_password", "remove_staff", "revoke_token", "export_records"),
    *("audit_log", "data_page", "export_patient", "erase_patient"),
}
SECRETS = {
    "TWILIO_AUTH_TOKEN": "made-up-token",
    "TELECARE_KANNEL_SECRET": "made-up-secret-of-kannel",
    "TELECARE_METRICS_TOKEN": "made-up-token-for-metrics",
}


def routes(app, prefix=""):
    """(endpoint, method, path), with a patient who exists."""

    def filled(match):
        if choices := re.match(r"any\((\w+)", match[1]):
            return choices[1]
        return {"patient": "p1", "secret": "a" * 17}.get(match[1], "1")

    return [
        (rule.endpoint, method, re.sub("<([^>]+)>", filled, rule.rule))
        for rule in app.url_map.iter_rules()
        for method in sorted(rule.methods - {"OPTIONS"})
        if rule.endpoint.startswith(prefix)
    ]


@pytest.mark.parametrize("settings", [SECRETS, {}], ids=["with secrets", "with none"])
def test_a_stranger_is_refused_everywhere_and_changes_nothing(clinic, settings):
    clinic.enrol().text("Hana", "#")
    desk = Desk(clinic, app_of(clinic, settings))
    desk.get("/sign-in")
    form = desk.fields("Sign in")[1] | {
        "From": "+12025550101",
        "Body": "0",
        "MessageSid": "SM1",
        "CallSid": "CA1",
    }
    before, walked = everything(clinic), routes(desk.app)
    assert OPEN.keys() <= {endpoint for endpoint, *_ in walked}
    for endpoint, method, path in walked:
        if endpoint in OPEN:
            continue
        assert desk.app.url_map.bind("").match(path, method)[0] == endpoint
        response = desk.client.open(path, method=method, data=form, base_url=PUBLIC_URL)
        refusal = 404 if endpoint == "metrics.metrics" and not settings else REFUSALS[endpoint.split(".")[0]]
        assert response.status_code == refusal, f"{method} {path}"
        assert refusal != 303 or response.location.startswith("/console/sign-in")
        assert "Hana" not in response.text
    assert everything(clinic) == before


def test_serve_has_none_of_the_demos_ways_in(clinic):
    desk = Desk(clinic)
    assert not routes(desk.app, "demo")
    assert desk.get("/").request.path == "/console/sign-in"
    assert "telecare staff add" in desk.text()


def test_no_form_is_taken_without_its_token(clinic):
    desk = signed_in(clinic.enrol())
    other = Desk(clinic, desk.app)
    other.get("/sign-in")
    before = everything(clinic)
    for _, method, path in routes(desk.app, "console."):
        for token in ("", other.fields("Sign in")[1]["csrf_token"]) if method == "POST" else ():
            response = desk.client.post(path, data={"csrf_token": token}, base_url=PUBLIC_URL)
            assert response.status_code == 400, path
    assert everything(clinic) == before


def test_a_nurse_is_kept_from_what_is_for_admins_and_from_nothing_else(clinic):
    desk = signed_in(clinic.enrol(), "nurse")
    assert "Admin" not in desk.text("nav")
    token, refused = desk.fields("Sign out")[1], set()
    for endpoint, method, path in routes(desk.app, "console."):
        if endpoint not in ("console.sign_in", "console.sign_out"):
            response = desk.client.open(path, method=method, data=token, base_url=PUBLIC_URL)
            assert response.status_code < 500
            assert "default-src 'none'" in response.headers["Content-Security-Policy"]
            assert response.headers["Cache-Control"] == "no-store"
            refused |= {endpoint.split(".")[1]} if response.status_code == 403 else set()
    assert refused == ADMINS_ONLY


def test_looking_at_the_console_changes_only_the_audit_log(clinic):
    clinic.enrol().text("Hana", "#")
    desk = signed_in(clinic)
    before = everything(clinic)
    for _, method, path in routes(desk.app, "console."):
        if method != "POST":
            desk.client.open(path, method=method, base_url=PUBLIC_URL)
    assert [table for table, rows in everything(clinic).items() if rows != before[table]] == ["audit"]
