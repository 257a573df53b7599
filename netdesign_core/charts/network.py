"""The picture of a network, coloured by arm or by an attribute, and the histogram of its degrees."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netdesign_core.charts import style
from netdesign_core.charts.network_colours import colouring
from netdesign_core.charts.network_groups import draw_groups
from netdesign_core.charts.network_labels import Frame, group_labels, text_width
from netdesign_core.charts.network_parts import Series, arms_of
from netdesign_core.charts.network_scale import scale_bar
from netdesign_core.charts.network_units import ID_CHARACTERS, LABELLED_UNITS, Looks, draw_units
from netdesign_core.charts.style import NEUTRAL, Figure
from netdesign_core.design.model import Design
from netdesign_core.design.plan import Plan
from netdesign_core.effects.analysis.inputs.results import Results
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.errors import InputError
from netdesign_core.network.layout import ASPECT, Layout
from netdesign_core.network.model import Network
from netdesign_core.tables.columns import Column, typed_column
from netdesign_core.wording import counted

_EVEN_SCALE_UNITS = 40  # A larger network stretches to fill its frame; a small one keeps its shape.
_MAX_BARS = 60
_LINE_PIXELS = 14
_SCALE_BAR_PIXELS = 16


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
    groups: Sequence[Column] = (),
    colour_by: Column | None = None,
) -> Figure:
    """The network in its layout, with one trace for each arm unless `colour_by` is given.

    A unit whose arm is −1 is outside the trial, and is drawn in grey.
    A unit's `customdata` is its position in the network; no other point has any. `highlight` rings units, or
    in a summary their groups. `labels` writes ids on the units of a small network. `light` is for several
    small copies on a page: no hover, no WebGL, and fewer units and edges. `clusters` has each unit's
    cluster, to be outlined, or −1 for none. The values of `groups`, such as schools, are written where their
    units lie, even without `show_names`. With `colour_by`, colours show that column and symbols the arms.
    """
    ringed = np.asarray(highlight, dtype=np.int64)
    labels = labels and show_names and network.n_units <= LABELLED_UNITS
    palette = arms_of(network.n_units, arms, arm_names)
    shades, colour_note = None, ""
    if colour_by:
        shades, colour_note, repeats = colouring(colour_by, may_repeat=not layout.is_summary)
        if repeats and colour_by.name not in [column.name for column in groups]:
            groups = [*groups, colour_by]

    # The page decides the width, so text is fitted to the narrowest frame that usually has this height.
    width = max(1.1 * height, 330)
    keys = [*(shades or ()), *palette] if legend else []
    # Plotly widens the margin itself for a legend of several rows, which this guesses at.
    top = min(4 + 20 * _legend_rows(keys, width), height // 2)
    pixels = (height - top - 20) / max(layout.height, layout.width / ASPECT)  # For a length of 1.
    if layout.is_summary:
        traces, shapes, note = draw_groups(layout, shades or palette, ringed, pixels, light)
    else:
        columns = [column.name for column in (colour_by, *groups) if column]
        looks = Looks(show_names, labels, light, clusters, shades, columns)
        traces, shapes, note = draw_units(network, layout, palette, ringed, pixels, looks)

    even = layout.is_summary or layout.scale is not None or network.n_units <= _EVEN_SCALE_UNITS
    pad = (22 if labels else 14 if even else 8 if clusters is None and not groups else 12) / pixels
    floor = pad
    if layout.scale and not light:
        floor += _SCALE_BAR_PIXELS / pixels
        bar = scale_bar(layout, floor - 3 / pixels)
        shapes, note = [*shapes, *bar.shapes], ". ".join(filter(None, (note, bar.note)))
    scale = np.array([width, height - top - 4 - 2 * _LINE_PIXELS]) / (
        np.array([layout.width, layout.height]) + 2 * pad
    )
    frame = Frame(
        np.full(2, scale.min()) if even else scale, pad, 11 if height < 300 else 13 if height < 460 else 15
    )
    taken = _id_boxes(network, layout, frame) if labels else np.empty((0, 4))
    names, names_note = group_labels(layout, groups, frame, taken)
    lines = _wrapped([names_note, colour_note, *note.split(". ")], width)

    # Unconstrained, a picture that keeps its shape would shrink for good each time that its frame narrowed.
    axis = {"visible": False, "fixedrange": light, "constrain": "domain"}
    key = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "itemsizing": "constant"}
    if shades:
        key |= {"itemclick": False, "itemdoubleclick": False}
    return style.figure(
        traces,
        height,
        xaxis=axis | {"range": [-pad, layout.width + pad]},
        yaxis=axis | {"range": [-floor, layout.height + pad]} | ({"scaleanchor": "x"} if even else {}),
        margin={"l": 4, "r": 4, "t": min(top, 24), "b": 4 + _LINE_PIXELS * len(lines)},
        showlegend=any(series.name for series in keys),
        legend=key,
        hovermode=False if light else "closest",
        shapes=shapes,
        annotations=[_footnote(lines), *names] if lines else [],
    )


def design_picture(design: Design, layout: Layout, arm_names: Sequence[str], **looks: Any) -> Figure:
    """Who gets what, with the clusters that were randomised, and the names of the strata and whole groups.

    It names only columns that the design used, so it suits a report that leaves out the other attributes.
    """
    network, eligible = design.network, design.eligible
    clusters = design.clusters if design.patch_labels is None else design.patch_labels
    if clusters is not None and len(np.unique(clusters[eligible])) < eligible.sum():
        looks["clusters"] = np.where(eligible, clusters, -1)
    groups = design_groups(network, design.plan)
    arms = design.marking_outsiders(design.arms)
    return network_picture(network, layout, arms, arm_names, groups=groups, **looks)


def results_picture(results: Results, options: AnalysisOptions, layout: Layout, **looks: Any) -> Figure:
    """The arms of a trial made elsewhere, with the strata and clusters that its description names."""

    def columns(*names: str | None) -> list[Column]:
        return [typed_column(results.texts(name).rename(name)) for name in sorted(results.found(*names))]

    strata, whole_groups = columns(*options.strata), columns(options.cluster)
    clusters = whole_groups[0].codes if whole_groups else None
    groups = strata + whole_groups
    return network_picture(
        results.network, layout, results.arms, results.arm_names, clusters=clusters, groups=groups, **looks
    )


def design_groups(network: Network, plan: Plan) -> list[Column]:
    """Returns the plan's strata and whole groups, of those columns that this network has."""
    columns = []
    for name in dict.fromkeys(filter(None, (*plan.strata, plan.cluster_column))):
        with suppress(InputError):
            columns.append(network.column(name))
    return columns


def _legend_rows(keys: list[Series], width: float) -> int:
    """A legend that needs several rows is set in columns, each as wide as its longest entry."""
    widths = [0.8 * text_width(series.legend, 13) + 45 for series in keys if series.name]
    if sum(widths) <= width:
        return min(len(widths), 1)
    return math.ceil(len(widths) / max(width // max(widths), 1))


def _id_boxes(network: Network, layout: Layout, frame: Frame) -> NDArray[np.float64]:
    """The room that each unit's marker and id take up, in the form that `group_labels` asks for."""
    widths = np.array([text_width(unit[:ID_CHARACTERS], 13) for unit in network.units])
    middles = layout.positions * frame.scale + (0, 10)
    return np.column_stack([middles, np.maximum(widths / 2, 12), np.full(network.n_units, 24)])


def _wrapped(sentences: list[str], width: float) -> list[str]:
    lines: list[str] = []
    for sentence in filter(None, sentences):
        if lines and 0.8 * text_width(f"{lines[-1]}. {sentence}", 11) <= width:
            lines[-1] += f". {sentence}"
        else:
            lines.append(sentence)
    return lines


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


def _footnote(lines: list[str]) -> dict[str, Any]:
    place = {"xref": "paper", "yref": "paper", "x": 0, "y": 0, "xanchor": "left", "yanchor": "top"}
    return place | {
        "text": "<br>".join(lines),
        "align": "left",
        "showarrow": False,
        "font": {"size": 11, "color": NEUTRAL},
    }
