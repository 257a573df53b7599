"""From a network and a plan to a Design."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np

from netdesign_core.design.goals import GOALS
from netdesign_core.design.methods import METHODS, make_plan
from netdesign_core.design.model import Design
from netdesign_core.design.plan import Plan
from netdesign_core.design.precision import ESTIMANDS
from netdesign_core.design.rule import Rule
from netdesign_core.design.strata import strata_notes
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
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Design:
    """Decide who gets which arm. With no options this is Lebbe and Dey's exchange search for τ.

    goal: "tau", or the effect whose variance to minimise: "tte" (total), "ate" (direct), "aie" (spillover).
    method: "exchange" (the default for τ), "anneal" (the default otherwise), "exact", or a random draw:
        "bernoulli", "complete", "cluster", "rerandomize".
    balance: each arm stays within this fraction of its share; None is no bound. "auto" is 0.05 for
        annealing or when shares are given, and None otherwise.
    shares, pins: the arms' intended fractions, and a mapping from ids to the arms that they must get.
    effort: multiplies the length of annealing. single_pass: stops the exchange after one visit to each unit.
    clusters: "3-net" or "modularity". acceptance: the fraction of draws that rerandomisation accepts.
    strata: columns to randomise within, so that each of their groups gets its share of every arm.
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
    method, used, constraints = rule.method, rule.plan, rule.constraints
    if method.searches:
        found = method.run(network, used, constraints, runner)
    else:
        found = runner.call(lambda: rule.assign(network))
    (labels,) = rule.labellings(1, plan.seed)
    traces = tuple(GOALS[used.goal].reported(trace, used.theta) for trace in found.traces)
    design = Design(network, plan, labels[found.arms], tuple(labels.tolist()), traces, found.clusters)
    if (estimand := GOALS[used.goal].estimand) and np.isinf(design.variances[estimand]):
        raise InputError(why_not_estimable(network, plan))

    notes = list(found.notes)
    if constraints.strata is not None:
        pinned = constraints.by_stratum[:, :-1]
        notes += strata_notes(network, used.strata, constraints.strata, constraints.shares, pinned)
    if found.redraws:
        notes.append(f"Draws that left an arm empty were made again: {found.redraws}.")
    if plan.balance is not None and not method.searches:
        notes.append(f"The balance tolerance binds searches only, so it played no part in {method.phrase}.")
    if method.searches and len(rule.interchangeable_arms) > 1:
        notes.append(
            "The shares, the pins or the goal set some arms apart, so their labels could not be drawn at"
            " random: a unit's place in the network may decide its arm. Check that the arms are alike."
        )
    return replace(design, notes=(*notes, *remarks(design)))


def why_not_estimable(network: Network, plan: Plan) -> str:
    return (
        f"No assignment was found on {network.name} that can measure"
        f" {ESTIMANDS[GOALS[plan.goal].judged_on].phrase}: the"
        " number of treated neighbours cannot be told apart from a unit's own arm and its number of links,"
        " as in a star, a complete graph or a very small network. Choose another goal, fewer arms or looser"
        " constraints."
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
