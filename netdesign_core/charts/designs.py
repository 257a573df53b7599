"""Charts that compare designs, and that show how a search went."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from netdesign_core.charts import style
from netdesign_core.charts.style import ARM_COLOURS, Figure, as_text, axis, design_colour, rows_axis, scatter
from netdesign_core.design.compare import Comparison, design_label, role
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.methods import METHODS
from netdesign_core.design.model import Design

_BINS = 41
_MOST_TRACES = 50


def balance_histograms(comparison: Comparison, arm_names: Sequence[str], height: int = 320) -> Figure:
    """A histogram a design, each scaled to its own tallest bar. With three or more arms, one for each arm."""
    two_arms, n = len(arm_names) == 2, comparison.n_units
    arms = [1] if two_arms else list(range(len(arm_names)))
    sizes = {name: np.rint(draws.shares[:, arms] * n).astype(int) for name, draws in comparison.draws.items()}
    low, high = min(each.min() for each in sizes.values()), max(each.max() for each in sizes.values())
    width = -(-(high - low + 1) // _BINS)  # In whole units, so that no bin covers more sizes than another.
    traces, lane = [], 0.85 / len(arms)
    for column, arm in enumerate(arms):
        bars: dict[str, list[Any]] = {"x": [], "y": [], "base": [], "hovertext": []}
        colours = []
        for row, (name, own) in enumerate(sizes.items()):
            bins, counts = np.unique((own[:, column] - low) // width, return_counts=True)
            centres = (low + bins * width + (width - 1) / 2) / n
            bars["x"] += centres.tolist()
            bars["y"] += (-0.95 * lane * counts / counts.max()).tolist()
            bars["base"] += [row - 0.45 + lane * (column + 1)] * len(bins)
            bars["hovertext"] += [
                f"About {x:.1%} of the units in {count} of {len(own)} draws"
                for x, count in zip(centres, counts, strict=True)
            ]
            colours += [design_colour(name)] * len(bins)
        marker = {"color": colours if two_arms else ARM_COLOURS[arm], "line": {"width": 0}}
        looks = {"marker": marker, "width": 0.9 * width / n, "hoverinfo": "text"}
        traces.append({"type": "bar", "name": as_text(arm_names[arm])} | looks | bars)
    title = "Share of units treated" if two_arms else "Share of units in each arm"
    return style.figure(
        traces,
        height,
        barmode="overlay",
        showlegend=not two_arms,
        xaxis=axis(title, tickformat=".0%" if high - low > 0.06 * n else ".1%", showgrid=True),
        yaxis=rows_axis([design_label(name, comparison.plan) for name in sizes]),
    )


def tau_by_design(comparison: Comparison, height: int = 320) -> Figure:
    reference = comparison.draws["complete"].log_mean_tau
    # Away from θ = 0 the designs differ by hundreds of powers of ten.
    in_logs = comparison.plan.theta != 0
    traces = []
    for row, (name, draws) in enumerate(comparison.draws.items()):
        values = (draws.log_tau - reference) / np.log(10) if in_logs else np.exp(draws.log_tau - reference)
        traces.append(box(values, row, design_label(name, comparison.plan), design_colour(name)))
    title = f"τ relative to complete<br>randomisation ({'powers of ten' if in_logs else 'higher is better'})"
    return style.figure(
        traces,
        height,
        showlegend=False,
        xaxis=axis(title, ticksuffix="" if in_logs else "×", hoverformat=".4g", showgrid=True),
        yaxis=rows_axis([design_label(name, comparison.plan) for name in comparison.draws]),
        shapes=[style.upright_line(0 if in_logs else 1)],
    )


def box(values: np.ndarray, position: float, name: str, colour: str) -> dict[str, Any]:
    place = {"type": "box", "x": values, "y0": position, "orientation": "h", "width": 0.55, "name": name}
    return place | {"marker": {"color": colour, "size": 3}, "line": {"width": 1.5}, "hoverinfo": "x+name"}


def search_progress(design: Design, height: int = 260) -> Figure:
    plan = design.plan
    sign = 1 if GOALS[plan.goal].higher_is_better else -1
    ranked = sorted(design.traces, key=lambda trace: -sign * trace[-1])[:_MOST_TRACES]
    best, other = {"color": design_colour(role(plan)), "width": 2.5}, {"color": style.FAINT, "width": 1}
    lines = []
    for rank, trace in enumerate(ranked):
        line = scatter("lines", None, np.where(np.isfinite(trace), trace, np.nan), showlegend=rank < 2)
        line |= {"name": "Other restarts", "line": other} if rank else {"name": "Best restart", "line": best}
        lines.append(line | {"hovertemplate": "%{y:.5g}<extra></extra>"})
    steps = METHODS[plan.method].progress_label
    scale = {"type": "linear" if sign > 0 else "log", "nticks": 6}
    return style.figure(lines[::-1], height, xaxis=axis(steps), yaxis=axis(GOALS[plan.goal].measure, **scale))
