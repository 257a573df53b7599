"""Settings in a page's address, so that a link gives the same design."""

from collections.abc import Mapping

from netdesign_core.study.origin import Origin
from netdesign_core.study.settings import SETTINGS, Settings


def to_address(origin: Origin, settings: Settings) -> dict[str, str]:
    """Of a private network it says nothing, and keeps only the settings that would suit any network."""
    if not origin.is_public:
        origin, settings = Origin(), settings.without_private()
    query = {} if origin == Origin() else {"network": origin.recipe.removeprefix("sample:")}
    return query | {
        name: SETTINGS[name].kind.to_address(value) for name, value in settings.departures().items()
    }


def from_address(query: Mapping[str, str]) -> tuple[Origin, Settings]:
    """Keys that are not ours are ignored: mail programs add their own."""
    origin = Origin.from_recipe(query["network"]) if "network" in query else Origin()
    given = {
        name: own.kind.from_address(own.subject, query[name])
        for name, own in SETTINGS.items()
        if name in query
    }
    return origin, Settings().changed(**given)
