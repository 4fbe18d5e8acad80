import io
from dataclasses import replace

import pytest

from bot.store import audit, people
from tests.support.clinic import KEN, TARO, family, nurse, patient, roster, usual
from tests.support.console import audited, signed_in
from tests.support.tables import everything

OWN = {
    "units": "lb",
    "times": "blood-pressure=07:15 19:00; weight=08:00; steps=18:00",
    "limits": "systolic.severe_over=190; spo2.severe_to=87.5; kg.gain_over=1.5; steps.target=3000",
    "informs": "f1",
}


def contacts(clinic, id="p1"):
    return [contact.name for contact in people.contacts_of(clinic.database.connection(), id)]


def informed(clinic, id="p1"):
    return [contact.name for contact in people.informed_of(clinic.database.connection(), id)]


def test_a_new_clinic_is_set_up_by_forms_alone(clinic):
    desk = signed_in(clinic)
    desk.get("/enrol")
    desk.press("Enrol", name="Hana", phone="202-555-0101", timezone="America/New_York")
    assert "nobody to alert" in desk.text(".note")
    desk.get("/lines")
    desk.press("Add", name="Hill", phone="202 555 0103", timezone="America/New_York")
    desk.get("/enrol")
    typed = {"contact.name": "Ken", "contact.phone": "2025550102", "times.weight": "８：１５"}
    desk.press("Enrol", typed, name="Hana", phone="202-555-0101", plans=["weight"], informed="yes")
    id = clinic.person("Hana").id
    assert desk.text("h1") == "Hana" and (contacts(clinic, id), informed(clinic, id)) == (
        ["Hill", "Ken"],
        ["Ken"],
    )
    clinic.play("...\n08:15 Hana < What is your weight")


def test_enrolling_never_overwrites_and_a_known_relative_stays_one_person(clinic):
    desk = signed_in(clinic.enrol())
    desk.get("/enrol")
    desk.press("Enrol", {"contact.name": "Ken", "contact.phone": KEN}, id="p1", name="Taro", phone=TARO)
    assert "already has the id" in desk.text(".note") and clinic.person("p1").name == "Hana"
    desk.press("Enrol", id="p2")
    assert contacts(clinic, "p2") == ["Ken", "Hill"] and contacts(clinic) == ["Ken", "Yumi", "Hill"]


def test_saving_the_form_untouched_changes_nothing(clinic):
    desk = signed_in(clinic.enrol(usual("steps;medication;blood-pressure", **OWN)))
    before = clinic.person("p1")
    desk.get("/patients/p1/edit")
    desk.press("Save")
    assert desk.text(".note") == "Saved." and clinic.person("p1") == before and informed(clinic) == ["Ken"]


def test_a_plan_with_no_limits_of_its_own_offers_a_target(clinic):
    desk = signed_in(clinic.enrol(usual("steps")))
    desk.get("/patients/p1/edit")
    assert "limits.walking.target" in desk.fields("Save")[1]
    desk.press("Save", {"limits.walking.target": "20"})
    assert clinic.person("p1").limits == {"walking": {"target": 20}}


def test_a_changed_limit_and_time_take_effect_and_are_logged_by_name_only(clinic):
    desk = signed_in(clinic.enrol(usual("blood-pressure")))
    desk.get("/patients/p1/edit")
    desk.press("Save", {"limits.systolic.severe_from": "160", "times.blood-pressure": "09:30"})
    clinic.play("""
        09:30 Hana < blood pressure?
              Hana > 165 90
              Hana < outside your safe range
    """)
    entries = audit.latest(clinic.database.connection(), 9, subject="p1")
    assert [entry.detail for entry in entries if entry.action == "edit"] == ["times, limits"]


@pytest.mark.parametrize(
    ("field", "typed", "told"),
    [
        ("phone", "555", "Phone: "),
        ("timezone", "Mars", "Time zone: "),
        ("name", " ", "Name: "),
        ("times.blood-pressure", "25:00", "Times: "),
        ("limits.systolic.severe_from", "70", "a low limit is at or above a high one"),
        ("limits.systolic.severe_from", "high", "must be a number"),
        ("channel", "email", "no address for it"),
    ],
)
def test_a_wrong_field_is_named_and_nothing_typed_is_lost(clinic, field, typed, told):
    desk = signed_in(clinic.enrol(usual("blood-pressure")))
    before = clinic.person("p1")
    desk.get("/patients/p1/edit")
    assert desk.press("Save", {field: typed}).status_code == 422
    assert told in desk.text(".note") and "row" not in desk.text(".note").lower()
    assert desk.fields("Save")[1][field] == [typed] and clinic.person("p1") == before


def test_an_edit_does_not_undo_a_colleagues(clinic):
    desk = signed_in(clinic.enrol())
    before = clinic.person("p1")
    desk.get("/patients/p1/edit")
    clinic.enrol([patient(limits="systolic.severe_from=170")])
    assert desk.press("Save", name="Hanako").status_code == 409
    assert clinic.person("p1") == replace(before, limits={"systolic": {"severe_from": 170}})


def test_contacts_are_added_ordered_given_consent_and_removed(clinic):
    desk = signed_in(clinic.enrol())
    desk.get("/patients/p1/contacts")
    desk.press("Add", {"contact.name": "Sue", "contact.email": "sue@example.org"}, informed="yes")
    desk.press("Move up")
    desk.press("Record consent")
    assert (contacts(clinic), informed(clinic)) == (["Yumi", "Ken", "Hill", "Sue"], ["Yumi", "Sue"])
    desk.press("End consent")
    desk.press("Remove")
    assert (contacts(clinic), informed(clinic)) == (["Ken", "Hill", "Sue"], ["Sue"])
    desk.get("/contacts/f1")
    desk.press("Save", phone="+12025550177")
    assert clinic.person("Ken").phone == "+12025550177"
    desk.press("Pause")
    assert contacts(clinic) == ["Hill", "Sue"]


def test_her_last_contact_stays_and_a_removed_clinic_does_not_come_to_cover_everyone(clinic):
    desk = signed_in(clinic.enrol([patient(), family(), nurse(cares_for="p1")]))
    desk.post("/patients/p1/contacts/c1", step="remove")
    assert contacts(clinic) == ["Ken"]
    desk.post("/patients/p1/contacts/f1", step="remove")
    assert "nobody to alert" in desk.text(".note.bad") and contacts(clinic) == ["Ken"]


def upload(desk, data):
    desk.get("/roster")
    return desk.press("Upload", roster=(io.BytesIO(data), "roster.csv"))


def test_a_roster_is_taken_whole_or_not_at_all(clinic):
    desk = signed_in(clinic)
    rows = usual(name="佐藤 花")
    upload(desk, roster([*rows, patient("p2", "Taro", "12")]).encode())
    assert "Row 6" in desk.text(".note") and everything(clinic)["people"] == []
    upload(desk, roster(rows).encode("cp932") + b"\n" * 200_000)
    assert "4 added" in desk.text(".note") and "佐藤 花" in desk.text("table")
    assert audited(clinic, "p1") == [("joy", "roster", "p1")]


@pytest.mark.parametrize(
    ("data", "status"),
    [(b"", 422), (bytes(range(256)), 422), (b"x" * 6_000_000, 413)],
    ids=["empty", "binary", "large"],
)
def test_what_is_no_roster_is_refused(clinic, data, status):
    assert upload(signed_in(clinic), data).status_code == status


def test_search_forgives_case_accents_kana_and_phone_formats(clinic):
    names = ["José Núñez", "佐藤 ハナ", "O'Brien 100%"]
    clinic.enrol([*(patient(f"p{n}", name, f"+1202555011{n}") for n, name in enumerate(names)), nurse()])
    desk = signed_in(clinic)
    found = {"nunez JOSE": 0, "佐藤はな": 1, "ﾊﾅ": 1, "(202) 555-0111": 1, "%": 2, "o'b": 2, "P2": 2}
    for query, number in found.items():
        desk.get("/patients", query_string={"q": query})
        assert desk.text("table .name") == names[number], query
