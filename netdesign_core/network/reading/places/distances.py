"""Lists and matrices of distances. The pairs within the radius are linked."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netdesign_core.errors import InputError
from netdesign_core.network.geometry import SLACK, Floats
from netdesign_core.network.reading.links import Links
from netdesign_core.network.reading.options import ReadOptions, is_none
from netdesign_core.network.reading.places.lengths import are_lengths, names_distance
from netdesign_core.network.reading.places.radius import ask_for_radius, report_radius, suggested_radii
from netdesign_core.network.reading.within import count_pairs
from netdesign_core.tables import vocabulary
from netdesign_core.tables.body import Body
from netdesign_core.tables.log import Answer, Log, quote, quoted, row_list
from netdesign_core.wording import counted

_CHECKED_UNITS = 40


def distance_column(
    body: Body, ends: tuple[int, int], taken: Collection[int], options: ReadOptions, log: Log
) -> int | None:
    """Returns the column of a list of pairs that is chosen or named as their distance, or must be it."""
    if options.distance is not None:
        if is_none(options.distance):
            return None
        if (column := body.find(options.distance, log.name)) in ends:
            raise InputError(f"{quote(body.names[column])} holds places. Choose another column of distances.")
        return column
    columns = [column for column in range(min(len(body.names), 60)) if column not in (*ends, *taken)]
    named = [c for c in columns if body.header and names_distance(body.names[c]) and _varies(body, c, ends)]
    likely = named or (columns if options.expects_distances else [])
    if not (choices := [c for c in likely if body.is_numeric(c) or are_lengths(body.sample(c))]):
        if options.expects_distances:
            raise InputError(
                f"{log.name} has no column of distances or coordinates, so a radius cannot apply to it. Add"
                " one, or read it as a list of links, with no radius."
            )
        return None
    if len(choices) > 1:
        names = [body.names[column] for column in choices]
        log.ask_about_content(
            f"Which of {quoted(names)} is the distance that the radius applies to? The first was read.",
            *(Answer(f"Use {quote(name)}", distance=name) for name in names[:4]),
        )
    return choices[0]


def _varies(body: Body, column: int, ends: tuple[int, int]) -> bool:
    """A "dist" that follows from one end alone is that end's district."""
    if "dist" not in vocabulary.tokens(body.names[column]):
        return True
    top = body.grid.between(0, 5000)
    values = top.column(column)
    by_end = [count_pairs(top.column(end), values) == len(pd.unique(top.column(end))) for end in ends]
    is_whole = body.is_numeric(column) and not np.nan_to_num(top.numbers(values) % 1).any()
    return not (any(by_end) and is_whole)


def look_like_distances(sources: NDArray[Any], targets: NDArray[Any], values: Floats) -> bool:
    """Whether nearly every pair has a value, and these keep the triangle inequality, as weights seldom do."""
    first = (sources < _CHECKED_UNITS) & (targets < _CHECKED_UNITS) & (sources != targets) & (values > 0)
    matrix = np.full((_CHECKED_UNITS, _CHECKED_UNITS), np.nan)
    matrix[sources[first], targets[first]] = values[first]
    matrix = np.fmin(matrix, matrix.T)
    listed = matrix[np.isfinite(matrix)]
    if (
        len(listed) < 12
        or len(np.unique(listed)) < min(len(listed) / 3, 6)
        or listed.max() <= 2 * listed.min()
    ):
        return False
    with np.errstate(over="ignore"):
        detours = matrix[:, :, None] + matrix[None, :, :]
    detours[np.arange(_CHECKED_UNITS), :, np.arange(_CHECKED_UNITS)] = np.nan
    direct = np.broadcast_to(matrix[:, None, :], detours.shape)
    paths, triangles = np.isfinite(detours), np.isfinite(detours) & np.isfinite(direct)
    if triangles.sum() < max(24, 0.8 * paths.sum()):
        return False
    return bool(np.mean(direct[triangles] / 1.02 <= detours[triangles]) >= 0.98)


def within_radius(
    links: Links, distances: Floats, options: ReadOptions, log: Log, name: str = "", unit: str = ""
) -> Links:
    """Returns the pairs within the radius, or with no radius all of them and a question.

    `distances` has one for each link, and `name` is their column's, or empty for a matrix.
    """
    size, apart = len(links.units), links.sources != links.targets
    if (unknown := ~(distances >= 0) & apart).any() and links.rows is not None:
        log.ask_about_content(
            f"The distance is blank, negative or not a number in {row_list(np.unique(links.rows[unknown]))}."
            " Are those pairs too far apart to be linked? If not, fill in their distances."
        )
    usable = np.flatnonzero(apart & ~unknown & np.isfinite(distances))
    if not len(usable):
        raise InputError(f"{log.name} has no distance between two different places. Choose its columns.")
    # A pair that is listed both ways has the shorter of its distances.
    usable = usable[np.argsort(distances[usable], kind="stable")]
    ends = links.sources[usable].astype(np.int64), links.targets[usable].astype(np.int64)
    usable = usable[~pd.Index(np.minimum(*ends) * size + np.maximum(*ends)).duplicated()]
    lengths = distances[usable]

    def count(radius: float) -> int:
        return int(np.searchsorted(lengths, radius * SLACK, side="right"))

    radii = suggested_radii(lengths.repeat(2), size, lambda radius: 2 * count(radius) / size, unit)
    _point_out_zeros(count(0), len(lengths), log)
    if options.radius is None:
        where = f"{quote(name)} of {log.name}" if name else log.name
        found = f"{where} seems to hold distances, and so far all its {len(lengths):,} pairs count as links."
        ask_for_radius(found, radii, log, Answer("Every pair is a link", distance="none"))
        return replace(links, radii=radii)
    kept = np.zeros(len(distances), dtype=bool)
    kept[usable[: count(options.radius)]] = True
    report_radius(options.radius, count(options.radius), size, radii, log)
    if options.radius > lengths[-1] and len(lengths) < 0.95 * size * (size - 1) / 2:
        log.ask_about_content(
            f"The longest distance in {log.name} is {radii.length(lengths[-1])}, so every listed pair is"
            f" linked, and no other. Does it list all the pairs within {radii.length(options.radius)}?",
            flags="a smaller --radius",
        )
    return replace(links.select(kept), directed=False, radii=radii)


def _point_out_zeros(zeros: int, pairs: int, log: Log) -> None:
    if zeros > max(2, pairs / 10):
        log.ask_about_content(
            f"{counted(zeros, 'pair')} of places have a distance of 0, and are neighbours at any radius. Does"
            " 0 mean that the distance was not measured?",
            Answer("It was not measured", missing=("0",)),
        )
    elif zeros:
        log.note(f"The distance is 0 for {counted(zeros, 'pair')} of places, which any radius links.")
