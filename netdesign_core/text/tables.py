"""Results as tables that people read: words for headings, and a few significant digits."""

import html
import math
import re
from collections.abc import Sequence

import pandas as pd

from netdesign_core.design.compare import DESIGN_LABELS, Comparison, design_label, role
from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.design.model import Design
from netdesign_core.design.plan import Plan
from netdesign_core.effects.estimators.registry import DEFAULT_ESTIMATOR, ESTIMATORS
from netdesign_core.effects.simulation.simulate import Simulation, rows_for
from netdesign_core.network.samples import SAMPLES
from netdesign_core.text.verdicts import SCENARIO_LABELS, complete_name, holds_up
from netdesign_core.wording import number

HEADLINE_ESTIMATORS = tuple(name for name, own in ESTIMATORS.items() if own.headline or name == "difference")
PRACTICAL_ESTIMATORS = tuple(name for name in HEADLINE_ESTIMATORS if not ESTIMATORS[name].simulated_only)
PLANNED_ESTIMATORS = ("difference", DEFAULT_ESTIMATOR)
_PAPER_EFFECTS = {"tte": "TTE (total)", "ate": "ATE (direct)", "aie": "AIE (spillover)"}
_A_B_TEST = "Standard A/B test"
_MOST_FOUND = 200
_EFFECTS = {name: effect.label for name, effect in ESTIMANDS.items()}


class Percent(float):
    """A fraction that is shown as a percentage, and saved as the fraction."""


def cell(value: object) -> str:
    if isinstance(value, Percent) and math.isfinite(value):
        return f"{value:.0%}" if value >= 0.2 or value == 0 else f"{value:.1%}"
    if isinstance(value, float):
        return re.sub(r"(\.\d\d+?)0+$", r"\1", number(value))  # 0.004, not 0.00400.
    return f"{value:,}" if isinstance(value, int) else str(value)


def as_html(frame: pd.DataFrame, text_columns: int = 1) -> str:
    def row(values: Sequence[object], tag: str) -> str:
        cells = (
            f"<{tag}{'' if place < text_columns else ' class=figure'}>{html.escape(cell(value))}</{tag}>"
            for place, value in enumerate(values)
        )
        return f"<tr>{''.join(cells)}</tr>"

    head = row(list(frame.columns), "th")
    body = "".join(row(values, "td") for values in frame.to_numpy(dtype=object).tolist())
    return f'<table class="results"><thead>{head}</thead><tbody>{body}</tbody></table>'


def _with_error(bias: float, se: float, warn: bool = False) -> str:
    """To the second digit of the standard error: any further digit of the bias is chance."""
    if math.isnan(bias):
        return "–"
    decimals = min(max(1 - math.floor(math.log10(se)), 0), 6) if se > 1e-9 else 2
    text = f"{bias:z,.{decimals}f} ({se:,.{decimals}f})".replace("-", "−")
    return f"⚠\u00a0{text}" if warn and abs(bias) > 4 * se + 1e-9 else text


def headline_bias(simulation: Simulation, comparison: Comparison, arm_names: Sequence[str]) -> pd.DataFrame:
    """The user's design under each estimator, and then a standard A/B test. Only the first column is text."""
    own = role(comparison.plan)
    pairs = {each.label.split(",")[0]: (own, name) for name, each in ESTIMATORS.items() if each.headline}
    if simulation.is_in_sds:
        pairs = {"Your analysis": (own, simulation.main_estimator)}
    pairs[_A_B_TEST if len(arm_names) == 2 else "A/B test"] = ("complete", "difference")
    biases = {
        (row.design, row.estimator, row.arm, row.estimand): _with_error(row.bias, row.se, warn=True)
        for row in simulation.table.itertuples()
    }
    rows = [
        {"Estimator": label if len(arm_names) == 2 else f"{label}: {arm_names[arm]}"}
        | {effect: biases.get((*pair, arm, name), "–") for name, effect in _PAPER_EFFECTS.items()}
        for label, pair in pairs.items()
        if pair in simulation.deviations
        for arm in range(1, len(arm_names))
    ]
    return pd.DataFrame(rows)


def bias_key(comparison: Comparison, is_in_sds: bool = False) -> str:
    key = "Bias (standard error); ⚠ marks a clear bias."
    if is_in_sds:
        return f"{key} It is in SDs, for the effect that you want to detect."
    if comparison.plan.arms > 2:
        return f"{key} The paper's estimators need two arms."
    return f"{key} The paper's table follows a variant of its formula."


def yours_and_ordinary(
    plan: Plan, estimand: str, estimator: str = "regression"
) -> dict[str, tuple[str, str]]:
    """The design and the estimator of each way to run a trial that the user would weigh up."""
    own = role(plan)
    rows = {"Your design": (own, estimator)}
    if own != "complete":
        rows[complete_name(plan).capitalize()] = ("complete", estimator)
    if estimand in ESTIMATORS["difference"].estimands:
        rows[_A_B_TEST] = ("complete", "difference")
    return rows


def relative_errors(table: pd.DataFrame, own: str, estimand: str, arm: int = 1) -> pd.DataFrame:
    """For each scenario and design, under the default analysis: the RMSE over the truth, and the verdict."""
    rows = rows_for(table, estimator=DEFAULT_ESTIMATOR, estimand=estimand, arm=arm)
    rows = rows.sort_values("design", key=lambda names: names != own, kind="stable")
    return pd.DataFrame(
        {
            "scenario": rows["scenario"].map(SCENARIO_LABELS),
            "design": ["Your design" if name == own else DESIGN_LABELS[name] for name in rows["design"]],
            "error": rows["rmse"] / rows["truth"].abs(),
            "coverage": rows["coverage"],
            "holds_up": holds_up(rows),
        }
    )


def accuracy(table: pd.DataFrame, plan: Plan, estimand: str, arm: int = 1) -> pd.DataFrame:
    rows = rows_for(table, estimand=estimand, arm=arm)
    rows = rows.sort_values("estimator", key=lambda names: names.map(list(ESTIMATORS).index), kind="stable")
    columns = {
        "Estimator": [ESTIMATORS[name].label for name in rows["estimator"]],
        "Design": [design_label(name, plan) for name in rows["design"]],
        "Bias": rows["bias"].tolist(),
        "SE of the bias": rows["se"].tolist(),
        "RMSE": rows["rmse"].tolist(),
        "Coverage": [Percent(value) for value in rows["coverage"]],
        "Trials": rows["replicates"].tolist(),
    }
    return pd.DataFrame(columns, dtype=object)


def sensitivity(table: pd.DataFrame, plan: Plan, estimand: str, arm: int = 1) -> pd.DataFrame:
    scenarios = {
        label: accuracy(table[table["scenario"] == name], plan, estimand, arm)
        for name, label in SCENARIO_LABELS.items()
    }
    return pd.concat(scenarios, names=["Scenario", None]).reset_index(level="Scenario")


def labelled(frame: pd.DataFrame, corner: str = "") -> pd.DataFrame:
    """The index as a first column."""
    return frame.rename_axis(corner).reset_index(allow_duplicates=True)


def links_between(design: Design, arm_names: Sequence[str]) -> pd.DataFrame:
    return labelled(design.edges_between_arms(arm_names))


def paper_bias(table: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Network": SAMPLES[row.network].label,
            "Effect": _PAPER_EFFECTS[row.estimand],
            "Published bias": f"{row.paper_bias:g} ({row.paper_se:g})".replace("-", "−"),
            "Reproduced (paper's table)": _with_error(row.bias, row.se),
            "Difference, in standard errors": number(abs(row.gap_in_se), 2),
            "Bias (paper's formula)": _with_error(row.defined_bias, row.defined_se),
        }
        for row in table.itertuples()
    )


def find_units(design: Design, arm_names: Sequence[str], query: str) -> pd.DataFrame:
    """The unit with that id, or else the first few whose ids contain it. The index holds their positions."""
    units, query = design.network.units, query.strip()
    positions = []
    if query:
        matches = units == query if query in units else units.str.contains(query, case=False, regex=False)
        positions = matches.nonzero()[0][:_MOST_FOUND].tolist()
    return pd.DataFrame(
        {"unit": units[positions], "arm": design.named_arms(arm_names)[positions]}, index=positions
    )
