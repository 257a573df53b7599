"""The designs that we can stand behind for a real trial."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.criteria.intraclass import group_column, links_only_repeat
from netdesign_core.design.parameters import CLUSTERINGS
from netdesign_core.design.plan import Plan, make_plan
from netdesign_core.design.rule import Rule
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.options import values_of
from netdesign_core.runner import Runner

# How far a two-stage design's saturations lie from the share treated, as a part of the room on either side.
# Far apart they tell the spillover best, and close together the direct effect.
_SPREADS = {"tte": 0.8, "aie": 0.6, "ate": 0.4}


def candidates(network: Network, plan: Plan, runner: Runner) -> Iterator[Plan]:
    """Yields the designs to choose among for the plan's goal, the simplest to run first.

    They keep the plan's arms, shares, fixed assignments, strata, covariates and seed.
    """
    column = groups_in(network, plan)
    if column:
        yield _whole_groups(plan, column)
    yield recommended_plan(network, plan, runner)
    if column:
        with suppress(InputError):  # It takes two arms, and no fixed assignments.
            yield _two_stage(plan, column)


def groups_in(network: Network, plan: Plan) -> str | None:
    """The column whose groups the plan assigns, or else the one that the units live in."""
    return network.column(plan.cluster_column).name if plan.cluster_column else group_column(network)


def recommended_plan(network: Network, plan: Plan, runner: Runner) -> Plan:
    """Returns balanced clusters for the plan's goal, or complete randomisation where that is as good."""
    chosen = _by_method(plan, "patches")
    if not network.n_edges:
        return replace(chosen, method="complete")
    clusters = runner.call(lambda: Rule.of(network, chosen).prepared(network).clusters)
    assert clusters is not None
    return replace(chosen, method="complete") if clusters.is_complete_randomisation else chosen


def first_choice(network: Network, plan: Plan) -> Plan:
    """Returns the design that usually suits the plan's goal, without trying any."""
    if plan.cluster_column:
        return replace(plan, goal=GOALS[plan.goal].judged_on)
    if not network.n_edges:
        return _by_method(plan, "complete")
    column, estimand = group_column(network), GOALS[plan.goal].judged_on
    if column is None or not links_only_repeat(network, column) or column in plan.strata:
        return replace(plan, method="patches", goal=estimand)
    if estimand == "tte":
        return _whole_groups(plan, column)
    with suppress(InputError):
        return _two_stage(plan, column)
    return _by_method(plan, "patches")


def _by_method(plan: Plan, method: str) -> Plan:
    return replace(
        plan,
        method=method,
        goal=GOALS[plan.goal].judged_on,
        clusters=next(iter(CLUSTERINGS)) if plan.cluster_column else plan.clusters,
        saturations=None,
        balance=None,
        patch_size=None,
        pairing=None,
        purity=None,
    )


def _whole_groups(plan: Plan, column: str) -> Plan:
    strata = tuple(name for name in plan.strata if name != column)
    return replace(_by_method(plan, "cluster"), clusters=plan.cluster_column or column, strata=strata)


def _two_stage(plan: Plan, column: str) -> Plan:
    whole = _whole_groups(plan, column)
    treated = plan.shares[1] if plan.shares else 0.5
    spread = round(_SPREADS[whole.goal] * min(treated, 1 - treated), 2)
    saturations = (round(treated - spread, 12), round(treated + spread, 12))
    return make_plan(**values_of(whole) | {"saturations": saturations})
