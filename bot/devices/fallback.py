"""An event that trips a bug would be sent for ever, and hold up all that follows it."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from bot.care import Care
from bot.faults import trace_of
from bot.store.connection import Unavailable

log = logging.getLogger(__name__)


@contextmanager
def or_else(care: Care, fall_back: Callable[[], object]) -> Iterator[None]:
    """If the work throws it is undone, and `fall_back` tells someone."""
    try:
        with care.step():
            yield
    except Unavailable:
        raise
    except Exception as error:
        log.error("what a device sent could not be taken in: %s", trace_of(error))
        fall_back()
