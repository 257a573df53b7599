"""Charts of simulated trials."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from netdesign_core.charts import style
from netdesign_core.charts.designs import box
from netdesign_core.charts.style import ARM_COLOURS, Figure, axis, design_colour, rows_axis
from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.effects.simulation.sensitivity import HOLDS_UP
from netdesign_core.effects.simulation.simulate import Simulation


def estimates_around_truth(
    simulation: Simulation, rows: Mapping[str, tuple[str, str]], estimand: str, arm: int = 1, height: int = 0
) -> Figure:
    """`rows` gives each label's design and estimator."""
    truth = simulation.true_value(estimand, arm)
    traces = [
        box(truth + simulation.deviations_of(*pair, estimand, arm), place, label, design_colour(pair[0]))
        for place, (label, pair) in enumerate(rows.items())
    ]
    return style.figure(
        traces,
        height or max(250, 90 + 32 * len(rows)),
        showlegend=False,
        xaxis=axis(f"Estimated {ESTIMANDS[estimand].label.lower()}", hoverformat=".4g", showgrid=True),
        yaxis=rows_axis([label.replace(" ", "<br>", len(label) > 15) for label in rows]),
        shapes=[style.upright_line(truth, "truth")],
    )


def _failing(share: float, coverage: float) -> str:
    return "no interval" if np.isnan(coverage) else "too far off" if share > HOLDS_UP else "too sure"


def stress_grid(shares: pd.DataFrame, height: int = 400) -> Figure:
    """A row a world and a column a design, from `tables.stress_shares`. A mark says what the colour does."""
    worlds, designs = (shares[name].unique().tolist() for name in ("world", "design"))
    size = [
        "–"
        if not np.isfinite(share)
        else f"{share:.{int(share < 0.01)}%}"
        if share < 10
        else f"{share:,.0f}×"
        for share in shares["share"]
    ]
    cells = shares.assign(
        text=[
            f"✓ {text}" if row.holds_up else f"✗ {text}<br>{_failing(row.share, row.coverage)}"
            for row, text in zip(shares.itertuples(), size, strict=True)
        ],
        hover=[
            f"The interval holds the truth {held:.0%} of the time" if np.isfinite(held) else "No interval"
            for held in shares["coverage"]
        ],
        colour=shares["holds_up"].astype(int),
    )

    def grid(name: str) -> list[list[object]]:
        return list(
            cells.pivot(index="world", columns="design", values=name).loc[worlds, designs].to_numpy().tolist()
        )

    heatmap = {
        "type": "heatmap",
        "z": grid("colour"),
        "zmin": 0,
        "zmax": 1,
        "x": designs,
        "text": grid("text"),
        "texttemplate": "%{text}",
        "textfont": {"color": "#14181F"},
        "hovertext": grid("hover"),
        "hoverinfo": "text",
        "colorscale": [[0, "#F5C08A"], [1, "#A9CFEA"]],
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }
    labels = [world.replace("grow with", "grow<br>with") for world in worlds]
    return style.figure([heatmap], height, xaxis=axis(side="top", fixedrange=True), yaxis=rows_axis(labels))


def drifting_estimate(drift: pd.DataFrame, spillover: float, height: int = 380) -> Figure:
    """`drift` has the spillover as its index, and a column for each line."""
    looks = [
        {"mode": "lines", "line": {"color": ARM_COLOURS[2], "width": 3}},
        {"mode": "lines", "line": {"color": ARM_COLOURS[5], "width": 3}},
        {"mode": "markers", "marker": {"color": ARM_COLOURS[3], "size": 9}},
    ]
    lines = [
        {"type": "scatter", "x": drift.index, "y": values, "name": name} | look
        for (name, values), look in zip(drift.items(), looks, strict=True)
    ]
    return style.figure(
        lines,
        height,
        xaxis=axis("Spillover from each treated friend"),
        yaxis=axis("Effect of treating everyone", rangemode="tozero", hoverformat=".3g"),
        shapes=[style.upright_line(spillover)],
    )
