"""Alerts: raising one, going down the chain of contacts, and someone taking charge."""
