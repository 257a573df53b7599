"""Charts of a finished trial."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd

from netdesign_core.charts import style
from netdesign_core.charts.style import ARM_COLOURS, NEUTRAL, Figure, as_text, axis, rows_axis, scatter
from netdesign_core.design.criteria.precision import ESTIMANDS, EXPOSURES
from netdesign_core.effects.analysis.model import Analysis
from netdesign_core.effects.trials import Z_95
from netdesign_core.text.findings import DIFFERENCE, EFFECT_LABELS, all_effects

_EFFECTS = [effect.label for effect in ESTIMANDS.values()]
_SYMBOLS = ("square", "diamond", "circle", "triangle-up", "cross")


def _intervals(
    rows: pd.DataFrame, scales: Any, positions: Any, name: str, colour: str, symbol: Any = "circle"
) -> dict[str, Any]:
    estimate, low, high = np.asarray(scales) * rows[["estimate", "low", "high"]].to_numpy(float).T
    ends = {"array": high - estimate, "arrayminus": estimate - low, "symmetric": False}
    bars = ends | {"color": colour, "width": 0, "thickness": 2.5}
    marker = {"color": colour, "size": 11, "symbol": symbol}
    return scatter("markers", estimate, positions, name=name, error_x=bars, marker=marker, hoverinfo="x+name")


def _scale(analysis: Analysis) -> tuple[int, str]:
    """Returns the factor for the primary outcome, and the title of its axis."""
    outcome = analysis.results.primary
    title = f"Change in {as_text(outcome)}"
    return (100, f"{title}, in percentage points") if analysis.results.yes_no[outcome] else (1, title)


def _forest(
    analysis: Analysis, traces: list[dict[str, Any]], labels: list[str], title: str, height: int
) -> Figure:
    if analysis.effects["low"].notna().any() or analysis.difference["low"].notna().any():
        title += f"<br>with its {'rough ' if analysis.rough else ''}95% confidence interval"
    return style.figure(
        traces,
        height,
        showlegend=len(traces) > 1,
        xaxis=axis(title, showgrid=True, hoverformat=".3g", rangemode="tozero"),
        yaxis=rows_axis(labels),
        shapes=[style.upright_line(0)],
    )


def _by_arm(analysis: Analysis, rows: pd.DataFrame, scales: pd.Series) -> list[dict[str, Any]]:
    names, traces = analysis.results.arm_names, []
    for arm, own in rows.groupby("arm"):
        positions = np.arange(len(own)) + 0.6 * (arm - len(names) / 2) / len(names)
        symbols = ["circle-open" if name == DIFFERENCE else "circle" for name in own["estimand"]]
        traces.append(
            _intervals(own, scales[own.index], positions, as_text(names[arm]), ARM_COLOURS[arm], symbols)
        )
    return traces


def effects_plot(analysis: Analysis, height: int = 320) -> Figure:
    """Every effect on a single outcome. For several outcomes, the planned effect on each, in SDs."""
    rows = all_effects(analysis)
    if len(analysis.results.outcomes) == 1:
        scale, title = _scale(analysis)
        labels = [EFFECT_LABELS[name] for name in rows["estimand"].unique()]
        return _forest(analysis, _by_arm(analysis, rows, pd.Series(scale, rows.index)), labels, title, height)
    rows, labels = rows[rows["estimand"] == analysis.estimand], list(map(as_text, analysis.results.outcomes))
    title = f"{EFFECT_LABELS[analysis.estimand]}, in standard deviations of the control arm"
    traces = _by_arm(analysis, rows, rows["standardised"] / rows["estimate"])
    return _forest(analysis, traces, labels, title, max(height, 90 + 24 * len(labels)))


def outcome_by_saturation(analysis: Analysis, height: int = 260) -> Figure:
    """The mean of each arm at each saturation: a slope is spillover, and the gap is the direct effect."""
    outcome, traces = analysis.results.primary, []
    for arm, cells in analysis.means_by_saturation().groupby("arm"):
        colour, name = ARM_COLOURS[arm], ("Untreated", "Treated")[arm]
        bars = {"array": Z_95 * cells["se"].to_numpy(), "color": colour, "width": 4}
        looks = {
            "name": name,
            "error_y": bars,
            "marker": {"color": colour, "size": 10},
            "line": {"color": colour},
        }
        shares = cells["share"].to_numpy() + 0.012 * (
            arm - 0.5
        )  # So that the two bars do not cover each other.
        traces.append(scatter("lines+markers", shares, cells["mean"].to_numpy(), **looks))
    xaxis = axis(
        "Share of the group that was treated (bars show 95% confidence intervals)",
        tickformat=".0%",
        range=[-0.05, 1.05],
    )
    return style.figure(traces, height, xaxis=xaxis, yaxis=axis(f"Mean of {as_text(outcome)}"))


def effects_by_exposure(analysis: Analysis, arm: int = 1, height: int = 320) -> Figure:
    table, traces, (scale, title) = analysis.by_exposure, [], _scale(analysis)
    for place, (exposure, symbol) in enumerate(zip(EXPOSURES, cycle(_SYMBOLS))):
        rows = table[(table["arm"] == arm) & (table["exposure"] == exposure)]
        colour = ARM_COLOURS[arm] if exposure == analysis.exposure else NEUTRAL
        positions = np.arange(len(rows)) + 0.66 * ((place + 0.5) / len(EXPOSURES) - 0.5)
        traces.append(_intervals(rows, scale, positions, exposure.capitalize(), colour, symbol))
    return _forest(analysis, traces, _EFFECTS, title, height)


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
    return style.figure(
        traces, height, xaxis=xaxis, yaxis=axis(f"Mean of {as_text(analysis.results.primary)}")
    )
