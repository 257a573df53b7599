"""Results that are kept by group: a table with one row a school, or a school's arm in the table of units."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from netdesign_core.effects.analysis.inputs.values import label_key
from netdesign_core.errors import Caution, Question
from netdesign_core.network.model import Network
from netdesign_core.network.reading import match_units
from netdesign_core.network.reading.rows import id_columns
from netdesign_core.tables import Table, vocabulary
from netdesign_core.tables.cells import loose_text
from netdesign_core.tables.log import quote
from netdesign_core.wording import counted, listed


def attribute(network: Network, name: str) -> pd.Series | None:
    found = [own for own in network.attributes if loose_text(own) == loose_text(name)]
    return network.attributes[found[0]].reset_index(drop=True) if found else None


def arm_cells(network: Network, table: Table, name: str) -> pd.Series:
    """Returns the table's column of arms, or else the network's."""
    own = None if table.has(name) else attribute(network, name)
    return table.column(name) if own is None else own


def _keys(cells: pd.Series) -> pd.Series:
    return cells.map({cell: label_key(cell) for cell in cells.unique()}).astype("str")


def group_column(network: Network, table: Table, unit: str = "unit") -> str | None:
    """Returns the column whose values are the network's groups, if the table has a row for each."""
    if unit == "unit" and any(vocabulary.means(name, vocabulary.PERSON) for name in table.frame):
        return None
    own_id = list(map(loose_text, id_columns(network)[-1:]))  # An id that restarts by village repeats too.
    found = {}
    for name, cells in table.frame.iloc[:, :100].items():
        groups = attribute(network, name) if unit == "unit" or loose_text(unit) == loose_text(name) else None
        if groups is None or loose_text(name) in own_id or groups.nunique() > network.n_units / 2:
            continue
        # In a short table, a measure such as age can have a value a row too.
        could_be_key = name == table.frame.columns[0] or vocabulary.mentions(name, vocabulary.PLACE)
        is_key = unit != "unit" or (could_be_key and cells.nunique() >= 0.9 * len(cells))
        if is_key and _keys(cells).isin(_keys(groups)).mean() > 0.5:
            found[name] = groups.nunique()
    has_units = any(
        (match_units(network, cells) >= 0).all() and cells.str.contains("[^0-9.]").any()
        for _, cells in (table.frame.iloc[:200, :100].items() if found else ())
    )
    return None if has_units else max(found, key=found.__getitem__, default=None)


def with_a_row_a_member(network: Network, table: Table, column: str, notes: list[str]) -> Table:
    """Returns each group's rows once for each of its members, whose ids are in the column "unit"."""
    groups = attribute(network, column)
    assert groups is not None
    members = pd.DataFrame({"key": _keys(groups), "unit": network.units})[groups != ""]
    keys = _keys(table.frame[column])
    if (unknown := ~keys.isin(members["key"])).any():
        doubt = (
            f"Are the names in {quote(column)} spelled as in the network? No unit belongs to"
            f" {listed([quote(name) for name in table.frame[column][unknown]])}, so those rows were left out."
        )
        notes.append(Question(doubt, "Correct them, or check the column named by --unit."))
        table = table.without(unknown, "a group with no units")
    pairs = pd.DataFrame({"key": keys, "row": keys.index}).merge(members, on="key")
    frame = table.frame.loc[pairs["row"]].assign(unit=pairs["unit"].to_numpy())
    notes.append(
        Caution(
            f"The results have a row for each {quote(column)}, whose arm and outcomes were given to each"
            f" member ({counted(pairs['unit'].nunique(), 'unit')} in all). Larger groups therefore weigh"
            " more in the estimate."
        )
    )
    return replace(table, frame=frame)


def with_arms_of_groups(table: Table, others: Iterable[Table], arm: str) -> Table:
    """Returns the table with the arms that another sheet gives to its groups, if it has none of its own."""
    for other in (other for other in others if other.has(arm) and not table.has(arm)):
        for name, cells in other.frame.items():
            if table.has(name) and (keys := _keys(cells)).is_unique:
                arms = _keys(table.column(name)).map(other.column(arm).set_axis(keys))
                if arms.notna().mean() > 0.5:
                    note = f"Each row's arm is the one that another sheet gives to its {quote(name)}."
                    frame = table.frame.assign(**{arm: arms.fillna("").astype("str")})
                    return replace(table, frame=frame, notes=(*table.notes, note))
    return table
