"""Clusters in the picture of a network: an outline around each, or a star where outlines would tangle."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netdesign_core.charts.network_parts import Drawing, Series, Shape, segments, share_alike_nearby
from netdesign_core.charts.style import NEUTRAL
from netdesign_core.network.layout import Layout
from netdesign_core.network.model import Network
from netdesign_core.network.summary import component_labels

MOST_OUTLINES = 300
_LEAST_ALIKE = 0.4  # Of the units that are drawn beside a unit, the mean share in its own cluster.
_STRAY = 2.0  # Times the median distance from the cluster's middle.
_SIDES = 24
_NORMALS = np.exp(2j * np.pi * np.arange(_SIDES) / _SIDES)


def draw_clusters(
    network: Network,
    layout: Layout,
    clusters: NDArray[np.integer],
    arms: list[Series],
    shown: NDArray[np.bool_],
    margin: float,
) -> Drawing:
    """An outline has its arm's colour, or is grey if it holds several. `margin` is the room inside it."""
    # An outline across two components would take in whatever the layout happened to put between them.
    components = component_labels(network)
    keys = clusters.astype(np.int64) * network.n_units + components
    _, pieces, sizes = np.unique(keys, return_inverse=True, return_counts=True)
    drawn = shown & (clusters >= 0) & (sizes[pieces] > 1)
    if not drawn.any():
        return Drawing([], [], "")

    middles = pd.DataFrame(layout.positions).groupby(pieces).transform("median").to_numpy()
    ends = np.stack([layout.positions, middles])
    if (
        np.count_nonzero(sizes > 1) > MOST_OUTLINES
        or share_alike_nearby(layout.positions[drawn], pieces[drawn]).mean() < _LEAST_ALIKE
    ):
        width = 1.5 if network.n_units <= 1000 else 0.5
        stars = [_spokes(ends, arm.members & drawn, arm.colour, width) for arm in arms]
        return Drawing(
            [], [star for star in stars if star["path"]], "Lines join each unit to the middle of its cluster"
        )

    # A few units lie far from their cluster. A line ties each to it, since an outline would cover others.
    distances = pd.Series(np.linalg.norm(layout.positions - middles, axis=1))
    usual = distances.groupby(pieces).transform("median")
    strays = (distances > _STRAY * usual + 2 * margin).to_numpy()
    whole = [(arm.colour, (np.bincount(pieces, arm.members) == sizes)[pieces]) for arm in arms]
    mixed = ~np.any([members for _, members in whole], axis=0)
    shapes = []
    for colour, members in [*whole, (NEUTRAL, mixed)]:
        own = drawn & members
        if (own & ~strays).any():
            inside = own & ~strays
            shapes.append(_outlines(layout.positions[inside], pieces[inside], margin, colour))
        if (own & strays).any():
            shapes.append(_spokes(ends, own & strays, colour, 1))
    return Drawing([], shapes, "Outlines show clusters")


def _spokes(ends: NDArray[np.float64], members: NDArray[np.bool_], colour: str, width: float) -> Shape:
    """`ends` holds the units' positions, and the middles of their clusters."""
    lines = np.arange(np.count_nonzero(members))
    shape = segments(ends[:, members].reshape(-1, 2), lines, lines + len(lines), width, 1)
    return shape | {"line": {"color": colour, "width": width}, "opacity": 0.55}


def _outlines(
    positions: NDArray[np.float64], pieces: NDArray[np.integer], margin: float, colour: str
) -> Shape:
    """Rounded convex hulls, found all at once: each side is pushed out until it clears the piece's units."""
    order = np.argsort(pieces, kind="stable")
    starts = np.flatnonzero(np.diff(pieces[order], prepend=-1))
    along = positions[order] @ np.array([_NORMALS.real, _NORMALS.imag])
    reach = np.maximum.reduceat(along, starts) + margin
    turn = 2 * np.pi / _SIDES
    corners = _NORMALS * (reach + 1j * (np.roll(reach, -1, axis=1) - reach * np.cos(turn)) / np.sin(turn))
    path = "".join(f"M{'L'.join(f'{z.real:.3f},{z.imag:.3f}' for z in row)}Z" for row in corners.tolist())
    red, green, blue = bytes.fromhex(colour[1:])
    return {
        "type": "path",
        "path": path,
        "layer": "below",
        "fillcolor": f"rgba({red},{green},{blue},0.13)",
        "fillrule": "nonzero",
        "line": {"color": colour, "width": 1.2},
    }
