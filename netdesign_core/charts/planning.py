"""Charts of how precise designs would be in a real trial."""

from typing import Any

import numpy as np

from netdesign_core.charts import style
from netdesign_core.charts.style import Figure, axis, design_colour, rows_axis, scatter
from netdesign_core.design.arrays import Floats
from netdesign_core.design.compare import role
from netdesign_core.design.ranking import ORDINARY, YOURS, DesignComparison
from netdesign_core.effects.planning.power import Power
from netdesign_core.effects.planning.power_curve import TARGET_POWER
from netdesign_core.text.planning import distinct_designs, label
from netdesign_core.text.rankings import ranking_label, size_text


def ranking_bars(ranking: DesignComparison, height: int = 300) -> Figure:
    """Effective sample sizes. A design that would get no interval is hatched, however large its size."""
    names = ranking.ranked
    bars = style.labelled_bars(
        [ranking.size(name) for name in names],
        [size_text(ranking, name) for name in names],
        color=[design_colour(role(ranking.plans[name])) for name in names],
        pattern={"shape": ["" if ranking.has_interval(name) else "/" for name in names]},
    )
    labels = {name: ranking_label(ranking, name) for name in names}
    # Room for each bar's figure, even on a phone.
    end = max(ranking.size(name) * (1.3 if ranking.has_interval(name) else 2) for name in names)
    return style.figure(
        [bars],
        height,
        xaxis=axis(
            "Effective sample size<br>(in unlinked units)",
            range=[0, max(end, 1)],
            showgrid=True,
        ),
        yaxis=rows_axis([f"<b>{label}</b>" if name == YOURS else label for name, label in labels.items()]),
    )


def power_curves(power: Power, height: int = 340) -> Figure:
    alternatives, scale = power.alternatives, power.options.points_per_sd or power.options.sd or 1
    detectable = [size for size in map(power.detectable_effect, power.curves) if np.isfinite(size)]
    largest = 1.3 * max([*detectable, power.options.effect_in_sds, 0.1])
    effects = np.linspace(0, min(largest, power.options.largest_effect), 81)
    lines = []
    for design in distinct_designs(alternatives):
        curve = power.curves[design].power(alternatives.estimand, effects * power.options.take_up_rate)
        lines.append(_line(power, design, effects * scale, curve))
    unit = "the outcome's units" if power.options.sd else "standard deviations"
    unit = "percentage points" if power.options.points_per_sd else unit
    horizontal = axis(f"True effect, in {unit}", hoverformat=".2g")
    asked = power.options.effect_in_sds * scale
    return _power_chart(lines, horizontal, asked, effects[-1] * scale, "your effect", height)


def power_by_size(power: Power, height: int = 340) -> Figure:
    """Power against the number of groups, or of units where there are none."""
    units, groups, effect = power.alternatives.n_units, power.groups_in_trial, power.options.offered_effect
    designs = [name for name in distinct_designs(power.alternatives) if power.needed[name]]
    # The scale follows the user's design. An alternative may need a hundred times as many.
    needed = next((size.units for size in map(power.needed.get, designs) if size), units)
    sizes = np.linspace(0, 1.5 * max(needed, units), 121)[1:]
    scale, noun = (groups / units, "groups") if groups and groups < units else (1, "units")
    lines = [_line(power, name, sizes * scale, power.by_size[name].power(effect, sizes)) for name in designs]
    horizontal = axis(f"Number of {noun} in the trial", hoverformat=",.0f", tickformat=",")
    return _power_chart(lines, horizontal, units * scale, sizes[-1] * scale, "your trial", height)


def _line(power: Power, design: str, along: Floats, curve: Floats) -> dict[str, Any]:
    line = {
        "color": design_colour(role(power.alternatives.plans[design])),
        "width": 3.5 if design == YOURS else 2,
        "dash": {YOURS: "solid", ORDINARY: "dot"}.get(design, "dash"),
    }
    return scatter("lines", along, curve, name=style.as_text(label(power.alternatives, design)), line=line)


def _power_chart(
    lines: list[dict[str, Any]], horizontal: dict[str, Any], own: float, end: float, mark: str, height: int
) -> Figure:
    target = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": TARGET_POWER, "y1": TARGET_POWER}
    note = {"x": own, "y": 1, "text": f" {mark} ", "showarrow": False, "yanchor": "top"}
    return style.figure(
        lines,
        height,
        showlegend=True,
        xaxis=horizontal,
        yaxis=axis("Power", tickformat=".0%", range=[0, 1.02], dtick=0.2),
        shapes=[target | {"line": {"color": style.NEUTRAL, "width": 1}}, style.upright_line(own)],
        annotations=[note | {"xanchor": "left" if own < 0.5 * end else "right"}],
        hovermode="x unified",
    )
