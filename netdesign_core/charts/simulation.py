"""Charts of simulated trials."""

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from netdesign_core.charts import style
from netdesign_core.charts.designs import box
from netdesign_core.charts.style import ARM_COLOURS, Figure, axis, design_colour, rows_axis, scatter
from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.effects.estimators.registry import ESTIMATORS
from netdesign_core.effects.simulation.sensitivity import HOLDS_UP
from netdesign_core.effects.simulation.simulate import Simulation
from netdesign_core.text.verdicts import LEAST_COVERAGE, about_coverage


def estimates_around_truth(
    simulation: Simulation, rows: Mapping[str, tuple[str, str]], estimand: str, arm: int = 1, height: int = 0
) -> Figure:
    """`rows` gives each label's design and estimator."""
    truth = simulation.true_value(estimand, arm)
    title = f"Estimated {ESTIMANDS[estimand].label.lower()}{', in SDs' if simulation.is_in_sds else ''}"
    traces = [
        box(truth + simulation.deviations_of(*pair, estimand, arm), place, label, design_colour(pair[0]))
        for place, (label, pair) in enumerate(rows.items())
    ]
    return style.figure(
        traces,
        height or max(250, 90 + 32 * len(rows)),
        showlegend=False,
        xaxis=axis(title, hoverformat=".4g", showgrid=True),
        yaxis=rows_axis([label.replace(" ", "<br>", 1) if len(label) > 15 else label for label in rows]),
        shapes=[style.upright_line(truth, "true effect")],
    )


def all_estimates(simulation: Simulation) -> Figure:
    """The total effect of the first treated arm, for each design and estimator."""
    rows = {
        f"{simulation.labels[pair[0]]}: {ESTIMATORS[pair[1]].label}": pair for pair in simulation.deviations
    }
    return estimates_around_truth(simulation, rows, "tte")


def _cell(error: float, coverage: float, holds_up: bool) -> str:
    if not np.isfinite(error):
        size = "–"
    elif error < 10:
        size = f"{error:.1%}" if error < 0.01 else f"{error:.0%}"
    else:
        size = f"{error:,.0f}×"
    if holds_up:
        return f"✓ {size}"
    if np.isnan(coverage):
        return f"✗ {size}<br>no interval"
    if error > HOLDS_UP:
        return f"✗ {size}<br>error too large"
    return f"✗ {size}<br>coverage {coverage:.0%}"


def _coverage_hover(coverage: float) -> str:
    return (
        f"Interval too narrow (coverage {coverage:.0%})"
        if coverage < LEAST_COVERAGE
        else about_coverage(coverage)
    )


def sensitivity_grid(errors: pd.DataFrame, height: int = 400) -> Figure:
    """Draws `tables.relative_errors`, with a row a scenario. A mark in each cell repeats its colour."""
    scenarios, designs = (errors[name].unique().tolist() for name in ("scenario", "design"))
    cells = errors.assign(
        text=[_cell(row.error, row.coverage, row.holds_up) for row in errors.itertuples()],
        hover=errors["coverage"].map(_coverage_hover),
        colour=errors["holds_up"].astype(int),
    )

    def grid(name: str) -> Any:
        table = cells.pivot(index="scenario", columns="design", values=name)
        return table.loc[scenarios, designs].to_numpy().tolist()

    heatmap = {
        "type": "heatmap",
        "z": grid("colour"),
        "zmin": 0,
        "zmax": 1,
        "x": [design.replace(" ", "<br>", 1) for design in designs],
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
    labels = ["<br>".join(textwrap.wrap(scenario, 14)) for scenario in scenarios]
    return style.figure([heatmap], height, xaxis=axis(side="top", fixedrange=True), yaxis=rows_axis(labels))


def drifting_estimate(drift: pd.DataFrame, spillover: float, height: int = 380) -> Figure:
    """`drift` has the spillover as its index, and a column for each line."""
    truth, naive, adjusted = ({"x": drift.index, "y": values, "name": name} for name, values in drift.items())
    lines = [
        scatter("lines", **truth, line={"color": ARM_COLOURS[2], "width": 3}),
        scatter("lines", **naive, line={"color": ARM_COLOURS[5], "width": 3}),
        scatter("markers", **adjusted, marker={"color": ARM_COLOURS[3], "size": 9}),
    ]
    return style.figure(
        lines,
        height,
        xaxis=axis("Spillover from each treated neighbour"),
        yaxis=axis("Effect of treating everyone", rangemode="tozero", hoverformat=".3g"),
        shapes=[style.upright_line(spillover)],
    )
