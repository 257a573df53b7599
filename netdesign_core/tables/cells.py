"""Trims, normalises and compares the text of cells. The work is done on distinct texts, never on rows."""

import datetime
import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

_EDGES = "".join(filter(str.isspace, map(chr, range(0x3001)))) + "\0\u200b\ufeff\u200e\u200f\x1a"
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
_LONG_NUMBER = 1e15  # A spreadsheet keeps 15 digits.
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")
_GUARDED_FORMULA = re.compile(r"'+[=+\-@\t\r]")
_DECIMAL = r"^-?(0|[1-9][0-9]{0,20})\.[0-9]{1,20}([eE][+-][0-9]{1,2})?$|^[1-9][eE]\+[0-9]{2}$"


def strings(texts: Iterable[str]) -> pa.Array:
    values = list(texts)
    try:
        return pa.array(values, pa.large_string())
    except UnicodeEncodeError:  # JSON and Python allow half a surrogate pair; Arrow does not.
        return pa.array([value.encode(errors="replace").decode() for value in values], pa.large_string())


def numerals(start: int, count: int) -> pa.Array:
    return pa.array(np.arange(start, start + count)).cast(pa.large_string())


def arrow_texts(texts: pd.Series | pd.Index) -> pa.Array:
    array = pa.array(texts.array, pa.large_string())
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array


def joined(*pieces: str | pa.Array, joiner: str = "") -> pa.Array:
    """Joins the pieces row by row. A single text stands in every row."""
    arrays = (pa.scalar(p, pa.large_string()) if isinstance(p, str) else p for p in (*pieces, joiner))
    return pc.binary_join_element_wise(*arrays)


def matches(words: pa.Array, pattern: str) -> NDArray[np.bool_]:
    return np.asarray(pc.match_substring_regex(words, pattern), dtype=bool)


def _not_digits(words: pa.Array) -> NDArray[np.intp] | None:
    """The places of the words that hold anything but digits, or None if there may be many."""
    _, offsets, data = words.buffers()
    if not len(words) or data is None:
        return None
    starts = np.frombuffer(offsets, dtype=np.int64)[words.offset : words.offset + len(words) + 1]
    other = np.frombuffer(data, dtype=np.uint8)[starts[0] : starts[-1]] - np.uint8(ord("0")) > 9
    if np.count_nonzero(other) > 1000:
        return None
    return np.searchsorted(starts, np.flatnonzero(other) + starts[0], side="right") - 1


def all_digits(words: pa.Array) -> bool:
    others = _not_digits(words)
    return others is not None and not len(others)


def _matches_unless_plain(words: pa.Array, pattern: str) -> NDArray[np.bool_]:
    """`matches`, for a pattern that no run of letters and digits fits. Those are far quicker to rule out."""
    if (others := _not_digits(words)) is None:
        found = ~np.asarray(pc.ascii_is_alnum(words), dtype=bool)
    else:
        found = np.zeros(len(words), dtype=bool)
        found[others] = True
    found[found] = matches(words.filter(found), pattern)
    return found


def rewrite(words: pa.Array, where: NDArray[np.bool_], change: Callable[[str], str]) -> pa.Array:
    if not where.any():
        return words
    return pc.replace_with_mask(words, pa.array(where), strings(map(change, words.filter(where).to_pylist())))


def clean_cell(cell: str) -> str:
    if "\x1b" in cell:
        cell = _COLOUR_CODE.sub("", cell)
    return unicodedata.normalize("NFC", cell.strip(_EDGES))


def clean_field(field: str) -> str:
    """A cell of a text file: also undo its quotes, and the apostrophe that keeps a formula from running."""
    field = field.strip(_EDGES)
    if len(field) > 1 and field[0] == field[-1] == '"':
        field = field[1:-1].replace('""', '"')
    return clean_cell(field[1:] if _GUARDED_FORMULA.match(field) else field)


def clean_all(words: pa.Array, clean: Callable[[str], str] = clean_cell) -> pa.Array:
    return rewrite(words, _matches_unless_plain(words, r"""^[ "']|[^ -~]| $"""), clean)


def whole_ids(ids: pa.Array, *, always: bool = False) -> pa.Array:
    """Turn 7.0 into 7, unless ids such as 7.1 show that the decimals are part of the name."""
    decimal = _matches_unless_plain(ids, _DECIMAL)
    if not always and any(_whole(text) == text for text in ids.filter(decimal).to_pylist()):
        return ids
    return rewrite(ids, decimal, _whole)


def _whole(text: str) -> str:
    number = Decimal(text)
    return str(int(number)) if number == int(number) else text


def plain_spaces(ids: pa.Array) -> pa.Array:
    """Returns the ids with each run of spaces, of any kind, as one space, and without invisible marks."""
    odd = _matches_unless_plain(ids, r"[^ -~]|  ")
    return rewrite(ids, odd, lambda text: " ".join(_INVISIBLE.sub("", text).split()))


def loose(ids: pa.Array) -> pa.Array:
    """The ids without their case and spacing, or a stray full stop at the end."""
    spaced = _matches_unless_plain(ids, r"[^!-~]")
    return pc.utf8_rtrim(pc.utf8_lower(rewrite(ids, spaced, loose_text)), ".")


def loose_text(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).replace("\u200b", "").casefold().split())


def distinct(words: pa.Array) -> tuple[pa.Array, NDArray[np.int32]]:
    """The distinct words in order of first appearance, and where each word is among them."""
    encoded = words.dictionary_encode()
    return encoded.dictionary, np.asarray(encoded.indices)


def as_text(value: Any) -> str:
    """A value from a workbook, a frame or a graph, as its owner would type it."""
    if isinstance(value, str):
        return value
    if isinstance(value, float | np.floating):
        if np.isnan(value):
            return ""
        return str(int(value)) if value.is_integer() and abs(float(value)) < 1e21 else str(value)
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return "" if value is None else str(value)


def spell_long_numbers(cells: Iterable[Any]) -> dict[float, str]:
    """Returns each float of over 15 digits as text, with zeros in place of the digits that it cannot hold."""
    values = [cell for cell in cells if isinstance(cell, float) and _LONG_NUMBER <= abs(cell) < 1e30]
    typed = {value: str(int(Decimal(f"{value:.15g}") if abs(value) > 2**53 else value)) for value in values}
    if len(set(typed.values())) == len(typed):
        return typed
    return {value: str(int(Decimal(repr(value)))) for value in values}


def distinct_names(names: Iterable[str]) -> tuple[str, ...]:
    """Column names with the blank ones filled in and the repeated ones numbered."""
    taken: dict[str, int] = {}
    for position, name in enumerate(names, 1):
        candidate = name = name or f"Column {position}"
        while candidate in taken:
            taken[name] += 1
            candidate = f"{name} ({taken[name]})"
        taken[candidate] = 1
    return tuple(taken)
