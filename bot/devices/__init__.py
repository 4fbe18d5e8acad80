"""Devices that are registered to a patient, and what they send."""
