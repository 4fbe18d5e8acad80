"""What a run of numbers is worth as one measure, in the stored unit."""

from bot.measures import Measure, Unit, Values
from bot.replies.reply import Doubt
from bot.replies.runs import Run
from bot.replies.tokens import Token

POUNDS_IN_A_STONE = 14
A_MOUTHFUL_ML = 30


def values_of(run: Run, measure: Measure, own_units: tuple[str, ...]) -> Values | Doubt:
    if len(measure.parts) > 1:
        return _in_order(whole_numbers(run), measure)
    named = run.unit.text if run.unit and run.unit.text != "any" else ""
    unit = named or measure.unit_for(own_units)
    if unit == "st":
        return _from_stones(run.numbers, measure)
    number, *others = run.numbers
    # A score may be given with its scale: 7 out of 10.
    if others and not (run.slashed and [other.value for other in others] == [measure.parts[0].most]):
        return "ambiguous"
    found = _converted(number, measure, unit)
    if found is None and not named:
        found = _in_another_unit(number, measure, unit)
    return found or "implausible"


def whole_numbers(run: Run) -> list[float]:
    """Where no decimals are expected a point separates, as in 135.80."""
    numbers: list[float] = []
    for number in run.numbers:
        splits = len(number.fraction) > 1
        numbers += [float(number.text), float(number.fraction)] if splits else [number.value]
    return numbers


def _in_order(numbers: list[float], measure: Measure) -> Values | Doubt:
    parts = measure.parts
    if len(numbers) > len(parts):
        return "ambiguous"
    if not all(p.least <= n <= p.most and p.rounded(n) == n for p, n in zip(parts, numbers, strict=False)):
        return "implausible"
    if len(numbers) < sum(not part.optional for part in parts):
        return "incomplete"
    values: Values = dict.fromkeys(part.name for part in parts)
    values |= {part.name: part.rounded(n) for part, n in zip(parts, numbers, strict=False)}
    return values if measure.plausible(values) else "implausible"


def _from_stones(numbers: list[Token], measure: Measure) -> Values | Doubt:
    stones, *pounds = numbers
    # 10.7 is written both for 10 st 7 lb and for 10.7 st, which are 1.3 kg apart.
    if len(pounds) > 1 or stones.fraction not in ("", "0", "½"):
        return "ambiguous"
    extra = pounds[0].value if pounds else 0
    found = _checked(measure.units["st"].stored(stones.value + extra / POUNDS_IN_A_STONE), measure)
    return found if found and extra < POUNDS_IN_A_STONE else "implausible"


def _converted(number: Token, measure: Measure, name: str) -> Values | None:
    """`name` is one of the measure's units, or a multiple of one: "1000 ml"."""
    times, _, name = name.rpartition(" ")
    unit = measure.units.get(name, Unit(decimals=measure.parts[0].decimals))
    typed = number.value * float(times or 1)
    if len(number.fraction) == 3 and not times:
        typed = float(number.text + number.fraction) if name == "ml" else typed
    if typed % 1 and not unit.decimals and not times:
        return None
    stored = unit.stored(typed)
    return None if name == "ml" and 0 < stored < A_MOUTHFUL_ML else _checked(stored, measure)


def _checked(stored: float, measure: Measure) -> Values | None:
    part = measure.parts[0]
    return {part.name: part.rounded(stored)} if part.least <= stored <= part.most else None


def _in_another_unit(number: Token, measure: Measure, own: str) -> Values | None:
    """Only where a slip of the finger in her own unit is no likely explanation."""
    for name in measure.units:
        if name != own and _tells_apart(number, measure, own, name):
            return _converted(number, measure, name)
    return None


def _tells_apart(number: Token, measure: Measure, own: str, other: str) -> bool:
    if other == "ml":
        return float(number.text + number.fraction.strip("½")) % 50 == 0 and len(number.fraction) in (0, 3)
    mine, theirs = measure.units[own], measure.units[other]
    if len(number.fraction) == 1 and theirs.decimals and not mine.decimals:
        return True
    least, most = measure.parts[0].least, measure.parts[0].most
    return mine.shown(most) < theirs.shown(least) or theirs.shown(most) < mine.shown(least)
