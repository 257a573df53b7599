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


def _from_version_2(members: Members) -> Members:
    """There was no analysis plan, and all designs shared the study's network."""
    header, units = members["study.json"], members["units.json"]
    header["has_plan"] = False
    members["design.json"] |= {"units": "units.json", "links": "links.csv"}
    if earlier := members.get("trial_design.json"):
        # Version 2 lost the table of units that this design was drawn on. Units that joined later come last.
        count = len(earlier["arms"])
        attributes = {name: cells[:count] for name, cells in units["attributes"].items()}
        members["trial_units.json"] = {"ids": units["ids"][:count], "attributes": attributes}
        earlier |= {"units": "trial_units.json", "links": "links.csv", "may_not_fit": True}
    if header["has_results"]:
        results = members["results.json"]
        design = members.get(results["design"])
        covariates = design["plan"].get("covariates", []) if design else []
        results |= {"plan": {"covariates": covariates, "is_recorded": False}, "arm_names": [], "record": ""}
    return members


_MIGRATIONS: tuple[Callable[[Members], Members], ...] = (_from_version_1, _from_version_2)
FORMAT_VERSION = len(_MIGRATIONS) + 1


def migrate(members: Members, version: int) -> Members:
    for step in _MIGRATIONS[version - 1 :]:
        members = step(members)
    return members
