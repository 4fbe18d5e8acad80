"""Any blood-pressure monitor's export, or a diary kept by hand."""

from devices.pressure.reader import read_monitor_file
from devices.pressure.reading import DateOrderOpen, Flag, LeftOut, MonitorFile, NoReadings, Reading

__all__ = ["DateOrderOpen", "Flag", "LeftOut", "MonitorFile", "NoReadings", "Reading", "read_monitor_file"]
