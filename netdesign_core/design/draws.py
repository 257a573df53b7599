"""A design drawn many times."""

from dataclasses import dataclass, replace

import numpy as np

from netdesign_core.design import precision, tau
from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.constraints import Constraints
from netdesign_core.design.methods import METHODS, without_unused_options
from netdesign_core.design.optimize import labellings, why_not_estimable
from netdesign_core.design.plan import Plan
from netdesign_core.errors import InputError, check_whole
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner, batches, checkpoint
from netdesign_core.seeds import MAX_SEED, child_seed, stream

MAX_REPLICATES = 10_000
_MAX_CELLS = 200_000_000
_DRAWS_PER_TASK = 25


@dataclass(frozen=True, eq=False)
class Draws:
    plan: Plan
    arms: Arms  # A row a draw.
    log_tau: Floats
    variances: Floats  # A row a draw, a column an estimand.
    redraws: int

    @property
    def shares(self) -> Floats:
        return tau.arm_sizes(self.arms, self.plan.arms) / self.arms.shape[1]

    def mean_variance(self, estimand: str) -> float:
        """Over the draws that can estimate it; infinite if fewer than half can."""
        values = self.variances[:, list(precision.ESTIMANDS).index(estimand)]
        finite = np.isfinite(values)
        return float(values[finite].mean()) if finite.mean() >= 0.5 else np.inf

    @property
    def log_mean_tau(self) -> float:
        return float(np.logaddexp.reduce(self.log_tau) - np.log(len(self.log_tau)))


def draw_many(network: Network, plan: Plan, replicates: int, runner: Runner) -> Draws:
    most = min(MAX_REPLICATES, _MAX_CELLS // network.n_units)
    check_whole(f"The number of replicates on {network.n_units:,} units", replicates, 2, most)
    plan = without_unused_options(plan)
    constraints = Constraints.of(network, plan)
    equals = None
    if plan.method == "exact":
        equals = METHODS[plan.method].run(network, plan, constraints, runner.part(0, 0.9)).equals
        runner = runner.part(0.9, 1)

    groups = batches(replicates, min(precision.batch_size(network, plan.arms), _DRAWS_PER_TASK))
    tasks = [
        (
            replace(plan, seed=child_seed(plan.seed, "replicates", group.start)),
            constraints,
            len(group),
            equals,
        )
        for group in groups
    ]
    parts = runner.map(_draw_batch, network, tasks)
    arms, log_tau, variances, redraws = (np.concatenate(values) for values in zip(*parts, strict=True))
    draws = Draws(plan, arms, log_tau, variances, int(redraws.sum()))
    if plan.goal in precision.ESTIMANDS and np.isinf(draws.mean_variance(plan.goal)):
        raise InputError(why_not_estimable(network, plan))
    return draws


def _draw_batch(
    network: Network, task: tuple[Plan, Constraints, int, Arms | None]
) -> tuple[Arms, Floats, Floats, list[int]]:
    plan, constraints, count, equals = task
    method, rng, redraws = METHODS[plan.method], stream(plan.seed), [0]
    if equals is not None:
        groups = rng.choice(equals, count)
    elif method.repeat:
        groups = method.repeat(network, plan, constraints, count)
    else:
        seeds = rng.integers(MAX_SEED, size=count).tolist()
        found = [method.run(network, replace(plan, seed=seed), constraints, Runner()) for seed in seeds]
        groups, redraws = np.stack([each.arms for each in found]), [each.redraws for each in found]
    checkpoint()
    arms = np.take_along_axis(labellings(plan, constraints, count), groups, axis=1)
    return (
        arms,
        tau.log_tau(network, arms, plan.arms, plan.theta),
        precision.variances(network, arms, plan.arms),
        redraws,
    )
