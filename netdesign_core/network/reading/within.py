"""Ids that are unique only within a group, such as a village. The unit is then the pair, as in "3_12"."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from netdesign_core.errors import InputError
from netdesign_core.network.reading.options import ReadOptions, is_none
from netdesign_core.tables import vocabulary
from netdesign_core.tables.body import Body
from netdesign_core.tables.cells import distinct, distinct_names, joined, loose, whole_ids
from netdesign_core.tables.grid import Codes, Grid
from netdesign_core.tables.log import Answer, Log, quote, quoted, row_list

# Excel would turn 3/12, 3-12 and 3:12 into dates and times when it opens the assignment.
JOINER = "_"
SAME_PERSON = Answer("The same id is the same person", within="none")


def paired_names(parts: list[pa.Array]) -> pa.Array:
    return joined(*parts, joiner=JOINER)


def within_columns(body: Body, options: ReadOptions, taken: Collection[int], log: Log) -> list[int]:
    if options.within is None or (is_none(options.within) and options.within not in body.names):
        return []
    columns = body.find_all(options.within, log.name)
    if both := [body.names[column] for column in columns if column in taken]:
        raise InputError(
            f"{quote(both[0])} holds ids, so it cannot also be their group. Choose another column."
        )
    return columns


class ScopedIds:
    """Each mention of an id, joined to the group of the row that it is in."""

    def __init__(
        self, body: Body, grid: Grid, columns: list[int], rows: NDArray[Any], ids: Codes, log: Log
    ) -> None:
        self.names = [body.names[column] for column in columns]
        for column in columns:
            if not (codes := body.column(column)).all():
                log.ask_about_content(
                    f"{quote(body.names[column])} is blank in {row_list(grid.rows[codes == 0])}, so those ids"
                    " make a group of their own. Is that meant? If not, fill it in."
                )
        pairs = combined_groups(body, columns)[rows] * len(grid.words) + ids
        _, first, places = np.unique(pairs, return_index=True, return_inverse=True)
        self.parts = [whole_ids(grid.words.take(body.column(column)[rows[first]])) for column in columns]
        if any(len(distinct(loose(part))[0]) < len(distinct(part)[0]) for part in self.parts):
            self.parts = [_one_spelling(part) for part in self.parts]
            log.note(f"Groups in {quoted(self.names)} that differ only in case or spacing were read as one.")
        self.parts.append(whole_ids(grid.words.take(ids[first])))
        self.grid, self.own_codes = grid.with_words(paired_names(self.parts))
        if len(np.unique(self.own_codes)) < len(distinct(joined(*self.parts, joiner="\0"))[0]):
            raise InputError(
                f'Two units of {log.name} get the same name when group and id are joined by "{JOINER}". '
                "Take that character out of the groups' names."
            )
        self.codes: Codes = np.where(ids > 0, self.own_codes[places], 0).astype(np.int32)
        log.chosen["within"] = ",".join(self.names)
        example = self.grid.texts(self.codes[self.codes > 0][:1])
        log.note(f"Ids are unique within {quoted(self.names)}, so units have names like {quoted(example)}.")

    def with_ids(self, others: pd.DataFrame, positions: NDArray[Any], size: int, name: str) -> pd.DataFrame:
        """Puts each unit's group and own id before the other attributes, where `id_columns` looks."""
        places, order = positions[self.own_codes], np.zeros(size, dtype=np.intp)
        order[places[places >= 0]] = np.flatnonzero(places >= 0)
        names = list(distinct_names([*self.names, name]))
        own = pd.concat([pd.Series(part.take(order), dtype="str") for part in self.parts], axis=1, keys=names)
        return own.join(others.drop(columns=names, errors="ignore"))


def _one_spelling(texts: pa.Array) -> pa.Array:
    places = distinct(loose(texts))[1]
    return texts.take(np.unique(places, return_index=True)[1][places])


def is_place(body: Body, column: int) -> bool:
    name = body.names[column]
    return vocabulary.mentions(name, vocabulary.PLACE) and not vocabulary.mentions(name, vocabulary.ROUND)


def possible_groups(body: Body, taken: Collection[int]) -> list[int]:
    """Returns the columns that could be groups, with those named like one first."""
    others = vocabulary.ROUND | vocabulary.WEIGHT | vocabulary.OTHER | vocabulary.RELATION
    columns = [
        column
        for column in range(len(body.header))
        if column not in taken
        and (is_place(body, column) or (column < 40 and not vocabulary.mentions(body.names[column], others)))
    ]
    return sorted(columns, key=lambda column: not is_place(body, column))


def combined_groups(body: Body, columns: Collection[int]) -> NDArray[np.int64]:
    """Returns a number for each row, which is the same for rows that agree in all these columns."""
    groups = np.zeros(len(body.grid), dtype=np.int64)
    for column in columns:
        groups = pd.factorize(groups << 32 | body.column(column))[0]
    return groups


def count_pairs(groups: NDArray[Any], ids: NDArray[Any]) -> int:
    return len(pd.unique(groups.astype(np.int64) << 32 | ids))
