"""Which unit each row is about, in a table of units, of fixed assignments or of results."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.network.reading.options import ROW_ORDER, is_none
from netdesign_core.network.reading.within import paired_names
from netdesign_core.tables import Table, vocabulary
from netdesign_core.tables.body import find_columns
from netdesign_core.tables.cells import arrow_texts, clean_all, loose, numerals, plain_spaces, whole_ids
from netdesign_core.tables.log import Answer, question, quote, quoted
from netdesign_core.tables.table import code_column, text_column

_MOST_TRIED = 50
_SAMPLE_ROWS = 5000


@dataclass(frozen=True, eq=False)
class RowUnits:
    ids: pd.Series  # Each row's unit, spelled as in the network if it is there; "" if the row names none.
    positions: NDArray[np.intp]  # Among the network's units, or -1.
    column: str  # The column of ids, or ROW_ORDER.
    within: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def match_units(network: Network, ids: pd.Series) -> NDArray[np.intp]:
    """Returns each id's position among the network's units, or -1.

    An id that has no exact match is tried again with plain spaces, and with 5.0 as 5.
    """
    units, wanted = arrow_texts(network.units), arrow_texts(text_column(pd.Series(ids)))
    places = places_among(wanted, units)
    if (lost := places < 0).any():
        wanted, units = (
            whole_ids(plain_spaces(clean_all(texts)), always=True) for texts in (wanted.filter(lost), units)
        )
        places[lost] = places_among(wanted, units)
    return places


def places_among(wanted: pa.Array, units: pa.Array) -> NDArray[np.intp]:
    return np.array(pc.index_in(wanted, units).fill_null(-1), dtype=np.intp)


def id_columns(network: Network) -> list[str]:
    """Returns the attributes that make up the units' names, such as village and id, or none."""
    top = network.attributes.iloc[:3, :4]
    for count in range(2, top.shape[1] + 1):
        names = paired_names([arrow_texts(column) for _, column in top.iloc[:, :count].items()])
        if names.equals(arrow_texts(network.units[:3])):
            return list(top.columns[:count])
    return []


def is_numbered(network: Network) -> bool:
    """Whether the units' names only count them, as those of a matrix without labels do."""
    return _counting_order(network) is not None


def _counting_order(network: Network) -> NDArray[np.intp] | None:
    """Returns the positions of the units 1 to n, or 0 to n − 1. An edge list meets them in any order."""
    for start in (1, 0):
        numbers = numerals(start, network.n_units)
        if ((positions := places_among(numbers, arrow_texts(network.units))) >= 0).all():
            return positions
    return None


def identify_rows(
    network: Network,
    table: Table,
    column: str | None = None,
    within: str | None = None,
    *,
    option: str = "unit",
    taken: tuple[str, ...] = (),
) -> RowUnits:
    """Returns the unit of each row: by a column of ids, by that and its group, or by the row order.

    What is None is guessed, passing over the columns that are `taken`. `option` is the option that gives
    `column`, for a question to name. It may be a pair, such as "village,id".
    """
    if not len(table.frame.columns):
        raise InputError(f"{table.name} has no columns. Give it a column of ids.")
    if column == ROW_ORDER and ROW_ORDER not in table.frame:
        return _by_row_order(network, table)
    if column is not None:
        *groups, own = table.frame.columns[find_columns(list(table.frame.columns), column, table.name)]
        return _by_column(network, table, own, ",".join(groups) or within)
    sample = Table(table.frame.head(_SAMPLE_ROWS), table.name)
    names = [name for name in table.frame.columns if name not in taken]
    names = names[:_MOST_TRIED] + [name for name in names[_MOST_TRIED:] if _is_id_name(name)]
    best = max(names, key=lambda name: _score(network, sample, name, within), default=None)
    found = None if best is None else _by_column(network, table, best, within)
    if found and not _is_doubtful(found):
        return found
    # A column of ids that are not the network's means the wrong network, unless that has no ids of its own.
    fits = len(table.frame) == network.n_units and (is_numbered(network) or not any(map(_is_id_name, names)))
    unmatched = found is None or ((found.positions < 0).all() and not _is_distinct_text(table, names))
    if fits and (unmatched or is_numbered(network)):
        asked = question(
            f"No column of {table.name} holds the network's ids, but it has one row for each unit. So its"
            " first row was read as the first unit, and so on. Are the rows in the network's order?",
            Answer("They are in that order", **{option: ROW_ORDER}),
            flags="the column of ids in its place",
        )
        return replace(_by_row_order(network, table), notes=(asked,))
    if found is None:
        raise InputError(f"{table.name} has no column of ids. Add one, or give it one row for each unit.")
    if (found.positions >= 0).any() and not _is_id_name(found.column):
        asked = question(
            f"Does {quote(found.column)} of {table.name} hold the ids? Its numbers may match them by chance.",
            Answer("It holds the ids", **{option: found.column}),
        )
        return replace(found, notes=(asked, *found.notes))
    return found


def _is_id_name(name: str) -> bool:
    return vocabulary.means(name, vocabulary.PERSON)


def _is_distinct_text(table: Table, names: list[str]) -> bool:
    columns = (table.frame[name] for name in names)
    return any(column.is_unique and column.str.contains("[^0-9.,+-]").any() for column in columns)


def _score(network: Network, table: Table, name: str, within: str | None) -> float:
    try:
        positions = _by_column(network, table, name, within).positions
    except InputError:
        return -1
    # A column of row numbers matches numeric ids by chance, so a column called "id" has the edge.
    return len(np.unique(positions[positions >= 0])) * (1.5 if _is_id_name(name) else 1)


def _is_doubtful(found: RowUnits) -> bool:
    matched = len(np.unique(found.positions[found.positions >= 0]))
    if _is_id_name(found.column):
        return not matched
    numeric = found.ids.head(200).str.fullmatch(r"[0-9.,+-]*").all()
    rows = len(found.ids)
    return not matched or bool(numeric and (matched < 0.5 * rows or found.ids.nunique() < 0.9 * rows))


def _by_row_order(network: Network, table: Table) -> RowUnits:
    if len(table.frame) != network.n_units:
        raise InputError(
            f"{table.name} has {len(table.frame):,} rows and {network.name} has {network.n_units:,} units, so"
            " the row order cannot match them. Give the table a column of ids."
        )
    if (positions := _counting_order(network)) is None:
        positions = np.arange(network.n_units)
    ids = pd.Series(network.units[positions], index=table.frame.index, name=ROW_ORDER)
    note = f"The rows of {table.name} are matched to units by their order."
    return RowUnits(ids, positions, ROW_ORDER, notes=(note,))


def _by_column(network: Network, table: Table, column: str, within: str | None) -> RowUnits:
    ids, parts = table.frame[column], id_columns(network)
    found = _matched(network, ids, column)
    if (found.positions < 0).all() and code_column(column) in table.frame:
        by_code = _by_column(network, table, code_column(column), within)
        if (by_code.positions >= 0).any():
            return replace(by_code, column=column)
    names = list(table.frame.columns)
    if within is not None and not is_none(within) and not (parts and (found.positions >= 0).any()):
        try:
            groups = [names[place] for place in find_columns(names, within, table.name)]
        except InputError:
            if not parts:
                note = f"{table.name} has no {quote(within)}, so its ids were matched alone."
                return replace(found, notes=(note,))
        else:
            paired = _paired(network, table, groups, column)
            if parts or (paired.positions >= 0).any():
                return paired
            note = f"The network's ids have no group, so {quote(within)} had no effect."
            return replace(found, notes=(note,))
    if not parts or (found.positions >= 0).any():
        return found
    choices = [[name for part in parts[:-1] for name in names if name.casefold() == part.casefold()]]
    if len(choices[0]) != len(parts) - 1:
        choices = [[name] for name in names[:_MOST_TRIED] if vocabulary.mentions(name, vocabulary.PLACE)]
    for groups in (groups for groups in choices if column not in groups):
        if ((paired := _paired(network, table, groups, column)).positions >= 0).any():
            return paired
    return _by_own_id(network, table, column, parts)


def _matched(network: Network, ids: pd.Series, column: str, within: tuple[str, ...] = ()) -> RowUnits:
    positions = match_units(network, ids)
    return RowUnits(_respelled(network, ids, positions).rename(column), positions, column, within)


def _respelled(network: Network, ids: pd.Series, positions: NDArray[np.intp]) -> pd.Series:
    return ids.mask(positions >= 0, pd.Series(network.units[positions], index=ids.index))


def _paired(network: Network, table: Table, groups: list[str], column: str) -> RowUnits:
    parts = [whole_ids(plain_spaces(arrow_texts(table.frame[name]))) for name in (*groups, column)]
    own = table.frame[column]
    ids = pd.Series(paired_names(parts), dtype="str").set_axis(own.index).where(own != "", "")
    note = f"The units of {table.name} are known by {quoted([*groups, column])} together."
    return replace(_matched(network, ids, column, tuple(groups)), notes=(note,))


def _by_own_id(network: Network, table: Table, column: str, parts: list[str]) -> RowUnits:
    """Without its group, an id will do only if no two groups have it."""
    own, ids = network.attributes[parts[-1]], table.frame[column]
    positions = places_among(whole_ids(plain_spaces(arrow_texts(ids))), arrow_texts(own))
    positions[(ids == "").to_numpy()] = -1
    if (shared := (positions >= 0) & own.duplicated(keep=False).to_numpy()[positions]).any():
        raise InputError(
            f"The id {quote(ids[shared].iloc[0])} of {table.name} is in more than one {quoted(parts[:-1])}. "
            "Add that column to the table, or name it with --within."
        )
    return _matched(network, _respelled(network, ids, positions), column)


def near_misses(network: Network, ids: pd.Series | pd.Index) -> list[str]:
    """Returns those of these unknown ids that are a unit's but for case or spacing."""
    if not len(ids):
        return []
    return list(ids[places_among(loose(arrow_texts(ids)), loose(arrow_texts(network.units))) >= 0].tolist())
