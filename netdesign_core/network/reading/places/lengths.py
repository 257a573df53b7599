"""Distances as people name and write them."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netdesign_core.network.geometry import Floats
from netdesign_core.tables import vocabulary
from netdesign_core.tables.cells import matches, strings
from netdesign_core.tables.log import Log
from netdesign_core.tables.numeric import ambiguous_number, to_numbers

_DISTANCE = re.compile(r"dist|.*distan[cz].*|distância|geodist|entfernung|abstand|afstand|travel")
_UNITS = {
    "km": ("km", "kms", "kilometres", "kilometers"),
    "m": ("metres", "meters"),
    "miles": ("miles",),
}
_SHORT_UNITS = {"m": "m", "mi": "miles", "min": "minutes", "minutes": "minutes"}  # Only beside "distance".
_IN_KM = {"km": 1, "m": 0.001, "miles": 1.609344}
_SUFFIXES = {"km": "kms?", "m": "m|metres|meters", "miles": "mi|miles?"}


def names_distance(name: str) -> bool:
    return any(map(_DISTANCE.fullmatch, vocabulary.tokens(name))) or unit_in(name) in _UNITS


def unit_in(name: str) -> str:
    """Returns the unit of length that a name such as "distance_km" gives, if any."""
    words = vocabulary.tokens(name)
    found = [unit for unit, spellings in _UNITS.items() if set(words) & set(spellings)]
    if any(map(_DISTANCE.fullmatch, words)):
        found += [_SHORT_UNITS[word] for word in words if word in _SHORT_UNITS]
    return found[0] if found else ""


def parse_lengths(words: pa.Array, unit: str = "") -> tuple[Floats, str]:
    """Returns the lengths and their unit, to which any such as "800 m" and "1.5 km" are converted.

    >>> lengths, unit = parse_lengths(strings(["1.5 km", "800 m", "far"]))
    >>> lengths.tolist(), unit
    ([1.5, 0.8, nan], 'km')
    """
    written = {own: matches(words, rf"(?i)[0-9] ?({suffix})$") for own, suffix in _SUFFIXES.items()}
    written = {own: chosen for own, chosen in written.items() if chosen.any()}
    if not written:
        return to_numbers(words), unit
    lengths = to_numbers(pc.replace_substring_regex(words, rf"(?i) ?({'|'.join(_SUFFIXES.values())})$", ""))
    unit = unit if unit in _IN_KM else next(iter(written))
    for own, chosen in written.items():
        lengths[chosen] *= _IN_KM[own] / _IN_KM[unit]
    return lengths, unit


def are_lengths(cells: list[str]) -> bool:
    return bool(np.isfinite(parse_lengths(strings(cells))[0]).sum() > len(cells) / 2)


def ask_about_commas(words: pa.Array, log: Log) -> None:
    if unclear := ambiguous_number(words):
        log.ask_about_content(
            f"The comma in {unclear} was read as marking thousands. Is that right? For decimals, write a"
            " point."
        )
