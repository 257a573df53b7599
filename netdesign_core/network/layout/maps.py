"""Places, drawn where their coordinates put them."""

import math
from dataclasses import replace

import numpy as np

from netdesign_core.network.geometry import Places
from netdesign_core.network.layout.model import ASPECT, Layout, MapScale, framed

_ROOM = 0.22  # A disc's radius, as a share of the spacing that the places would have on an even grid.


def map_layout(places: Places) -> Layout:
    """Units with no position go in rows under the map."""
    points = places.positions @ np.array([1, 1j])
    unknown = np.isnan(points)
    known = points[~unknown]
    width = max(np.ptp(known.real), ASPECT * np.ptp(known.imag))
    spacing = width / math.sqrt(ASPECT * len(points))
    per_row = max(int(max(np.ptp(known.real), width / 2) / (0.6 * spacing)), 1)
    rows, columns = np.divmod(np.arange(unknown.sum()), per_row)
    corner = complex(known.real.min(), known.imag.min() - max(spacing, width / 20))
    points[unknown] = corner + 0.6 * spacing * (columns - 1j * rows)
    result = framed(points, np.full(len(points), _ROOM * spacing))
    scale = MapScale(float(_ROOM * spacing / result.radii[0]), places.unit, int(unknown.sum()))
    return replace(result, scale=scale)
