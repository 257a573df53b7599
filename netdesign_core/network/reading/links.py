"""The raw links that the reader of each form returns."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from netdesign_core.network.limits import check_size
from netdesign_core.tables.grid import Codes, Grid
from netdesign_core.tables.log import Log, row_list
from netdesign_core.wording import counted

_STEP = 1 << 16  # Mentions handled at a time: few enough to stay in the cache.


@dataclass(frozen=True, eq=False)
class Links:
    """Links as they stand in the file, with their repeats, self-loops and bad weights."""

    units: pa.Array
    sources: NDArray[Any]
    targets: NDArray[Any]
    weights: NDArray[np.float64] | None = None
    directed: bool = True
    rows: NDArray[Any] | None = None  # Each link's row in the file.
    attributes: pd.DataFrame = field(default_factory=pd.DataFrame)
    incomplete: int = 0


def number_units(grid: Grid, mentions: Codes, name: str) -> tuple[pa.Array, NDArray[np.int32]]:
    """The mentioned words in order of first mention, and a table from codes to places among them."""
    never = len(mentions)
    first = np.full(len(grid.words), never, dtype=np.int32)
    for start in range(0, never, _STEP):
        stop = min(start + _STEP, never)
        np.minimum.at(first, mentions[start:stop], np.arange(start, stop, dtype=np.int32))
    first[0] = never
    is_first = np.zeros(never + 1, dtype=bool)
    is_first[first] = True
    order = mentions[is_first[:never]]
    check_size(name, units=len(order))
    positions = np.full(len(grid.words), -1, dtype=np.int32)
    positions[order] = np.arange(len(order), dtype=np.int32)
    return grid.words.take(order), positions


def note_incomplete(rows: NDArray[Any], lack: str, kept: bool, log: Log) -> None:
    if len(rows):
        fate = (
            "Their names were kept as units."
            if kept
            else "Fill them in, or keep incomplete rows' names as units."
        )
        log.note(
            f"No link was read from {counted(len(rows), 'incomplete row')} {lack} ({row_list(rows)}). {fate}"
        )
