"""Distances between places, on the globe or on a plane."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from scipy.spatial import KDTree

EARTH_RADIUS_KM = 6371.0088  # The mean radius.
SLACK = 1 + 1e-9  # A distance of exactly the radius is within it, whatever the rounding.
SAMPLED_PLACES = 2000

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Places:
    """Where the units lie on a flat map."""

    positions: Floats  # A row of east and north for each unit; NaN where unknown.
    unit: str = ""  # "km", or empty for a file's own units.

    @property
    def has_extent(self) -> bool:
        known = self.positions[~np.isnan(self.positions).any(axis=1)]
        return bool((known != known[:1]).any())

    def take(self, chosen: NDArray[Any]) -> Places:
        return replace(self, positions=self.positions[chosen])

    def padded(self, size: int) -> Places:
        """Returns the places with unknown ones added at the end, to this many in all."""
        unknown = np.full((size - len(self.positions), 2), np.nan)
        return replace(self, positions=np.vstack([self.positions, unknown]))


@dataclass(frozen=True, eq=False)
class Points:
    """Known coordinates, searched by k-d tree. On the globe, distances are great-circle kilometres."""

    coordinates: Floats  # Rows of longitude and latitude in degrees, or of x and y.
    on_globe: bool

    def __len__(self) -> int:
        return len(self.coordinates)

    @cached_property
    def vectors(self) -> Floats:
        """Points of the globe go in three dimensions, where the date line and the poles are not special."""
        if not self.on_globe:
            return self.coordinates
        longitude, latitude = np.radians(self.coordinates).T
        directions = (np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude))
        return EARTH_RADIUS_KM * np.column_stack([*directions, np.sin(latitude)])

    @cached_property
    def _tree(self) -> KDTree:
        return _tree_of(self.vectors)

    @cached_property
    def _sample(self) -> Floats:
        if len(self) <= SAMPLED_PLACES:
            return self.vectors
        return self.vectors[np.random.default_rng(0).choice(len(self), SAMPLED_PLACES, replace=False)]

    def _straight(self, radius: float) -> float:
        if self.on_globe:
            radius = 2 * EARTH_RADIUS_KM * np.sin(min(radius / (2 * EARTH_RADIUS_KM), np.pi / 2))
        return float(radius * SLACK)

    def mean_neighbours(self, radius: float) -> float:
        """Exact for up to SAMPLED_PLACES points, and beyond that estimated from so many."""
        found = _tree_of(self._sample).count_neighbors(self._tree, self._straight(radius))
        return float(found / len(self._sample) - 1)

    def count_pairs(self, radius: float) -> int:
        return int(self._tree.count_neighbors(self._tree, self._straight(radius)) - len(self)) // 2

    def pairs(self, radius: float) -> NDArray[np.intp]:
        return np.asarray(self._tree.query_pairs(self._straight(radius), output_type="ndarray"))

    def nearest_distances(self, count: int) -> Floats:
        """Returns a row for each sampled point, with its distances to the `count` nearest others."""
        straight = self._tree.query(self._sample, k=np.arange(2, min(count + 1, len(self)) + 1))[0]
        if not self.on_globe:
            return np.asarray(straight)
        return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(straight / (2 * EARTH_RADIUS_KM), 1)))

    def flattened(self) -> Floats:
        """Returns map positions. The globe's are azimuthal equidistant about their middle, with north up."""
        if not self.on_globe:
            return self.coordinates
        x, y, z = self.vectors.mean(axis=0)
        longitude, latitude = np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))
        east = np.array([-np.sin(longitude), np.cos(longitude), 0])
        up = np.array([*(np.cos(latitude) * np.array([east[1], -east[0]])), np.sin(latitude)])
        across, along, height = (self.vectors @ axis for axis in (east, np.cross(up, east), up))
        distances = EARTH_RADIUS_KM * np.arctan2(np.hypot(across, along), height)
        bearings = np.arctan2(along, across)
        return np.round(distances[:, None] * np.column_stack([np.cos(bearings), np.sin(bearings)]), 6)


def _tree_of(vectors: Floats) -> KDTree:
    from scipy.spatial import KDTree  # Slow to import, and the first page does not need it.

    return KDTree(vectors)
