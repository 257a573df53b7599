"""The summary picture: a ring chart of the arms for each community, with an area that follows its size."""

import numpy as np
from numpy.typing import NDArray

from netdesign_core.charts.network_parts import Drawing, Series, Shape, Trace, rings, segments
from netdesign_core.charts.style import scatter
from netdesign_core.network.layout import Layout
from netdesign_core.wording import counted

_HOLE = 0.62  # Of the radius. The label sits in it.
_LINKS_PER_GROUP = 2
_GAP = np.array([complex(np.nan, np.nan)])


def draw_groups(
    layout: Layout, arms: list[Series], ringed: NDArray[np.int64], pixels: float, light: bool
) -> Drawing:
    assert layout.groups is not None
    centres = layout.positions @ np.array([1, 1j])
    counts = np.array([np.bincount(layout.groups[arm.members], minlength=len(centres)) for arm in arms])
    sizes = counts.sum(axis=0)
    ends = np.cumsum(counts, axis=0) / sizes

    traces = []
    for arm, starts, stops in zip(arms, ends - counts / sizes, ends, strict=True):
        outlines = [_sector(*sector) for sector in zip(centres, layout.radii, starts, stops, strict=True)]
        fill = {"fill": "toself", "fillcolor": arm.colour, "line": {"width": 0}, "name": arm.legend}
        traces.append(_path(outlines) | fill)
    traces.append(_label_trace(layout, arms, counts, pixels, light))

    marked = np.unique(layout.groups[ringed])
    shapes = _ties(layout, centres) + rings(
        layout.positions[marked], layout.radii[marked] * pixels + 3, pixels
    )
    key = "" if light else ": rings are communities, and lines their main links"
    return Drawing(traces, shapes, f"Summary of {sizes.sum():,} units{key}")


def _arc(start: float, stop: float) -> NDArray[np.complex128]:
    """Clockwise from the top, in fractions of a turn."""
    return 1j * np.exp(-2j * np.pi * np.linspace(start, stop, 2 + int(48 * (stop - start))))


def _sector(centre: complex, radius: float, start: float, stop: float) -> NDArray[np.complex128]:
    arc = _arc(start, stop)
    return centre + radius * np.concatenate([arc, _HOLE * arc[::-1]])


def _path(pieces: list[NDArray[np.complex128]]) -> Trace:
    path = np.concatenate([part for piece in pieces for part in (piece, _GAP)]).astype(np.complex64)
    return scatter("lines", path.real, path.imag, hoverinfo="skip")


def _ties(layout: Layout, centres: NDArray[np.complex128]) -> list[Shape]:
    """The pairs with the most edges between them, from rim to rim, in three widths."""
    assert layout.group_links is not None
    links = layout.group_links
    links = links.only(np.argsort(-links.weights, kind="stable")[: _LINKS_PER_GROUP * len(centres)])
    heading = np.exp(1j * np.angle(centres[links.heads] - centres[links.tails]))
    starts = centres[links.tails] + heading * layout.radii[links.tails]
    stops = centres[links.heads] - heading * layout.radii[links.heads]
    rims = np.concatenate([starts, stops]).view(float).reshape(-1, 2)
    widths = np.ceil(3 * links.weights / links.weights.max(initial=1))
    pairs = {width: np.flatnonzero(widths == width) for width in np.unique(widths).tolist()}
    return [segments(rims, chosen, chosen + len(starts), 0.9 * width, 0.4) for width, chosen in pairs.items()]


def _label_trace(
    layout: Layout, arms: list[Series], counts: NDArray[np.integer], pixels: float, light: bool
) -> Trace:
    holes = 2 * _HOLE * layout.radii * pixels
    labels, hovers = [], []
    heights = layout.positions[:, 1].copy()
    for group, (name, hole, members) in enumerate(zip(layout.group_names, holes, counts.T, strict=True)):
        size, number = int(members.sum()), name.rpartition(" ")[2]
        if hole >= 6.5 * len(name) + 10:
            labels.append(f"{name}<br>{size:,}")
        elif not number.isdigit():  # A name has no short form, so it goes under a ring too small for it.
            labels.append(f"{name.replace(' c', '<br>c')}<br>{size:,}")
            heights[group] -= layout.radii[group] + 22 / pixels
        elif hole >= 42:
            labels.append(f"<b>{number}</b><br>{size:,}")
        else:
            labels.append(number if hole >= 12 else "")
        shares = [
            f"<br>{arm.name}: {count:,} ({count / size:.1%})"
            for arm, count in zip(arms, members, strict=True)
            if arm.name
        ]
        hovers.append(f"<b>{name}</b><br>{counted(size, 'unit')}{''.join(shares)}")
    marker = {"size": (holes / _HOLE).round().tolist(), "color": arms[0].colour, "opacity": 0}
    trace = scatter("markers+text", layout.positions[:, 0].tolist(), heights.tolist(), marker=marker)
    trace |= {"text": labels, "textfont": {"size": 10}, "cliponaxis": False, "showlegend": False}
    return trace | ({"hoverinfo": "skip"} if light else {"hoverinfo": "text", "hovertext": hovers})
