"""Latitudes and longitudes as people and their devices write them."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netdesign_core.network.geometry import Floats
from netdesign_core.tables import vocabulary
from netdesign_core.tables.cells import matches

_NUMBER = r"[0-9]+(?:[.,][0-9]+)?"
_DECIMAL = r"^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,2})?$"
# Such as 3.11 S, or S 3° 6' 37". Spanish, French and Portuguese write O for west, but German for east.
_SEXAGESIMAL = re.compile(
    rf"(?P<before>[NSEW])?\s*(?P<sign>[+-])?(?P<degrees>{_NUMBER})\s*[°º˚d:]?"
    rf"(?:(?<=[°º˚d:\s])\s*(?P<minutes>{_NUMBER})\s*['′’:]?"
    rf"(?:(?<=['′’:\s])\s*(?P<seconds>{_NUMBER})\s*(?:[\"″”]|''|′′)?)?)?\s*(?P<after>[NSEW])?",
    re.IGNORECASE,
)
_PART = r"[+-]?[0-9]{1,3}(?:[.,][0-9]+)?"
# ODK and KoboToolbox add the altitude and the accuracy. WKT and R's sf put the longitude first.
_POINT = (
    rf"(?i)^(?P<reversed>point ?z? ?|c)?[(\[]? ?(?P<first>{_PART})(?:[,;] ?| +)(?P<second>{_PART})"
    r"(?:(?:[,;] ?| +)[+-]?[0-9][0-9.,e+-]*){0,2} ?[)\]]?$"
)


def parse_degrees(words: pa.Array) -> Floats:
    """Returns NaN for what is not an angle. A comma marks the decimals, since no angle has thousands."""
    words = pc.replace_substring(pc.replace_substring(words, "−", "-"), ",", ".")
    plain, degrees = matches(words, _DECIMAL), np.full(len(words), np.nan)
    degrees[plain] = np.asarray(words.filter(plain).cast(pa.float64()))
    degrees[~plain] = [_sexagesimal(word) for word in words.filter(~plain).to_pylist()]
    return degrees


def _sexagesimal(word: str) -> float:
    if len(word) > 40 or not (found := _SEXAGESIMAL.fullmatch(word)):
        return np.nan
    degrees, minutes, seconds = (float(found[part] or 0) for part in ("degrees", "minutes", "seconds"))
    is_negative = found["sign"] == "-" or (found["before"] or found["after"] or "").upper() in ("S", "W")
    size = degrees + minutes / 60 + seconds / 3600 if max(minutes, seconds) <= 60 else np.nan
    return -size if is_negative else size


def parse_points(words: pa.Array) -> Floats:
    """Returns a row of longitude and latitude for each cell that holds both."""
    parts = pc.extract_regex(pc.replace_substring(words, "−", "-"), _POINT)
    prefix, first, second = (part.fill_null("") for part in parts.flatten())
    points = np.column_stack([parse_degrees(second), parse_degrees(first)])
    return np.where(np.asarray(pc.not_equal(prefix, ""))[:, None], points[:, ::-1], points)


def is_geopoint(cells: Sequence[str], decimals: int = 2) -> bool:
    """Whether most cells hold a whole point. Without decimals, "12 15" may as well be a list of ids."""
    cells = [cell.replace("−", "-") for cell in cells[:30] if cell.lower() not in vocabulary.MISSING]
    points = [found for cell in cells if (found := re.match(_POINT, cell))]
    fraction = re.compile(rf".*(\.[0-9]{{{decimals},}}|,[0-9]{{4,}})" if decimals else r".*[ ;.].*")
    precise = [found for found in points if fraction.fullmatch(found["first"] if decimals else found[0])]
    return len(points) > 0.7 * len(cells) and len(precise) > len(cells) / 2
