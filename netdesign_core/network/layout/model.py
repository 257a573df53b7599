"""The Layout type, and the types that the steps of a layout pass between them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

ASPECT = 1.6  # The width of the frame that a layout aims to fill, over its height.

Points = NDArray[np.complex128]  # x + iy
Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Progress = Callable[[float], None]


class Springs(NamedTuple):
    """Weighted pairs of points, each pair once."""

    tails: Indices
    heads: Indices
    weights: Floats

    def only(self, chosen: NDArray[np.bool_] | Indices | slice) -> Springs:
        return Springs(self.tails[chosen], self.heads[chosen], self.weights[chosen])

    def between(self, groups: NDArray[np.integer]) -> Springs:
        """The springs that join different groups, added up for each pair of groups."""
        count = int(groups.max()) + 1
        tails, heads = groups[self.tails].astype(np.int64), groups[self.heads].astype(np.int64)
        across = tails != heads
        keys = (np.minimum(tails, heads) * count + np.maximum(tails, heads))[across]
        pairs, pair_of = np.unique(keys, return_inverse=True)
        weights = np.bincount(pair_of, self.weights[across]).astype(float)
        return Springs(pairs // count, pairs % count, weights)


class MapScale(NamedTuple):
    length: float  # The distance on the ground that a length of 1 in the frame stands for.
    unit: str
    unplaced: int  # The units that have no position.


@dataclass(frozen=True, eq=False)
class Layout:
    """Discs in a frame from (0, 0) to (width, height): one for each unit or, in a summary, for each group."""

    positions: Floats  # A row of x and y for each disc.
    radii: Floats  # The room that each disc has to itself.
    width: float
    height: float
    groups: NDArray[np.int32] | None = None  # In a summary, each unit's disc.
    group_names: tuple[str, ...] = ()
    group_links: Springs | None = None  # In a summary, the number of edges between each two discs.
    scale: MapScale | None = None  # In a map, whose positions come from coordinates.

    @property
    def is_summary(self) -> bool:
        return self.groups is not None


def framed(points: Points, radii: Floats) -> Layout:
    """Move and scale the discs into the frame, of at most ASPECT by 1, that just holds them."""
    positions = np.column_stack([points.real, points.imag])
    positions -= (positions - radii[:, None]).min(axis=0)
    width, height = (positions + radii[:, None]).max(axis=0)
    scale = 1 / max(width / ASPECT, height)
    positions, radii = positions * scale, radii * scale
    # Layouts are cached, and shared between visitors.
    positions.flags.writeable = radii.flags.writeable = False
    return Layout(positions, radii, float(width * scale), float(height * scale))


def part_of(progress: Progress, start: float, end: float) -> Progress:
    return lambda done: progress(start + (end - start) * done)
