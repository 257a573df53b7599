"""The chain that brings an older file's members up to today's format, one version at a time.

A migration works on plain data and names every key, so that no later change to a class can alter it.
"""

from collections.abc import Callable
from typing import Any

Members = dict[str, Any]  # By the member's name: parsed JSON, or a frame for a CSV.


def _from_version_1(members: Members) -> Members:
    """The design gets a member of its own, and the results say which design they came from."""
    header, units = members["study.json"], members["units.json"]
    header["settings"] |= header["settings"].pop("model")
    members["design.json"] = header.pop("design") | {
        "arms": units.pop("arms"),
        "clusters": units.pop("clusters"),
        "weights": header["settings"]["weights"],
        "direction": header["settings"]["direction"],
    }
    if header["has_results"]:
        results = members["results.json"]
        results["options"] = results.pop("choices") or {}
        # Version 1 did not record it. An analysis checks that the arms are the design's before it relies
        # on that.
        results["design"] = "design.json"
    return members


_MIGRATIONS: tuple[Callable[[Members], Members], ...] = (_from_version_1,)
FORMAT_VERSION = len(_MIGRATIONS) + 1


def migrate(members: Members, version: int) -> Members:
    for step in _MIGRATIONS[version - 1 :]:
        members = step(members)
    return members
