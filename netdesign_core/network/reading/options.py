"""The options for reading a network, and the result of reading one."""

from dataclasses import dataclass, fields
from typing import Any

import pandas as pd

from netdesign_core.errors import Question
from netdesign_core.network.model import Network

ROW_ORDER = "row-order"  # In place of a column of ids: row k is unit k.
NODES = ("people", "groups", "all")


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. None means "guess".

    A column is a name, or a number from 1 as text. Several are joined by commas, and * stands for any text.
    """

    form: str | None = None
    sheet: str | None = None  # A workbook's sheet, a zip file's member, or an R file's object.
    header: bool | None = None
    separator: str | None = None  # One character, or its name. A space stands for any run of blanks.
    encoding: str | None = None
    source: str | None = None  # The person, in a survey or a membership table.
    target: str | None = None  # The columns that name others in a survey; the group in a membership table.
    weight: str | None = None  # "none" reads no weights.
    keep_incomplete: bool = False
    merge_similar: bool = False
    within: str | None = None  # The columns that ids are unique within, or "none".
    missing: tuple[str, ...] | None = None  # Codes for nobody.
    ticks: str | None = None  # Columns that each stand for one person.
    unused: str | None = None
    relation: str | None = None  # The kinds of link to keep, or "all".
    nodes: str | None = None  # One of NODES, for a graph file that has groups among its nodes.
    rename: str | None = None  # "OLD=NEW;OLD=NEW".
    fix_spelling: bool = False
    respondents_only: bool = False
    radius: float | None = None  # Kilometres for degrees; otherwise in the file's own units.
    latitude: str | None = None  # Alone, or with the same longitude, a column whose cells hold both.
    longitude: str | None = None
    xy: str | None = None  # Two columns of positions on a plane.
    distance: str | None = None  # The column of distances in a list of pairs; "none" if it has none.

    @property
    def names_coordinates(self) -> bool:
        return any(column is not None for column in (self.latitude, self.longitude, self.xy))

    @property
    def expects_distances(self) -> bool:
        """Whether the user has said that the file is about places."""
        return (self.radius is not None or self.form == "places") and not is_none(self.distance)

    @property
    def without_weights(self) -> bool:
        return is_none(self.weight)

    @property
    def given(self) -> dict[str, Any]:
        """The options that are set, by name."""
        values = ((item, getattr(self, item.name)) for item in fields(self))
        return {item.name: value for item, value in values if value != item.default}


@dataclass(frozen=True)
class UnitsOptions:
    """How to read a table of units. The names are those of `read_network`'s arguments."""

    units_id: str | None = None  # A column, a group's column and that, or ROW_ORDER.
    units_unused: str | None = None
    within: str | None = None

    @property
    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}


def is_none(option: str | None) -> bool:
    return option is not None and str(option).lower() == "none"


@dataclass(frozen=True, eq=False)
class Radii:
    """A few radii to choose from, with the mean number of neighbours that each gives."""

    unit: str  # Such as "km"; empty if the file does not say.
    mean_neighbours: dict[float, float]

    @property
    def unit_name(self) -> str:
        return {"": "the file's own units", "m": "metres"}.get(self.unit, self.unit)

    def length(self, distance: float) -> str:
        return f"{distance:,.10g} {self.unit}".strip()


@dataclass(frozen=True, eq=False)
class Reading:
    """A network, with the options, preview and counts that show how it was read."""

    network: Network
    options: ReadOptions  # Every guess filled in; None where a choice does not apply to this file.
    columns: tuple[str, ...]
    sheets: tuple[str, ...]
    preview: pd.DataFrame
    counts: dict[str, int]

    layout_in_doubt: bool = False
    radii: Radii | None = None  # Only for places and distances.

    @property
    def question(self) -> str | None:
        return " ".join(note for note in self.network.notes if isinstance(note, Question)) or None
