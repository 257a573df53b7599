"""What designs and simulations mean, in plain sentences computed from them."""

import math

import pandas as pd

from netdesign_core.design.compare import DESIGN_LABELS, Comparison, role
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
    "share": "Share matters",
    "threshold": "Needs a majority",
    "saturating": "Levels off",
    "alike": "Neighbours alike",
    "realistic": "Realistic noise",
    "degree": "Effects grow with degree",
    "missing": "Links missing",
}
SENSITIVITY_KEY = (
    "Each cell is the typical miss as a share of the true effect. A design holds up where that is at most"
    f" {HOLDS_UP:.0%}, and its 95% interval mostly holds the truth; if not, it is too sure."
)
ABOUT_SCENARIOS = (
    *(f"{SCENARIO_LABELS[name]}: {shape.description}." for name, shape in SHAPES.items()),
    "Neighbours alike: linked units share part of their baseline and their noise.",
    "Realistic noise: friends, and whole regions, resemble each other as they do in real data.",
    "Effects grow with degree: those with more friends gain more from their own treatment.",
    "Links missing: some links carry spillover, but are not in your data.",
)
_SEARCH_PHRASES = {
    "published": "the published τ design",
    "improved": "the improved τ design",
    "aimed": "the aimed design",
    "searched": "your search",
}
_UNEVEN = 0.1  # How far an arm may be from its share before that is pointed out.


def _design(name: str) -> str:
    return _SEARCH_PHRASES.get(name) or METHODS[name].phrase


def about_network(name: str, summary: Summary) -> str:
    count = summary.components
    pieces = "all in one connected piece" if count == 1 else f"in {count:,} separate pieces"
    alone = f", with {counted(summary.isolated, 'unit')} linked to no one" if summary.isolated else ""
    return (
        f"{name} has {counted(summary.units, 'unit')} and {counted(summary.edges, 'link')}, {pieces}{alone}; "
        f"a unit has {number(summary.mean_degree)} neighbours on average."
    )


def about_design(design: Design, arm_names: tuple[str, ...]) -> str:
    plan, method = design.plan, METHODS[design.plan.method]
    *most, last = (f"{size:,} in {name}" for size, name in zip(design.sizes, arm_names, strict=True))
    how = f"drawn by {method.phrase}"
    if method.searches:
        how = f"found by {method.phrase} {GOALS[plan.goal].aim}"
    if design.proven_best:
        how += " (proven best)"
    return f"This design puts {', '.join(most)} and {last}, {how}."


def about_published(design: Design, comparison: Comparison) -> str:
    """The paper's story: τ rewards links between the arms."""
    edges = design.edges_between_arms().to_numpy()
    crossing = 1 - edges.trace() / max((edges.sum() + edges.trace()) / 2, 1e-300)
    subject = "The published design" if METHODS[design.plan.method].is_published else "This design"
    ratio = design.log_tau - comparison.draws["complete"].log_mean_tau
    sentence = f"{subject} puts friends in different arms: {crossing:.0%} of the links cross"
    if not math.isfinite(ratio):
        return f"{sentence}."
    times = number(math.exp(ratio), 3) if abs(ratio) < 9 else from_log(ratio)
    return f"{sentence}, which scores {times} times the τ of ordinary randomisation."


def about_evenness(comparison: Comparison) -> str:
    def span(design: str) -> str:
        shares = comparison.draws[design].shares[:, 1]
        low, high = f"{shares.min():.0%}", f"{shares.max():.0%}"
        return f"always {low}" if low == high else f"{low} to {high}"

    own, widest = role(comparison.plan), comparison.table["share_sd"].idxmax()
    arm = "treated" if comparison.plan.arms == 2 else "in the first treated arm"
    sentence = f"Drawn many times, this design has {span(own)} of the units {arm}"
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
    return "drawing unit by unit" if plan.strata or plan.covariates else "ordinary randomisation"


def about_versus(simulation: Simulation, plan: Plan, estimand: str, arm: int = 1) -> str:
    design = role(plan)
    own, usual = (simulation.row(name, "regression", estimand, arm) for name in (design, "complete"))
    phrase = ESTIMANDS[estimand].phrase
    if math.isnan(own["rmse"]):
        return f"With your design, regression cannot estimate {phrase} on this network."
    sentence = f"Where {phrase} is truly {number(own['truth'])},"
    sentence += f" your design typically misses by {number(own['rmse'], 2)}"
    if design == "complete" or math.isnan(usual["rmse"]):
        return f"{sentence}."
    return f"{sentence}; {complete_name(plan)} misses by {number(usual['rmse'], 2)}."


def about_coverage(coverage: float) -> str:
    if math.isnan(coverage):
        return "No interval"
    return f"The interval holds the truth {coverage:.0%} of the time"


def holds_up(rows: pd.DataFrame | pd.Series) -> pd.Series:
    """Judged against the size of the effect, and by whether the interval would have owned up to the miss."""
    return (rows["rmse"] <= HOLDS_UP * abs(rows["truth"])) & (rows["coverage"] >= 0.8)


def about_own_sensitivity(table: pd.DataFrame, design: str, estimand: str, arm: int = 1) -> str:
    rows = rows_for(table, design=design, estimator=DEFAULT_ESTIMATOR, estimand=estimand, arm=arm)
    if rows["rmse"].isna().all():
        return f"Your design gives no estimate of {ESTIMANDS[estimand].phrase} in any of the worlds."
    if rows["coverage"].isna().all():
        return "Your design holds up in none of the worlds: it is not random enough to get an interval."
    held, worst = int(holds_up(rows).sum()), rows.loc[rows["rmse"].idxmax()]
    scenario = SCENARIO_LABELS[worst["scenario"]]
    count = "all" if held == len(rows) else f"{held or 'none'} of the"
    return (
        f'Your design holds up in {count} {len(rows)} worlds. At worst, under "{scenario}",'
        f" it misses a true {number(worst['truth'])} by {number(worst['rmse'], 2)}."
    )


def about_simulation(simulation: Simulation, design: str, estimand: str, arm: int = 1) -> str:
    row, phrase = simulation.row(design, "regression", estimand, arm), ESTIMANDS[estimand].phrase
    if math.isnan(row["rmse"]):
        return f"With your design, regression cannot estimate {phrase} on this network."
    sentence = (
        f"With your design, regression typically misses {phrase} ({number(row['truth'])}) by"
        f" {number(row['rmse'], 2)}"
    )
    if not math.isnan(row["coverage"]):
        sentence += f", and its 95% interval holds the truth in {row['coverage']:.0%} of simulated trials"
    if estimand in ESTIMATORS["difference"].estimands and (design, "difference") in simulation.deviations:
        error = simulation.row(design, "difference", estimand, arm)["rmse"]
        sentence += f"; the plain difference between the arms misses by {number(error, 2)}"
    return f"{sentence}."


def about_sensitivity(table: pd.DataFrame, estimand: str, arm: int = 1) -> str:
    row = most_robust(table, estimand, arm)
    if math.isinf(row["rmse"]):
        return "No design and estimator give an estimate in every world."
    best = f'{_design(row["design"])} with "{ESTIMATORS[row["estimator"]].label}"'
    truth, miss = number(row["truth"]), number(row["rmse"], 2)
    worst = f'under "{SCENARIO_LABELS[row["scenario"]]}", it misses a true {truth} by {miss}'
    if row["rmse"] > HOLDS_UP * abs(row["truth"]):
        return f"Nothing that a real trial can use holds up in every world. The best is {best}, and {worst}."
    return f"Of what a real trial can use, {best} holds up best: at worst, {worst}."


def yours(design: str, comparison: Comparison) -> str:
    return DESIGN_LABELS[design] + (" · yours" if design == role(comparison.plan) else "")


def about_found(found: pd.DataFrame, query: str) -> str:
    places = [f"{row.unit} is in {row.arm}" for row in found.itertuples()]
    return f"{listed(places, most=5)}." if places else f'No unit\'s name contains "{query}".'


def about_tau(design: Design) -> str:
    fit = "No finite θ fits this design."
    if math.isfinite(design.fitted_theta):
        fit = f"The θ that fits this design best is {number(design.fitted_theta)}."
    return f"τ = {from_log(design.log_tau)} at θ = {design.plan.theta:g}. {fit}"


def about_draw(design: Design) -> str:
    sentence = f"Drawn from seed {design.plan.seed}"
    if METHODS[design.plan.method].searches:
        groups, arms = (", ".join(map(str, each)) for each in (range(design.plan.arms), design.labelling))
        sentence += f". Labelling: the search's groups {groups} became arms {arms}"
    return f"{sentence}."
