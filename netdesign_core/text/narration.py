"""The words of the lessons."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations_with_replacement

import pandas as pd

from netdesign_core.design.compare import DESIGN_LABELS, Comparison
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.kernels.tau_weights import BETWEEN, WITHIN
from netdesign_core.design.model import Design, default_arm_names
from netdesign_core.design.walkthrough import Step
from netdesign_core.effects.simulation.lesson import HandTrial
from netdesign_core.text import verdicts
from netdesign_core.text.tables import cell
from netdesign_core.wording import counted, from_log, listed

HOW_TAU_READS = (
    "τ is the product of the arms' sizes, times a sum. The sum has a term for each arm and each pair of"
    " arms: its number of pairs of units, times its number of links squared, times a weight (0.1966 within"
    " an arm, 0.25 between two)."
)
READINGS = (
    (
        "The search. The paper's listing makes one pass over the units. Its results are reproduced only when"
        " passes repeat until nothing changes."
    ),
    "Spillover. The paper's sum runs over all units. We count neighbours only.",
    "The paper's formula. If ρ is a probability over the links, as the paper defines it, it leaves all three"
    " estimators unbiased.",
    (
        "The paper's table. Its biases are reproduced if ρ is a unit's own treatment for the direct"
        " effect, and its treated share of neighbours, at least a millionth, for the spillover. This is our"
        " inference. It counts spillover between treated neighbours as direct, and divides noise by almost"
        " nothing."
    ),
    (
        "Rerandomisation. The paper gives no rule. Ours matches the arms on degree, neighbours' mean degree"
        " and clustering."
    ),
    (
        "Real networks. The paper does not name the parts that it used of a college's housing network"
        " (biases −0.344, 18.558 and 0.423; split 140/138) or of Facebook (−0.209, 7.095 and 0.684; split"
        " 108/112), so those rows cannot be repeated. Samples, on the Network page, fetches both networks"
        " whole."
    ),
)
PLACEBO_DESIGNS = {"frozen": "Fixed design", "patches": "Balanced clusters"}
WHY_RANDOM = (
    "Each dot is a trial in five invented schools, with a new year's scores and no treatment at all.",
    "The fixed design always uses the assignment that a search found best. Whatever already differs between"
    " its arms looks like an effect. Nothing is random, so it can only use the textbook confidence interval.",
    "Balanced clusters are randomised afresh in each trial, so randomisation inference can show how large an"
    " estimate chance alone produces.",
    "Over a few trials the share of false positives swings widely. Run more, and watch where each settles.",
)
_MOST_TERMS = 6


def about_step(step: Step, arm_names: Sequence[str], is_last: bool) -> str:
    before, after = from_log(step.before.log_tau), from_log(step.tried.log_tau)
    if step.unit is None:
        return (
            f"The search starts at τ = {before}. It will try each unit in another arm, and keep the move only"
            " if τ rises."
        )
    unit, arm = step.tried.network.units[step.unit], arm_names[step.tried.arms[step.unit]]
    move = f"Pass {step.pass_number}: moving {unit} to {arm} takes τ from {before} to {after}"
    ending = f" A whole pass changed nothing, so the search ends at τ = {before}." if is_last else ""
    return f"{move}, so the move is {'kept' if step.kept else 'undone'}.{ending}"


def tau_terms(design: Design, arm_names: Sequence[str]) -> pd.DataFrame:
    """The terms of τ's sum at θ = 0, a row for each arm and each pair of arms."""
    sizes, edges = design.sizes, design.edges_between_arms().to_numpy()
    rows = []
    for j, k in combinations_with_replacement(range(len(sizes)), 2):
        where = f"Within {arm_names[j]}" if j == k else f"Between {arm_names[j]} and {arm_names[k]}"
        pairs, weight = (math.comb(sizes[j], 2), WITHIN) if j == k else (sizes[j] * sizes[k], BETWEEN)
        links = edges[j, k].item()
        term = pairs * links**2 * weight
        term = round(term) if term >= 1000 else term
        rows.append((where, pairs, links, f"{weight:.4g}", term))
    return pd.DataFrame(rows, columns=["Where", "Pairs of units", "Links", "Weight", "Term"], dtype=object)


def about_terms(design: Design) -> str:
    product = " × ".join(f"{size:,}" for size in design.sizes)
    total = tau_terms(design, default_arm_names(design.plan.arms))["Term"].sum()
    return f"Here τ = {product} × {cell(total)} = {from_log(design.log_tau)}."


def about_criterion(design: Design) -> str:
    if design.plan.theta:
        return verdicts.about_tau(design)
    return (
        "Lebbe and Dey score an assignment by τ, from its arms' sizes and the links within and between them."
    )


def about_search(design: Design) -> str:
    plan, method = design.plan, design.plan.method_class
    if not method.is_published:
        runs = counted(len(design.traces), "run")
        return f"The assignment is the best of {runs} of {method.phrase} {GOALS[plan.goal].aim}."
    return (
        "The search tries each unit in another arm, and keeps the move only if τ rises. The best of"
        f" {counted(len(design.traces), 'random start')} reaches τ = {from_log(design.log_tau)}."
    )


def about_bias(table: pd.DataFrame) -> str:
    """Of `tables.headline_bias`, which marks each clear bias."""
    is_biased = table.iloc[:, 1:].map(lambda text: "⚠" in text).any(axis=1)
    estimators = table.iloc[:, 0].str.partition(":")[0]  # With more arms, each has a row for every arm.
    biased = estimators[is_biased].unique().tolist()
    if not biased:
        return "No estimator shows a clear bias in simulated trials."
    names = listed([f'"{name}"' for name in biased], most=3)
    count = f"{len(biased)} of the {estimators.nunique()} estimators"
    return f"Simulated trials show a clear bias for {count}: {names}."


def tau_filled_in(design: Design) -> str:
    """The formula at θ = 0 as LaTeX, with this design's numbers."""
    sizes, rows = design.sizes, tau_terms(design, default_arm_names(design.plan.arms))
    terms = [rf"{pairs} \cdot {links:.4g}^2 \cdot {weight}" for _, pairs, links, weight, _ in rows.to_numpy()]
    if len(terms) > _MOST_TERMS:
        terms[_MOST_TERMS:] = [r"\dots"]
    shown = r" \\ &\qquad + ".join(terms)
    product = r" \cdot ".join(map(str, sizes))
    return (
        rf"\begin{{aligned}} \tau &= {product} \cdot (\, {shown} \,) \\ &= {math.exp(design.log_tau):.2f}"
        r" \end{aligned}"
    )


def about_game(yours: Design, best_tau: Design, best_total: Design | None) -> str:
    score = math.exp(yours.log_tau - best_tau.log_tau)
    sentence = f"Click a unit to change its arm. You have {score:.0%} of the best τ"
    if best_total:
        precision = yours.effective_size() / best_total.effective_size()
        sentence += f", and {precision:.0%} of the best precision for the total effect"
    return f"{sentence}."


def about_paper(table: pd.DataFrame) -> str:
    close = int((table["gap_in_se"].abs() < 4).sum())
    unbiased = int((table["defined_bias"].abs() < 4 * table["defined_se"]).sum())
    return (
        f"With a variant of its formula, we reproduce {close} of the {len(table)} biases in the paper's"
        f" table, to within four standard errors. With the paper's formula as written, {unbiased} of the"
        f" {len(table)} estimates show no bias."
    )


def about_ordering(comparison: Comparison) -> str:
    names = ["published", "rerandomize", "bernoulli", "cluster"]
    names.sort(key=comparison.log_tau_ratio, reverse=True)
    ours = ", ".join(DESIGN_LABELS[name] for name in names)
    return (
        "On τ the paper ranks its design first, then rerandomisation, Bernoulli randomisation and graph"
        f" clusters. Here the order is: {ours}."
    )


def about_hand_trial(trial: HandTrial) -> str:
    truth = f"Treating the whole club would raise the outcome by {trial.truth:.1f}"
    if math.isnan(trial.difference):
        return f"{truth}. An A/B test needs some people in each arm."
    difference = f"{trial.difference:z.1f}".replace("-", "−")
    return f"{truth}; with {trial.treated.sum()} treated, a standard A/B test estimates {difference}."


def about_placebos(trials: Mapping[str, pd.DataFrame], count: int) -> str:
    fixed, randomised = (int(trials[name]["false_positive"][:count].sum()) for name in PLACEBO_DESIGNS)
    return (
        f"In {counted(count, 'trial')} where nobody was treated, the fixed design gave"
        f" {counted(fixed, 'false positive')}, and balanced clusters gave {randomised}."
    )


def about_topologies(designs: Sequence[Design]) -> str:
    """The paper's main point, from the τ-optimal designs of its networks."""
    shares = [_share_between_arms(design) for design in designs]
    return (
        f"A network's structure shapes the allocation: the same search puts from {min(shares):.0%} to"
        f" {max(shares):.0%} of the links between the arms."
    )


def about_allocation(design: Design) -> str:
    network = design.network
    return (
        f"{_share_between_arms(design):.0%} of the links join different arms. The arms have"
        f" {listed(design.sizes)} units, and a unit has {network.neighbour_counts.mean():.1f} neighbours on"
        " average."
    )


def about_topology_key(designs: Sequence[Design]) -> str:
    units = designs[0].network.n_units
    by_chance = (units // 2) * (units - units // 2) / math.comb(units, 2)
    return (
        f"Each of the paper's generated networks has {units} units, coloured by its τ-optimal allocation:"
        f" control is blue and treatment is orange. Complete randomisation would put about {by_chance:.0%} of"
        " the links between the arms in every one."
    )


def _share_between_arms(design: Design) -> float:
    network = design.network
    return float((design.arms[network.sources] != design.arms[network.targets]).mean())
