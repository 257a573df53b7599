"""Charts of what designs promise for a real trial."""

from collections.abc import Sequence

from netdesign_core.charts import style
from netdesign_core.charts.style import Figure, axis, design_colour, rows_axis
from netdesign_core.design.compare import role
from netdesign_core.effects.planning.power import Power
from netdesign_core.effects.planning.power_curve import TARGET_POWER
from netdesign_core.effects.planning.rivals import ORDINARY, YOURS
from netdesign_core.text.planning import distinct_designs, label
from netdesign_core.text.rankings import Ranked


def ranking_bars(rows: Sequence[Ranked], height: int = 300) -> Figure:
    """Expected sizes. A design that would get no interval is hatched, whatever it seems to promise."""
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": [row.size for row in rows],
        "y": list(range(len(rows))),
        "marker": {
            "color": [design_colour(row.design) for row in rows],
            "pattern": {"shape": ["" if row.is_random_enough else "/" for row in rows]},
            "line": {"width": 0},
        },
        "text": [row.shown for row in rows],
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "skip",
    }
    # Room for each bar's figure, even on a phone.
    reach = max(row.size * (1.3 if row.is_random_enough else 2) for row in rows)
    return style.figure(
        [bars],
        height,
        xaxis=axis("What your units count as<br>(more is better)", range=[0, max(reach, 1)], showgrid=True),
        yaxis=rows_axis([f"<b>{row.label}</b>" if row.is_yours else row.label for row in rows]),
    )


def power_curves(power: Power, height: int = 340) -> Figure:
    (effects, chances), outlook = power.curves(), power.outlook
    scale = power.options.points_per_sd or 1
    lines = [
        {
            "type": "scatter",
            "mode": "lines",
            "x": effects * scale,
            "y": chances[design],
            "name": label(outlook, design),
            "line": {
                "color": design_colour(role(outlook.plans[design])),
                "width": 3.5 if design == YOURS else 2,
                "dash": "dot" if design == ORDINARY else "solid",
            },
        }
        for design in distinct_designs(outlook)
    ]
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
        yaxis=axis("Chance of finding it", tickformat=".0%", range=[0, 1.02], dtick=0.2),
        shapes=[target | {"line": {"color": style.NEUTRAL, "width": 1}}, style.upright_line(asked)],
        annotations=[mark],
        hovermode="x unified",
    )
