"""The charts of the lessons on spillover and on false positives."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from netdesign_core.charts import style
from netdesign_core.charts.network import network_picture
from netdesign_core.charts.style import ARM_COLOURS, NEUTRAL, Figure, axis, rows_axis, scatter
from netdesign_core.effects.simulation.lesson import HandTrial
from netdesign_core.network.layout import Layout
from netdesign_core.network.model import Network
from netdesign_core.text.narration import PLACEBO_DESIGNS

_PLACEBO_DOTS = {
    False: ("Not significant", {"color": NEUTRAL, "symbol": "circle"}),
    True: ("False positive", {"color": "#D55E00", "symbol": "diamond"}),
}
_UNSHADED = "#EEF0F3"
_BINS = 30


def spillover_picture(network: Network, layout: Layout, trial: HandTrial, height: int = 400) -> Figure:
    """The treated are diamonds, and everyone is shaded by what they get from their neighbours."""
    figure = network_picture(
        network, layout, trial.treated.astype(np.int8), ("Not treated", "Treated"), height=height
    )
    scale = {"colorscale": [[0, _UNSHADED], [0.2, "#A6DCCB"], [1, "#00553E"]], "cmin": 0}
    for treated, trace in enumerate(figure.data):
        received = trial.received[list(trace.customdata or ())]
        trace.marker.update(
            scale,
            color=received,
            cmax=max(trial.received.max(), 4),
            size=24 if treated else 19,
            symbol="diamond" if treated else "circle",
            line={"color": ARM_COLOURS[1] if treated else NEUTRAL, "width": 5 if treated else 1},
        )
        trace.update(
            hovertext=[f"Receives a spillover of {amount:.3g}" for amount in received],
            unselected={"marker": {"opacity": 1}},
            showlegend=False,
        )
    # A trace's own key would take the shade of its first unit.
    for trace in figure.data[:]:
        unshaded = {"color": _UNSHADED, "symbol": trace.marker.symbol, "line": trace.marker.line, "size": 14}
        figure.add_scatter(x=[None], y=[None], mode="markers", name=trace.name, marker=unshaded)
    figure.update_layout(legend={"itemclick": False, "itemdoubleclick": False})
    return figure


def truth_and_estimate(trial: HandTrial, height: int = 200) -> Figure:
    values = [trial.truth, np.nan_to_num(trial.difference)]
    texts = [f"{value:.1f}" if np.isfinite(value) else "" for value in (trial.truth, trial.difference)]
    bars = style.labelled_bars(values, texts, color=[ARM_COLOURS[2], ARM_COLOURS[5]])
    extent = [1.6 * values[1] - 2 if values[1] < 0 else 0, 1.25 * max(values)]
    return style.figure(
        [bars],
        height,
        xaxis=axis("Effect of treating everyone", range=extent),
        yaxis=rows_axis(["True effect", "A/B test"]),
    )


def placebo_dots(trials: Mapping[str, pd.DataFrame], count: int, height: int = 400) -> Figure:
    """The first `count` trials of each design, a dot each, piled up by their estimates."""
    extent = max(table["estimate"].abs().max() for table in trials.values())
    width, dots = 2 * extent / _BINS, []
    for name, table in trials.items():
        bins = (table["estimate"][:count] / width).round()
        dots.append(table[:count].assign(x=bins * width, level=bins.groupby(bins).cumcount(), design=name))
    rows = pd.concat(dots)
    tallest = max(rows["level"].max() + 1, 12)
    rows["y"] = rows["design"].map(list(trials).index) + 0.42 - 0.85 * rows["level"] / tallest
    size, traces = float(np.clip(0.4 * height / tallest, 4, 11)), []
    for is_positive, (label, marker) in _PLACEBO_DOTS.items():
        x, y = rows.loc[rows["false_positive"] == is_positive, ["x", "y"]].to_numpy().T
        traces.append(scatter("markers", x, y, name=label, marker=marker | {"size": size}, hoverinfo="skip"))
    return style.figure(
        traces,
        height,
        showlegend=True,
        xaxis=axis("Estimated effect (the true effect is 0)", range=[-extent - width, extent + width]),
        yaxis=rows_axis([PLACEBO_DESIGNS[name].replace(" ", "<br>") for name in trials]),
        shapes=[style.upright_line(0)],
    )
