"""The JSON API, for the clinic's own system."""

from handlers.web.api import changes, lists
from handlers.web.api.guard import blueprint

__all__ = ["blueprint", "changes", "lists"]
