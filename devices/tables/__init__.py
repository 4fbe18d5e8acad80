"""Any file of rows and columns, as text. Long signal files go through `devices.tables.stream` instead."""

from devices.tables.files import Table, read_tables

__all__ = ["Table", "read_tables"]
