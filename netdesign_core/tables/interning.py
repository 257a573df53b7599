"""Numbers the distinct cells of a large file.

Arrow's own encoder waits for memory at every cell once there are a million words. Here each step runs over a
whole block before the next begins, so that the processor has many look-ups under way at once.
"""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from netdesign_core.compiled import kernel

Bytes = NDArray[np.uint8]
Positions = NDArray[np.uint64]
Hashes = NDArray[np.uint64]
_SLOT_BITS = 22
_MOST_WORDS = 3_000_000  # Keeps the table from filling up.
_LOW = np.uint64((1 << _SLOT_BITS) - 1)
_ONE = np.uint64(1)


def intern(blocks: Sequence[pa.Array]) -> tuple[pa.Array, NDArray[np.int32]] | None:
    """The words in order of first appearance, and each cell's word. None for too many, or a clash."""
    # Memory that is never written to costs nothing, so these can be sized for the worst case.
    letters = np.empty(sum(block.nbytes for block in blocks), np.uint8)
    starts = np.zeros(_MOST_WORDS + 1, np.uint64)
    table, codes = np.zeros(1 << _SLOT_BITS, np.uint64), np.empty(sum(map(len, blocks)), np.int32)
    words = done = 0
    for block in blocks:
        _, offsets, data = block.buffers()
        bounds = np.frombuffer(offsets, np.uint64)[block.offset : block.offset + len(block) + 1].copy()
        scratch, own = np.empty((2, len(block)), np.uint64), codes[done : done + len(block)]
        text = np.frombuffer(data, np.uint8).copy()
        words = _number(text, bounds, scratch, table, letters, starts, words, own)
        if words < 0:
            return None
        done += len(block)
    buffers = pa.py_buffer(starts[: words + 1].copy()), pa.py_buffer(letters[: starts[words]].copy())
    return pa.LargeStringArray.from_buffers(words, *buffers), codes


@kernel
def _number(
    data: Bytes,
    bounds: Positions,
    scratch: Hashes,
    table: Hashes,
    letters: Bytes,
    starts: Positions,
    words: int,
    codes: NDArray[np.int32],
) -> int:
    """A table entry holds the top of a word's hash, above its number plus one."""
    hashes, found = scratch[0], scratch[1]
    for cell in range(len(codes)):
        value = np.uint64(0xCBF29CE484222325)
        for at in range(bounds[cell], bounds[cell + 1]):
            value = (value ^ data[at]) * np.uint64(0x9E3779B97F4A7C15)
        hashes[cell] = value ^ (value >> np.uint64(37))
    for cell in range(len(codes)):
        found[cell] = table[hashes[cell] & _LOW]  # Only to bring it into the cache.
    for cell in range(len(codes)):
        slot, top = hashes[cell] & _LOW, hashes[cell] & ~_LOW
        while table[slot] and table[slot] & ~_LOW != top:
            slot = (slot + _ONE) & _LOW
        if not table[slot]:
            if words == _MOST_WORDS:
                return -1
            end = starts[words]
            for at in range(bounds[cell], bounds[cell + 1]):
                letters[end] = data[at]
                end += _ONE
            words += 1
            table[slot], starts[words] = top | np.uint64(words), end
        codes[cell] = (table[slot] & _LOW) - _ONE
    for cell in range(len(codes)):
        hashes[cell], found[cell] = starts[codes[cell]], starts[codes[cell] + 1]
    differences = np.uint64(0)
    for cell in range(len(codes)):
        if found[cell] - hashes[cell] != bounds[cell + 1] - bounds[cell]:
            return -1
        shift = hashes[cell] - bounds[cell]
        for at in range(bounds[cell], bounds[cell + 1]):
            differences |= data[at] ^ letters[at + shift]
    return -1 if differences else words
