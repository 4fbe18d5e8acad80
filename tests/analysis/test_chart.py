import io
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from PIL import Image

from analysis.chart import COLOURS, Chart, Series, chart_gif, chart_png
from analysis.chart_axes import time_ticks, value_ticks

START = datetime(2026, 12, 1)


def daily(*values):
    return [(START + timedelta(days=n, hours=8), value) for n, value in enumerate(values)]


def where(picture, colour=COLOURS[0]):
    return np.nonzero((np.array(Image.open(io.BytesIO(picture)).convert("RGB")) == colour).all(axis=2))


def test_a_year_fits_mail_and_a_keypad_phone():
    chart = Chart([Series(daily(*np.random.default_rng(1).normal(135, 9, 365)))], limits=[135], unit="mmHg")
    large, small = (Image.open(io.BytesIO(draw(chart))) for draw in (chart_png, chart_gif))
    assert (large.format, large.size, small.format, small.size) == ("PNG", (900, 540), "GIF", (224, 140))
    assert len(chart_gif(chart)) < 5000


def test_a_rise_goes_up_to_the_right():
    y, x = where(chart_png(Chart([Series(daily(60, 62, 64, 66))])))
    assert np.corrcoef(x, y)[0, 1] < -0.99


def test_no_line_crosses_a_long_gap():
    _, x = where(chart_png(Chart([Series(daily(60, 61, 60, *[float("nan")] * 20, 61, 60, 61))])))
    assert len(x) and not ((x > 300) & (x < 650)).any()


def test_bars_of_one_day_are_added():
    two_cups = Series([*daily(200, 500, 300), (START + timedelta(hours=15), 250)], "bars")
    assert chart_png(Chart([two_cups])) == chart_png(Chart([Series(daily(450, 500, 300), "bars")]))


def test_points_outside_the_range_and_zones_change_nothing():
    week = {"start": START, "end": START + timedelta(days=3)}
    aware = [(time.replace(tzinfo=UTC), value) for time, value in daily(1, 2, 3, 900)]
    assert chart_png(Chart([Series(aware)], **week)) == chart_png(Chart([Series(daily(1, 2, 3))], **week))


@pytest.mark.parametrize("points", [[], daily(0), daily(36.6), daily(-5, 5)])
def test_few_points(points):
    assert bool(len(where(chart_gif(Chart([Series(points)])))[0])) == bool(points)


def test_axes_are_round():
    assert list(value_ticks([72, 151], 7).values()) == ["60", "80", "100", "120", "140", "160"]
    ticks = time_ticks(START, START + timedelta(days=7), 4, day_first=False)
    assert [label for *_, label in ticks] == ["12/1", "12/3", "12/5", "12/7"]
