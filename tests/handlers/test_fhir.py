import json

import pytest
from click.testing import CliRunner
from fhir.resources.R4B.bundle import Bundle
from fhir.resources.R4B.observation import Observation

from bot.measures import measures
from bot.store.readings import Reading
from handlers.cli import main
from handlers.fhir import observations
from tests.support.phone import add_history


def checked(kind, values, patient="p1", withdrawn_at=None):
    reading = Reading(7, patient, kind, values, 1796130000, 1796130060, "sms", "", {}, withdrawn_at)
    return [Observation.model_validate(resource) for resource in observations(reading)]


def coded(part):
    assert {coding.system for coding in part.code.coding} == {"http://loinc.org"}
    assert part.valueQuantity.system == "http://unitsofmeasure.org"
    return (
        " ".join(c.code for c in part.code.coding),
        float(part.valueQuantity.value),
        part.valueQuantity.code,
    )


def test_blood_pressure_is_a_panel_and_its_pulse_stands_alone():
    panel, pulse = checked("blood-pressure", {"systolic": 135, "diastolic": 80, "pulse": 72})
    assert (panel.id, panel.code.coding[0].code, panel.valueQuantity) == ("7", "85354-9", None)
    assert list(map(coded, panel.component)) == [("8480-6", 135, "mm[Hg]"), ("8462-4", 80, "mm[Hg]")]
    assert (pulse.id, coded(pulse)) == ("7-pulse", ("8867-4", 72, "/min"))
    assert (panel.status, panel.subject.reference) == ("final", "Patient/p1")
    assert panel.effectiveDateTime.isoformat() == "2026-12-01T13:00:00+00:00"
    assert len(checked("blood-pressure", {"systolic": 135, "diastolic": 80, "pulse": None})) == 1


@pytest.mark.parametrize(
    ("kind", "values", "category", "expected"),
    [
        ("weight", {"kg": 68.5}, "vital-signs", ("29463-7", 68.5, "kg")),
        ("temperature", {"celsius": 36.8}, "vital-signs", ("8310-5", 36.8, "Cel")),
        ("oxygen", {"spo2": 97, "pulse": None}, "vital-signs", ("2708-6 59408-5", 97, "%")),
        ("pulse", {"pulse": 72}, "vital-signs", ("8867-4", 72, "/min")),
        ("breathing", {"breaths": 16}, "vital-signs", ("9279-1", 16, "/min")),
        ("glucose", {"mg_dl": 110}, "laboratory", ("2339-0", 110, "mg/dL")),
        ("drinks", {"ml": 0}, "survey", ("8999-5", 0, "mL")),
    ],
)
def test_each_measure_has_its_codes(kind, values, category, expected):
    (observation,) = checked(kind, values)
    assert (observation.category[0].coding[0].code, coded(observation)) == (category, expected)


def test_what_has_no_code_is_named_in_text():
    (tablets,), (pain,) = checked("medication", {"yes": False}), checked("pain", {"value": 3})
    assert (tablets.code.text, tablets.code.coding, tablets.valueBoolean) == ("medication", None, False)
    assert (pain.code.text, pain.valueQuantity.value) == ("pain", 3)


def test_a_withdrawn_reading_is_marked_and_an_id_that_fhir_forbids_is_only_an_identifier():
    (observation,) = checked("weight", {"kg": 68.5}, "患者_1", withdrawn_at=1796130100)
    assert observation.status == "entered-in-error"
    assert (observation.subject.reference, observation.subject.identifier.value) == (None, "患者_1")


def test_the_export_is_one_valid_bundle(clinic):
    def export(what):
        settings = {"TELECARE_DATABASE": clinic.database.address}
        return CliRunner().invoke(main, ["export", what, "--format", "fhir"], env=settings)

    assert json.loads(export("readings").stdout) == {"resourceType": "Bundle", "type": "collection"}
    add_history(clinic.enrol(), days=1, kinds=(*measures(), "medication"))
    entries = Bundle.model_validate_json(export("readings").stdout).entry
    assert len({entry.fullUrl for entry in entries}) == len(entries) == len(clinic.readings()) + 4
    assert "only readings" in export("alerts").stderr
