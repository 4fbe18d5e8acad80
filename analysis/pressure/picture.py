from collections.abc import Sequence
from datetime import datetime

from analysis.chart import Chart, Series
from analysis.pressure.days import Taken
from analysis.pressure.summary import HIGH


def pressure_chart(
    readings: Sequence[Taken],
    start: datetime | None = None,
    end: datetime | None = None,
    limits: tuple[float, float] = HIGH,
    day_first: bool = True,
) -> Chart:
    """SYS and DIA are what monitors print beside their figures in every country."""
    series = [
        Series([(reading.time, reading.systolic) for reading in readings], label="SYS"),
        Series([(reading.time, reading.diastolic) for reading in readings], label="DIA"),
    ]
    return Chart(series, start, end, limits, "mmHg", day_first)
