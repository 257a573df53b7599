"""The first release's promises. A later one may add keys, and may change nothing that is recorded here."""

import json
from pathlib import Path

import pytest

from tests.release.observe import OBSERVATIONS, plain

RECORD = json.loads(Path(__file__).with_name("record.json").read_text("utf-8"))


def differences(recorded, seen, place=""):
    if isinstance(recorded, dict) and isinstance(seen, dict):
        for key, value in recorded.items():
            if key in seen:
                yield from differences(value, seen[key], f"{place}/{key}")
            else:
                yield f"{place}/{key} is gone"
    elif isinstance(recorded, list) and isinstance(seen, list) and len(recorded) == len(seen):
        for index, (value, item) in enumerate(zip(recorded, seen, strict=True)):
            yield from differences(value, item, f"{place}/{index}")
    elif seen != (pytest.approx(recorded, rel=1e-7, abs=1e-9) if isinstance(recorded, float) else recorded):
        yield f"{place} was {recorded!r}, and is {seen!r}"


@pytest.mark.parametrize("name", RECORD)
def test_what_was_released_is_unchanged(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert list(differences(RECORD[name], plain(OBSERVATIONS[name]()))) == []


def test_the_comparison_allows_new_keys_and_nothing_else():
    recorded = {"a": [1.0, "x"], "b": None}
    assert not list(differences(recorded, recorded | {"c": 1}))
    for changed in ({"a": [1.0, "x"]}, {"a": [1.001, "x"], "b": None}, {"a": [1.0], "b": None}):
        assert list(differences(recorded, changed))
