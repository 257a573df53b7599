"""Rows that hold only whole numbers, as most large files' rows do, read in one compiled pass."""

import re

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from netdesign_core.compiled import kernel
from netdesign_core.tables.grid import Grid

_SLOTS = 1 << 22
_MOST_WORDS = 3_000_000  # Keeps the hash table from filling up.
_LONGEST = 18  # Any more digits may not fit in 64 bits.
_ZERO, _NEWLINE, _SPACE, _TAB = b"0\n \t"
_AS_IT_PRINTS = re.compile("0|[1-9][0-9]{0,17}")


def continue_grid(head: Grid, rest: memoryview, separator: str) -> Grid | None:
    """`head` followed by the rows of `rest`, or None if a cell is not spelled as a whole number prints."""
    # Memory that is never written to costs nothing, so these can be sized for the worst case.
    codes = np.empty(len(head.codes) + len(rest) + 1, dtype=np.int32)
    lengths = np.empty(len(head) + len(rest) + 1, dtype=np.int32)
    values = np.empty(_MOST_WORDS + len(head.words), dtype=np.int64)
    known = [int(word) if _AS_IT_PRINTS.fullmatch(word) else -1 for word in head.words.to_pylist()]
    codes[: len(head.codes)], lengths[: len(head)], values[: len(known)] = head.codes, head.lengths, known
    data, table = np.frombuffer(rest, dtype=np.uint8), np.zeros(2 * _SLOTS, dtype=np.int32)
    numbers = np.empty(len(data) + 1, np.int64)
    new_codes, new_lengths = codes[len(head.codes) :], lengths[len(head) :]
    cells, rows, words = _scan(
        data, ord(separator), numbers, new_codes, new_lengths, table, values, len(known)
    )
    if cells < 0:
        return None
    spelled = pa.array(values[len(known) : words]).cast(pa.large_string())
    return Grid(
        pa.concat_arrays([head.words, spelled]),
        codes[: len(head.codes) + cells],
        lengths[: len(head) + rows],
        np.arange(1, len(head) + rows + 1, dtype=np.int32),
        separator,
    )


@kernel
def _large_slot(value: int, table: NDArray[np.int32], values: NDArray[np.int64]) -> int:
    """A small number is its own slot in the table. Large ones are hashed into its upper half."""
    # Unsigned, because the compiler assumes that signed products never overflow.
    slot = int(np.int64(np.uint64(value) * np.uint64(0x2545F4914F6CDD1D) >> np.uint64(42)))
    while table[_SLOTS + slot] != 0 and values[table[_SLOTS + slot]] != value:
        slot = (slot + 1) & (_SLOTS - 1)
    return _SLOTS + slot


@kernel
def _scan(
    data: NDArray[np.uint8],
    separator: int,
    numbers: NDArray[np.int64],
    codes: NDArray[np.int32],
    lengths: NDArray[np.int32],
    table: NDArray[np.int32],
    values: NDArray[np.int64],
    known_words: int,
) -> tuple[int, int, int]:
    """Fill in the codes, lengths and values, and return how many there are of each; -1 on giving up."""
    words = known_words
    for code in range(known_words):
        known = values[code]
        if known >= 0:
            table[known if known < _SLOTS else _large_slot(known, table, values)] = code
    cells = rows = row_start = value = digits = 0
    for at in range(len(data) if data[-1] == _NEWLINE else len(data) + 1):
        byte = np.int64(data[at]) if at < len(data) else _NEWLINE
        if _ZERO <= byte <= _ZERO + 9 and digits < _LONGEST:
            value, digits = value * 10 + int(byte - _ZERO), digits + 1
            continue
        ends_cell = byte in (separator, _NEWLINE) or (separator == _SPACE and byte == _TAB)
        if not ends_cell or (digits > 1 and data[at - digits] == _ZERO):
            return -1, -1, -1
        if digits:
            numbers[cells] = value
            cells += 1
        elif separator != _SPACE:
            numbers[cells] = -1
            cells += 1
        if byte == _NEWLINE:
            lengths[rows] = cells - row_start
            rows, row_start = rows + 1, cells
        value = digits = 0
    # Apart from the parsing, so that the processor can have many look-ups under way at once.
    for cell in range(cells):
        value = numbers[cell]
        if value < 0:
            codes[cell] = 0
            continue
        slot = value if value < _SLOTS else _large_slot(value, table, values)
        if not table[slot]:
            if words >= _MOST_WORDS:
                return -1, -1, -1
            table[slot], values[words] = words, value
            words += 1
        codes[cell] = table[slot]
    return cells, rows, words
