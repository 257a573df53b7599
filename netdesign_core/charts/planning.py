"""Charts of how precise designs would be in a real trial."""

import numpy as np

from netdesign_core.charts import style
from netdesign_core.charts.style import Figure, axis, design_colour, rows_axis, scatter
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
            "Effective sample size: as precise as<br>a trial of this many unlinked units",
            range=[0, max(end, 1)],
            showgrid=True,
        ),
        yaxis=rows_axis([f"<b>{label}</b>" if name == YOURS else label for name, label in labels.items()]),
    )


def power_curves(power: Power, height: int = 340) -> Figure:
    alternatives, scale = power.alternatives, power.options.points_per_sd or 1
    detectable = [size for size in map(power.detectable_effect, power.curves) if np.isfinite(size)]
    effects = np.linspace(0, 1.3 * max([*detectable, power.options.effect_in_sds, 0.1]), 81)
    lines = []
    for design in distinct_designs(alternatives):
        line = {
            "color": design_colour(role(alternatives.plans[design])),
            "width": 3.5 if design == YOURS else 2,
            "dash": "dot" if design == ORDINARY else "solid",
        }
        curve = power.curves[design].power(alternatives.estimand, effects)
        lines.append(scatter("lines", effects * scale, curve, name=label(alternatives, design), line=line))
    target = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": TARGET_POWER, "y1": TARGET_POWER}
    unit = "percentage points" if power.options.points_per_sd else "standard deviations"
    asked = power.options.effect_in_sds * scale
    mark = {"x": asked, "y": 1, "text": " your effect ", "showarrow": False, "yanchor": "top"}
    mark["xanchor"] = "left" if asked < 0.5 * effects[-1] * scale else "right"
    return style.figure(
        lines,
        height,
        showlegend=True,
        xaxis=axis(f"True effect, in {unit}", hoverformat=".2g"),
        yaxis=axis("Power", tickformat=".0%", range=[0, 1.02], dtick=0.2),
        shapes=[target | {"line": {"color": style.NEUTRAL, "width": 1}}, style.upright_line(asked)],
        annotations=[mark],
        hovermode="x unified",
    )
