"""The radius within which places are linked: a few to choose from, and the doubts about a chosen one."""

import math
from collections.abc import Callable

import numpy as np

from netdesign_core.network.geometry import Floats
from netdesign_core.network.reading.options import Radii
from netdesign_core.tables.log import Answer, Log
from netdesign_core.wording import counted

NEIGHBOURS_AIMED_AT = (1, 2, 4, 8, 16)
_ROUND_NUMBERS = np.array([1, 1.5, 2, 3, 4, 5, 6, 8, 10])


def suggested_radii(
    distances: Floats, units: int, mean_neighbours: Callable[[float], float], unit: str
) -> Radii:
    """Returns round radii that give from about 1 to 16 neighbours.

    `distances` holds the shortest distances from each of so many `units` to the others.
    """
    distances = np.sort(distances[distances > 0])
    ranks = [count * units - 1 for count in NEIGHBOURS_AIMED_AT if count * units <= len(distances)]
    if len(ranks) < 2 and len(distances):
        ranks = [0, len(distances) // 2, len(distances) - 1]
    radii = sorted({_rounded(distance) for distance in distances[ranks].tolist()})
    return Radii(unit, {radius: mean_neighbours(radius) for radius in radii})


def _rounded(distance: float) -> float:
    power = 10.0 ** math.floor(math.log10(distance))
    nearest = _ROUND_NUMBERS[np.abs(np.log(_ROUND_NUMBERS * power / distance)).argmin()]
    return tidy_radius(float(f"{nearest * power:.2g}"))


def tidy_radius(radius: float) -> float:
    """Returns 5 for 5.0, as the user would write it."""
    return int(radius) if radius == int(radius) else radius


def radius_answers(radii: Radii, **also: str) -> list[Answer]:
    return [
        Answer(f"{mean:,.1f} neighbours on average", **also, radius=radius)
        for radius, mean in radii.mean_neighbours.items()
    ]


def ask_for_radius(found: str, radii: Radii, log: Log, *others: Answer, **also: str) -> None:
    """`found` says what the file holds, and `others` are the answers that need no radius."""
    log.ask_about_content(
        f"{found} Within what distance, in {radii.unit_name}, can treating one place affect another?",
        *radius_answers(radii, **also),
        *others,
        flags="any other --radius",
    )


def report_radius(radius: float, links: int, places: int, radii: Radii, log: Log) -> None:
    """Notes what the radius gave, and asks if it seems to be in other units than the distances."""
    within = f"within {radii.length(radius)}"
    log.note(f"Places {within} of each other are linked, which gives {counted(links, 'link')}.")
    if not links or radius < min(radii.mean_neighbours, default=0) / 30:
        doubt = f"{'Hardly any' if links else 'No two'} places lie {within} of each other."
    elif places > 5 and links >= 0.95 * places * (places - 1) / 2:
        doubt = f"Nearly all the places lie {within} of each other, so spillover cannot be estimated."
    else:
        return
    log.ask_about_content(
        f"{doubt} The radius is in {radii.unit_name}. Is it the one that you meant?",
        *radius_answers(radii),
        flags="any other --radius",
    )
