"""A design drawn many times."""

from dataclasses import dataclass, replace

import numpy as np

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.constraints.eligible import trial_network
from netdesign_core.design.criteria import precision, regression, tau
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.diagnostics.expected_precision import mean_if_estimable
from netdesign_core.design.optimize import check_estimable
from netdesign_core.design.plan import Plan
from netdesign_core.design.rule import Rule, RuleWithOutsiders
from netdesign_core.errors import check_whole
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner, batches
from netdesign_core.seeds import child_seed

MAX_REPLICATES = 10_000
_MAX_CELLS = 200_000_000
_DRAWS_PER_TASK = 25


@dataclass(frozen=True, eq=False)
class Draws:
    rule: Rule
    arms: Arms  # A row a draw.
    log_tau: Floats
    variances: Floats  # A row a draw, a column an estimand.
    redraws: int

    @property
    def plan(self) -> Plan:
        return self.rule.plan

    @property
    def in_trial(self) -> "Draws":
        """The same draws, of the units in the trial alone."""
        if not isinstance(self.rule, RuleWithOutsiders):
            return self
        return replace(self, rule=self.rule.inner, arms=np.compress(self.rule.eligible, self.arms, axis=1))

    @property
    def shares(self) -> Floats:
        return tau.arm_sizes(self.in_trial.arms, self.plan.arms) / self.rule.n_in_trial

    def mean_variance(self, estimand: str) -> float:
        return mean_if_estimable(self.variances[:, list(precision.ESTIMANDS).index(estimand)])

    @property
    def log_mean_tau(self) -> float:
        return float(np.logaddexp.reduce(self.log_tau) - np.log(len(self.log_tau)))


def draw_many(network: Network, plan: Plan, replicates: int, runner: Runner) -> Draws:
    most = min(MAX_REPLICATES, _MAX_CELLS // network.n_units)
    check_whole(f"The number of replicates on {network.n_units:,} units", replicates, 2, most)
    rule = Rule.of(network, plan).ready_to_repeat(network, runner.part(0, 0))
    plan, network = rule.plan, trial_network(network, plan)
    groups = batches(replicates, min(precision.batch_size(network, plan.arms), _DRAWS_PER_TASK))
    tasks = [
        (rule.in_trial, len(group), child_seed(plan.seed, "replicates", group.start)) for group in groups
    ]
    parts = runner.map(_draw_batch, network, tasks)
    arms, log_tau, variances, redraws = (np.concatenate(values) for values in zip(*parts, strict=True))
    draws = Draws(rule, rule.placed(arms), log_tau, variances, int(redraws.sum()))
    if rule.method.searches and (estimand := GOALS[plan.goal].estimand):
        check_estimable(network, estimand, draws.mean_variance(estimand))
    return draws


def _draw_batch(network: Network, task: tuple[Rule, int, int]) -> tuple[Arms, Floats, Floats, list[int]]:
    rule, count, seed = task
    arms, discarded = rule.draw(network, count, seed)
    log_tau = tau.log_tau(network, arms, rule.plan.arms, rule.plan.theta)
    return arms, log_tau, regression.variances(network, arms, rule.plan.arms), [discarded]
