"""A chart as plain data, so that it can wait in the outbox with its message."""

from dataclasses import replace
from datetime import datetime
from typing import Any

from analysis.chart import Chart, Series


def chart_as_data(chart: Chart) -> dict[str, Any]:
    start, end = (at and at.isoformat() for at in (chart.start, chart.end))
    return {**vars(chart), "series": list(map(_series_as_data, chart.series)), "start": start, "end": end}


def _series_as_data(series: Series) -> dict[str, Any]:
    points = [(at.isoformat(), value) for at, value in series.points]
    return {**vars(series), "points": points, "stressed": [at.isoformat() for at in series.stressed]}


def chart_from_data(data: dict[str, Any]) -> Chart:
    start, end = (at and datetime.fromisoformat(at) for at in (data["start"], data["end"]))
    return replace(Chart(**data), series=list(map(_series_from_data, data["series"])), start=start, end=end)


def _series_from_data(data: dict[str, Any]) -> Series:
    points = [(datetime.fromisoformat(at), value) for at, value in data["points"]]
    return replace(Series(**data), points=points, stressed=set(map(datetime.fromisoformat, data["stressed"])))
