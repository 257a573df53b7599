"""The design that we can stand behind for a real trial."""

from dataclasses import replace

from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.plan import Plan
from netdesign_core.design.rule import Rule
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner


def recommended_plan(network: Network, plan: Plan, runner: Runner) -> Plan:
    """Returns balanced clusters for the plan's goal, or complete randomisation where that is as good.

    It keeps the plan's arms, shares, fixed assignments, strata, covariates and seed. A plan for the groups
    of a column is returned as it is, since any other design would split them.
    """
    if plan.cluster_column:
        return plan
    chosen = replace(
        plan,
        method="patches",
        goal=GOALS[plan.goal].judged_on,
        balance=None,
        patch_size=None,
        pairing=None,
        purity=None,
    )
    clusters = runner.call(lambda: Rule.of(network, chosen).prepared(network).clusters)
    assert clusters is not None
    return replace(chosen, method="complete") if clusters.is_complete_randomisation else chosen
