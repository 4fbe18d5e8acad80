"""Decides which measure each run of numbers is, and whether the text can be read only one way."""

from dataclasses import dataclass, field, replace

from bot.measures import Measure, Values, measures
from bot.replies.reply import Asked, Doubt, Found
from bot.replies.runs import Run
from bot.replies.values import values_of, whole_numbers

PRESSURE = "blood-pressure"


@dataclass
class Readings:
    found: list[Found] = field(default_factory=list)
    doubts: dict[str, Doubt] = field(default_factory=dict)
    strays: list[Run] = field(default_factory=list)
    """Numbers that are no reading."""


def readings_in(runs: list[Run], asked: Asked) -> Readings:
    result = Readings()
    known = {**measures(), **({asked.measure.kind: asked.measure} if asked.measure else {})}
    by_kind: dict[str, list[Run]] = {}
    if not all(run.is_date for run in runs):
        runs = [run for run in runs if not run.is_date]
    for run in _paired(runs):
        kind = _kind(run, asked)
        (by_kind.setdefault(kind, []) if kind else result.strays).append(run)
    values: dict[str, Values] = {}
    for kind, own in by_kind.items():
        meant = _corrected(own)
        beside = [run for run in meant if _is_beside_the_point(run, known[kind], asked)]
        if len(beside) < len(meant):
            result.strays += beside
            meant = [run for run in meant if not _is_beside_the_point(run, known[kind], asked)]
        outcome = _agreed(meant, known[kind], asked)
        if isinstance(outcome, str):
            result.doubts[kind] = outcome
        else:
            values[kind] = outcome
    _doubt_half_corrections(values, result)
    _place_pulse(values, result.doubts, asked)
    result.found = [Found(kind, parts) for kind, parts in values.items()]
    return result


def _paired(runs: list[Run]) -> list[Run]:
    """Joins the top and the bottom of a blood pressure that were labelled one by one."""
    tops, bottoms = ([run for run in runs if run.label == part] for part in ("systolic", "diastolic"))
    if len(bottoms) == 1 and not tops and runs[0] is not bottoms[0] and runs[0].label in ("", PRESSURE):
        tops = runs[:1]
    if len(tops) == len(bottoms) == len(tops[0].numbers if tops else ()) == 1:
        top, bottom = tops[0], bottoms[0]
        pair = Run(top.numbers + bottom.numbers, PRESSURE, lead=top.lead | bottom.lead)
        return [pair if run is top else run for run in runs if run is not bottom]
    return runs


def _kind(run: Run, asked: Asked) -> str:
    if run.about in ("systolic", "diastolic"):
        return PRESSURE
    asked_kind = asked.measure.kind if asked.measure else ""
    if run.about:
        return "" if run.about != asked_kind and _is_in_passing(run) else run.about
    if asked.measure and len(asked.measure.parts) > 1 and _fits(run, asked.measure, asked):
        return asked_kind
    return PRESSURE if _looks_like_pressure(run, asked) else asked_kind


def _is_in_passing(run: Run) -> bool:
    """A unit alone does not make a reading of "2 cups of tea", "35 degrees today" or "yes, 100%"."""
    if run.label or run.unit is None:
        return False
    everyday = run.unit.text == "any" and run.about != "pulse" and not run.numbers[0].fraction
    return run.in_prose or everyday or run.about == "drinks"


def _fits(run: Run, measure: Measure, asked: Asked) -> bool:
    return isinstance(values_of(run, measure, asked.units), dict)


def _looks_like_pressure(run: Run, asked: Asked) -> bool:
    if not _fits(run, measures()[PRESSURE], asked):
        return run.slashed and not run.in_prose and not asked.measure and not run.is_date
    if len(run.numbers) > 1:
        return run.slashed or not run.in_prose
    # 68.50 is more likely a weight, and so is 135.80 when the weight was asked for.
    fits_asked = asked.measure and _fits(run, asked.measure, asked)
    return run.numbers[0].value >= 100 and not run.in_prose and not fits_asked


def _corrected(runs: list[Run]) -> list[Run]:
    """Leaves out what she took back: "not 153/80", "153/80, sorry, 135/80"."""
    meant: list[Run] = []
    for run in runs:
        if "denial" in run.lead:
            continue
        if meant and "correction" in run.lead and "word" not in run.lead:
            meant.pop()
        meant.append(run)
    return meant


def _is_beside_the_point(run: Run, measure: Measure, asked: Asked) -> bool:
    """A number that cannot be this measure nor a part of it, like the 2 of "I have had 2 today"."""
    if run.about or run.lead & {"correction", "alternative"} or _fits(run, measure, asked):
        return False
    if run.counts and len(whole_numbers(run)) == 1:
        return True
    return all(number < measure.parts[-1].least for number in whole_numbers(run))


def _agreed(runs: list[Run], measure: Measure, asked: Asked) -> Values | Doubt:
    outcomes = [_outcome(run, measure, asked) for run in runs]
    return outcomes[0] if outcomes and all(other == outcomes[0] for other in outcomes) else "ambiguous"


def _outcome(run: Run, measure: Measure, asked: Asked) -> Values | Doubt:
    if run.label == "diastolic":
        return "incomplete"
    if run.unit and run.unit.about != measure.kind:
        if measure.kind in measures():
            return "ambiguous"
        run = replace(run, unit=None)
    lone = len(run.numbers) == 1 and not run.numbers[0].fraction
    outcome = values_of(run, measure, asked.units)
    unsure = "another_time" in run.lead or (run.in_prose and lone and not run.about)
    return "ambiguous" if unsure and isinstance(outcome, dict) else outcome


def _doubt_half_corrections(values: dict[str, Values], result: Readings) -> None:
    """A loose number after "sorry" changes the reading, but we cannot tell how: "135/80 sorry 85"."""
    if any(run.lead & {"correction", "alternative"} and "word" not in run.lead for run in result.strays):
        result.doubts |= dict.fromkeys(values, "ambiguous")
        values.clear()


def _place_pulse(values: dict[str, Values], doubts: dict[str, Doubt], asked: Asked) -> None:
    """A pulse that comes with a blood pressure or an oxygen level is part of that reading."""
    host = next((kind for kind in (PRESSURE, "oxygen") if kind in values or kind in doubts), None)
    if host is None or not ("pulse" in values or "pulse" in doubts):
        return
    wanted = asked.measure is not None and asked.measure.kind == "pulse"
    pulse = values.get("pulse") if wanted else values.pop("pulse", None)
    if host not in values:
        return
    if pulse and values[host]["pulse"] in (None, pulse["pulse"]):
        values[host] |= pulse
    else:
        del values[host]
        doubts[host] = doubts.pop("pulse", "ambiguous")
