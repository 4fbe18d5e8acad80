"""Bluetooth packets, decoded. Nothing here touches a radio."""
