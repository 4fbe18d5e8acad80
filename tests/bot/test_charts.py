import io
from datetime import datetime

import pytest
from PIL import Image

from analysis.chart import COLOURS
from bot import charts, readings
from tests.support.clinic import usual
from tests.support.phone import add_history, add_reading

PRESSURE = {"systolic": 130, "diastolic": 80, "pulse": 70}


def chart(clinic, kind, **options):
    return charts.chart_of(clinic.bot.look(), clinic.person("Hana"), kind, **options)


def values(chart):
    return [[value for _, value in series.points] for series in chart.series]


@pytest.mark.parametrize(
    ("columns", "kind", "stored", "shown", "unit", "limits"),
    [
        ({}, "blood-pressure", PRESSURE, [[130], [80]], "mmHg", [85, 135]),
        ({}, "blood-pressure", PRESSURE | {"systolic": 190}, [[190], [80]], "mmHg", [85, 135, 180]),
        ({"limits": "systolic.mean_from=150"}, "blood-pressure", PRESSURE, [[130], [80]], "mmHg", [85, 150]),
        ({"units": "lb"}, "weight", {"kg": 68.5}, [[151]], "lb", []),
        ({"units": "f"}, "temperature", {"celsius": 37}, [[98.6]], "°F", [95, 100.6]),
        ({}, "oxygen", {"spo2": 97, "pulse": 70}, [[97]], "%", [93]),
        ({}, "pain", {"value": 3}, [[3]], "", []),
    ],
)
def test_in_her_units_with_her_limits(clinic, columns, kind, stored, shown, unit, limits):
    add_reading(clinic.enrol(usual(**columns)), kind, stored)
    found = chart(clinic, kind)
    assert (values(found), found.unit, list(found.limits)) == (shown, unit, limits)


def test_only_standing_readings_of_her_last_calendar_days(clinic):
    clinic.enrol()
    taken = [
        add_reading(clinic, "weight", {"kg": kg}, ago) for kg, ago in ((60, 6.5), (61, 6), (99, 1), (62, 0))
    ]
    with clinic.bot.care() as care:
        readings.withdraw(care, taken[2], "Hana")
    found = chart(clinic, "weight")
    assert values(found) == [[61, 62]]
    assert found.start == datetime(2026, 11, 25, tzinfo=clinic.zone)
    assert not found.day_first
    assert values(chart(clinic, "weight", days=30)) == [[60, 61, 62]]


def test_a_days_drinks_are_its_last_total_and_not_the_sum(clinic):
    clinic.enrol(usual(units="ml"))
    add_reading(clinic, "drinks", {"ml": 400}, 0.1)
    add_reading(clinic, "drinks", {"ml": 900})
    assert values(chart(clinic, "drinks")) == [[900]]


def test_both_sizes_and_none_where_there_is_no_number(clinic):
    add_reading(clinic.enrol(), "blood-pressure", PRESSURE)
    add_reading(clinic, "medication", {"yes": True})
    care, hana = clinic.bot.look(), clinic.person("Hana")
    pictures = [
        Image.open(io.BytesIO(draw(care, hana, "blood-pressure"))) for draw in (charts.png, charts.gif)
    ]
    assert [(p.format, p.size) for p in pictures] == [("PNG", (900, 540)), ("GIF", (224, 140))]
    assert charts.png(care, hana, "weight") is None
    assert charts.gif(care, hana, "medication") is None


def test_one_severe_reading_stands_out_among_a_year_of_others(clinic):
    add_history(clinic.enrol(), days=365, kinds=("blood-pressure",))
    clinic.text("Hana", "bp 215 100")
    image = Image.open(
        io.BytesIO(charts.png(clinic.bot.look(), clinic.person("Hana"), "blood-pressure", 365))
    )
    above_the_rest = image.convert("RGB").crop((450, 60, 900, 150))
    assert dict(map(reversed, above_the_rest.getcolors())).get(COLOURS[0], 0) > 100
    ringed = [series.ringed for series in chart(clinic, "blood-pressure").series]
    assert [[value for _, value in points] for points in ringed] == [[215], [100]]
