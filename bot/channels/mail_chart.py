"""A chart as plain data, so that it can wait in the outbox with its message."""

from dataclasses import replace
from datetime import datetime
from typing import Any

from analysis.chart import Chart, Series


def chart_as_data(chart: Chart) -> dict[str, Any]:
    series = [
        {**vars(one), "points": [(at.isoformat(), value) for at, value in one.points]} for one in chart.series
    ]
    start, end = (at and at.isoformat() for at in (chart.start, chart.end))
    return {**vars(chart), "series": series, "start": start, "end": end}


def chart_from_data(data: dict[str, Any]) -> Chart:
    series = [
        replace(Series(**one), points=[(datetime.fromisoformat(at), value) for at, value in one["points"]])
        for one in data["series"]
    ]
    start, end = (at and datetime.fromisoformat(at) for at in (data["start"], data["end"]))
    return replace(Chart(**data), series=series, start=start, end=end)
