"""The way in for Python and the command line: any source of a network, with its table of units."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import pandas as pd

from netdesign_core.errors import InputError, Question
from netdesign_core.network.convert import as_network
from netdesign_core.network.model import Network
from netdesign_core.network.reading.assemble import UNUSABLE_WEIGHTS
from netdesign_core.network.reading.options import ReadOptions, UnitsOptions
from netdesign_core.network.reading.reader import no_effect, read
from netdesign_core.network.reading.units import with_units
from netdesign_core.tables.cells import as_text
from netdesign_core.tables.table import Table, read_table
from netdesign_core.tables.unpack import load_file

if TYPE_CHECKING:
    import networkx as nx

UnitsTable: TypeAlias = str | os.PathLike[str] | pd.DataFrame


def read_network(
    file: str | os.PathLike[str] | bytes | nx.Graph | Network,
    *,
    units: UnitsTable | list[UnitsTable] | None = None,
    weights: bool = False,
    direction: str = "ignore",
    form: str | None = None,
    sheet: str | None = None,
    header: bool | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    source: str | None = None,
    target: str | Sequence[str] | None = None,
    weight: str | None = None,
    keep_incomplete: bool = False,
    merge_similar: bool = False,
    within: str | Sequence[str] | None = None,
    missing: Sequence[str | float] | str | None = None,
    ticks: str | Sequence[str] | None = None,
    unused: str | Sequence[str] | None = None,
    relation: str | Sequence[str] | None = None,
    nodes: str | None = None,
    rename: str | Mapping[str, str] | None = None,
    fix_spelling: bool = False,
    respondents_only: bool = False,
    units_id: str | Sequence[str] | None = None,
    units_unused: str | Sequence[str] | None = None,
    radius: float | None = None,
    latitude: str | None = None,
    longitude: str | None = None,
    xy: str | Sequence[str] | None = None,
    distance: str | None = None,
) -> Network:
    """Read a network from a file, from a file's bytes or from a NetworkX graph.

    Whatever is left as None is guessed. The result's `notes` say how the file was read, what was merged
    or dropped. Questions about doubtful guesses come first, name the option that answers them, and are
    printed to standard error too.

    Parameters
    ----------
    file : path, bytes, NetworkX graph or Network
    units : path, DataFrame or list of them, optional
        A table with one row a unit. It adds the units that have no links, and attributes. A table
        with one row a group gives its attributes to the group's units. Several are joined in turn, and
        `units_id` and `units_unused` are for the first.
    weights : bool
        Whether links count by their weights.
    direction : {"ignore", "names", "reaches"}
        Whether A → B works both ways, means that B influences A, or means that A influences B.
    form : str, optional
        "edges", "matrix", "adjacency", "survey", "membership", "places", "units" (a plain list, with no
        links), "graphml", "gexf", "gml", "pajek", "matrixmarket", "dl" or "json". "membership" is never
        guessed.
    sheet : str, optional
        A workbook's sheet, a zip file's member, or an R file's object.
    header : bool, optional
        Whether the table's first row names its columns.
    separator, encoding : str, optional
        For text files, such as ";" and "cp1252".
    source, target, weight : str, optional
        Columns, by name or by number from 1. A weight of "none" reads no weights. A survey's target may be
        several columns, and a source of "row-order" numbers the rows.
    keep_incomplete : bool
        Whether the one name in a half-empty row is kept, as a unit without links.
    merge_similar : bool
        Whether ids that differ only in case, spacing or a final dot are merged.
    within : str or list, optional
        The column that ids are unique within, such as the village. Units are then named like "3_12".
    missing : list, optional
        Codes that name nobody, such as 999.
    ticks, unused : str or list, optional
        The columns that are each one person's tick box, and those to leave out. "q2_*" matches several.
    relation : str or list, optional
        The kinds of link to keep, in a file that has several, or "all" but the negative ones.
    nodes : {"people", "groups", "all"}, optional
        Which nodes are units, in a two-mode or nested graph file.
    rename : dict, optional
        The respondent whom each misspelt nominee stands for.
    fix_spelling : bool
        Whether every nominee who is spelled nearly like one respondent is taken for that respondent.
    respondents_only : bool
        Whether those who are named, but have no row of their own, are left out.
    units_id, units_unused : str or list, optional
        The column of `units` that holds the ids (or a pair, or "row-order"), and the columns to leave out.
    radius : float, optional
        Places within this distance are linked: in km for latitude and longitude, and otherwise in the
        file's own units. There is no default.
    latitude, longitude, xy : str, optional
        The columns of coordinates: in degrees, or two of positions on a plane.
    distance : str, optional
        The column of distances in a list of pairs, or "none" if every pair is a link.

    Returns
    -------
    Network

    Raises
    ------
    InputError
        If the file cannot be read. The message gives the place, the cause and the cure.

    Examples
    --------
    >>> network = read_network(b"From;To\\nAnn;Bob\\nBob;007\\nBob;Ann\\n")
    >>> network.units.tolist(), network.n_edges
    (['Ann', 'Bob', '007'], 2)
    """
    given = locals()
    values = {item.name: given[item.name] for item in fields(ReadOptions)}
    values["missing"] = _as_codes(missing)
    for name in ("source", "target", "within", "ticks", "unused", "relation", "xy"):
        values[name] = _as_list(values[name])
    if isinstance(rename, Mapping):
        values["rename"] = ";".join(f"{old}={new}" for old, new in rename.items())
    options = ReadOptions(**values)
    units_options = UnitsOptions(_as_list(units_id), _as_list(units_unused), options.within)
    network = open_network(file, options, units, units_options, weights=weights, direction=direction)
    for note in network.notes:
        if isinstance(note, Question) and not (isinstance(file, Network) and note in file.notes):
            print(note, file=sys.stderr)
    return network


def open_network(
    file: str | os.PathLike[str] | bytes | nx.Graph | Network,
    options: ReadOptions,
    units: UnitsTable | list[UnitsTable] | None = None,
    units_options: UnitsOptions | None = None,
    *,
    weights: bool = False,
    direction: str = "ignore",
) -> Network:
    """`read_network`, for a caller that shows the questions itself."""
    if isinstance(file, bytes | bytearray):
        network = read(bytes(file), "the data", options).network
    elif isinstance(file, str | os.PathLike):
        network = read(load_file(file), Path(file).name, options).network
    else:
        network = as_network(file)
        if idle := [name for name in options.given if name != "within" or units is None]:
            network = _with_note(network, no_effect(idle, "a network that is already read"))
    if units is not None:
        chosen = units_options or UnitsOptions()
        for each in units if isinstance(units, list) else [units]:
            is_frame = isinstance(each, pd.DataFrame)
            table = Table.from_frame(each, "the table of units") if is_frame else read_table(each)
            network, chosen = with_units(network, table, chosen), UnitsOptions(within=chosen.within)
    elif units_options and (idle := [name for name in units_options.given if name != "within"]):
        network = _with_note(network, no_effect(idle, "a network with no table of units"))
    if weights and network.weights is None:
        for note in network.notes:
            if note.startswith(UNUSABLE_WEIGHTS):
                raise InputError(f"{network.name} cannot be used with weights. {note}")
    return network.using(weights=weights, direction=direction)


def _with_note(network: Network, note: str) -> Network:
    return replace(network, notes=(*network.notes, note))


def _as_list(columns: object) -> str | None:
    """Returns one column or several as the options hold them: joined by commas."""
    if isinstance(columns, list | tuple | pd.Index):
        return ",".join(map(as_text, columns)) or None
    return None if columns is None else as_text(columns)


def _as_codes(codes: object) -> tuple[str, ...] | None:
    """Returns codes for a missing value as text, from a list or from one text with commas."""
    items = codes if isinstance(codes, list | tuple | set) else as_text(codes).split(",")
    return tuple(filter(None, (as_text(item).strip() for item in items))) or None
