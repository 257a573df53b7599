"""Charts of simulated trials."""

import numpy as np
import pandas as pd

from netdesign_core.charts import style
from netdesign_core.charts.designs import box
from netdesign_core.charts.style import ARM_COLOURS, Figure, axis, design_colour, rows_axis
from netdesign_core.design.compare import DESIGN_LABELS
from netdesign_core.design.precision import ESTIMANDS
from netdesign_core.effects.estimators.registry import ESTIMATORS
from netdesign_core.effects.simulation.power import TARGET_POWER, Power
from netdesign_core.effects.simulation.simulate import Simulation
from netdesign_core.effects.simulation.stress import SCENARIOS, STRESSED_ESTIMATORS
from netdesign_core.wording import number

_PANELS_A_ROW = 3


def estimates_around_truth(simulation: Simulation, estimand: str, arm: int = 1) -> Figure:
    """A panel an estimator. Each has its own scale, or one that is far off would flatten all the others."""
    designs, estimators = (list(dict.fromkeys(names)) for names in zip(*simulation.deviations, strict=True))
    estimators = [name for name in estimators if estimand in ESTIMATORS[name].estimands]
    estimators.sort(key=lambda name: not name.startswith("regression"))
    truth, rows = simulation.true_value(estimand, arm), -(-len(estimators) // _PANELS_A_ROW)
    traces, lines, titles, axes = [], [], [], {}
    for panel, estimator in enumerate(estimators):
        (row, column), suffix = divmod(panel, _PANELS_A_ROW), panel + 1 if panel else ""
        x, y = f"x{suffix}", f"y{suffix}"
        for place, design in enumerate(designs):
            values = truth + simulation.deviations_of(design, estimator, estimand, arm)
            traces.append(
                box(values, place, DESIGN_LABELS[design], design_colour(design)) | {"xaxis": x, "yaxis": y}
            )
        lines.append(style.upright_line(truth) | {"xref": x, "yref": f"{y} domain"})
        corner = {
            "xref": f"{x} domain",
            "yref": f"{y} domain",
            "x": 0,
            "y": 1,
            "xanchor": "left",
            "yanchor": "bottom",
        }
        titles.append(corner | {"text": f"<b>{ESTIMATORS[estimator].label}</b>", "showarrow": False})
        lowest = panel + _PANELS_A_ROW >= len(estimators)
        title = f"Estimated {ESTIMANDS[estimand].label.lower()}" * lowest
        across = [column / _PANELS_A_ROW, (column + 0.93) / _PANELS_A_ROW]
        down = [1 - (row + 0.68) / rows, 1 - row / rows]
        axes[f"xaxis{suffix}"] = axis(title, domain=across, anchor=y, hoverformat=".4g", showgrid=True)
        labels = rows_axis([DESIGN_LABELS[design] for design in designs])
        axes[f"yaxis{suffix}"] = labels | {"domain": down, "anchor": x, "showticklabels": column == 0}
    return style.figure(
        traces,
        40 + (65 + 22 * len(designs)) * rows,
        showlegend=False,
        shapes=lines,
        annotations=titles,
        **axes,
    )


def stress_grid(table: pd.DataFrame, estimand: str, arm: int = 1) -> Figure:
    rows = table[(table["estimand"] == estimand) & (table["arm"] == arm)]
    order = (
        rows[["estimator", "design"]]
        .drop_duplicates()
        .sort_values("estimator", key=lambda names: names.map(STRESSED_ESTIMATORS.index), kind="stable")
    )
    rmse, coverage = (
        rows.pivot(index=["estimator", "design"], columns="scenario", values=name).reindex(
            pd.MultiIndex.from_frame(order)
        )[list(SCENARIOS)]
        for name in ("rmse", "coverage")
    )
    text = [
        [
            number(error) + (f"  ({covered:.0%})" if np.isfinite(covered) else "")
            for error, covered in zip(*pair, strict=True)
        ]
        for pair in zip(rmse.to_numpy(), coverage.to_numpy(), strict=True)
    ]
    cells = {
        "type": "heatmap",
        "z": np.log10(np.maximum(rmse.to_numpy(), 1e-6)),
        "x": list(SCENARIOS.values()),
        "text": text,
        "texttemplate": "%{text}",
        "textfont": {"color": "#14181F", "size": 13},
        "colorscale": [[0, "#7FB8E0"], [0.5, "#F4F1EA"], [1, "#F0A050"]],
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
        "hoverinfo": "skip",
    }
    labels = [f"{ESTIMATORS[estimator].label} · {DESIGN_LABELS[design]}" for estimator, design in rmse.index]
    return style.figure(
        [cells], 60 + 24 * len(labels), xaxis=axis(side="top", fixedrange=True), yaxis=rows_axis(labels)
    )


def power_curves(power: Power, estimand: str, arm: int = 1, height: int = 380) -> Figure:
    effects, chances = power.curves(estimand, arm)
    lines = [
        {
            "type": "scatter",
            "mode": "lines",
            "x": effects,
            "y": chance,
            "name": DESIGN_LABELS[design],
            "line": {"color": design_colour(design), "width": 2.5},
        }
        for design, chance in chances.items()
    ]
    target = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": TARGET_POWER, "y1": TARGET_POWER}
    return style.figure(
        lines,
        height,
        xaxis=axis(f"True size of {ESTIMANDS[estimand].phrase}, in the outcome's units", hoverformat=".3g"),
        yaxis=axis("Chance of detecting it", tickformat=".0%", range=[0, 1.02]),
        shapes=[target | {"line": {"color": style.NEUTRAL, "width": 1.5, "dash": "dash"}}],
        hovermode="x unified",
    )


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
