import base64
import io
import json
import zipfile
from pathlib import Path

import pytest

from bot import links, tokens
from bot.alerts.taking import close
from bot.files.arrival import Attachment, take_with_files
from bot.incoming import Incoming
from bot.store import dossier
from bot.times import DAY, HOUR
from tests.support.clinic import HANA, KEN, TARO, YUMI, family, nurse, patient
from tests.support.console import audited, signed_in
from tests.support.tables import everything

ID, NAME, MAIL = "her-id", "Wilhelmina", "hers@example.org"


@pytest.fixture
def desk(clinic):
    """She has been through most things. Ken cares for her and Taro, Yumi only for her, and she for Taro."""
    carers = [family(cares_for=f"{ID};p2"), family("f2", "Yumi", YUMI, ID), nurse()]
    clinic.enrol([patient("p2", "Taro", TARO), nurse()])
    clinic.text(HANA, "help me, I am new here")
    clinic.enrol([patient(ID, NAME, email=MAIL, plans="weight", cares_for="p2", informs="f1"), *carers])
    for who, text in [
        *(
            ("Hill", "1"),
            (NAME, "bp 173 91"),
            (NAME, "2"),
            (NAME, "zebra crossing please"),
            (NAME, "#"),
            ("Ken", "1"),
        ),
        *(("Taro", "bp 121 71"), ("Taro", "5"), ("Ken", f"{NAME.lower()} and Taro enjoyed the trip")),
    ]:
        clinic.text(who, text)
    with clinic.bot.care() as care:
        take_with_files(care, Incoming("email", MAIL, "", "m1"), [Attachment("zebra.bin", b"\0zebra")])
        links.link(care, care.person(ID), care.person("f1"))
        care.db.run("CREATE TABLE later (person TEXT, n INTEGER, words TEXT, PRIMARY KEY (person, n))")
        care.db.run_many("INSERT INTO later VALUES (?, ?, 'zebra')", [(ID, n) for n in range(250)])
        for alert in clinic.alerts("urgent", "emergency"):
            close(care, alert, "Ken", "all is well")
    clinic.text("Taro", "#")
    clinic.text("Ken", "2")
    clinic.text(NAME, "1")
    clinic.run(HOUR / 2 + 1)
    clinic.text(NAME, "1")
    clinic.run(DAY)
    clinic.text(NAME, "STOP")
    desk = signed_in(clinic)
    with clinic.bot.care() as care:
        for alert in clinic.alerts("urgent", "emergency"):
            close(care, alert, "Ken")
    desk.get(f"/patients/{ID}/data")
    return desk


def holding(clinic, *pieces):
    rows = everything(clinic).items()
    return {table for table, all in rows for row in all for p in pieces if p.lower() in row.lower()}


def test_erasure_leaves_nothing_of_her_in_any_table_but_her_id_in_the_audit_log(clinic, desk):
    traces = (NAME, HANA, MAIL, "zebra", "173/91", "new here", YUMI)
    assert {"alerts", "alert_steps", "barred", "files", "inbox", "later", "links", "outbox"} <= holding(
        clinic, *traces
    )
    assert "deadlines" in holding(clinic, ID)
    desk.press("Erase for good", id=ID)
    assert holding(clinic, *traces) == set() and holding(clinic, ID) == {"audit"}
    assert audited(clinic, ID)[-1] == ("joy", "erase", ID)
    if not clinic.database.is_postgres:
        kept = b"".join(file.read_bytes() for file in Path(clinic.database.address).parent.glob("care.db*"))
        assert NAME.encode() not in kept and b"zebra" not in kept


def test_the_others_records_and_care_go_on(clinic, desk):
    desk.press("Erase for good", id=ID)
    assert [(patient, values["systolic"]) for patient, _, values in clinic.readings()] == [("p2", 121)]
    assert desk.get("/patients/p2").status_code == 200 and "Closed by [...]" in desk.text("#past-alerts")
    clinic.run(DAY)
    clinic.text("Taro", "#")
    assert "EMERGENCY: Taro" in clinic.sent_to(KEN)[-1]


def test_the_export_holds_every_table_that_knows_her_and_nothing_of_another_patient(clinic, desk):
    archive = zipfile.ZipFile(io.BytesIO(desk.press("Download").data))
    tables = {Path(n).stem: [json.loads(line) for line in archive.open(n)] for n in archive.namelist()}
    assert holding(clinic, f"'{ID}'") - {"deadlines"} <= tables.keys()
    assert [row["n"] for row in tables["later"]] == list(range(250))
    assert [row["values"]["systolic"] for row in tables["readings"]] == [173]
    assert tables["readings"][0]["at"] == "2026-12-01T12:00:00+00:00"
    assert base64.b64decode(tables["originals"][0]["content"]) == b"\0zebra"
    assert "Called for help." in [row["reason"] for row in tables["alerts"]]
    assert {"alert_steps", "barred", "contacts"} <= tables.keys() and "secret" not in tables["links"][0]
    assert "121/71" not in str(tables) and tables["audit"][-1]["action"] == "export"


def test_every_table_that_refers_to_people_does_so_by_a_column_that_is_followed(clinic):
    schema = "".join(path.read_text() for path in Path(dossier.__file__).parent.glob("schema/*/*.sql"))
    columns = {line.split()[0] for line in schema.splitlines() if "REFERENCES people" in line}
    assert columns - {"taker", "viewer"} == set(dossier.OWNERS)


def test_nothing_is_erased_on_a_wrong_id_or_during_an_alarm_or_from_under_another_patient(clinic):
    clinic.enrol([patient(cares_for="p2"), patient("p2", "Taro", TARO), family()]).text("Hana", "#")
    desk = signed_in(clinic)
    for id, told in [("p2", "type the id"), ("p1", "close it first"), ("p1", "nobody to alert")]:
        desk.post("/patients/p1/erase", id=id)
        assert told in desk.text(".note.bad") and clinic.person("p1") and clinic.person("Ken")
        if told == "close it first":
            desk.post("/alerts/1/close", level="emergency", note="Seen to")


def test_a_patient_whose_id_is_a_number_takes_no_other_emergency_with_her(clinic):
    clinic.enrol([patient("1", "Una", TARO), patient(), family(), family("f2", "Yumi", YUMI), nurse()])
    clinic.text("Hana", "#")
    signed_in(clinic).post("/patients/1/erase", id="1")
    clinic.play("...\n07:03 Yumi < EMERGENCY: Hana\n...")


def test_whoever_shares_her_phone_is_no_longer_asked_about_her(clinic):
    clinic.enrol([patient("p2", "Taro"), patient(), nurse()]).text(HANA, "bp 135 80")
    signed_in(clinic).post("/patients/p1/erase", id="p1")
    assert holding(clinic, "Hana") == set()
    clinic.play("...\nTaro > bp 120 70\nTaro < Taro...120/70")


def test_a_namesakes_messages_and_a_word_that_is_also_her_name_are_left_alone(clinic):
    clinic.enrol([patient(name="May"), patient("p2", "May", TARO), nurse()])
    clinic.text(TARO, "#")
    clinic.text("Hill", "1 we may go")
    signed_in(clinic).post("/patients/p1/erase", id="p1")
    assert holding(clinic, "EMERGENCY: May") == {"outbox"} and holding(clinic, "we may go") == {"inbox"}


def test_a_former_contacts_messages_about_her_go_too(clinic):
    desk = signed_in(clinic.enrol([patient(), family(), nurse()]))
    desk.post("/patients/p1/contacts/f1", step="remove")
    desk.post("/patients/p1/erase", id="p1")
    assert holding(clinic, "Hana") == set()


def test_an_admin_adds_staff_revokes_a_token_and_downloads_records(clinic):
    clinic.enrol().text("Hana", "bp 135 80")
    with clinic.bot.care() as care:
        bearer = {"Authorization": f"Bearer {tokens.make(care, 'records')}"}
    desk = signed_in(clinic)
    desk.get("/admin")
    desk.press("Add", name="佐藤", username="sato", password="short")
    assert "12 to 200" in desk.text(".note.bad")
    desk.press("Add", name="佐藤", username="sato", password="a much longer one")
    assert "佐藤 sato Nurse" in desk.text("#staff")
    assert desk.client.get("/api/alerts", headers=bearer).status_code == 200
    desk.press("Revoke")
    assert desk.client.get("/api/alerts", headers=bearer).status_code == 401
    assert "p1,blood-pressure" in desk.press("Readings").text
    desk.post("/staff/joy/remove")
    assert "last admin" in desk.text(".note.bad")


def test_a_link_that_she_quotes_back_is_on_no_page_and_in_no_download(clinic):
    clinic.enrol().text("Hana", "2")
    link = clinic.sent_to("Hana")[-1].split()[-1]
    clinic.text("Hana", f"this will not open {link}")
    desk, secret = signed_in(clinic), link.rpartition("/")[2]
    shown = [desk.get(path).text for path in ("/", "/patients/p1", "/patients/p1/conversation")]
    desk.get("/admin")
    shown += [desk.post(f"/exports/{what}").text for what in ("messages", "alerts")]
    archive = zipfile.ZipFile(io.BytesIO(desk.post("/patients/p1/export").data))
    shown.append("".join(archive.read(name).decode() for name in archive.namelist()))
    assert [("will not open" in text, secret in text) for text in shown] == [(True, False)] * 6
