"""What designs and simulations mean, in plain sentences computed from them."""

import math

import pandas as pd

from netdesign_core.design.compare import DESIGN_LABELS, Comparison, role, variance_ratio
from netdesign_core.design.goals import GOALS
from netdesign_core.design.methods import METHODS
from netdesign_core.design.model import Design
from netdesign_core.design.precision import ESTIMANDS
from netdesign_core.effects.estimators.registry import ESTIMATORS
from netdesign_core.effects.simulation.power import Power
from netdesign_core.effects.simulation.simulate import Simulation
from netdesign_core.effects.simulation.stress import HOLDS_UP, SCENARIOS, most_robust
from netdesign_core.network.summary import Summary
from netdesign_core.wording import counted, from_log, listed, number

ASSUMPTION = (
    "This assumes that you analyse by regression, and that each treated neighbour adds the same amount."
)
_ALIKE = 1.1  # Errors closer than this are called about the same.


def _design(name: str) -> str:
    phrases = {
        "published": "the published τ design",
        "improved": "the improved τ design",
        "aimed": "the aimed design",
        "searched": "your search",
    }
    return phrases[name] if name in phrases else METHODS[name].phrase


def _size(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else number(value, 2)


def about_network(name: str, summary: Summary) -> str:
    pieces = (
        "all in one connected piece"
        if summary.components == 1
        else f"in {summary.components:,} separate pieces"
    )
    alone = f", with {counted(summary.isolated, 'unit')} linked to no one" if summary.isolated else ""
    return (
        f"{name} has {counted(summary.units, 'unit')} and {counted(summary.edges, 'link')}, {pieces}{alone}; "
        f"a unit has {number(summary.mean_degree)} neighbours on average."
    )


def about_design(design: Design, arm_names: tuple[str, ...]) -> str:
    plan, method = design.plan, METHODS[design.plan.method]
    *most, last = (f"{size:,} in {name}" for size, name in zip(design.sizes, arm_names, strict=True))
    how = (
        f"found by {method.phrase} {GOALS[plan.goal].aim}" if method.searches else f"drawn by {method.phrase}"
    )
    return f"This design puts {', '.join(most)} and {last}, {how}{' (proven best)' * design.proven_best}."


def advice(comparison: Comparison, aimed: Design | None) -> str:
    if aimed is None:
        return f"No design can be aimed at an effect here. {comparison.left_out.get('aimed', '')}"
    goal = GOALS[aimed.plan.goal].judged_on
    subject = "this design" if role(comparison.plan) == "aimed" else "a design aimed at it"
    opening = f"To measure {ESTIMANDS[goal].phrase}, {subject}"
    gain = variance_ratio(comparison.draws["complete"].mean_variance(goal), aimed.variances[goal])
    if math.isinf(gain):
        return f"{opening} gives an estimate, where ordinary randomisation mostly gives none."
    if goal == "aie":
        return (
            f"{opening} is as precise as ordinary randomisation with {number(gain, 2)} times as many units."
        )
    return (
        f"{opening} makes your {comparison.n_units:,} units count as {_size(aimed.effective_size(goal))}; "
        f"ordinary randomisation, as {_size(comparison.effective_size('complete', goal))}."
    )


def caveats(comparison: Comparison, aimed: Design | None, simulation: Simulation) -> str:
    """What the advice assumes and what it costs, and how the published design fares."""
    sentences = []
    if aimed is not None:
        sentences.append(ASSUMPTION)
        own, ordinary = aimed.effective_size("ate"), comparison.effective_size("complete", "ate")
        if own * _ALIKE < ordinary:
            sentences.append(
                f"The price is the direct effect, where they count as {_size(own)} instead of"
                f" {_size(ordinary)}."
            )
    return " ".join([*sentences, about_tau_design(comparison, simulation)])


def goal_of(comparison: Comparison) -> str:
    return GOALS[comparison.plan.goal].judged_on


def _against_random(ratio: float, alike: float = _ALIKE) -> str:
    """`ratio` is the design's error over that of complete randomisation."""
    if 1 / alike < ratio < alike:
        return "about as good as randomising"
    return f"{'worse' if ratio > 1 else 'better'} than randomising ({number(ratio, 2)} times the error)"


def about_tau_design(comparison: Comparison, simulation: Simulation) -> str:
    """A verdict on the τ design always names the estimator, since it can go either way."""
    goal, table = goal_of(comparison), simulation.table
    if "published" not in comparison.draws:
        return ""
    gain, opening = (
        comparison.gain("published", goal),
        f"For {ESTIMANDS[goal].phrase}, the published τ design",
    )
    if not 0 < gain < math.inf:
        return f"{opening} mostly gives no estimate by regression." if gain == 0 else ""
    sentence = f"{opening} is {_against_random(gain**-0.5)} when analysed by regression"
    errors = table[(table["estimator"] == "published") & (table["estimand"] == goal)].set_index("design")[
        "rmse"
    ]
    if len(errors) and errors["published"] > 0 and errors["complete"] > 0:
        # The logarithm of a ratio of two simulated errors has a standard error of about 1/√replicates.
        chance = math.exp(2 / math.sqrt(len(comparison.draws["complete"].arms)))
        verdict = _against_random(errors["published"] / errors["complete"], max(chance, _ALIKE))
        sentence += f", and {verdict} with the published estimators, which need every unit's true baseline"
    return f"{sentence}."


def about_comparison(comparison: Comparison) -> str:
    own, goal = role(comparison.plan), goal_of(comparison)
    best_tau = max(comparison.draws, key=comparison.log_tau_ratio)
    sentence = f"The highest τ comes from {_design(best_tau)}"
    best = min(comparison.draws, key=lambda name: comparison.draws[name].mean_variance(goal))
    if math.isinf(comparison.draws[best].mean_variance(goal)):
        return f"{sentence}; no design here can measure {ESTIMANDS[goal].phrase} by regression."
    sentence += f"; analysed by regression, {_design(best)} measures {ESTIMANDS[goal].phrase} best"
    if own != "complete" and 0 < (gain := comparison.gain(own, goal)) < math.inf:
        sentence += f", and yours is {_against_random(gain**-0.5)}"
    return f"{sentence}."


def about_scores(comparison: Comparison) -> str:
    draws, phrase = len(comparison.draws["complete"].arms), ESTIMANDS[goal_of(comparison)].phrase
    aimed = f' "Aimed" is searched to measure {phrase}.' * ("aimed" in comparison.draws)
    return f"Means over {draws:,} draws of each design.{aimed} {ASSUMPTION}"


def about_simulation(simulation: Simulation, design: str, estimand: str, arm: int = 1) -> str:
    rows = (
        simulation.table.set_index(["design", "estimand", "arm", "estimator"])
        .sort_index()
        .loc[design, estimand, arm]
    )
    row, phrase = rows.loc["regression"], ESTIMANDS[estimand].phrase
    if math.isnan(row["rmse"]):
        return f"With your design, regression cannot estimate {phrase} on this network."
    sentence = (
        f"With your design, regression typically misses {phrase} ({number(row['truth'])}) by"
        f" {number(row['rmse'], 2)}"
    )
    if not math.isnan(row["coverage"]):
        sentence += f", and its 95% interval holds the truth in {row['coverage']:.0%} of simulated trials"
    if "difference" in rows.index:
        sentence += f"; a plain A/B difference misses by {number(rows.loc['difference', 'rmse'], 2)}"
    return f"{sentence}."


def about_stress(table: pd.DataFrame, estimand: str, arm: int = 1) -> str:
    row = most_robust(table, estimand, arm)
    if math.isinf(row["rmse"]):
        return "No design and estimator give an estimate in every world."
    best = f'{_design(row["design"])} with "{ESTIMATORS[row["estimator"]].label}"'
    truth, miss = number(row["truth"]), number(row["rmse"], 2)
    worst = f'under "{SCENARIOS[row["scenario"]]}", it misses a true {truth} by {miss}'
    if row["rmse"] > HOLDS_UP * abs(row["truth"]):
        return f"Nothing that a real trial can use holds up in every world. The best is {best}, and {worst}."
    return f"Of what a real trial can use, {best} holds up best: at worst, {worst}."


def about_power(power: Power, design: str, estimand: str, arm: int = 1) -> str:
    own, ordinary = (power.smallest_effect(name, estimand, arm) for name in (design, "complete"))
    if math.isinf(own):
        return (
            f"Your design cannot detect {ESTIMANDS[estimand].phrase} four times in five, however large it is."
        )
    sentence = (
        f"Four times in five, your design detects {ESTIMANDS[estimand].phrase} if it is at least"
        f" {number(own)}"
    )
    return sentence + (
        f"; ordinary randomisation needs {number(ordinary)}."
        if design != "complete" and math.isfinite(ordinary)
        else "."
    )


def yours(design: str, comparison: Comparison) -> str:
    return DESIGN_LABELS[design] + (" · yours" if design == role(comparison.plan) else "")


def about_found(found: pd.DataFrame, query: str) -> str:
    places = [f"{row.unit} is in {row.arm}" for row in found.itertuples()]
    return f"{listed(places, most=5)}." if places else f'No unit\'s name contains "{query}".'


def about_tau(design: Design) -> str:
    theta = design.fitted_theta
    fit = (
        f"The θ that fits this design best is {number(theta)}."
        if math.isfinite(theta)
        else "No finite θ fits this design."
    )
    return f"τ = {from_log(design.log_tau)} at θ = {design.plan.theta:g}. {fit}"


def about_draw(design: Design) -> str:
    sentence = f"Drawn from seed {design.plan.seed}"
    if METHODS[design.plan.method].searches:
        groups = ", ".join(map(str, range(design.plan.arms)))
        sentence += (
            f". Labelling: the search's groups {groups} became arms {', '.join(map(str, design.labelling))}"
        )
    return f"{sentence}."
