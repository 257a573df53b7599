"""The picture of a network, coloured by arm, and the histogram of its degrees."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netdesign_core.charts import style
from netdesign_core.charts.network_groups import draw_groups
from netdesign_core.charts.network_parts import arms_of
from netdesign_core.charts.network_units import draw_units
from netdesign_core.charts.style import NEUTRAL, Figure
from netdesign_core.design.model import Design
from netdesign_core.network.layout import ASPECT, Layout
from netdesign_core.network.model import Network
from netdesign_core.wording import counted

_EVEN_SCALE_UNITS = 40  # A larger network stretches to fill its frame; a small one keeps its shape.
_MAX_BARS = 60


def network_picture(
    network: Network,
    layout: Layout,
    arms: NDArray[np.integer] | None = None,
    arm_names: Sequence[str] = (),
    *,
    height: int = 480,
    highlight: Sequence[int] = (),
    show_names: bool = True,
    labels: bool = False,
    legend: bool = True,
    light: bool = False,
    clusters: NDArray[np.integer] | None = None,
) -> Figure:
    """The network in its layout, with one trace for each arm.

    A unit's `customdata` is its position in the network; no other point has any. `highlight` rings units, or
    in a summary their groups. `labels` writes ids on the units of a small network. `light` is for several
    small copies on a page: no hover, no WebGL, and fewer units and edges. `clusters` has each unit's
    cluster, which is shown as a shaded star that joins its units.
    """
    ringed = np.asarray(highlight, dtype=np.int64)
    top = 24 if legend and arms is not None else 4
    pixels = (height - top - 20) / max(layout.height, layout.width / ASPECT)  # For a length of 1.
    palette = arms_of(network.n_units, arms, arm_names)
    if layout.is_summary:
        traces, shapes, note = draw_groups(layout, palette, ringed, pixels, light)
    else:
        traces, shapes, note = draw_units(
            network, layout, palette, ringed, pixels, show_names, labels, light, clusters
        )

    even = layout.is_summary or network.n_units <= _EVEN_SCALE_UNITS
    pad = (22 if labels else 14 if even else 8) / pixels
    # Unconstrained, a picture that keeps its shape would shrink for good each time that its frame narrowed.
    axis = {"visible": False, "fixedrange": light, "constrain": "domain"}
    return style.figure(
        traces,
        height,
        xaxis=axis | {"range": [-pad, layout.width + pad]},
        yaxis=axis | {"range": [-pad, layout.height + pad]} | ({"scaleanchor": "x"} if even else {}),
        margin={"l": 4, "r": 4, "t": top, "b": 18 if note else 4},
        showlegend=legend and arms is not None,
        legend={"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "itemsizing": "constant"},
        hovermode=False if light else "closest",
        shapes=shapes,
        annotations=[_footnote(note)] if note else [],
    )


def design_picture(design: Design, layout: Layout, arm_names: Sequence[str], **looks: Any) -> Figure:
    """Who gets what, with the balanced clusters if any were randomised."""
    patches, network = design.patches, design.network
    labels = patches.labels if patches and patches.count < network.n_units else None
    return network_picture(network, layout, design.arms, arm_names, clusters=labels, **looks)


def degree_histogram(network: Network, height: int = 260) -> Figure:
    """How many units have each number of neighbours. Past 60 bars, each bar covers a range."""
    degrees = network.neighbour_counts
    lowest = int(degrees.min())
    # A few hubs would squeeze everyone else into the first bar, so they share the last.
    usual = int(np.quantile(degrees, 0.99))
    highest = int(degrees.max())
    last = highest if highest - lowest < max(_MAX_BARS, 2 * (usual - lowest)) else usual + 1
    width = math.ceil((last - lowest + 1) / _MAX_BARS)
    counts = np.bincount((np.minimum(degrees, last) - lowest) // width)
    lows = lowest + width * np.arange(len(counts))
    highs = [*(lows[1:] - 1), highest]
    spans = [
        counted(low, "neighbour") if low == high else f"{low:,} to {high:,} neighbours"
        for low, high in zip(lows.tolist(), highs, strict=True)
    ]
    bars = {
        "type": "bar",
        "x": (lows + (width - 1) / 2).tolist(),
        "y": counts.tolist(),
        "width": 0.9 * width,
        "marker": {"color": NEUTRAL},
        "hovertext": [
            f"{counted(count, 'unit')} with {span}" for count, span in zip(counts, spans, strict=True)
        ],
        "hoverinfo": "text",
    }
    title = "Number of neighbours" + (f" (last bar: {lows[-1]:,} to {highest:,})" if last < highest else "")
    return style.figure(
        [bars],
        height,
        xaxis=_counting_axis(title, last - lowest),
        yaxis=_counting_axis("Units", counts.max()) | {"gridcolor": style.FAINT},
    )


def _counting_axis(title: str, span: int) -> dict[str, Any]:
    return {"title": {"text": title}, "automargin": True, "dtick": 1 if span < 8 else None}


def _footnote(text: str) -> dict[str, Any]:
    place = {"xref": "paper", "yref": "paper", "x": 0, "y": 0, "xanchor": "left", "yanchor": "top"}
    return place | {"text": text, "showarrow": False, "font": {"size": 11, "color": NEUTRAL}}
