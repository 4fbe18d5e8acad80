import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def shared_data():
    """The folder of public recordings, which are other people's and so not part of the project."""
    folder = Path(os.environ.get("TELECARE_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the public recordings are not here; set TELECARE_TEST_DATA to their folder")
    return folder
