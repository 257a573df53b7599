"""The second release's promises. A later one may add keys, and may change nothing that is recorded here."""

import json
from pathlib import Path

import pytest

from tests.release.observe import plain
from tests.release.observe_second import OBSERVATIONS
from tests.release.test_release import differences

RECORD = json.loads(Path(__file__).with_name("record_second.json").read_text("utf-8"))


@pytest.mark.parametrize("name", OBSERVATIONS)
def test_what_the_second_release_gave_is_unchanged(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert list(differences(RECORD[name], plain(OBSERVATIONS[name]()))) == []
