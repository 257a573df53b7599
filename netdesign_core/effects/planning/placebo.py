"""Placebo trials: the design is drawn, nobody is treated, and the outcomes are analysed as usual."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from netdesign_core.design.arrays import Arms
from netdesign_core.design.criteria.effective_clusters import draws_that_fit
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.design.diagnostics.expected_precision import sample_draws
from netdesign_core.design.draws import draw_many
from netdesign_core.design.rule import Rule
from netdesign_core.effects.estimators.registry import DEFAULT_ESTIMATOR
from netdesign_core.effects.intervals.replicates import ByReplicates
from netdesign_core.effects.outcomes import Outcomes
from netdesign_core.effects.replication import Replication
from netdesign_core.effects.trials import Estimates
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner
from netdesign_core.seeds import child_seed, stream

_GROUPS, _GROUP_CELLS = 4, 20_000_000
_SMALL = 5_000


@dataclass(frozen=True)
class Placebo:
    """Where the outcomes of placebo trials come from."""

    outcomes: Callable[[Network, np.random.Generator, int], Outcomes]  # For this many trials.
    observed: NDArray[np.bool_] | None = None  # The units with an outcome, if they are always the same,
    lost: float = 0  # or else the share that has none, at random.
    rounds: int = 1  # How many trials each draw of the design gets.
    estimator: str = DEFAULT_ESTIMATOR

    def regression(self, network: Network, rule: Rule, rng: np.random.Generator) -> Regression:
        lost = min(round(self.lost * network.n_units), network.n_units - 1)
        rows = rng.permutation(network.n_units) >= lost if lost else self.observed
        return replace(rule.planned_regression(network), rows=rows)


def placebo_trials(network: Network, rule: Rule, placebo: Placebo, runner: Runner) -> Estimates:
    """The trials come in groups. Each loses its own outcomes, and its draws are each other's redraws.

    Nothing here follows from the user's seed: it describes the design, not one draw of it.
    """
    count = draws_that_fit(network, rule.plan.arms)
    if network.n_units <= _SMALL and rule.method.is_cluster_trial(network):
        count *= 2  # Fewer redraws than a real analysis has cost a little power, and these are cheap.
    groups = range(int(np.clip(_GROUP_CELLS // (count * (network.n_units + network.n_edges)), 1, _GROUPS)))
    sample = sample_draws(network, rule, runner.part(0, 0.3))
    shared = None
    if rule.method.searches:  # They are slow, so the groups share their draws.
        shared = draw_many(network, replace(rule.plan, seed=0), count, runner.part(0.3, 0.3)).arms
    tasks = [(rule, placebo, group, count, shared, sample) for group in groups]
    return Estimates.joined(runner.part(0.3, 1).map(_group, network, tasks))


def _group(network: Network, task: tuple[Rule, Placebo, int, int, Arms | None, Arms]) -> Estimates:
    rule, placebo, group, count, draws, sample = task
    if draws is None:
        draws, _ = rule.draw(network, count, child_seed(0, "placebo draws", group))
    rng = stream(0, "placebo outcomes", group)
    regression = placebo.regression(network, rule, rng)
    fitted = regression if placebo.estimator == DEFAULT_ESTIMATOR else regression.with_exposure(None)
    interval = ByReplicates.of(draws, [fitted], sample, rule.method.first_stage(network))
    parts = list[Estimates]()
    for _ in range(placebo.rounds):
        outcomes = placebo.outcomes(network, rng, count)
        trials = Replication(regression, draws, outcomes.untreated, interval, [placebo.estimator])
        estimates, _truth = trials.run(Runner(), 4)
        parts += estimates.values()
    return Estimates.joined(parts)
