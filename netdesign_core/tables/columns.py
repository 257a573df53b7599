"""Columns of text, typed as numbers, categories or text."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from netdesign_core.tables import vocabulary
from netdesign_core.tables.cells import arrow_texts, distinct, matches, strings
from netdesign_core.tables.numeric import to_numbers

_ID_WORDS = frozenset({"id", "ids", "hhid", "uuid", "phone", "zip", "postcode"})
# A leading zero, more digits than a float holds, a telephone number, or a list such as "101 102".
_CODE = r"^[+-]?0[0-9]|^[+-]?[0-9]{16,}$|^\+[0-9]{7,}$|^[0-9]{3}( [0-9]{3})+$"
_NO_GROUP = r"^(|NA|na|<NA>|#?[Nn]/[Aa]|NaN|nan|NULL|null|#NULL!|\.[a-z]?|-+|[–—?])$"
_ALWAYS_FEW = 2
Kind = Literal["number", "category", "text"]


@dataclass(frozen=True, eq=False)
class Column:
    """A column's values, both as numbers and as groups. `kind` says which of the two it is meant as."""

    name: str
    kind: Kind
    numbers: NDArray[np.float64]  # NaN where blank, or not a number.
    codes: NDArray[np.int32]  # Positions in `labels`; -1 where blank.
    labels: pd.Index  # The distinct values as text, sorted: by size, if they are all numbers.

    @property
    def is_blank(self) -> NDArray[np.bool_]:
        return self.codes < 0

    @cached_property
    def as_groups(self) -> "Column":
        """The column in which a mark such as "NA" is a blank, as it already is among numbers."""
        kept = ~blank_groups(arrow_texts(self.labels))
        places = np.append(np.where(kept, np.cumsum(kept) - 1, -1), -1).astype(np.int32)
        return replace(self, codes=places[self.codes], labels=self.labels[kept])

    @cached_property
    def digest(self) -> str:
        """SHA-256 of the kind and the values in order, for cache keys."""
        digest = hashlib.sha256(repr((self.kind, self.labels.tolist())).encode())
        digest.update(self.codes.astype("<i4").tobytes())
        return digest.hexdigest()


def blank_groups(words: pa.Array) -> NDArray[np.bool_]:
    """Returns which words name no group: a blank, or what R, Stata, SPSS or Excel writes for one."""
    return matches(words, _NO_GROUP)


def typed_column(texts: pd.Series) -> Column:
    """Returns a column of text with its type, which follows from its name and its values.

    It is a number if every value is one, or is a mark such as "NA", which then counts as blank. Codes such
    as 007, and columns named as ids, are not numbers. Otherwise it is a category if its values repeat.

    >>> village = typed_column(pd.Series(["10", "9", "", "9.0"], name="village"))
    >>> village.kind, village.codes.tolist(), village.labels.tolist()
    ('number', [1, 0, -1, 0], ['9', '10'])
    """
    name = "" if texts.name is None else str(texts.name)
    words, places = distinct(arrow_texts(texts).fill_null(""))
    values, blank = to_numbers(words), np.asarray(pc.equal(words, ""))
    missing = blank | np.asarray(pc.is_in(pc.utf8_lower(words), strings(vocabulary.MISSING)))
    missing |= matches(words, r"^\.[a-z]$")  # As Stata writes its missing values.
    numeric = not missing.all() and np.isfinite(values[~missing]).all() and not matches(words, _CODE).any()
    codes = np.full(len(words), -1, dtype=np.int32)
    if numeric:
        _, first, codes[~missing] = np.unique(values[~missing], return_index=True, return_inverse=True)
        order = np.flatnonzero(~missing)[first]
    else:
        order = np.asarray(pc.sort_indices(words), dtype=np.intp)
        order = order[~blank[order]]
        codes[order] = np.arange(len(order))
    repeats = len(order) <= max(_ALWAYS_FEW, np.count_nonzero(codes[places] >= 0) / 2)
    is_number = numeric and _ID_WORDS.isdisjoint(vocabulary.tokens(name)[-1:])
    kind: Kind = "number" if is_number else "category" if repeats else "text"
    labels = pd.Index(words.take(pa.array(order)), dtype="str")
    return Column(name, kind, values[places], codes[places], labels)


def with_numbers(frame: pd.DataFrame, keep_text: Collection[str] = ()) -> pd.DataFrame:
    """Returns the frame with its text columns of numbers as numbers, for formats that tell the two apart."""
    frame = frame.copy(deep=False)
    for place, (name, texts) in enumerate(frame.items()):
        if name in keep_text or not isinstance(texts.dtype, pd.StringDtype):
            continue
        if (column := typed_column(texts)).kind == "number":
            known = column.numbers[~column.is_blank]
            whole = (known == np.floor(known)).all() and np.abs(known).max() < 1e15
            frame.isetitem(place, pd.array(column.numbers, dtype="Int64") if whole else column.numbers)
    return frame
