import os

import pytest


def needs(found, what):
    """Skips a test whose real server or browser is absent. In CI that is a failure."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not here")
    return found
