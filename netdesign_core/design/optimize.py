"""From a network and a plan to a Design."""

import math
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np

from netdesign_core.design.constraints.eligible import eligible_notes, placed_clusters
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.design.diagnostics.remarks import remarks
from netdesign_core.design.method import Assignment
from netdesign_core.design.model import Design
from netdesign_core.design.plan import Plan, plan_for
from netdesign_core.design.rule import Rule, RuleWithOutsiders
from netdesign_core.design.whole_groups import groups_of_plan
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
    saturations: Sequence[float] | None = None,
    eligible: str | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Design:
    """Decide who gets which arm. With no options this is Lebbe and Dey's exchange search for τ.

    goal: "tau", or the effect whose variance to minimise: "tte" (total), "ate" (direct), "aie" (spillover).
    method: "exchange" (the default for τ), "anneal" (the default otherwise), "exact", or a random draw:
        "patches" (balanced clusters, for a real trial), "complete", "bernoulli", "cluster", "rerandomize".
    balance: each arm stays within this fraction of its share; None is no bound. "auto" is 0.05 for
        annealing or when shares are given, and None otherwise.
    shares, pins: the arms' intended fractions, and a mapping from ids to the arms that they must get.
    effort: multiplies the length of annealing. single_pass: stops the exchange after one visit to each unit.
    clusters: "3-net", "modularity", or a column whose groups are assigned whole.
    acceptance: the fraction of draws that rerandomisation accepts.
    strata: columns to randomise within, so that each of their groups gets its share of every arm.
    covariates: columns to balance on, by drawing again until the arms are alike. Searches take neither.
    patch_size, pairing, purity: of balanced clusters. Unless given, each is chosen for the goal.
    saturations: for a two-stage design, the shares to treat. Each group of the column `clusters` gets one.
    eligible: a yes/no column. Only the units with yes are in the trial, and the others stay untreated.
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
    network = as_network(network)
    plan = plan_for(network, **{name: given[name] for name in declared(Plan)})
    return make_design(network.snapshot(), plan, Runner(executor, progress))


def make_design(network: Network, plan: Plan, runner: Runner) -> Design:
    rule = Rule.of(network, plan)
    if isinstance(rule, RuleWithOutsiders):
        return _with_outsiders(network, plan, rule, runner)
    rule, found = _assign(network, rule, runner)
    (labels,) = rule.labellings(1, plan.seed)
    traces = tuple(GOALS[plan.goal].reported(trace, plan.theta) for trace in found.traces)
    design = Design(
        network,
        plan,
        labels[found.arms],
        tuple(labels.tolist()),
        traces,
        found.clusters,
        known_rule=rule,
        saturations=found.saturations,
    )
    if rule.method.searches and (estimand := GOALS[plan.goal].estimand):
        check_estimable(network, estimand, design.variances[estimand])
    return replace(design, remarks=remarks(network, plan, rule, found, design.sizes))


def _with_outsiders(network: Network, plan: Plan, rule: RuleWithOutsiders, runner: Runner) -> Design:
    """Returns the design of the eligible units' own network, placed among all units."""
    eligible = rule.eligible
    inner = make_design(network.among(eligible), replace(plan, eligible=None), runner)
    assert plan.eligible is not None and inner.known_rule is not None
    clusters = saturations = None
    if inner.clusters is not None:
        groups = groups_of_plan(network, plan) if plan.cluster_column else None
        clusters = placed_clusters(inner.clusters, eligible, groups)
        if inner.saturations is not None:
            by_cluster = np.full(clusters.max() + 1, np.nan)
            by_cluster[inner.clusters] = inner.saturations
            saturations = by_cluster[clusters]
    return replace(
        inner,
        network=network,
        plan=plan,
        arms=rule.placed(inner.arms),
        clusters=clusters,
        saturations=saturations,
        remarks=(*eligible_notes(network, plan.eligible), *inner.remarks),
        known_rule=RuleWithOutsiders.around(inner.known_rule, rule.plan, eligible),
    )


def _assign(network: Network, rule: Rule, runner: Runner) -> tuple[Rule, Assignment]:
    """Returns the rule, with the work that later draws can use again, and what the plan's seed gives."""
    if rule.method.searches:
        found = rule.assign(network, runner)
        return replace(rule, ties=found.equals), found

    def draw() -> tuple[Rule, Assignment]:
        prepared = rule.prepared(network)
        return prepared, prepared.assign(network, Runner())

    return runner.call(draw)


def check_estimable(network: Network, estimand: str, variance: float) -> None:
    if math.isinf(variance):
        raise InputError(
            f"No assignment was found on {network.name} that can measure {ESTIMANDS[estimand].phrase}: the"
            " number of treated neighbours cannot be told apart from a unit's own arm and its number of"
            " links, as in a star, a complete graph or a very small network. Choose another goal, fewer arms"
            " or looser constraints."
        )
