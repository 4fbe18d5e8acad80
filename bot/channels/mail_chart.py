"""A chart as plain data, so that it can wait in the outbox with its message."""

import json
from dataclasses import asdict, replace
from datetime import datetime
from typing import Any

from analysis.chart import Chart, Series


def chart_as_data(chart: Chart) -> dict[str, Any]:
    return dict(json.loads(json.dumps(asdict(chart), default=lambda at: {"time": at.isoformat()})))


def chart_from_data(data: dict[str, Any]) -> Chart:
    fields = _restored(data)
    return replace(Chart(**fields), series=tuple(Series(**one) for one in fields["series"]))


def _restored(data: Any) -> Any:
    if isinstance(data, list):
        return tuple(map(_restored, data))
    if not isinstance(data, dict):
        return data
    if data.keys() == {"time"}:
        return datetime.fromisoformat(data["time"])
    return {name: _restored(value) for name, value in data.items()}
