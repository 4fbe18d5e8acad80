"""A patient's chart of one measure, in her own units and with her own limits."""

from collections.abc import Callable, Iterator

from analysis.chart import Chart, Series, chart_gif, chart_png
from bot.care import Care
from bot.limits import BOUNDS, broken
from bot.measures import measures
from bot.places import country_of_phone
from bot.readings import plan_for
from bot.store import readings
from bot.store.people import Person
from bot.store.readings import Reading
from bot.times import local, start_of_day

# What monitors print beside their figures in every country.
LABELS = {"systolic": "SYS", "diastolic": "DIA"}
SIGNS = {"c": "°C", "f": "°F", "mg/dl": "mg/dL", "mmol/l": "mmol/L", "mm[Hg]": "mmHg", "cups": ""}
DAILY_TOTALS = ("drinks",)
"""Each reading is the whole day so far, so a day's bar is its last."""


def png(care: Care, patient: Person, kind: str, days: int = 7, end: float | None = None) -> bytes | None:
    """900 × 540. None where there is nothing to draw."""
    chart = chart_of(care, patient, kind, days, end)
    return chart_png(chart) if chart else None


def gif(care: Care, patient: Person, kind: str, days: int = 7, end: float | None = None) -> bytes | None:
    """224 × 140. None where there is nothing to draw."""
    chart = chart_of(care, patient, kind, days, end)
    return chart_gif(chart) if chart else None


def chart_of(care: Care, patient: Person, kind: str, days: int = 7, end: float | None = None) -> Chart | None:
    """Her last `days` calendar days, up to the one that `end` (or now) lies in.

    It only reads and does not draw, so it may be called inside a transaction.
    """
    start, stop = span(patient, days, care.now if end is None else end)
    found = readings.between(care.db, patient.id, kind, start, stop - 0.001)
    parts = _parts(kind, found[-1]) if found else []
    if not parts:
        return None
    sign, shown = _unit(patient, kind)
    if kind in DAILY_TOTALS:
        found = list({local(reading.at, patient.zone).date(): reading for reading in found}.values())
    series, limits = [], set()
    for part in parts:
        taken = [reading for reading in found if reading.values.get(part) is not None]
        points = [(local(reading.at, patient.zone), shown(reading.values[part])) for reading in taken]
        severe = [point for point, r in zip(points, taken, strict=True) if r.severity == "severe"]
        series.append(
            Series(points, "bars" if kind in DAILY_TOTALS else "line", LABELS.get(part, ""), severe)
        )
        lines = _limits(care, patient, kind, part, [r.values[part] for r in taken], alone=len(parts) == 1)
        limits |= {round(shown(limit), 1) for limit in lines}
    times = local(start, patient.zone), local(stop, patient.zone)
    return Chart(series, *times, sorted(limits), sign, is_day_first(care, patient))


def is_day_first(care: Care, patient: Person) -> bool:
    return patient.language != "ja" and (country_of_phone(patient.phone) or care.site.region) != "US"


def span(patient: Person, days: int, end: float) -> tuple[float, float]:
    return start_of_day(end, patient.zone, 1 - days), start_of_day(end, patient.zone, 1)


def _parts(kind: str, reading: Reading) -> list[str]:
    """A pulse that came with another measure is left out, since it has another unit."""
    if kind in measures():
        return [part.name for part in measures()[kind].parts if not part.optional]
    return [part for part, value in reading.values.items() if type(value) in (int, float)][:1]


def _unit(patient: Person, kind: str) -> tuple[str, Callable[[float], float]]:
    measure = measures().get(kind)
    if measure is None:
        return "", float
    if unit := measure.unit_for(tuple(patient.units)):
        return SIGNS.get(unit, unit), measure.units[unit].shown
    return SIGNS.get(measure.parts[0].ucum, measure.parts[0].ucum), float


def _limits(
    care: Care, patient: Person, kind: str, part: str, values: list[float], alone: bool
) -> Iterator[float]:
    """Every limit at once would be a ladder, so only the nearest, her own, and those that were passed."""
    plan = plan_for(care, patient, kind)
    limits = plan.limits_for(part, patient.limits) if plan else {}
    own = patient.limits.get(plan.name if plan and part == "value" else part, {})
    drawn = {name: limits[name] for name in (*BOUNDS, "mean_from", "target", "most") if name in limits}
    highs = sorted(limit for name, limit in drawn.items() if name.endswith(("from", "over", "most")))
    lows = sorted(limit for name, limit in drawn.items() if name.endswith(("to", "under", "target")))
    yield from highs[:1] + (lows[-1:] if alone else [])
    extremes = [min(values), max(values)] if values else []
    for name, limit in drawn.items():
        if name in own or any(broken({name: limit}, value) for value in extremes):
            yield limit
