"""From a network and a plan to a Design."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from netdesign_core.design.assignment import Assignment
from netdesign_core.design.constraints.balance import covariate_notes
from netdesign_core.design.constraints.strata import strata_notes
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.design.methods import METHODS
from netdesign_core.design.model import Design
from netdesign_core.design.plan import Plan, make_plan
from netdesign_core.design.rule import Rule
from netdesign_core.errors import InputError
from netdesign_core.network.convert import as_network
from netdesign_core.network.model import Network
from netdesign_core.options import declared
from netdesign_core.runner import Progress, Runner


def optimize(
    network: Any,
    *,
    goal: str = "tau",
    method: str | None = None,
    arms: int = 2,
    restarts: int = 20,
    seed: int = 0,
    balance: float | str | None = "auto",
    shares: Sequence[float] | None = None,
    pins: Mapping[Any, int] | None = None,
    effort: float = 1.0,
    theta: float = 0.0,
    single_pass: bool = False,
    clusters: str = "3-net",
    acceptance: float = 0.1,
    strata: Sequence[str] = (),
    covariates: Sequence[str] = (),
    patch_size: int | None = None,
    pairing: str | None = None,
    purity: float | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Design:
    """Decide who gets which arm. With no options this is Lebbe and Dey's exchange search for τ.

    goal: "tau", or the effect whose variance to minimise: "tte" (total), "ate" (direct), "aie" (spillover).
    method: "exchange" (the default for τ), "anneal" (the default otherwise), "exact", or a random draw:
        "patches" (the one for a real trial), "complete", "bernoulli", "cluster", "rerandomize".
    balance: each arm stays within this fraction of its share; None is no bound. "auto" is 0.05 for
        annealing or when shares are given, and None otherwise.
    shares, pins: the arms' intended fractions, and a mapping from ids to the arms that they must get.
    effort: multiplies the length of annealing. single_pass: stops the exchange after one visit to each unit.
    clusters: "3-net", "modularity", or a column whose groups are assigned whole.
    acceptance: the fraction of draws that rerandomisation accepts.
    strata: columns to randomise within, so that each of their groups gets its share of every arm.
    covariates: columns to balance on, by drawing again until the arms are alike. Searches take neither.
    patch_size, pairing, purity: of patches. Each is chosen for the goal unless given; "tau" means "tte".
    executor: runs the restarts, in place of threads. progress: is called with the fraction done.

    >>> import networkx as nx
    >>> design = optimize(nx.karate_club_graph(), goal="tte", balance=0, effort=0.1)
    >>> design.sizes
    [17, 17]
    >>> list(design.to_frame().columns)
    ['unit', 'arm', 'club']

    References: Lebbe and Dey, "Optimal Experimental Design for Network Experiments under Interference";
    Parker, Gilmour and Schormans (2017) for the variance goals.
    """
    given = locals()
    plan = make_plan(**{name: given[name] for name in declared(Plan)})
    return make_design(as_network(network), plan, Runner(executor, progress))


def make_design(network: Network, plan: Plan, runner: Runner) -> Design:
    rule = Rule.of(network, plan)
    method, used = rule.method, rule.plan
    if method.searches:
        found = rule.assign(network, runner)
        rule = replace(rule, ties=found.equals)
    else:
        rule, found = runner.call(partial(_drawn, network, rule))
    (labels,) = rule.labellings(1, plan.seed)
    traces = tuple(GOALS[used.goal].reported(trace, used.theta) for trace in found.traces)
    labelling = tuple(labels.tolist())
    design = Design(network, plan, labels[found.arms], labelling, traces, found.clusters, known_rule=rule)
    if method.searches and (estimand := GOALS[used.goal].estimand) and np.isinf(design.variances[estimand]):
        raise InputError(why_not_estimable(network, plan))

    notes = [*found.notes, *method.notes(network, used, rule.constraints, rule.patches)]
    if used.columns:
        notes += _about_columns(network, rule)
    if found.redraws:
        notes.append(f"Draws that left an arm empty were made again: {found.redraws}.")
    if plan.balance is not None and not method.searches:
        notes.append(f"The balance tolerance binds searches only, so it played no part in {method.phrase}.")
    if method.searches and len(rule.interchangeable_arms) > 1:
        notes.append(
            "The shares, the pins or the goal set some arms apart, so their labels could not be drawn at"
            " random: a unit's place in the network may decide its arm. Check that the arms are alike."
        )
    if not method.chooses_clusters and (plan.patch_size or plan.pairing or plan.purity):
        notes.append(f"The size, pairing and purity of patches played no part in {method.phrase}.")
    return replace(design, remarks=(*notes, *remarks(design)))


def _drawn(network: Network, rule: Rule) -> tuple[Rule, Assignment]:
    rule = rule.prepared(network)
    return rule, rule.assign(network, Runner())


def _about_columns(network: Network, rule: Rule) -> list[str]:
    plan, constraints = rule.plan, rule.constraints
    notes = covariate_notes(network, plan.covariates, constraints.stratum_of_each)
    if constraints.strata is not None and not rule.method.fixes_sizes(plan):
        notes.append(
            "A coin flip for each unit fixes no stratum's counts, so the strata enter only the analysis."
            " To give each its share, use the method complete or patches."
        )
    elif constraints.strata is not None:
        pinned = constraints.by_stratum[:, :-1]
        notes += strata_notes(network, plan.strata, constraints.strata, constraints.shares, pinned)
    return notes


def why_not_estimable(network: Network, plan: Plan) -> str:
    return (
        f"No assignment was found on {network.name} that can measure"
        f" {ESTIMANDS[GOALS[plan.goal].judged_on].phrase}: the number of treated neighbours cannot be told"
        " apart from a unit's own arm and its number of links, as in a star, a complete graph or a very small"
        " network. Choose another goal, fewer arms or looser constraints."
    )


def remarks(design: Design) -> list[str]:
    """What a user would otherwise wonder about."""
    plan, sizes, notes = design.plan, design.sizes, []
    for_tau = METHODS[plan.method].searches and plan.goal == "tau"
    if for_tau and plan.balance is None and max(sizes) - min(sizes) > max(0.25 * max(sizes), 1):
        cause = "τ often peaks where one big arm holds the well-connected units"
        if plan.arms > 2:
            cause = "with three or more arms τ peaks at uneven sizes"
        split = " / ".join(f"{size:,}" for size in sizes)
        notes.append(
            f"The split is lopsided ({split}) because {cause}; set a balance tolerance to even it out."
        )
    if for_tau and not design.network.is_plain:
        notes.append(
            "τ here sums the weights or arrows between arms, which is our extension of the published τ."
        )
    if design.proven_best:
        notes.append("Proven best: every assignment that the constraints allow was checked.")
    return notes
