import json
from datetime import datetime

from analysis.chart import Chart, Series
from bot.channels.mail_chart import chart_as_data, chart_from_data


def test_a_chart_comes_out_of_the_outbox_as_it_went_in():
    points = ((datetime(2026, 12, 1, 7), 130), (datetime(2026, 12, 2, 7), 190.5))
    chart = Chart((Series(points, "dots", "SYS", points[1:]),), points[0][0], None, (135,), "mmHg", False)
    assert chart_from_data(json.loads(json.dumps(chart_as_data(chart)))) == chart
