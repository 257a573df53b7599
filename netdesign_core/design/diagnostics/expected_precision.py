"""A design's effective number of clusters, and its effective sample size under realistic noise."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.constraints.eligible import trial_network
from netdesign_core.design.criteria.effective_clusters import count_clusters, draws_that_fit, unit_weights
from netdesign_core.design.criteria.noise import Correlation, affordable, own_share, shared_noise
from netdesign_core.design.criteria.precision import ESTIMANDS, batch_size, effective_size
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.design.rule import Rule
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner, batches, checkpoint
from netdesign_core.seeds import child_seed, stream

_OUTCOMES = 100
_FULL_SEARCHES = {5000: 7, 100_000: 4}  # By the most work that one may take.
_FEWEST_DRAWS = 12
_SEARCH_WORK = 600_000  # For all of a search's draws together, in units and a quarter of the links.


@dataclass(frozen=True)
class ExpectedPrecision:
    """By estimand. Both are 0 for an effect that the design cannot estimate."""

    effective_clusters: dict[str, float]  # Of the treated arm that has the fewest.
    expected_size: dict[str, float]


def effective_clusters_of(network: Network, rule: Rule, runner: Runner) -> dict[str, float]:
    """Returns that part of `expected_precision` alone. On a large network the rest takes far longer."""
    return _on_sample(network, rule, runner, "effective clusters", _clusters)


def expected_precision(
    network: Network, rule: Rule, runner: Runner, correlation: Correlation = "usual"
) -> ExpectedPrecision:
    """Returns the precision of a rule that is ready to repeat, for the default analysis and any seed."""
    measure = partial(effective_sizes, correlation=correlation)
    sizes = _on_sample(network, rule, runner, ("sizes", correlation), measure)
    return ExpectedPrecision(effective_clusters_of(network, rule, runner.part(1, 1)), sizes)


def sample_draws(network: Network, rule: Rule, runner: Runner) -> Arms:
    """Returns the draws that a design's precision is measured on. They are the same for every seed.

    Short annealing runs can look like ten clusters where the full search always ends at one split, so a
    few full searches are used. Searches get fewer draws on a large network, and shorter ones on a huge one.
    """
    if rule.in_trial is not rule:
        return rule.placed(sample_draws(trial_network(network, rule.plan), rule.in_trial, runner))
    work = (network.n_units + network.influence.nnz // 4) * (rule.plan.arms - 1)
    count, in_full, used = draws_that_fit(network, rule.plan.arms), False, rule
    if rule.method.repeats_are_short and work <= max(_FULL_SEARCHES):
        count, in_full = max(number for most, number in _FULL_SEARCHES.items() if work <= most), True
    elif rule.method.searches and rule.ties is None:
        count = min(count, max(_SEARCH_WORK // work, _FEWEST_DRAWS))
        restarts = min(rule.plan.restarts, max(20 * _SEARCH_WORK // (work * count), 1))
        used = replace(rule, plan=replace(rule.plan, restarts=restarts))
    tasks = [(used, part, in_full) for part in batches(count, 1 if in_full else 25)]
    return rule.remember(network, "sample", lambda: np.concatenate(runner.map(_draw_part, network, tasks)))


def _draw_part(network: Network, task: tuple[Rule, range, bool]) -> Arms:
    rule, part, in_full = task
    return rule.draw(network, len(part), child_seed(0, "coins", part.start), in_full)[0]


def _on_sample(
    network: Network,
    rule: Rule,
    runner: Runner,
    key: Hashable,
    measure: Callable[[Regression, Arms], dict[str, float]],
) -> dict[str, float]:
    network, rule = trial_network(network, rule.plan), rule.in_trial

    def compute() -> dict[str, float]:
        draws = sample_draws(network, rule, runner)
        return runner.call(lambda: measure(rule.planned_regression(network), draws))

    return rule.remember(network, key, compute)


def mean_if_estimable(variances: Floats) -> float:
    """Returns the mean over the draws that have an estimate, or infinity if fewer than half do."""
    known = np.isfinite(variances)
    return float(variances[known].mean()) if known.mean() >= 0.5 else np.inf


def _clusters(regression: Regression, draws: Arms) -> dict[str, float]:
    weights = unit_weights(regression, draws)
    is_estimable = np.isfinite(weights[..., 0]).all(axis=1).mean(axis=1) >= 0.5
    fewest = count_clusters(weights).min(axis=1)
    return dict(zip(ESTIMANDS, np.where(is_estimable, fewest, 0.0).tolist(), strict=True))


def effective_sizes(regression: Regression, draws: Arms, correlation: Correlation) -> dict[str, float]:
    """Returns each estimand's effective sample size under realistic noise, from the mean of (w·y)²."""
    network, own = regression.network, own_share(correlation)
    shared = shared_noise(network, stream(0, "promise"), affordable(network, _OUTCOMES), correlation)
    left, parts = regression.fixed.remove_from(regression.on_rows(shared)), []
    for batch in batches(len(draws), batch_size(network, regression.n_arms)):
        solved = regression.solve(draws[batch])
        squares = own * solved.variances + np.square(solved.weights_times(left)).mean(axis=3)
        parts.append(squares.mean(axis=2))
        checkpoint()
    return {
        name: effective_size(mean_if_estimable(errors), regression.n_arms)
        for name, errors in zip(ESTIMANDS, np.concatenate(parts).T, strict=True)
    }
