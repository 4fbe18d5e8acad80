"""Readings as FHIR R4 Observations. The LOINC and UCUM codes come from templates/measures."""

import json
import re
import uuid
from collections.abc import Iterable, Iterator
from typing import Any

from bot.measures import Part, measures
from bot.store.readings import Reading
from bot.times import iso

Resource = dict[str, Any]

LOINC, UCUM = "http://loinc.org", "http://unitsofmeasure.org"
CATEGORIES = "http://terminology.hl7.org/CodeSystem/observation-category"
CATEGORY = {"glucose": "laboratory", "drinks": "survey"}
"""Of the measures that are not vital signs."""
ALSO_CODED = {"59408-5": ("2708-6",)}
"""FHIR's profile for oxygen saturation needs the general code beside that for pulse oximetry."""


def observations(reading: Reading) -> list[Resource]:
    """A pulse that came with another measure is its own Observation, as the vital-signs profiles ask."""
    values = {part: value for part, value in reading.values.items() if value is not None}
    measure = measures().get(reading.kind)
    if measure is None:
        return [_observation(reading, "", "survey", _code(reading.kind), _uncoded(values))]
    category = CATEGORY.get(reading.kind, "vital-signs")
    main = [part for part in measure.parts if not part.optional]
    if len(main) == 1:
        code, value = _code(reading.kind, main[0].loinc), _quantity(main[0], values)
    else:
        components = [{"code": _code(part.name, part.loinc), **_quantity(part, values)} for part in main]
        code, value = _code(reading.kind, measure.loinc), {"component": components}
    return [_observation(reading, "", category, code, value)] + [
        _observation(
            reading, f"-{part.name}", category, _code(part.name, part.loinc), _quantity(part, values)
        )
        for part in measure.parts
        if part.optional and part.name in values
    ]


def entries(readings: Iterable[Reading], site: str) -> Iterator[Resource]:
    """`site` is the public URL, which keeps one clinic's entries apart from another's."""
    for reading in readings:
        for resource in observations(reading):
            name = f"{site}/Observation/{resource['id']}/{reading.received_at}"
            yield {"fullUrl": uuid.uuid5(uuid.NAMESPACE_URL, name).urn, "resource": resource}


def bundle(readings: Iterable[Reading], site: str, links: dict[str, str]) -> Resource:
    """One page of a search. `links` are by relation: self, next."""
    found = list(entries(readings, site))
    link = [{"relation": relation, "url": url} for relation, url in links.items()]
    # FHIR allows no empty list.
    return {"resourceType": "Bundle", "type": "searchset", "link": link} | ({"entry": found} if found else {})


def as_bundle(readings: Iterable[Reading], site: str) -> Iterator[str]:
    """One JSON document, in pieces, so that memory stays flat."""
    yield '{"resourceType": "Bundle", "type": "collection"'
    count = 0
    for count, entry in enumerate(entries(readings, site), 1):
        yield (', "entry": [\n' if count == 1 else ",\n") + json.dumps(entry, ensure_ascii=False)
    yield "\n]}\n" if count else "}\n"


def _observation(reading: Reading, suffix: str, category: str, code: Resource, value: Resource) -> Resource:
    subject: Resource = {"type": "Patient", "identifier": {"value": reading.patient}}
    # A roster's id may hold characters that a FHIR id may not.
    if re.fullmatch(r"[A-Za-z0-9.-]{1,64}", reading.patient):
        subject["reference"] = f"Patient/{reading.patient}"
    return {
        "resourceType": "Observation",
        "id": f"{reading.id}{suffix}",
        "status": "entered-in-error" if reading.withdrawn_at else "final",
        "category": [{"coding": [{"system": CATEGORIES, "code": category}]}],
        "code": code,
        "subject": subject,
        "effectiveDateTime": iso(reading.at),
        "issued": iso(reading.received_at),
        **value,
    }


def _code(text: str, loinc: str = "") -> Resource:
    codings = [{"system": LOINC, "code": code} for code in (*ALSO_CODED.get(loinc, ()), loinc) if code]
    return {"coding": codings, "text": text} if codings else {"text": text}


def _quantity(part: Part, values: dict[str, Any]) -> Resource:
    unit = {"unit": part.ucum.replace("[Hg]", "Hg"), "system": UCUM, "code": part.ucum} if part.ucum else {}
    return {"valueQuantity": {"value": values[part.name], **unit}}


def _uncoded(values: dict[str, Any]) -> Resource:
    """A yes or no, or a clinic's own number, for which we know no code."""
    if len(values) == 1:
        return _value(*values.values())
    components = [{"code": _code(part), **_value(value)} for part, value in values.items()]
    return {"component": components} if components else {}


def _value(value: Any) -> Resource:
    if isinstance(value, bool):
        return {"valueBoolean": value}
    return (
        {"valueQuantity": {"value": value}} if isinstance(value, int | float) else {"valueString": str(value)}
    )
