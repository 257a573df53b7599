"""What designs and simulations mean, in plain sentences computed from them."""

import math

import pandas as pd

from netdesign_core.design.compare import Comparison, design_label, role
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.design.methods import METHODS
from netdesign_core.design.model import Design
from netdesign_core.design.plan import Plan
from netdesign_core.effects.estimators.registry import DEFAULT_ESTIMATOR, ESTIMATORS
from netdesign_core.effects.outcomes import SHAPES
from netdesign_core.effects.simulation.sensitivity import HOLDS_UP, most_robust
from netdesign_core.effects.simulation.simulate import Simulation, rows_for
from netdesign_core.network.summary import Summary
from netdesign_core.wording import counted, from_log, listed, number

SCENARIO_LABELS = {name: shape.label for name, shape in SHAPES.items()} | {
    "count": "As assumed",
    "share": "Spillover by share",
    "threshold": "Threshold spillover",
    "saturating": "Saturating spillover",
    "alike": "Correlated neighbours",
    "realistic": "Realistic noise",
    "degree": "Effects grow with degree",
    "missing": "Missing links",
}
LEAST_COVERAGE = 0.8
SENSITIVITY_KEY = (
    "Each cell is the typical error (RMSE) as a share of the true effect. A design is reliable (✓) where"
    f" that is at most {HOLDS_UP:.0%}, as 80% power needs, and its 95% confidence interval contains the true"
    f" effect in at least {LEAST_COVERAGE:.0%} of trials."
)
ABOUT_SCENARIOS = (
    *(f"{SCENARIO_LABELS[name]}: {shape.description}." for name, shape in SHAPES.items()),
    "Correlated neighbours: linked units share part of their baseline and their noise.",
    "Realistic noise: neighbours, and whole regions of the network, resemble each other as in real data.",
    "Effects grow with degree: units with more neighbours gain more from their own treatment.",
    "Missing links: some links carry spillover, but are not in your data.",
)
_SEARCH_PHRASES = {
    "published": "the τ-optimal design",
    "improved": "the improved τ-optimal design",
    "aimed": "the variance-optimal design",
    "searched": "your search",
}
_UNEVEN = 0.1  # How far an arm may be from its share before that is pointed out.


def _design(name: str) -> str:
    return _SEARCH_PHRASES.get(name) or METHODS[name].phrase


def about_network(name: str, summary: Summary) -> str:
    if not summary.edges:
        return f"{name} has {counted(summary.units, 'unit')} and no links."
    count = summary.components
    pieces = "all in one connected piece" if count == 1 else f"in {count:,} separate pieces"
    alone = f", with {counted(summary.isolated, 'unit')} linked to no one" if summary.isolated else ""
    return (
        f"{name} has {counted(summary.units, 'unit')} and {counted(summary.edges, 'link')}, {pieces}{alone}; "
        f"a unit has {number(summary.mean_degree)} neighbours on average."
    )


def about_design(design: Design, arm_names: tuple[str, ...]) -> str:
    plan, method = design.plan, design.plan.method_class
    *most, last = (f"{size:,} in {name}" for size, name in zip(design.sizes, arm_names, strict=True))
    how = f"drawn by {method.phrase}"
    if method.searches:
        how = f"found by {method.phrase} {GOALS[plan.goal].aim}"
    if design.proven_best:
        how += " (proven best)"
    return f"This design puts {', '.join(most)} and {last}, {how}.{about_outsiders(design)}"


def about_outsiders(design: Design) -> str:
    """A sentence to add to one on the arms' sizes, with its leading space. Empty if all are in the trial."""
    if not (count := design.n_outside):
        return ""
    others = "One more unit is" if count == 1 else f"Another {count:,} units are"
    return f" {others} outside the trial, and will not be treated."


def about_published(design: Design, comparison: Comparison) -> str:
    """The paper's result, in one sentence: how far the assignment raises τ."""
    subject = "The optimised assignment" if METHODS[design.plan.method].searches else "This assignment"
    log_ratio = design.log_tau - comparison.draws["complete"].log_mean_tau
    if not math.isfinite(log_ratio):
        return f"{subject} scores {from_log(design.log_tau)} on the design criterion τ."
    if abs(log_ratio) >= math.log(2):
        times = number(math.exp(log_ratio), 2) if abs(log_ratio) < 9 else from_log(log_ratio)
        return f"{subject} scores {times} times as much on the design criterion τ as complete randomisation."
    change = math.expm1(log_ratio)
    if abs(change) <= 0.005:
        return f"{subject} scores the same on the design criterion τ as complete randomisation."
    direction = "higher" if change > 0 else "lower"
    return (
        f"{subject} scores {abs(change):.0%} {direction} on the design criterion τ than complete"
        f" randomisation."
    )


def about_evenness(comparison: Comparison) -> str:
    def span(design: str) -> str:
        shares = comparison.draws[design].shares[:, 1]
        low, high = f"{shares.min():.0%}", f"{shares.max():.0%}"
        return f"always {low}" if low == high else f"{low} to {high}"

    own, widest = role(comparison.plan), comparison.table["share_sd"].idxmax()
    arm = "treated" if comparison.plan.arms == 2 else "in the first treated arm"
    sentence = f"Over many draws, this design has {span(own)} of the units {arm}"
    return f"{sentence}." if widest == own else f"{sentence}; {_design(widest)} has {span(widest)}."


def about_uneven_arms(design: Design) -> str:
    """Empty where the arms are near their shares, or the user has set how far they may stray."""
    plan, sizes = design.plan, design.sizes
    even = sum(sizes) / len(sizes)
    if plan.balance is not None or max(abs(size - even) for size in sizes) <= max(_UNEVEN * even, 1):
        return ""
    return f"The arms are uneven: {listed([f'{size:,}' for size in sizes], most=10)}."


def goal_of(comparison: Comparison) -> str:
    return GOALS[comparison.plan.goal].judged_on


def complete_name(plan: Plan) -> str:
    """What to call complete randomisation beside this plan, whose strata and balancing it keeps."""
    if plan.strata:
        return "stratified randomisation"
    return "covariate-balanced randomisation" if plan.covariates else "complete randomisation"


def about_versus(simulation: Simulation, plan: Plan, estimand: str, arm: int = 1) -> str:
    design, phrase = role(plan), ESTIMANDS[estimand].phrase
    own, usual = (
        simulation.row(name, simulation.main_estimator, estimand, arm) for name in (design, "complete")
    )
    if math.isnan(own["rmse"]):
        return f"With your design, regression cannot estimate {phrase} on this network."
    opening = "If" if simulation.is_in_sds else "With the paper's outcome model, where"
    sentence = (
        f"{opening} {phrase} is {simulation.text(own['truth'])}, your design's estimate is typically off by"
        f" {simulation.text(own['rmse'], 2)}"
    )
    if design == "complete" or math.isnan(usual["rmse"]):
        return f"{sentence}."
    return f"{sentence}, against {simulation.text(usual['rmse'], 2)} with {complete_name(plan)}."


def about_coverage(coverage: float) -> str:
    if math.isnan(coverage):
        return "No confidence interval"
    return f"The confidence interval contains the true effect in {coverage:.0%} of trials"


def holds_up(rows: pd.DataFrame | pd.Series) -> pd.Series:
    """Judged against the size of the effect, and by whether the interval covers the truth."""
    return (rows["rmse"] <= HOLDS_UP * abs(rows["truth"])) & (rows["coverage"] >= LEAST_COVERAGE)


def about_own_sensitivity(
    table: pd.DataFrame, design: str, estimand: str, arm: int = 1, is_in_sds: bool = False
) -> str:
    rows = rows_for(table, design=design, estimator=DEFAULT_ESTIMATOR, estimand=estimand, arm=arm)
    if rows["rmse"].isna().all():
        return f"Your design gives no estimate of {ESTIMANDS[estimand].phrase} in any of the scenarios."
    if rows["coverage"].isna().all():
        return (
            "Your design is reliable in none of the scenarios: it is not random enough to give a"
            " confidence interval."
        )
    # As a share of the effect, like the cells of the chart.
    worst = rows.loc[(rows["rmse"] / rows["truth"].abs().clip(lower=1e-12)).idxmax()]
    held = int(holds_up(rows).sum())
    count = "all" if held == len(rows) else f"{held or 'none'} of the"
    opening = "For the effect that you want to detect" if is_in_sds else "With the paper's outcome model"
    verdict = f"{opening}, your design is reliable in {count} {len(rows)} scenarios."
    return f"{verdict} {_worst_case(worst, is_in_sds)}"


def _worst_case(row: pd.Series, is_in_sds: bool) -> str:
    truth = f"{number(row['truth'], 2)} SD" if is_in_sds else number(row["truth"])
    return (
        f'In the worst, "{SCENARIO_LABELS[row["scenario"]]}", the true effect is {truth}'
        f" and the estimate is typically off by {number(row['rmse'], 2)}."
    )


def about_simulation(simulation: Simulation, design: str, estimand: str, arm: int = 1) -> str:
    row, phrase = simulation.row(design, simulation.main_estimator, estimand, arm), ESTIMANDS[estimand].phrase
    if math.isnan(row["rmse"]):
        return f"With your design, regression cannot estimate {phrase} on this network."
    sentence = (
        f"In simulated trials of your design, {phrase} is {simulation.text(row['truth'])}, and regression is"
        f" typically off by {simulation.text(row['rmse'], 2)}"
    )
    if not math.isnan(row["coverage"]):
        sentence += f" (coverage {row['coverage']:.0%})"
    if estimand in ESTIMATORS["difference"].estimands and (design, "difference") in simulation.deviations:
        error = simulation.row(design, "difference", estimand, arm)["rmse"]
        sentence += f"; the difference in means is off by {simulation.text(error, 2)}"
    return f"{sentence}."


def about_sensitivity(
    table: pd.DataFrame, plan: Plan, estimand: str, arm: int = 1, is_in_sds: bool = False
) -> str:
    """Where the plan randomises the groups of a column, no design that would split them is named."""
    row = most_robust(rows_for(table, design=role(plan)) if plan.cluster_column else table, estimand, arm)
    if math.isinf(row["rmse"]):
        return "No design and estimator give an estimate in every scenario."
    design = plan.method_class.phrase if plan.cluster_column else _design(row["design"])
    best = f'{design} with the estimator "{ESTIMATORS[row["estimator"]].label}"'
    if row["rmse"] > HOLDS_UP * abs(row["truth"]):
        return (
            f"No method that a real trial can use is reliable in every scenario. The best across the"
            f" scenarios is {best}. {_worst_case(row, is_in_sds)}"
        )
    return (
        f"Of the methods that a real trial can use, {best} does best across the scenarios."
        f" {_worst_case(row, is_in_sds)}"
    )


def yours(design: str, comparison: Comparison) -> str:
    return design_label(design, comparison.plan) + (" · yours" if design == role(comparison.plan) else "")


def about_found(found: pd.DataFrame, query: str) -> str:
    places = [f"{row.unit} is in {row.arm}" for row in found.itertuples()]
    return f"{listed(places, most=5)}." if places else f'No unit\'s name contains "{query}".'


def about_tau(design: Design) -> str:
    fit = "No finite θ fits this design."
    if math.isfinite(design.fitted_theta):
        fit = f"The θ that fits this design best is {number(design.fitted_theta)}."
    return f"τ = {from_log(design.log_tau)} at θ = {design.plan.theta:g}. {fit}"


def about_draw(design: Design) -> str:
    sentence = f"The assignment was drawn from seed {design.plan.seed}"
    if METHODS[design.plan.method].searches:
        groups, arms = (", ".join(map(str, each)) for each in (range(design.plan.arms), design.labelling))
        sentence += f". The search's groups {groups} were labelled as arms {arms}"
    return f"{sentence}."
