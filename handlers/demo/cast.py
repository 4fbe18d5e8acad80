"""The demo's other patients, all made up, and what each of them measures."""

import math
import random
from dataclasses import dataclass, field

from bot.measures import Values, measures
from bot.times import DAY, HOUR

NURSES = "c2"


@dataclass(frozen=True)
class Character:
    id: str
    name: str
    relative: str
    plans: str
    usual: dict[str, float] = field(default_factory=dict)
    drift: dict[str, tuple[float, float]] = field(default_factory=dict)
    """How far a part has moved by the time the demo opens, and over how many days."""
    columns: dict[str, str] = field(default_factory=dict)
    days: int = 150
    quiet_for: float = 0
    """The days for which she has not answered."""


HANA = Character("p1", "Hana", "Ken", "blood-pressure;medication", days=120)
# fmt: off
CAST = (
    Character("p2", "Margaret Doyle", "Claire Doyle", "blood-pressure;medication;weight", {"kg": 64},
              {"systolic": (34, 12), "diastolic": (13, 12)}, {"times": "blood-pressure=07:45 19:00"},
              days=365),
    Character("p3", "Walter Brandt", "Peter Brandt", "weight;medication;blood-pressure",
              {"kg": 82, "systolic": 118}, {"kg": (2.9, 3)}, {"units": "lb"}, days=240),
    Character("p4", "Rosa Alvarez", "Elena Alvarez", "glucose;medication", days=200),
    Character("p5", "佐藤 和子", "佐藤 誠", "blood-pressure", drift={"systolic": (15, 40)},
              columns={"language": "ja"}),
    Character("p6", "Arthur Penn", "Lucy Penn", "blood-pressure", quiet_for=3),
    Character("p7", "Edith Clarke", "Tom Clarke", "oxygen;check-in", {"spo2": 92},
              columns={"limits": "spo2.severe_to=85; spo2.notice_to=87"}, days=90),
    Character("p8", "Samuel Okafor", "Grace Okafor", "medication;check-in"),
    Character("p9", "Irene Novak", "Paul Novak", "blood-pressure;weight", {"kg": 58}, quiet_for=1),
    Character("p10", "George Liu", "Daniel Liu", "blood-pressure", {"systolic": 143, "diastolic": 87},
              {"systolic": (-19, 90), "diastolic": (-11, 90)}, days=180),
    Character("p11", "Beatrice Hall", "June Hall", "drinks;check-in", days=60),
    Character("p12", "Frank Moretti", "Gina Moretti", "medication;weight", {"kg": 77}),
)
# fmt: on
_USUAL = {
    "systolic": (125, 5),
    "diastolic": (75, 3),
    "pulse": (70, 4),
    "kg": (68, 0.15),
    "mg_dl": (132, 14),
    "spo2": (97, 0.8),
    "ml": (1500, 180),
    "celsius": (36.6, 0.2),
    "breaths": (16, 1),
}
"""Each part's level, and how much it scatters."""


def roster_rows(zone: str) -> list[dict[str, str]]:
    rows = []
    for number, one in enumerate(CAST):
        shared = {"timezone": zone, "language": one.columns.get("language", "en")}
        hers = {"id": one.id, "name": one.name, "role": "patient", "phone": f"+120255501{20 + number}"}
        his = {
            "id": f"f{10 + number}",
            "name": one.relative,
            "role": "family",
            "phone": f"+120255501{50 + number}",
        }
        rows += [shared | hers | {"plans": one.plans, "informs": his["id"]} | one.columns]
        rows += [shared | his | {"cares_for": one.id}]
    nurses = {"id": NURSES, "name": "Visiting nurses", "role": "clinic", "phone": "+12025550110"}
    return [*rows, nurses | {"timezone": zone, "cares_for": ";".join(one.id for one in CAST)}]


def values_of(one: Character, kind: str, before: float) -> Values:
    """What she would answer so many seconds before the demo opens. It is the same in every run."""
    dice, days = random.Random(f"{one.id} {kind} {round(before / HOUR)}"), max(before / DAY, 0)
    if kind not in measures():
        return {"yes": kind != "medication" or days < 2 or dice.random() > 0.05}
    values = {}
    for part in measures()[kind].parts:
        level, scatter = _USUAL[part.name]
        move, over = one.drift.get(part.name, (0, 1))
        wander = sum(math.sin(days / pace + len(one.name) * pace) for pace in (5.3, 13.7, 37, 71))
        slow = wander * (0.25 if part.name == "kg" else 0.15 * scatter)
        noise = max(-2, min(dice.gauss(), 2)) * scatter
        values[part.name] = part.rounded(
            one.usual.get(part.name, level) + move * max(1 - days / over, 0) + slow + noise
        )
    return values
