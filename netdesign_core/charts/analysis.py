"""Charts of a finished trial."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd

from netdesign_core.charts import style
from netdesign_core.charts.style import ARM_COLOURS, NEUTRAL, Figure, as_text, axis, rows_axis, scatter
from netdesign_core.design.criteria.precision import ESTIMANDS, EXPOSURES
from netdesign_core.effects.analysis.model import Analysis

_EFFECTS = [effect.label for effect in ESTIMANDS.values()]
_SYMBOLS = ("square", "diamond", "circle", "triangle-up", "cross")


def _intervals(
    analysis: Analysis, rows: pd.DataFrame, positions: Any, name: str, colour: str, symbol: Any = "circle"
) -> dict[str, Any]:
    scale = 100 if analysis.results.yes_no else 1
    estimate, low, high = scale * rows[["estimate", "low", "high"]].to_numpy().T
    ends = {"array": high - estimate, "arrayminus": estimate - low, "symmetric": False}
    bars = ends | {"color": colour, "width": 0, "thickness": 2.5}
    marker = {"color": colour, "size": 11, "symbol": symbol}
    return scatter("markers", estimate, positions, name=name, error_x=bars, marker=marker, hoverinfo="x+name")


def _forest(analysis: Analysis, traces: list[dict[str, Any]], labels: list[str], height: int) -> Figure:
    title = "Change in the outcome"
    if analysis.results.yes_no:
        title += ", in percentage points"
    if analysis.by_estimator["low"].notna().any():
        title += "<br>with its rough 95% interval" if analysis.rough else "<br>with its 95% interval"
    return style.figure(
        traces,
        height,
        showlegend=len(traces) > 1,
        xaxis=axis(title, showgrid=True, hoverformat=".3g", rangemode="tozero"),
        yaxis=rows_axis(labels),
        shapes=[style.upright_line(0)],
    )


def effects_plot(analysis: Analysis, height: int = 320) -> Figure:
    names, traces = analysis.results.arm_names, []
    for arm in range(1, len(names)):
        rows = pd.concat([table[table["arm"] == arm] for table in (analysis.effects, analysis.difference)])
        positions = np.arange(len(rows)) + 0.6 * (arm - len(names) / 2) / len(names)
        symbols = ["circle"] * len(ESTIMANDS) + ["circle-open"]
        traces.append(_intervals(analysis, rows, positions, as_text(names[arm]), ARM_COLOURS[arm], symbols))
    return _forest(analysis, traces, [*_EFFECTS, "Plain difference"], height)


def effects_by_exposure(analysis: Analysis, arm: int = 1, height: int = 320) -> Figure:
    table, traces = analysis.by_exposure, []
    for place, (exposure, symbol) in enumerate(zip(EXPOSURES, cycle(_SYMBOLS))):
        rows = table[(table["arm"] == arm) & (table["exposure"] == exposure)]
        colour = ARM_COLOURS[arm] if exposure == analysis.exposure else NEUTRAL
        positions = np.arange(len(rows)) + 0.66 * ((place + 0.5) / len(EXPOSURES) - 0.5)
        traces.append(_intervals(analysis, rows, positions, exposure.capitalize(), colour, symbol))
    return _forest(analysis, traces, _EFFECTS, height)


def outcome_by_exposure(analysis: Analysis, arm: int = 1, by: str = "count", height: int = 320) -> Figure:
    """Dots for the outcomes and lines for the model: a wrong shape shows as dots that leave their line."""
    names, traces = analysis.results.arm_names, []
    for own, bands in analysis.dose_response(arm, by).groupby("arm"):
        colour, dose = ARM_COLOURS[own], bands["dose"].to_numpy()
        line = {"line": {"color": colour, "width": 1.5}, "showlegend": False, "hoverinfo": "skip"}
        dots = {
            "name": f"Arm {names[own]}" if names[own].isdecimal() else as_text(names[own]),
            "error_y": {"array": bands["margin"].to_numpy(), "color": colour, "width": 0},
            "marker": {"color": colour, "size": 8},
            "text": bands["units"].tolist(),
            "hovertemplate": "%{y:.3g} over %{text} units<extra></extra>",
        }
        traces.append(scatter("lines", dose, bands["expected"].to_numpy(), legendgroup=str(own), **line))
        traces.append(scatter("markers", dose, bands["outcome"].to_numpy(), legendgroup=str(own), **dots))
    title = EXPOSURES[by].label
    if len(names) > 2:
        title = f"{by.capitalize()} of neighbours in {as_text(names[arm])}"
    xaxis = axis(title, tickformat=".0%" if by == "share" else "")
    return style.figure(traces, height, xaxis=xaxis, yaxis=axis("Mean outcome"))
