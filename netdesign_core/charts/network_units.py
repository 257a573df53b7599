"""The picture of a network that is small enough to show unit by unit."""

import math

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netdesign_core.charts.network_parts import Arm, Drawing, Shape, Trace, rings, segments
from netdesign_core.charts.style import as_text
from netdesign_core.network.layout import Layout
from netdesign_core.network.model import Network
from netdesign_core.network.summary import component_labels
from netdesign_core.wording import counted

SVG_UNITS = 5_000  # Without a GPU, WebGL takes about as long to start as SVG takes to draw this many.
MAX_EDGES = 15_000
LIGHT_UNITS = 1_000
LIGHT_EDGES = 3_000
LABELLED_UNITS = 100
_HOVER_ATTRIBUTES = 8
_HOVER_CHARACTERS = 60


def draw_units(
    network: Network,
    layout: Layout,
    arms: list[Arm],
    ringed: NDArray[np.int64],
    pixels: float,
    show_names: bool,
    labels: bool,
    light: bool,
    clusters: NDArray[np.integer] | None,
) -> Drawing:
    labels = labels and show_names and network.n_units <= LABELLED_UNITS
    shown = _shown_units(network.n_units, ringed, LIGHT_UNITS if light else network.n_units)
    tails, heads = _shown_edges(network, shown, LIGHT_EDGES if light else MAX_EDGES)
    room = 2 * float(layout.radii[0]) * pixels * (network.n_units / shown.sum()) ** 0.25
    size = min(max(0.7 * room, 20), 38) if labels else min(max(0.9 * room, 1.8), 4.5 + room / 3, 20)

    traces = []
    for arm in arms:
        units = np.flatnonzero(arm.members & shown)
        x, y = layout.positions[units].astype(np.float32).T
        trace = {
            "type": "scattergl" if network.n_units > SVG_UNITS and not light else "scatter",
            "x": x,
            "y": y,
            "mode": "markers",
            "name": arm.legend,
            "customdata": units.tolist(),  # An array would reach the browser as packed bytes.
            "marker": {"color": arm.colour, "size": round(size, 1), "line": {"width": 0}},
            "unselected": {"marker": {"opacity": 0.65}},  # The default all but hides the arms after a click.
            "hoverinfo": "skip" if light else "text",
        }
        if not light:
            trace["hovertext"] = _hover(network, units, arm.name, show_names, clusters)
        traces.append(trace | (_labels(network, units, size) if labels else {}))

    shapes = [_edges(layout, tails, heads, pixels)] if len(tails) else []
    note = _thinning_note(network, int(shown.sum()), len(tails))
    if clusters is not None:
        shapes += _stars(network, layout, arms, clusters, shown)
        note = ". ".join(filter(None, ["Each star is a patch", note]))
    shapes += rings(layout.positions[ringed], np.full(len(ringed), max(size / 2 + 4, 8)), pixels)
    return Drawing(traces, shapes, note)


def _edges(layout: Layout, tails: NDArray[np.integer], heads: NDArray[np.integer], pixels: float) -> Shape:
    # The more of the frame that the lines would cover, the fainter they are.
    cover = np.linalg.norm(layout.positions[tails] - layout.positions[heads], axis=1).sum() / pixels
    opacity = min(max(0.24 / math.sqrt(cover + 1e-9), 0.1), 0.8)
    # Browsers are quick with lines of at most one device pixel, which on many screens is half of ours.
    width = 1.5 if len(tails) <= 100 else 1 if len(tails) <= LIGHT_EDGES else 0.5
    return segments(layout.positions, tails, heads, width, min(opacity / min(width, 1), 0.8))


def _stars(
    network: Network, layout: Layout, arms: list[Arm], clusters: NDArray[np.integer], shown: NDArray[np.bool_]
) -> list[Shape]:
    """A line from each unit to the middle of its cluster. Outlines would overlap where clusters mingle."""
    # A line between two pieces of the network would pass for a link, so each piece has its own star.
    groups = [clusters, component_labels(network)]
    middles = pd.DataFrame(layout.positions).groupby(groups).transform("median").to_numpy()
    ends, shapes = np.vstack([layout.positions, middles]), []
    for arm in arms:
        units = np.flatnonzero(arm.members & shown)
        if len(units):
            star = segments(ends, units, units + len(clusters), 1.5 if len(clusters) <= 1000 else 0.5, 1)
            shapes.append(star | {"line": star["line"] | {"color": arm.colour}, "opacity": 0.55})
    return shapes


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


def _labels(network: Network, units: NDArray[np.integer], size: float) -> Trace:
    """Short ids fit on the markers. Longer ones go above them, in the page's own text colour."""
    text = {"mode": "markers+text", "text": [_brief(unit, 24) for unit in network.units[units].tolist()]}
    if network.units.str.len().max() > 3:
        return text | {"textposition": "top center", "cliponaxis": False}
    return text | {"textfont": {"color": "white", "size": round(0.5 * size), "weight": "bold"}}


def _hover(
    network: Network,
    units: NDArray[np.integer],
    arm_name: str,
    show_names: bool,
    clusters: NDArray[np.integer] | None,
) -> list[str]:
    arm = f"{arm_name}<br>" if arm_name else ""
    lines = [arm + counted(degree, "neighbour") for degree in network.neighbour_counts[units].tolist()]
    if clusters is not None:
        lines = [f"{line}<br>Patch {own}" for line, own in zip(lines, clusters[units].tolist(), strict=True)]
    if not show_names:
        return lines
    names = network.units[units].tolist()
    lines = [f"<b>{_brief(name, 200)}</b><br>{line}" for name, line in zip(names, lines, strict=True)]
    for column, values in network.attributes.iloc[units, :_HOVER_ATTRIBUTES].items():
        heading = _brief(column, _HOVER_CHARACTERS)
        lines = [
            f"{line}<br>{heading}: {_brief(value, _HOVER_CHARACTERS)}" if value else line
            for line, value in zip(lines, values.tolist(), strict=True)
        ]
    return lines


def _brief(label: object, limit: int) -> str:
    text = str(label)
    return as_text(text if len(text) <= limit else text[: limit - 1] + "…")


def _thinning_note(network: Network, units: int, edges: int) -> str:
    counts = ((units, network.n_units, "units"), (edges, network.n_edges, "links"))
    parts = [f"{drawn:,} of {total:,} {noun}" for drawn, total, noun in counts if drawn < total]
    return f"Showing {' and '.join(parts)}" if parts else ""
