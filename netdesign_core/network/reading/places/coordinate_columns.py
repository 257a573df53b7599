"""Which columns of a table hold coordinates."""

from typing import NamedTuple

import numpy as np

from netdesign_core.errors import InputError
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.network.reading.places.degrees import is_geopoint, parse_degrees
from netdesign_core.tables import vocabulary
from netdesign_core.tables.body import Body
from netdesign_core.tables.cells import strings
from netdesign_core.tables.log import Answer, Log, quote, quoted

_LATITUDE = ("lat", "lati", "latitude", "latitud", "latitudine", "lattitude", "breite", "breitengrad")
_LONGITUDE = (
    "lon", "long", "lng", "longi", "longitude", "longitud", "longitudine", "longtitude", "länge",
    "längengrad",
)  # fmt: skip
_EAST = ("x", "easting", "eastings", "east", "xcoord", "xcor", "coordx", "utmx", "rechtswert")
_NORTH = ("y", "northing", "northings", "north", "ycoord", "ycor", "coordy", "utmy", "hochwert")


class Axes(NamedTuple):
    """The columns of the two coordinates. They are one column if each of its cells holds a whole point."""

    east: int
    north: int
    on_globe: bool

    def options(self, body: Body) -> dict[str, str]:
        east, north = body.names[self.east], body.names[self.north]
        return {"latitude": north, "longitude": east} if self.on_globe else {"xy": f"{east},{north}"}

    def label(self, body: Body) -> str:
        columns = (self.north, self.east) if self.on_globe else (self.east, self.north)
        return quoted([body.names[column] for column in dict.fromkeys(columns)])


def named_axes(body: Body) -> list[Axes]:
    """Returns the coordinates that the table plainly holds: in degrees if it has any, or else on a plane."""
    if found := _pairs(body, _LONGITUDE, _LATITUDE, on_globe=True):
        return found
    columns = [c for c in range(min(len(body.names), 300)) if is_geopoint(body.sample(c))]
    return [Axes(c, c, True) for c in columns] or _pairs(body, _EAST, _NORTH, on_globe=False)


def _pairs(body: Body, east: tuple[str, ...], north: tuple[str, ...], *, on_globe: bool) -> list[Axes]:
    easts, norths = _named(body, east), _named(body, north)
    pairs = [(easts[rest], norths[rest]) for rest in norths if rest in easts]
    if not pairs and on_globe and len(easts) == len(norths) == 1:
        pairs = list(zip(easts.values(), norths.values(), strict=True))
    return [Axes(first, second, on_globe) for first, second in pairs if first != second]


def _named(body: Body, words: tuple[str, ...]) -> dict[str, int]:
    """Returns the columns of numbers that have one of the words in their name, by the rest of the name."""
    found: dict[str, int] = {}
    for column, name in enumerate(body.header):
        tokens = vocabulary.tokens(name)
        # Stata runs the words together, as in "gpslatitude".
        own = [t for t in tokens if t in words or t.removeprefix("gps") in words or t[-8:] in words]
        if own and _holds_numbers(body, column):
            found.setdefault(" ".join(token for token in tokens if token != own[0]), column)
    return found


def _holds_numbers(body: Body, column: int) -> bool:
    cells = [cell for cell in body.sample(column) if cell.lower() not in vocabulary.MISSING]
    return bool(cells) and (
        body.is_numeric(column) or np.isfinite(parse_degrees(strings(cells))).mean() > 0.5
    )


def choose_axes(body: Body, options: ReadOptions, log: Log) -> Axes:
    if options.xy is not None:
        columns = body.find_all(options.xy, log.name)
        if len(columns) != 2 or options.latitude or options.longitude:
            raise InputError("Choose either two columns for x and y, or a latitude and a longitude.")
        return Axes(columns[0], columns[1], False)
    if given := [body.find(name, log.name) for name in (options.longitude, options.latitude) if name]:
        if given[0] == given[-1] and not is_geopoint(body.sample(given[0]), decimals=0):
            raise InputError(
                f"The cells of {quote(body.names[given[0]])} do not each hold a latitude and a longitude."
                " Choose a column for each of the two."
            )
        return Axes(given[0], given[-1], True)
    if found := named_axes(body):
        if len(found) > 1:
            log.ask_about_content(
                f"{log.name} has several sets of coordinates, and {found[0].label(body)} was read. Which"
                " says where the units are?",
                *(Answer(f"Use {axes.label(body)}", **axes.options(body)) for axes in found[:4]),
            )
        return found[0]
    return _unnamed_axes(body, log)


def _unnamed_axes(body: Body, log: Log) -> Axes:
    top = body.grid.between(0, 200)
    values = {c: top.numbers(top.column(c)) for c in range(min(len(body.names), 60)) if body.is_numeric(c)}
    columns = [column for column, numbers in values.items() if np.nan_to_num(numbers % 1).any()]
    if len(columns) < 2:
        raise InputError(
            f"No coordinates or distances were found in {log.name}, whose columns are"
            f' {quoted(body.names, 12)}. Give it numbers under "latitude" and "longitude", or under "x"'
            ' and "y", or choose the columns.'
        )
    first, second = columns[:2]
    readings = {"They are x and y": Axes(first, second, False)}
    for east, north in ((first, second), (second, first)):
        if np.nanmedian(np.abs(values[north])) <= 90 and np.nanmedian(np.abs(values[east])) <= 180:
            readings = {f"{quote(body.names[north])} is the latitude": Axes(east, north, True)} | readings
    axes = next(iter(readings.values()))
    log.ask(
        f"No column is named as a coordinate, so {axes.label(body)} were read as"
        f" {'latitude and longitude' if axes.on_globe else 'x and y'}. Is that right?",
        *(Answer(label, **each.options(body)) for label, each in readings.items()),
    )
    return axes
