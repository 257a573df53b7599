"""What the picture of units and the summary picture share."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from netdesign_core.charts.style import ARM_COLOURS, NEUTRAL, as_text
from netdesign_core.design.constraints.eligible import NOT_IN_TRIAL

Trace = dict[str, Any]
Shape = dict[str, Any]

_OUTSIDE_COLOUR = "#B4B8BF"
_RING_COLOUR = "#E8384F"
_ROUND_RINGS = 60  # Each is a shape of its own, which is slow. More become one path, which zooms too.
_NEARBY = 4


class Series(NamedTuple):
    """The units of one colour: an arm, or some values of an attribute."""

    name: str  # Escaped. Empty when the colour stands for nothing in particular.
    colour: str
    members: NDArray[np.bool_]

    @property
    def legend(self) -> str:
        return f"{self.name or 'Units'} ({np.count_nonzero(self.members):,})"


class Drawing(NamedTuple):
    traces: list[Trace]
    shapes: list[Shape]
    note: str  # What the picture leaves out, if anything.


def arms_of(n_units: int, arms: NDArray[np.integer] | None, names: Sequence[str]) -> list[Series]:
    if arms is None:
        return [Series("", NEUTRAL, np.ones(n_units, dtype=bool))]
    arms = np.asarray(arms)
    unnamed = [f"Arm {arm}" for arm in range(len(names), int(arms.max()) + 1)]
    series = [
        Series(as_text(name), ARM_COLOURS[arm % len(ARM_COLOURS)], arms == arm)
        for arm, name in enumerate([*names, *unnamed])
    ]
    if (arms < 0).any():
        series.append(Series(NOT_IN_TRIAL, _OUTSIDE_COLOUR, arms < 0))
    return series


def brief(label: object, limit: int) -> str:
    """Returns a user's text, escaped, and cut to at most `limit` characters."""
    text = str(label)
    return as_text(text if len(text) <= limit else text[: limit - 1] + "…")


def share_alike_nearby(positions: NDArray[np.float64], groups: NDArray[np.integer]) -> NDArray[np.float64]:
    """Returns, for each point, the share of the few points nearest to it that are in its own group."""
    from scipy.spatial import KDTree  # Slow to import, and the first page does not need it.

    nearest = KDTree(positions).query(positions, k=np.arange(1, min(_NEARBY + 1, len(groups)) + 1))[1][:, 1:]
    _, own, sizes = np.unique(groups, return_inverse=True, return_counts=True)
    possible = np.clip(sizes[own] - 1, 1, _NEARBY)  # A pair can have only one.
    return np.asarray(np.count_nonzero(groups[nearest] == groups[:, None], axis=1) / possible)


def segments(
    positions: NDArray[np.float64],
    tails: NDArray[np.integer],
    heads: NDArray[np.integer],
    width: float,
    opacity: float,
) -> Shape:
    """Straight lines, in a grey that shows on light pages and on dark ones.

    A shape is one element of the page. A trace would be one for each line, or slow WebGL without a GPU.
    """
    ends = np.union1d(tails, heads)
    places = {
        end: f"{x:.4f},{y:.4f}" for end, (x, y) in zip(ends.tolist(), positions[ends].tolist(), strict=True)
    }
    pairs = zip(tails.tolist(), heads.tolist(), strict=True)
    return {
        "type": "path",
        "path": "".join(f"M{places[tail]}L{places[head]}" for tail, head in pairs),
        "layer": "below",
        "line": {"color": f"rgba(127,136,150,{opacity:.2f})", "width": width},
    }


def rings(positions: NDArray[np.float64], radii: NDArray[np.float64], pixels: float) -> list[Shape]:
    """Rings with radii in pixels. As shapes they stay out of selections, which markers would join."""
    line = {"color": _RING_COLOUR, "width": 2.5}
    if len(positions) <= _ROUND_RINGS:
        fixed = {"type": "circle", "xsizemode": "pixel", "ysizemode": "pixel", "line": line}
        return [
            fixed | {"xanchor": x, "yanchor": y, "x0": -radius, "x1": radius, "y0": -radius, "y1": radius}
            for (x, y), radius in zip(positions.tolist(), radii.tolist(), strict=True)
        ]
    turn = np.exp(2j * np.pi * np.arange(10) / 10)
    outlines = (positions @ np.array([1, 1j]))[:, None] + radii[:, None] / pixels * turn
    path = "".join(f"M{'L'.join(f'{z.real:.4f},{z.imag:.4f}' for z in row)}Z" for row in outlines.tolist())
    return [{"type": "path", "path": path, "line": line | {"width": 1}}]
