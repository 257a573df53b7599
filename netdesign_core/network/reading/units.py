"""A table of units, added to a network."""

from dataclasses import replace

import numpy as np
import pandas as pd

from netdesign_core.errors import InputError, questions_first
from netdesign_core.network.limits import check_size
from netdesign_core.network.model import Network
from netdesign_core.network.reading.group_table import group_key, with_group_table
from netdesign_core.network.reading.options import ROW_ORDER, UnitsOptions
from netdesign_core.network.reading.rows import RowUnits, id_columns, identify_rows, is_numbered, near_misses
from netdesign_core.tables import Table, vocabulary
from netdesign_core.tables.body import find_columns
from netdesign_core.tables.cells import arrow_texts, distinct_names, whole_ids
from netdesign_core.tables.log import question, quote, quoted, row_list
from netdesign_core.tables.table import code_column
from netdesign_core.wording import counted

_GUESS_ALL = UnitsOptions()


def with_units(network: Network, table: Table, options: UnitsOptions = _GUESS_ALL) -> Network:
    """Returns the network with the table's other units added at the end, and its columns as attributes.

    A table with one row a group adds only attributes.
    """
    if options.units_unused is not None:
        names = list(table.frame.columns)
        unused = [names[place] for place in find_columns(names, options.units_unused, table.name)]
        unused += [code_column(name) for name in unused]
        table = replace(table, frame=table.frame.drop(columns=unused, errors="ignore"))
    if groups := group_key(network, table, options.units_id):
        return with_group_table(network, table, groups)
    rows = identify_rows(network, table, options.units_id, options.within, option="units_id")
    key = None
    if rows.column != ROW_ORDER and _can_name(network, rows):
        key, rows = rows.column, identify_rows(network, table, ROW_ORDER)
    if _header_is_a_unit(network, table, rows):
        place, table = table.frame.columns.get_loc(rows.column), table.with_header_as_row()
        rows = identify_rows(network, table, table.frame.columns[place])
    frame, notes, ids, places = table.frame, [*table.notes, *rows.notes], rows.ids, rows.positions.copy()
    if (blank := (ids == "").to_numpy()).any():
        notes.append(f"Skipped {row_list(frame.index[blank])} of {table.name}, with no id.")
        frame, ids, places = frame[~blank], ids[~blank], places[~blank]
    if not (places >= 0).any():
        raise InputError(
            f"No id in the column {quote(rows.column)} of {table.name} is in {network.name}, whose ids look "
            f"like {quoted(network.units[:3].tolist())}. Use the same ids in both files."
        )
    new = places < 0
    codes, added = pd.factorize(pd.Series(whole_ids(arrow_texts(ids[new])), dtype="str"))
    places[new] = network.n_units + codes
    units = network.units.append(pd.Index(added, dtype="str"))
    check_size(table.name, units=len(units))

    repeated = pd.Index(places).duplicated()
    if repeated.any():
        where = row_list(frame.index[repeated])
        again = f"{table.name} lists some units again ({where}); the first row of each is used."
        if len(frame.drop_duplicates()) > np.count_nonzero(~repeated):
            again = question(f"{again} Are they different people?", flags="--within or --units-id")
        notes.append(again)
    if rows.column != ROW_ORDER:
        more = counted(len(added), "unit")
        notes.append(f"{table.name} lists units in {quote(rows.column)}, and adds {more} with no links.")
    if unlisted := len(units) - int(np.count_nonzero(~repeated)):
        notes.append(f"{table.name} has no row for {counted(unlisted, 'unit')} of the network.")
    if alike := near_misses(network, added):
        doubt = (
            f"{quoted(alike)} in {table.name} match the network's ids except in case or spacing, and were"
            " added as separate units. Are they the same people? If so, spell them alike."
        )
        notes.append(question(doubt))
    fresh = frame[~repeated].set_axis(places[~repeated]).reindex(range(len(units)), fill_value="")
    if rows.column == ROW_ORDER and is_numbered(network) and (key := key or _key_column(fresh)):
        notes.append(f"The units take their names from {quote(key)} of {table.name}.")
        units = pd.Index(fresh.pop(key), dtype="str").rename(None)
    attributes = _merged_attributes(network, fresh, rows)
    return replace(
        network,
        units=units,
        attributes=attributes,
        notes=questions_first([*network.notes, *notes]),
        places=network.places and network.places.padded(len(units)),
    )


def _merged_attributes(network: Network, fresh: pd.DataFrame, rows: RowUnits) -> pd.DataFrame:
    old, parts = network.attributes.reindex(fresh.index, fill_value=""), id_columns(network)
    keys = [*rows.within, rows.column]
    if len(keys) == len(parts):  # The units that were added have a group and an id too.
        for part, key in zip(parts, keys, strict=True):
            old[part] = old[part].where(old[part] != "", fresh[key])
    fresh = fresh.drop(columns=[*keys, *parts, *map(code_column, fresh.columns)], errors="ignore")
    for name in old.columns.intersection(fresh.columns):
        fresh[name] = fresh[name].where(fresh[name] != "", old.pop(name))
    attributes = pd.concat([old, fresh], axis=1)
    return attributes.set_axis(list(distinct_names(attributes.columns)), axis=1)


def _can_name(network: Network, rows: RowUnits) -> bool:
    """Whether a column that matches no unit has a name for each of those that are only numbered."""
    fits = len(rows.ids) == network.n_units and (rows.positions < 0).all() and _are_distinct(rows.ids)
    return bool(fits and is_numbered(network))


def _are_distinct(ids: pd.Series) -> bool:
    return bool(ids.is_unique and (ids != "").all())


def _key_column(frame: pd.DataFrame) -> str | None:
    """Returns the column that names the rows: the only one, or one called like an id."""
    for name, values in frame.items():
        is_name = frame.shape[1] == 1 and not vocabulary.is_known(name)
        is_name = is_name and not values.str.fullmatch(r"-?\d*[.,]\d+").any()
        if (is_name or vocabulary.means(name, vocabulary.PERSON)) and _are_distinct(values):
            return str(name)
    return None


def _header_is_a_unit(network: Network, table: Table, rows: RowUnits) -> bool:
    name = rows.column
    # A frame with no column names has 0 and 1 for them.
    plausible = table.has_header and not name.isdigit() and not vocabulary.means(name, vocabulary.PERSON)
    return plausible and name in table.frame and name in network.units and not (rows.ids == name).any()
