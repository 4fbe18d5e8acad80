"""Errors as the log may show them."""

import traceback
from pathlib import Path


def trace_of(error: BaseException) -> str:
    """Its type and where it came from. Its message is left out, as it may quote a patient or a secret."""
    frames = traceback.extract_tb(error.__traceback__)[-6:]
    places = " < ".join(f"{Path(frame.filename).name}:{frame.lineno}" for frame in reversed(frames))
    return f"{type(error).__name__} at {places}"
