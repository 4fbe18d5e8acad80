import io

import openpyxl
import pytest

from bot.care import Site
from bot.enrolment import enrol, set_status
from bot.roster import BadRoster, read_roster
from bot.store import people
from tests.support.clinic import HANA, KEN, TARO, YUMI, family, nurse, patient, roster, usual

ROWS = [
    ["id", "name", "role", "phone", "language", "timezone", "plans", "cares_for"],
    ["p1", "花子", "patient", "090-1234-5678", "ja", "Asia/Tokyo", "blood-pressure;medication", ""],
    ["f1", "健", "family", "+81 90 1234 5679", "ja", "Asia/Tokyo", "", "p1"],
]


def saved(separator, encoding):
    lines = (separator.join(f'"{cell}"' if separator in cell else cell for cell in row) for row in ROWS)
    return "\r\n".join(lines).encode(encoding)


def as_xlsx():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [["Our patients"], [], *ROWS]:
        book.active.append([9012345678 if cell == "090-1234-5678" else cell for cell in row])
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "data",
    [saved(",", "utf-8-sig"), saved(";", "utf-8"), saved("\t", "utf-16"), saved(",", "cp932"), as_xlsx()],
    ids=["bom", "semicolons", "utf-16", "cp932", "xlsx"],
)
def test_a_roster_as_spreadsheets_save_it(data):
    first, second = (entry.fields for entry in read_roster(data, Site(region="JP")))
    assert (first["name"], first["phone"]) == ("花子", "+819012345678")
    assert (first["plans"], second["cares_for"]) == (["blood-pressure", "medication"], ["p1"])


@pytest.mark.parametrize(
    "phone",
    [
        "020 7946 0123",
        "+442079460123",
        "+44 (0)20 7946 0123",
        "0044 20 7946 0123",
        "442079460123",
        "2079460123",
        "'+442079460123",
        "\u202a+44 20 7946 0123\u202c",
    ],
)
def test_one_phone_has_one_spelling(clinic, phone):
    clinic.open(region="GB").enrol([patient(phone=phone), nurse()]).text("+442079460123", "135 80")
    assert [who for who, *_ in clinic.readings()] == ["p1"]


def test_one_person_under_two_spellings_is_not_two_people(clinic):
    with pytest.raises(BadRoster, match='row 3: "p2" has the name, role and address of "p1"'):
        clinic.open(region="GB").enrol(
            [patient(phone="020 7946 0123"), patient("p2", phone="+442079460123"), nurse()]
        )


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ([patient(phone="12345")], "row 2: the phone number .* too few"),
        ([patient(phone="1.20256E+10")], "row 2: a spreadsheet has rounded"),
        ([patient(phone="call Ken")], "row 2: .* not a phone number"),
        ([patient(phone="")], "row 2: no phone and no email"),
        ([patient(email="hana at home")], "row 2: .* not a mail address"),
        ([patient(name="")], "row 2: no name"),
        ([patient() | {"role": "pateint"}], 'row 2: unknown role "pateint"; did you mean "patient"'),
        ([patient(timezone="EST5")], "row 2: unknown time zone"),
        ([patient(timezone="")], "row 2: no timezone"),
        ([patient(language="fr")], "row 2: unknown language"),
        ([patient(plans="blood presure")], 'row 2: unknown plan .* did you mean "blood-pressure"'),
        ([patient(units="stone")], "row 2: unknown unit"),
        ([patient(times="weight=25:00")], "row 2: .* not a time of day"),
        ([patient(times="08:00")], "row 2: .* should look like"),
        ([patient(limits="systolic.severe_from=high")], "row 2: .* must be a number"),
        ([patient(limits="systolic.severe_from=18")], "row 2: .* low limit is at or above"),
        ([patient(channel="email")], "row 2: .* no address for it"),
        ([patient(informs="c9")], "row 2: informs names"),
        ([patient(), patient(phone=TARO)], 'row 3: the id "p1" is also in row 2'),
        ([patient(), family(cares_for="p9")], 'row 3: cares_for names "p9"'),
        ([patient(), family(cares_for="")], "row 3: cares_for must name"),
        ([patient(), family(plans="weight")], "row 3: only a patient has plans"),
    ],
)
def test_a_fault_is_named_with_its_row_and_nobody_is_enrolled(clinic, rows, fault):
    with pytest.raises(BadRoster, match=fault):
        clinic.enrol([*rows, nurse()])
    assert people.everyone(clinic.database.connection()) == []


def test_every_faulty_row_is_named_at_once(clinic):
    with pytest.raises(BadRoster) as refusal:
        clinic.enrol([patient(phone="1"), family(), nurse(language="xx")])
    assert [fault[:5] for fault in refusal.value.faults] == ["row 2", "row 4"]


def test_a_national_number_needs_a_region():
    with pytest.raises(BadRoster, match="TELECARE_REGION"):
        read_roster(roster([patient(phone="020 7946 0123")]).encode(), Site())


@pytest.mark.parametrize("data", [b"", b"%PDF-1.4\n\0\1\2", b"name,phone\nHana,1", b"id,name,role\n"])
def test_a_file_that_is_no_roster(data):
    with pytest.raises(BadRoster):
        read_roster(data, Site())


@pytest.mark.parametrize(
    "others", [[], [family(phone=HANA)], [patient("p2", "Taro", TARO), nurse(cares_for="p2")]]
)
def test_a_patient_with_nobody_to_alert_is_refused(clinic, others):
    with pytest.raises(BadRoster, match='row 2: "p1" would have nobody to alert'):
        clinic.enrol([patient(), *others])


def test_her_last_contact_cannot_be_discharged_or_moved_away(clinic):
    clinic.enrol([patient(), patient("p2", "Taro", TARO), family(cares_for="p1;p2")])
    with pytest.raises(BadRoster, match="nobody to alert"), clinic.bot.care() as care:
        set_status(care, care.person("f1"), "discharged")
    with pytest.raises(BadRoster, match='"p2" would have nobody'):
        clinic.enrol([family(cares_for="p1")])
    assert [c.id for c in people.contacts_of(clinic.database.connection(), "p2")] == ["f1"]


def test_enrolling_again_updates_and_welcomes_nobody_twice(clinic):
    clinic.enrol(usual("weight", units="lb")).enrol(usual("medication", times="medication=07:15"))
    assert (clinic.person("Hana").units, len(clinic.sent_to("Hana"))) == (["lb"], 1)
    clinic.play("07:15 Hana < tablets?\nHana > 1\nHana < Saved\n20:00")


def test_a_new_phone_takes_over_the_open_question(clinic):
    clinic.enrol(usual("medication")).play("09:00 Hana < tablets?")
    clinic.enrol([patient(phone=TARO)]).play(f"{HANA} > 2\n{TARO} > 1\n{TARO} < taken - yes")


def test_enrolling_again_leaves_a_pause_alone(clinic):
    with clinic.enrol().bot.care() as care:
        set_status(care, care.person("p1"), "paused")
    assert clinic.enrol().person("Hana").status == "paused"


def test_row_order_is_escalation_order(clinic):
    clinic.enrol().enrol([family("f2", "Yumi", YUMI), family(phone=KEN)])
    clinic.play("12:00 Hana > #\nYumi < EMERGENCY\nHill < EMERGENCY\nHana < reaching\n12:03 Ken < EMERGENCY")


def test_family_are_informed_only_with_her_consent(clinic):
    clinic.enrol(usual(informs="f2"))
    assert [person.id for person in people.informed_of(clinic.database.connection(), "p1")] == ["f2"]
    with clinic.bot.care() as care:
        assert enrol(care, read_roster(roster(usual(informs="")).encode(), care.site)) == (0, 4)
    assert people.informed_of(clinic.database.connection(), "p1") == []
