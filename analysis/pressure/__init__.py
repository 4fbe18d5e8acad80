"""What a run of home blood-pressure readings shows. Each result is None where there are too few readings."""

from analysis.pressure.days import Pressure, Taken
from analysis.pressure.picture import pressure_chart
from analysis.pressure.summary import Summary, summarise

__all__ = ["Pressure", "Summary", "Taken", "pressure_chart", "summarise"]
