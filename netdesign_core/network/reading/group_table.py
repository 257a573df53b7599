"""A table with one row a group, such as a clinic, whose columns go to all of that group's units."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from netdesign_core.errors import InputError, questions_first
from netdesign_core.network.model import Network
from netdesign_core.network.reading.options import ROW_ORDER
from netdesign_core.network.reading.rows import id_columns, match_units
from netdesign_core.tables import Table, vocabulary
from netdesign_core.tables.body import find_column
from netdesign_core.tables.cells import arrow_texts, joined, loose, loose_text, whole_ids
from netdesign_core.tables.columns import blank_groups
from netdesign_core.tables.log import Answer, question, quote, quoted, row_list
from netdesign_core.tables.table import code_column
from netdesign_core.wording import counted

_MOST_COLUMNS = 50
_ID_WORDS = frozenset({"id", "code", "no", "nr", "number", "name"})


@dataclass(frozen=True)
class GroupKey:
    """The columns of the table that name a group, each with the network's attribute that it matches."""

    columns: dict[str, str]
    doubts: tuple[str, ...] = ()

    @property
    def option(self) -> str:
        return ",".join(own if own == theirs else f"{own}={theirs}" for own, theirs in self.columns.items())


def group_key(network: Network, table: Table, units_id: str | None) -> GroupKey | None:
    """Returns how the table's rows name groups of the network's units, or None if they name units."""
    own_id = id_columns(network)[-1:]
    groups = [name for name in network.attributes.columns[:_MOST_COLUMNS] if name not in own_id]
    if units_id is not None:
        return _chosen_key(network, table, units_id, groups)
    if len(table.frame) < 2 or not groups:
        return None
    names = list(table.frame.columns[:_MOST_COLUMNS])
    alike = {own: theirs for own in names for theirs in reversed(groups) if _stem(own) == _stem(theirs)}
    nested = {own: theirs for own, theirs in alike.items() if vocabulary.mentions(own, vocabulary.PLACE)}
    keys = [{own: theirs} for own, theirs in sorted(alike.items(), key=lambda pair: pair[0] not in nested)]
    keys += [nested] if len(nested) > 1 else []
    for key in keys:
        if _fits(network, table, key):
            others = [name for name in names if name not in alike]
            return None if _lists_units(network, table, others, key) else GroupKey(key)
    return _key_by_values(network, table, names[0], groups)


def _stem(name: str) -> str:
    """What "clinic", "Clinic ID" and "clinic_code" share."""
    return "".join(word for word in vocabulary.tokens(name) if word not in _ID_WORDS) or loose_text(name)


def _chosen_key(network: Network, table: Table, units_id: str, groups: list[str]) -> GroupKey | None:
    names, key = list(table.frame.columns), {}
    for part in [units_id] if units_id in names else units_id.split(","):
        own, _, theirs = (part, "", "") if part in names else part.partition("=")
        if own == ROW_ORDER or not (theirs or any(_stem(own) == _stem(group) for group in groups)):
            return None
        own = names[find_column(names, own, table.name)]
        if theirs:
            key[own] = network.column(theirs).name
        else:
            key[own] = min((g for g in groups if _stem(g) == _stem(own)), key=lambda group: group != own)
    is_explicit = "=" in units_id and units_id not in names
    return GroupKey(key) if is_explicit or _repeats(_keys(network.attributes, list(key.values()))) else None


def _keys(frame: pd.DataFrame, columns: list[str]) -> pd.Index:
    """Returns each row's group, whatever its case and spacing and with 5.0 as 5, or "" for none."""
    parts = [arrow_texts(frame[name]) for name in columns]
    blank = np.any([blank_groups(part) for part in parts], axis=0)
    keys = joined(*(loose(whole_ids(part, always=True)) for part in parts), joiner="\0")
    return pd.Index(keys, dtype="str").where(~blank, "")


def _repeats(keys: pd.Index) -> bool:
    return bool(keys[keys != ""].has_duplicates)


def _fits(network: Network, table: Table, key: dict[str, str]) -> bool:
    """Whether the rows nearly all differ in the key, and several units share one of its values."""
    rows = _keys(table.frame, list(key))
    if rows[rows != ""].nunique() < min(0.9 * len(rows), len(rows) - 1) or rows.nunique() < 2:
        return False
    units = _keys(network.attributes, list(key.values()))
    matched = units[units.isin(rows) & (units != "")]
    return len(matched) > 1.2 * matched.nunique()


def _lists_units(network: Network, table: Table, names: list[str], key: dict[str, str]) -> bool:
    """Whether one of these columns holds the ids of units, which happen to come one from each group."""
    top = table.frame.head(200)
    rows, units = _keys(top, list(key)), _keys(network.attributes, list(key.values()))
    for name in names:
        if vocabulary.means(name, vocabulary.PERSON):
            positions = match_units(network, top[name])
            if ((positions >= 0) & (units[positions] == rows)).mean() > 0.5:
                return True
    return False


def _key_by_values(network: Network, table: Table, column: str, groups: list[str]) -> GroupKey | None:
    """The first column may list an attribute's groups under another name."""
    if len(table.frame) >= network.n_units or vocabulary.means(column, vocabulary.PERSON - _ID_WORDS):
        return None
    rows = _keys(table.frame, [column])
    for group in groups if rows.is_unique else ():
        units = _keys(network.attributes, [group])
        values = units[units != ""].unique()
        if not _repeats(units) or values.isin(rows).sum() < 0.8 * max(len(values), len(rows)):
            continue
        key = GroupKey({column: group})
        if (match_units(network, table.frame[column]) >= 0).mean() < 0.5:
            return key
        asked = question(
            f"The values in {quote(column)} of {table.name} are both ids of units and groups in"
            f" {quote(group)}, and were read as groups. Is each row about a whole group?",
            Answer("Each row is a group", units_id=key.option),
            Answer("Each row is a unit", units_id=column),
        )
        return replace(key, doubts=(asked,))
    return None


def with_group_table(network: Network, table: Table, key: GroupKey) -> Network:
    """Returns the network in which each unit has the columns of its group's row."""
    own, theirs = list(key.columns), list(key.columns.values())
    rows, units = _keys(table.frame, own), _keys(network.attributes, theirs)
    used = ~rows.duplicated() & (rows != "")
    places = rows[used].get_indexer(units)
    if not (places >= 0).any():
        raise InputError(
            f"No group in {quoted(own)} of {table.name} is in {quoted(theirs)} of {network.name}. Use the"
            " same names in both files."
        )
    frame = table.frame[used].drop(columns=[*own, *map(code_column, table.frame.columns)], errors="ignore")
    fresh = frame.reset_index(drop=True).reindex(places, fill_value="").reset_index(drop=True)
    attributes = network.attributes.copy()
    for name, values in fresh.items():
        attributes[name] = values.where(values != "", attributes[name]) if name in attributes else values
    notes = [*table.notes, *key.doubts, *_account(network, table, key, rows, units)]
    return replace(network, attributes=attributes, notes=questions_first([*network.notes, *notes]))


def _account(network: Network, table: Table, key: GroupKey, rows: pd.Index, units: pd.Index) -> list[str]:
    """Returns notes on the rows that found no units, and on the groups that found no row."""
    theirs, numbers = list(key.columns.values()), table.frame.index
    joined_up = units.isin(rows) & (units != "")
    notes = [
        f"{table.name} has one row for each {quoted(theirs)}, and its columns went to"
        f" {counted(int(joined_up.sum()), 'unit')} of those groups."
    ]
    if (idle := ~rows.isin(units[joined_up])).any():
        notes.append(f"No unit is in the group of {row_list(numbers[idle])} of {table.name}.")
    if (again := rows.duplicated() & ~idle & ~table.frame.duplicated().to_numpy()).any():
        notes.append(
            question(
                f"{table.name} lists a group again with other values ({row_list(numbers[again])}), and its"
                " first row is used. Is that the right one? If not, delete it."
            )
        )
    if (lacking := ~joined_up & (units != "")).any():
        missing = network.attributes.loc[lacking, theirs[-1]].unique().tolist()
        notes.append(
            question(
                f"{table.name} has no row for {quoted(missing)} in {quote(theirs[-1])}, so its columns are"
                f" blank for {counted(int(lacking.sum()), 'unit')}. Is that right? If not, add the rows, or"
                " spell the groups alike in both files."
            )
        )
    return notes
