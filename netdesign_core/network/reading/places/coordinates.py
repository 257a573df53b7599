"""A table of places with their coordinates. Those within the radius of each other are linked."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netdesign_core.errors import InputError
from netdesign_core.network import limits
from netdesign_core.network.geometry import Floats, Places, Points
from netdesign_core.network.reading.links import Links
from netdesign_core.network.reading.nominees import declared_missing
from netdesign_core.network.reading.options import Radii, ReadOptions
from netdesign_core.network.reading.places.coordinate_columns import Axes
from netdesign_core.network.reading.places.degrees import parse_degrees, parse_points
from netdesign_core.network.reading.places.lengths import ask_about_commas
from netdesign_core.network.reading.places.radius import (
    NEIGHBOURS_AIMED_AT,
    ask_for_radius,
    report_radius,
    suggested_radii,
)
from netdesign_core.tables.body import Body
from netdesign_core.tables.log import Answer, Log, row_list
from netdesign_core.wording import counted

_OPEN_SEA_DEGREES = 3  # No land lies this close to latitude 0, longitude 0.


def link_by_coordinates(
    links: Links, first_rows: NDArray[np.intp], body: Body, axes: Axes, options: ReadOptions, log: Log
) -> Links:
    """Returns the listed units, which have no links yet, with their positions and the links between them."""
    coordinates, rows = _coordinates(body, axes, options, log)[first_rows], body.grid.rows[first_rows]
    if axes.on_globe:
        axes, coordinates = _in_range(body, axes, coordinates, log)
    elif options.xy is None:
        _ask_if_degrees(body, axes, coordinates, log)
    log.chosen.update(axes.options(body))
    meaning = "latitude and longitude" if axes.on_globe else "x and y"
    log.note(f"The {meaning} come from {axes.label(body)}.")

    known = _usable(coordinates, axes.on_globe, rows, log)
    points = Points(coordinates[known], axes.on_globe)
    if axes.on_globe:
        _ask_about_slips(points, rows[known], log)
    positions = np.full((len(coordinates), 2), np.nan)
    positions[known] = points.flattened()
    radii = _radii(points, rows[known], log)
    attributes = links.attributes.copy()  # A 0 or a −999 must not be balanced on.
    attributes.loc[~known, attributes.columns.isin([body.names[axes.east], body.names[axes.north]])] = ""
    links = replace(links, attributes=attributes, places=Places(positions, radii.unit), radii=radii)
    if options.radius is None:
        found = f"{log.name} lists {counted(len(coordinates), 'place')}, which have no links yet."
        form = {} if options.form else {"form": "places"}
        log.layout_in_doubt |= not options.form  # Another sheet may hold the links between these places.
        ask_for_radius(found, radii, log, Answer("Use no links", form="units"), **form)
        return links
    pairs = np.flatnonzero(known)[_pairs_within(points, options.radius, radii, log.name)]
    report_radius(options.radius, len(pairs), len(points), radii, log)
    return replace(links, sources=pairs[:, 0], targets=pairs[:, 1])


def _coordinates(body: Body, axes: Axes, options: ReadOptions, log: Log) -> Floats:
    """Returns each row's east and north, with NaN for what is not a coordinate."""
    grid, columns = body.grid, np.column_stack([body.column(axes.east), body.column(axes.north)])
    if axes.east == axes.north:
        values = parse_points(grid.words.take(np.ascontiguousarray(columns[:, 0])))
    elif axes.on_globe:
        values = parse_degrees(grid.words.take(columns.ravel())).reshape(-1, 2)
    else:
        values = grid.numbers(columns.ravel()).reshape(-1, 2)
        ask_about_commas(grid.mentioned(columns.ravel()), log)
    values[declared_missing(grid, options)[columns]] = np.nan
    return values


def _is_on_globe(coordinates: Floats) -> NDArray[np.bool_]:
    """Longitudes may run from −180 to 180, or from 0 to 360."""
    east, north = coordinates.T
    return np.asarray((east >= -180) & (east <= 360) & (np.abs(north) <= 90))


def _in_range(body: Body, axes: Axes, coordinates: Floats, log: Log) -> tuple[Axes, Floats]:
    """Returns the axes and coordinates, swapped if only then are most of them on the globe."""
    half = np.isfinite(coordinates).all(axis=1).sum() / 2
    as_given, swapped = _is_on_globe(coordinates).sum(), _is_on_globe(coordinates[:, ::-1]).sum()
    if as_given > half:
        return axes, coordinates
    if swapped <= half:
        raise InputError(
            f"Most values in {axes.label(body)} of {log.name} are not degrees: a latitude runs from −90 to"
            " 90, and a longitude from −180 to 180. Check their decimal points. If they are metres on a"
            " grid, choose the columns as x and y (--xy)."
        )
    axes = Axes(axes.north, axes.east, True)
    log.ask_about_content(
        "Most latitudes are beyond 90°, so latitude and longitude were read the other way round. Are they"
        " swapped in the file?",
        *([Answer("They are swapped", **axes.options(body))] if axes.east != axes.north else []),
    )
    return axes, coordinates[:, ::-1].copy()


def _ask_if_degrees(body: Body, axes: Axes, coordinates: Floats, log: Log) -> None:
    """Mapping programs call the longitude X and the latitude Y. A plot's own x and y start near 0."""
    known = coordinates[np.isfinite(coordinates).all(axis=1) & coordinates.any(axis=1)]
    if not len(known) or _is_on_globe(known).mean() < 0.9 or np.allclose(known, known.round(2), 0, 1e-9):
        return
    if (np.abs(known).min(axis=0) > np.ptp(known, axis=0)).any():
        log.ask_about_content(
            f"{axes.label(body)} were read as positions on a flat grid, but look like degrees. Are they a"
            " longitude and a latitude?",
            Answer("They are degrees", **axes._replace(on_globe=True).options(body)),
            Answer("They are on a grid", **axes.options(body)),
        )


def _usable(coordinates: Floats, on_globe: bool, rows: NDArray[np.int32], log: Log) -> NDArray[np.bool_]:
    """Returns which places have a position, and asks about the others."""
    blank = ~np.isfinite(coordinates).all(axis=1)
    beyond = ~blank & ~(_is_on_globe(coordinates) if on_globe else (np.abs(coordinates) < 1e15).all(axis=1))
    at_zero = ~blank & ~coordinates.any(axis=1)
    if len(others := coordinates[~(blank | beyond | at_zero)]) > 2 - 2 * on_globe:
        # A device with no signal records 0, 0. It is a real position only if the others lie about it.
        nearby = _OPEN_SEA_DEGREES if on_globe else np.ptp(others, axis=0).max()
        at_zero &= np.abs(others).max(axis=1).min() > nearby
    else:
        at_zero &= on_globe
    faults = {"blank or unreadable": blank, "out of range": beyond, "0, 0": at_zero}
    where = "; ".join(f"{fault} in {row_list(rows[own])}" for fault, own in faults.items() if own.any())
    known = ~(blank | beyond | at_zero)
    if known.sum() < 2:
        reason = f": the coordinates are {where}" if where else ""
        raise InputError(f"{log.name} has fewer than two places with a position{reason}. Fill them in.")
    if where:
        log.ask_about_content(
            f"The coordinates are {where}. That leaves {counted(int((~known).sum()), 'place')} in the trial"
            " with no neighbours. Is that right? If not, correct the file."
        )
    return np.asarray(known)


def _ask_about_slips(points: Points, rows: NDArray[np.int32], log: Log) -> None:
    """A place far from the rest is doubted only if a swap or a minus sign would put it among them."""
    middle = np.median(points.vectors, axis=0)

    def distances(coordinates: Floats) -> Floats:
        return np.asarray(np.linalg.norm(Points(coordinates, True).vectors - middle, axis=1))

    own = np.linalg.norm(points.vectors - middle, axis=1)
    usual = 2 * np.quantile(own, 0.75)
    far = np.flatnonzero(own > 3 * usual)
    given = points.coordinates[far]
    mended = (given[:, ::-1], given * (1, -1), given * (-1, 1), -given)
    if len(slips := far[np.min([distances(each) for each in mended], axis=0) <= usual]):
        log.ask_about_content(
            f"The coordinates in {row_list(rows[slips])} lie {own[slips].min():,.0f} km or more from the"
            " other places. Are the latitude and longitude swapped there, or is a minus sign wrong? If so,"
            " correct the file."
        )


def _radii(points: Points, rows: NDArray[np.int32], log: Log) -> Radii:
    repeated = pd.Index(points.coordinates @ np.array([1, 1j])).duplicated()
    spots = points
    if repeated.any():
        spots = Points(points.coordinates[~repeated], points.on_globe)
        log.note(
            f"The coordinates in {row_list(rows[repeated])} are those of an earlier place too. Such places"
            " are separate units, and neighbours at any radius."
        )
    if len(spots) < 2:
        raise InputError(f"All the places of {log.name} have the same coordinates. Choose other columns.")
    nearest = spots.nearest_distances(2 * NEIGHBOURS_AIMED_AT[-1])
    return suggested_radii(nearest, len(nearest), points.mean_neighbours, "km" if points.on_globe else "")


def _pairs_within(points: Points, radius: float, radii: Radii, name: str) -> NDArray[np.intp]:
    # The estimate takes no time at any radius, and the exact count takes no memory.
    count = points.mean_neighbours(radius) * len(points) / 2
    if count < 2 * limits.MAX_EDGES < len(points) ** 2:
        count = points.count_pairs(radius)
    if count > limits.MAX_EDGES:
        smaller, mean = next(iter(radii.mean_neighbours.items()))
        rounded = float(f"{count:.3g}")
        cure = f"Choose a smaller one, in {radii.unit_name}"
        if smaller < radius:
            cure += f": at {radii.length(smaller)}, a place has {mean:,.1f} neighbours on average"
        else:
            cure += ", or list each spot once if many rows share their coordinates"
        raise InputError(
            f"A radius of {radii.length(radius)} gives the places of {name} about {rounded:,.0f} links, and"
            f" the limit is {limits.MAX_EDGES:,}. {cure}."
        )
    return points.pairs(radius)
