"""The raw links that the reader of each form returns."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from netdesign_core.network.geometry import Places
from netdesign_core.network.limits import check_size
from netdesign_core.network.reading.options import Radii
from netdesign_core.tables.body import Body
from netdesign_core.tables.grid import Codes, Grid
from netdesign_core.tables.log import Log, row_list
from netdesign_core.wording import counted

_LINK_COLUMNS = ("sources", "targets", "weights", "rows", "relations")
_STEP = 1 << 16  # Mentions handled at a time: few enough to stay in the cache.


@dataclass(frozen=True, eq=False)
class Links:
    """Links as they stand in the file, with their repeats, self-loops and bad weights."""

    units: pa.Array
    sources: NDArray[Any]
    targets: NDArray[Any]
    weights: NDArray[np.float64] | None = None
    directed: bool = True
    rows: NDArray[Any] | None = None  # Each link's row in the file.
    attributes: pd.DataFrame = field(default_factory=pd.DataFrame)
    incomplete: int = 0
    respondents: NDArray[np.bool_] | None = None  # Which units have a row of their own, or start a link.
    relations: NDArray[Any] | None = None  # Each link's kind, as a place in `relation_names`.
    relation_names: tuple[str, ...] = ()
    places: Places | None = None
    radii: Radii | None = None  # If the links follow from a radius.
    may_be_empty: bool = False  # Whether having no links is a proper reading of the file.

    def select(self, keep: NDArray[np.bool_]) -> "Links":
        """Returns only these links, with all the units."""
        if keep.all():
            return self
        columns = {name: getattr(self, name) for name in _LINK_COLUMNS}
        return replace(self, **{name: values[keep] for name, values in columns.items() if values is not None})

    def keep_units(self, keep: NDArray[np.bool_]) -> "Links":
        """Returns only these units, and the links among them."""
        links, places = self.select(keep[self.sources] & keep[self.targets]), np.cumsum(keep) - 1
        return links._renumbered(places, np.flatnonzero(keep))

    def merge(self, places: NDArray[Any]) -> "Links":
        """Merge the units that have the same place. A respondent, or else the first, stands for them."""
        order = np.arange(len(places))
        if self.respondents is not None:
            order = np.argsort(~self.respondents, kind="stable")
        return self._renumbered(places, order[np.unique(places[order], return_index=True)[1]])

    def _renumbered(self, places: NDArray[Any], kept: NDArray[Any]) -> "Links":
        return replace(
            self,
            units=self.units.take(kept),
            sources=places[self.sources],
            targets=places[self.targets],
            attributes=self.attributes.iloc[kept] if len(self.attributes) else self.attributes,
            respondents=None if self.respondents is None else self.respondents[kept],
            places=self.places and self.places.take(kept),
        )


def number_units(grid: Grid, mentions: Codes, name: str) -> tuple[pa.Array, NDArray[np.int32]]:
    """The mentioned words in order of first mention, and a table from codes to places among them."""
    never = len(mentions)
    first = np.full(len(grid.words), never, dtype=np.int32)
    for start in range(0, never, _STEP):
        stop = min(start + _STEP, never)
        np.minimum.at(first, mentions[start:stop], np.arange(start, stop, dtype=np.int32))
    first[0] = never
    is_first = np.zeros(never + 1, dtype=bool)
    is_first[first] = True
    order = mentions[is_first[:never]]
    check_size(name, units=len(order))
    positions = np.full(len(grid.words), -1, dtype=np.int32)
    positions[order] = np.arange(len(order), dtype=np.int32)
    return grid.words.take(order), positions


def attributes_of(body: Body, columns: list[int], places: NDArray[Any], size: int) -> pd.DataFrame:
    """Returns these columns with a row a unit. `places` gives each row's unit, or -1."""
    attributes = {}
    for column in columns:
        codes = np.zeros(size, dtype=np.int32)
        codes[places[places >= 0]] = body.column(column)[places >= 0]
        if codes.any():
            attributes[body.names[column]] = pd.Series(body.grid.words.take(codes), dtype="str")
    return pd.DataFrame(attributes)


def note_incomplete(rows: NDArray[Any], lack: str, kept: bool, log: Log) -> None:
    if len(rows):
        fate = "Fill them in, or keep incomplete rows' names as units."
        if kept:
            fate = "Their names were kept as units."
        incomplete = counted(len(rows), "incomplete row")
        log.note(f"No link was read from {incomplete} {lack} ({row_list(rows)}). {fate}")
