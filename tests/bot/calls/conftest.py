import pytest

from tests.support.calls import Exchange


@pytest.fixture
def phones(clinic, twilio):
    return Exchange(clinic, twilio)
