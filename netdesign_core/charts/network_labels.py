"""The names of groups, such as schools, written on the picture where each group lies."""

from collections.abc import Sequence
from typing import Any, NamedTuple
from unicodedata import east_asian_width

import numpy as np
from numpy.typing import NDArray

from netdesign_core.charts.network_parts import brief, share_alike_nearby
from netdesign_core.network.layout import Layout
from netdesign_core.tables.columns import Column

MOST_LABELS = 40
_CHARACTERS = 20
_MOST_POINTS = 1_500
_FEWEST_UNITS = 2
_MOST_COVER = 0.2  # Of the picture's area.
_MOST_OF_RING = 0.6  # In a summary, a ring counts as a group's if this share of its units is in that group.
# The middle of a group, and then places around it, in units of its extent.
_OFFSETS = np.array(
    [(0.0, 0.0)]
    + [
        (reach * np.cos(turn), reach * np.sin(turn))
        for reach in (0.4, 0.7, 1, 1.25)
        for turn in np.arange(12) * np.pi / 6
    ]
)


class Frame(NamedTuple):
    """The picture at its narrowest. Labels that are apart there stay apart as it widens."""

    scale: NDArray[np.float64]  # Pixels for a length of 1, across and up.
    pad: float  # The room around the layout.
    font_size: int


def group_labels(
    layout: Layout, columns: Sequence[Column], frame: Frame, taken: NDArray[np.float64]
) -> tuple[list[dict[str, Any]], str]:
    """Returns annotations that overlap neither each other nor `taken`, and a note on what they name.

    `taken` has a row for each box that is in use: its middle, and half its width and height, in pixels. The
    first columns get their places first. A group that is scattered among the others gets no label, and a
    column gets none unless half of its groups do.
    """
    annotations: list[dict[str, Any]] = []
    named = []
    for column in columns:
        if not 1 < len(column.labels) <= MOST_LABELS:
            continue
        boxes = _place_labels(layout, column, frame, taken)
        if 2 * len(boxes) < len(column.labels):
            continue
        is_first = not annotations
        annotations += [_annotation(column.labels[code], box, frame, is_first) for code, box in boxes.items()]
        taken = np.vstack([taken, *boxes.values()])
        part = f" ({len(boxes)} of {len(column.labels)})" if len(boxes) < len(column.labels) else ""
        named.append(brief(column.name, 16) + part)
    return annotations, f"Labels show {' and '.join(named)}" if named else ""


def text_width(text: str, font_size: float) -> float:
    """Returns a generous guess at a label's width in pixels."""

    def ems(letter: str) -> float:
        if east_asian_width(letter) in "WF" or letter in "MWmw@%…":
            return 1.0
        return 0.75 if letter.isupper() else 0.6

    return font_size * sum(map(ems, text))


def _place_labels(
    layout: Layout, column: Column, frame: Frame, taken: NDArray[np.float64]
) -> dict[int, NDArray[np.float64]]:
    positions, codes = _ring_points(layout, column) if layout.is_summary else _unit_points(layout, column)
    alike, points = share_alike_nearby(positions, codes), positions * frame.scale
    low, high = -frame.pad * frame.scale, (np.array([layout.width, layout.height]) + frame.pad) * frame.scale
    room = _MOST_COVER * np.prod(high - low)
    sizes = np.bincount(codes[codes >= 0], minlength=len(column.labels))

    boxes = {}
    for code in np.argsort(-sizes, kind="stable").tolist():
        own = codes == code
        # By chance alone, a large group's units would often lie side by side.
        chance = sizes[code] / len(codes)
        if sizes[code] < _FEWEST_UNITS or alike[own].mean() < chance + 0.3 * (1 - chance):
            continue
        width = text_width(column.labels[code][:_CHARACTERS], frame.font_size)
        half = np.array([width / 2 + 4, 0.65 * frame.font_size + 3])
        places, costs = _candidates(points, own, half, (low + half, high - half))
        clashes = (np.abs(places[:, None] - taken[:, :2]) < half + taken[:, 2:]).all(axis=2).any(axis=1)
        costs[clashes] = np.inf
        if np.isfinite(costs.min()) and room >= 4 * half.prod():
            boxes[code] = np.concatenate([places[costs.argmin()], half])
            taken, room = np.vstack([taken, boxes[code]]), room - 4 * half.prod()
    return boxes


def _candidates(
    points: NDArray[np.float64],
    own: NDArray[np.bool_],
    half: NDArray[np.float64],
    limits: tuple[NDArray[np.float64], NDArray[np.float64]],
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Places for a group's label, and their costs. The best is central, and hides few units."""
    middle = np.median(points[own], axis=0)
    extent = np.quantile(np.abs(points[own] - middle), 0.8, axis=0) + half
    places = np.clip(middle + _OFFSETS * extent, *limits)

    across, up = (np.abs(places[:, None, axis] - points[:, axis]) for axis in (0, 1))
    gaps = np.hypot(np.maximum(across - half[0], 0), np.maximum(up - half[1], 0))
    hidden = np.count_nonzero(gaps < 2, axis=1) / own.sum()
    # A reader takes a label to name the units that are nearest to it.
    nearness = np.exp(-(gaps - gaps.min(axis=1, keepdims=True)) / 8)
    own_share = nearness[:, own].sum(axis=1) / nearness.sum(axis=1)
    away = np.linalg.norm((places - middle) / extent, axis=1)
    costs = 4 * hidden + 2 * (1 - own_share) + 0.9 * away + gaps[:, own].min(axis=1) / 30
    return places, np.where(own_share > 0.4, costs, np.inf)


def _unit_points(layout: Layout, column: Column) -> tuple[NDArray[np.float64], NDArray[np.integer]]:
    count = len(column.codes)
    units = np.random.default_rng(0).choice(count, min(count, _MOST_POINTS), replace=False)
    return layout.positions[units], column.codes[units]


def _ring_points(layout: Layout, column: Column) -> tuple[NDArray[np.float64], NDArray[np.integer]]:
    """Points that fill each ring of a summary, and stand in for the units of its main group."""
    assert layout.groups is not None
    rings, values = len(layout.positions), len(column.labels) + 1
    cells = layout.groups.astype(np.int64) * values + column.codes + 1
    counts = np.bincount(cells, minlength=rings * values).reshape(rings, values)
    codes = np.where(counts.max(axis=1) >= _MOST_OF_RING * counts.sum(axis=1), counts.argmax(axis=1) - 1, -1)
    disc = _OFFSETS / np.abs(_OFFSETS).max()
    points = layout.positions[:, None] + layout.radii[:, None, None] * disc
    return points.reshape(-1, 2), np.repeat(codes, len(disc))


def _annotation(name: str, box: NDArray[np.float64], frame: Frame, is_main: bool) -> dict[str, Any]:
    """On a plate of its own, which reads alike on a light page, on a dark one and over links."""
    x, y = (box[:2] / frame.scale).tolist()
    return {
        "x": x,
        "y": y,
        "text": brief(name, _CHARACTERS),
        "showarrow": False,
        "xanchor": "center",
        "yanchor": "middle",
        "font": {"size": frame.font_size, "color": "white" if is_main else "#262C36"},
        "bgcolor": "rgba(58,66,80,0.92)" if is_main else "rgba(232,235,240,0.9)",
        "borderpad": 1,
    }
