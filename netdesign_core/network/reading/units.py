"""Matches the rows of a table to the network's units."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from netdesign_core.errors import InputError
from netdesign_core.network.limits import check_size
from netdesign_core.network.model import Network
from netdesign_core.tables import vocabulary
from netdesign_core.tables.cells import arrow_texts, clean_all, distinct_names, loose, plain_spaces, whole_ids
from netdesign_core.tables.log import quote, quoted, row_list
from netdesign_core.tables.table import Table, text_column
from netdesign_core.wording import counted


def match_units(network: Network, ids: pd.Series) -> NDArray[np.intp]:
    """Returns each id's position among the network's units, or -1.

    An id that has no exact match is tried again with plain spaces, and with 5.0 as 5.
    """
    units, wanted = arrow_texts(network.units), arrow_texts(text_column(pd.Series(ids)))
    places = _places(wanted, units)
    if (lost := places < 0).any():
        wanted, units = (
            whole_ids(plain_spaces(clean_all(texts)), always=True) for texts in (wanted.filter(lost), units)
        )
        places[lost] = _places(wanted, units)
    return places


def with_units(network: Network, table: Table, id_column: str | None = None) -> Network:
    """The network with the table's other units added at the end, and its other columns as attributes."""
    ids = _guess_ids(network, table) if id_column is None else table.column(id_column)
    if _header_is_a_unit(network, table, ids):
        place, table = table.frame.columns.get_loc(ids.name), table.with_header_as_row()
        ids = table.frame.iloc[:, place]
    frame, notes = table.frame, list(table.notes)
    if (blank := (ids == "").to_numpy()).any():
        notes.append(f"Skipped {row_list(frame.index[blank])} of {table.name}, with no id.")
        frame, ids = frame[~blank], ids[~blank]
    places = match_units(network, ids)
    if not (places >= 0).any():
        raise InputError(
            f"No id in the column {quote(str(ids.name))} of {table.name} is in {network.name}, whose ids "
            "look like "
            f"{quoted(network.units[:3].tolist())}. Use the same ids in both files."
        )
    new = places < 0
    codes, added = pd.factorize(pd.Series(whole_ids(arrow_texts(ids[new])), dtype="str"))
    places[new] = network.n_units + codes
    units = network.units.append(pd.Index(added, dtype="str"))
    check_size(table.name, units=len(units))

    others = frame.drop(columns=ids.name)
    repeated = pd.Index(places).duplicated()
    if repeated.any():
        notes.append(
            f"{table.name} lists some units again ({row_list(frame.index[repeated])}); the first row of "
            "each is used."
        )
    notes.append(
        f"{table.name} lists units in {quote(str(ids.name))}, and adds {counted(len(added), 'unit')} with "
        "no links."
    )
    if unlisted := len(units) - int(np.count_nonzero(~repeated)):
        notes.append(f"{table.name} has no row for {counted(unlisted, 'unit')} of the network.")
    if len(added) and (
        alike := added[_places(loose(arrow_texts(added)), loose(arrow_texts(network.units))) >= 0].tolist()
    ):
        notes.append(
            f"{quoted(alike)} in {table.name} match the network's ids except in case or spacing, and were "
            "added as "
            "separate units. Spell them alike if they are the same people."
        )
    old = network.attributes.reindex(range(len(units)), fill_value="")
    fresh = others[~repeated].set_axis(places[~repeated]).reindex(range(len(units)), fill_value="")
    for name in old.columns.intersection(fresh.columns):
        fresh[name] = fresh[name].where(fresh[name] != "", old.pop(name))
    attributes = pd.concat([old, fresh], axis=1)
    attributes.columns = list(distinct_names(attributes.columns))
    return replace(network, units=units, attributes=attributes, notes=(*network.notes, *notes))


def _header_is_a_unit(network: Network, table: Table, ids: pd.Series) -> bool:
    name = str(ids.name)
    # A frame with no column names has 0 and 1 for them.
    plausible = table.has_header and not name.isdigit() and not vocabulary.means(name, vocabulary.PERSON)
    return plausible and name in network.units and not (ids == name).any()


def _guess_ids(network: Network, table: Table) -> pd.Series:
    def score(name: str) -> float:
        values = table.frame[name].drop_duplicates()
        shared = int(np.count_nonzero(match_units(network, values) >= 0))
        # A column of row numbers matches numeric ids by chance, so a column called "id" has the edge.
        return shared * (1.5 if vocabulary.means(name, vocabulary.PERSON) else 1)

    if not len(table.frame.columns):
        raise InputError(f"{table.name} has no columns. Give it a column of ids.")
    return table.frame[max(table.frame.columns[:50], key=score)]


def _places(wanted: pa.Array, units: pa.Array) -> NDArray[np.intp]:
    return np.array(pc.index_in(wanted, units).fill_null(-1), dtype=np.intp)
