"""The picture of a network that is small enough to show unit by unit."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from netdesign_core.charts.network_clusters import draw_clusters
from netdesign_core.charts.network_parts import Drawing, Series, Shape, Trace, arms_of, brief, rings, segments
from netdesign_core.charts.style import NEUTRAL, scatter
from netdesign_core.network.layout import MAX_DRAWN_UNITS, Layout
from netdesign_core.network.model import Network
from netdesign_core.wording import counted

SVG_UNITS = 5_000  # Without a GPU, WebGL takes about as long to start as SVG takes to draw this many.
MAX_EDGES = 15_000
LIGHT_UNITS = 1_000
LIGHT_EDGES = 3_000
LABELLED_UNITS = 100
ID_CHARACTERS = 24
_HOVER_ATTRIBUTES = 8
_HOVER_CHARACTERS = 60
# Where colour shows an attribute, these show the arms. Hollow against filled is clear even when small.
_ARM_SYMBOLS = (
    "circle-open", "circle", "triangle-up", "square", "x",
    "diamond", "triangle-down", "cross", "star", "hourglass",
)  # fmt: skip


class Looks(NamedTuple):
    """How `network_picture` was asked to draw the units."""

    show_names: bool
    labels: bool
    light: bool
    clusters: NDArray[np.integer] | None
    shades: list[Series] | None  # The colours of an attribute, in place of the arms'.
    first_columns: Sequence[str]  # The attributes that lead the text on hover.


def draw_units(
    network: Network,
    layout: Layout,
    arms: list[Series],
    ringed: NDArray[np.int64],
    pixels: float,
    looks: Looks,
) -> Drawing:
    shown = _shown_units(network.n_units, ringed, LIGHT_UNITS if looks.light else MAX_DRAWN_UNITS)
    tails, heads = _shown_edges(network, shown, LIGHT_EDGES if looks.light else MAX_EDGES)
    room = 2 * float(layout.radii[0]) * pixels * (network.n_units / shown.sum()) ** 0.25
    size = min(max(0.7 * room, 20), 38) if looks.labels else min(max(0.9 * room, 1.8), 4.5 + room / 3, 20)

    traces = []
    for place, arm in enumerate(arms):
        for shade in looks.shades or [arm]:
            marker = {"color": shade.colour, "size": round(size, 1), "line": {"width": 0}}
            if looks.shades and arm.name:
                marker |= _arm_marker(place, size)
            elif looks.shades:
                marker |= _rim(size)
            units = np.flatnonzero(arm.members & shade.members & shown)
            trace = _unit_trace(network, layout, units, arm, looks) | {"marker": marker}
            traces.append(trace | (_labels(network, units, size, looks) if looks.labels else {}))
    if looks.shades:
        traces = [trace | {"showlegend": False} for trace in traces if trace["customdata"]]
        traces += _legend(arms, looks.shades)

    shapes = [_edges(layout, tails, heads, pixels)] if len(tails) else []
    notes = [_thinning_note(network, int(shown.sum()), len(tails))]
    if looks.clusters is not None:
        tints = arms_of(network.n_units, None, ()) if looks.shades else arms
        clusters = draw_clusters(network, layout, looks.clusters, tints, shown, (size / 2 + 2.5) / pixels)
        shapes += clusters.shapes
        notes.insert(0, clusters.note)
    shapes += rings(layout.positions[ringed], np.full(len(ringed), max(size / 2 + 4, 8)), pixels)
    return Drawing(traces, shapes, ". ".join(filter(None, notes)))


def _unit_trace(
    network: Network, layout: Layout, units: NDArray[np.integer], arm: Series, looks: Looks
) -> Trace:
    x, y = layout.positions[units].astype(np.float32).T
    trace = {
        "type": "scattergl" if network.n_units > SVG_UNITS and not looks.light else "scatter",
        "x": x,
        "y": y,
        "mode": "markers",
        "name": arm.legend,
        "customdata": units.tolist(),  # An array would reach the browser as packed bytes.
        "unselected": {"marker": {"opacity": 0.65}},  # The default all but hides the arms after a click.
        "hoverinfo": "skip" if looks.light else "text",
    }
    if not looks.light:
        trace["hovertext"] = _hover(network, units, arm.name, looks)
    return trace


def _rim(size: float) -> dict[str, Any]:
    """Keeps a pale colour visible on a light page, and a deep one on a dark page."""
    return {"line": {"color": NEUTRAL, "width": 0.6 if size >= 4 else 0}}


def _arm_marker(arm: int, size: float) -> dict[str, Any]:
    symbol = _ARM_SYMBOLS[arm % len(_ARM_SYMBOLS)]
    if symbol.endswith("open"):
        return {"symbol": symbol, "size": round(0.85 * size, 1), "line": {"width": min(size / 4, 2.5)}}
    return {"symbol": symbol} | _rim(size)


def _legend(arms: list[Series], shades: list[Series]) -> list[Trace]:
    """Traces without points: one for each colour, and one for each arm's symbol."""
    keys = [(shade.legend, {"color": shade.colour, "symbol": "square"}) for shade in shades if shade.name]
    keys += [
        (arm.legend, {"color": NEUTRAL} | _arm_marker(place, 8)) for place, arm in enumerate(arms) if arm.name
    ]
    return [
        scatter("markers", [None], [None], name=name, marker=marker, hoverinfo="skip")
        for name, marker in keys
    ]


def _edges(layout: Layout, tails: NDArray[np.integer], heads: NDArray[np.integer], pixels: float) -> Shape:
    # The more of the frame that the lines would cover, the fainter they are.
    cover = np.linalg.norm(layout.positions[tails] - layout.positions[heads], axis=1).sum() / pixels
    opacity = min(max(0.24 / math.sqrt(cover + 1e-9), 0.1), 0.8)
    # Browsers are quick with lines of at most one device pixel, which on many screens is half of ours.
    width = 1.5 if len(tails) <= 100 else 1 if len(tails) <= LIGHT_EDGES else 0.5
    return segments(layout.positions, tails, heads, width, min(opacity / min(width, 1), 0.8))


def _shown_units(count: int, ringed: NDArray[np.int64], limit: int) -> NDArray[np.bool_]:
    """The choice ignores the arms, so that the colours keep their shares and designs can be compared."""
    shown = np.full(count, count <= limit)
    if count > limit:
        shown[np.random.default_rng(0).choice(count, limit, replace=False)] = True
        shown[ringed] = True
    return shown


def _shown_edges(
    network: Network, shown: NDArray[np.bool_], limit: int
) -> tuple[NDArray[np.integer], NDArray[np.integer]]:
    degrees = network.neighbour_counts
    tails, heads = np.repeat(np.arange(network.n_units, dtype=np.int32), degrees), network.adjacency.indices
    drawn = (tails < heads) & shown[tails] & shown[heads]
    tails, heads = tails[drawn], heads[drawn]
    if len(tails) <= limit:
        return tails, heads
    # Edges go first where they are thickest, so that few units with links look as if they had none.
    spareness = np.random.default_rng(0).random(len(tails)) * np.minimum(degrees[tails], degrees[heads])
    kept = np.sort(np.argpartition(spareness, limit)[:limit])
    return tails[kept], heads[kept]


def _labels(network: Network, units: NDArray[np.integer], size: float, looks: Looks) -> Trace:
    """Short ids fit on markers of the arms' colours. Others go above them, in the page's own text colour."""
    ids = [brief(unit, ID_CHARACTERS) for unit in network.units[units].tolist()]
    text = {"mode": "markers+text", "text": ids}
    if looks.shades or network.units.str.len().max() > 3:
        return text | {"textposition": "top center", "cliponaxis": False}
    return text | {"textfont": {"color": "white", "size": round(0.5 * size), "weight": "bold"}}


def _hover(network: Network, units: NDArray[np.integer], arm_name: str, looks: Looks) -> list[str]:
    arm = f"{arm_name}<br>" if arm_name else ""
    lines = [arm + counted(degree, "neighbour") for degree in network.neighbour_counts[units].tolist()]
    if looks.clusters is not None:
        clusters = looks.clusters[units].tolist()
        lines = [
            f"{line}<br>Cluster {own}" if own >= 0 else line
            for line, own in zip(lines, clusters, strict=True)
        ]
    if not looks.show_names:
        return lines
    names = network.units[units].tolist()
    lines = [f"<b>{brief(name, 200)}</b><br>{line}" for name, line in zip(names, lines, strict=True)]
    columns = sorted(network.attributes, key=lambda name: name not in looks.first_columns)
    for column in columns[:_HOVER_ATTRIBUTES]:
        heading = brief(column, _HOVER_CHARACTERS)
        lines = [
            f"{line}<br>{heading}: {brief(value, _HOVER_CHARACTERS)}" if value else line
            for line, value in zip(lines, network.attributes[column].iloc[units].tolist(), strict=True)
        ]
    return lines


def _thinning_note(network: Network, units: int, edges: int) -> str:
    counts = ((units, network.n_units, "units"), (edges, network.n_edges, "links"))
    parts = [f"{drawn:,} of {total:,} {noun}" for drawn, total, noun in counts if drawn < total]
    return f"Showing {' and '.join(parts)}" if parts else ""
