import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ["NETDESIGN_COMPILE_AHEAD"] = "0"  # Or each server that a test starts would compile everything.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def missing(reason):
    (pytest.fail if os.environ.get("NETDESIGN_NO_SKIPS") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def shared_data():
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        missing("the public data sets are not in ../shared/data")
    return folder
