"""A person as a form's fields, and those fields as a roster's cells, so that both meet the same checks."""

import re
import secrets
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any
from zoneinfo import available_timezones

from werkzeug.datastructures import MultiDict

from bot import limits
from bot.care import Care, Site
from bot.enrolment import enrol
from bot.measures import measures
from bot.plans import Plan
from bot.roster import BadRoster, entries_of
from bot.store.people import PEOPLE, Person
from bot.wording import Words, has_sentence, say

Cells = dict[str, str]
Form = MultiDict[str, str]

PLAIN = ("name", "phone", "email", "language", "timezone", "channel")
# Each bound has two spellings. The first is offered where neither the plan nor the patient has one.
BOUNDS = (
    ("severe_under", "severe_to"),
    ("notice_under", "notice_to"),
    ("notice_over", "notice_from"),
    ("severe_from", "severe_over"),
)
OFFERED = {"ml": ("target", "most")}


@dataclass(frozen=True)
class Limited:
    """One part of a measure, with each limit that can be set on it and the plan's value for that."""

    part: str
    name: Words
    usual: dict[str, float | None]


def form_of(person: Person) -> Form:
    form: Form = MultiDict({name: getattr(person, name) for name in PLAIN})
    form.setlist("plans", person.plans)
    form.setlist("units", person.units)
    for plan, times in person.times.items():
        form[f"times.{plan}"] = " ".join(times)
    for part, own in person.limits.items():
        form.update({f"limits.{part}.{name}": f"{limit:.10g}" for name, limit in own.items()})
    return form


def plain_cells(form: Form, prefix: str = "") -> Cells:
    return {name: form[prefix + name] for name in PLAIN if prefix + name in form}


def patient_cells(form: Form, known: Person | None = None) -> Cells:
    lists = {name: _in_order(form.getlist(name), getattr(known, name, [])) for name in ("plans", "units")}
    return plain_cells(form) | lists | {name: ";".join(_settings(form, name)) for name in ("times", "limits")}


def _in_order(chosen: list[str], had: list[str]) -> str:
    """Of two plans for one measure, the first sets her limits."""
    return ";".join(sorted(chosen, key=lambda item: [*had, item].index(item)))


def _settings(form: Form, column: str) -> Iterator[str]:
    for key, typed in form.items():
        if key.startswith(f"{column}.") and typed.strip():
            value = re.sub("[;、]", " ", unicodedata.normalize("NFKC", typed))
            yield f"{key.partition('.')[2]}={value}"


def save(care: Care, *rows: Mapping[str, str]) -> None:
    enrol(care, entries_of(enumerate(rows, 1), care.site))


def faults_of(error: BadRoster, site: Site, *rows: Mapping[str, str]) -> list[Words]:
    """A form has fields and no rows, so each fault is put to its field where it has one."""
    named: list[Words] = []
    for row in rows:
        for column, text in row.items():
            try:
                entries_of(
                    [(1, {"timezone": row.get("timezone", "") if column == "phone" else "", column: text})],
                    site,
                )
            except BadRoster as alone:
                field = (
                    say(f"console.fields.{column}") if has_sentence(f"console.fields.{column}") else column
                )
                named.append(say("console.fields.fault", field=field, fault=_without_row(alone.faults[-1])))
    return named or [_without_row(fault) for fault in error.faults]


def _without_row(fault: str) -> str:
    return re.sub(r"^row \d+: ", "", fault)


def fresh_id(care: Care, letter: str) -> str:
    """Not the next in line, which could be that of someone erased, whom the audit log still names."""
    while PEOPLE.find(care.db, id := f"{letter}{secrets.randbelow(900_000) + 100_000}"):
        pass
    return id


def limited_parts(site: Site, patient: Person) -> list[Limited]:
    """Those of her plans, and any other on which she has a limit of her own."""
    found: dict[str, Limited] = {}
    for plan in sorted(site.plans.values(), key=lambda plan: plan.name not in patient.plans):
        measured = [part.name for part in plan.measure.parts] if plan.measure else []
        for part in dict.fromkeys([*measured, *plan.limits]):
            key = plan.name if part == "value" else part
            if key not in found and (plan.name in patient.plans or key in patient.limits):
                name = _name_of(plan, part)
                usual = plan.limits.get(part, {})
                names = _limit_names(key, plan.limits_for(part, patient.limits), part in measured)
                found[key] = Limited(key, name, {n: usual.get(n) for n in names})
    return list(found.values())


def _name_of(plan: Plan, part: str) -> Words:
    if has_sentence(f"console.parts.{part}"):
        return say(f"console.parts.{part}")
    return plan.say("name") if part == "value" else part


def _limit_names(part: str, in_force: limits.Limits, is_measured: bool) -> list[str]:
    unset = [pair[0] for pair in BOUNDS if is_measured and not in_force.keys() & pair]
    wanted = {*in_force, *unset, *OFFERED.get(part, () if is_measured else ("target",))}
    return [name for name in dict.fromkeys([*sum(BOUNDS, ()), *limits.NAMES]) if name in wanted]


@cache
def _zones() -> list[str]:
    return sorted(zone for zone in available_timezones() if "/" in zone and not zone.startswith("Etc/"))


def choices(site: Site) -> dict[str, Any]:
    """What the form's template offers."""
    return {
        "zones": _zones(),
        "all_plans": list(site.plans.values()),
        "unit_groups": {kind: list(measure.units) for kind, measure in measures().items() if measure.units},
    }
