"""A randomisation test of "no spillover" (Aronow 2012; Athey, Eckles and Imbens 2018).

Half of the units are watched and keep their arms. Without spillover their outcomes would be the same however
the others were assigned, so the others are redrawn, as the design would have drawn them given the watched.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.randomised.rerandomize import acceptance_bar, imbalance
from netdesign_core.design.regression import Regression
from netdesign_core.effects.analysis.results import Results
from netdesign_core.errors import InputError
from netdesign_core.runner import checkpoint
from netdesign_core.seeds import stream

REDRAWABLE = ("complete", "bernoulli", "rerandomize", "cluster")
REDRAWS = 999


@dataclass(frozen=True)
class SpilloverTest:
    p_value: float
    watched: int
    redraws: int


def spillover_test(
    results: Results, design: str, seed: int = 0, acceptance: float = 0.1, redraws: int = REDRAWS
) -> SpilloverTest:
    rng = stream(seed, "spillover test")
    groups = _groups(results, design)
    members = np.flatnonzero(results.in_trial)
    group_arms = np.zeros(groups.max() + 1, np.intp)
    group_arms[groups] = results.arms[members]
    if (group_arms[groups] != results.arms[members]).any():
        raise InputError(
            "Some clusters hold more than one arm, so this was not a cluster trial. Check that column."
        )

    watched_groups = rng.permutation(len(group_arms)) < len(group_arms) // 2
    watched = np.zeros(results.network.n_units, dtype=bool)
    watched[members] = watched_groups[groups]
    watched &= results.observed
    if watched.sum() < 4 or len(set(group_arms[~watched_groups])) < 2:
        raise InputError("There are too few units or clusters to redraw this trial, so it cannot be tested.")

    # The statistic is the watched units' residuals times their exposure, which is linear in the arms.
    pull = results.network.reach @ _residuals(results, watched)
    n_arms, allowed = len(results.arm_names), _acceptable(results, design, acceptance)
    arms, others = results.arms.copy(), group_arms[~watched_groups]
    scores = [np.bincount(arms, pull, n_arms)]
    for _ in range(round(20 * redraws / acceptance)):
        # Given the numbers in each arm, all four designs make every allowed arrangement equally likely.
        rng.shuffle(others)
        group_arms[~watched_groups] = others
        arms[members] = group_arms[groups]
        if allowed(arms):
            scores.append(np.bincount(arms, pull, n_arms))
            if len(scores) > redraws:
                break
        checkpoint()
    table = np.array(scores)[:, 1:]
    statistics = np.square((table - table.mean(axis=0)) / np.maximum(table.std(axis=0), 1e-100)).sum(axis=1)
    return SpilloverTest(
        float((statistics >= statistics[0] - 1e-9).mean()), int(watched.sum()), len(scores) - 1
    )


def _groups(results: Results, design: str) -> np.ndarray:
    """What was randomised as one, for each unit in the trial."""
    if design not in REDRAWABLE:
        raise InputError(
            "The test redraws half of the units while the rest keep their arms, which works for"
            f" {', '.join(REDRAWABLE)}. A searched design cannot be redrawn in part: rely on the interval for"
            " the spillover."
        )
    if design != "cluster":
        return np.arange(results.in_trial.sum())
    if results.clusters is None:
        raise InputError("To test a cluster trial, name the column that holds each unit's cluster.")
    return results.clusters[results.in_trial]


def _acceptable(results: Results, design: str, acceptance: float) -> Callable[[Arms], bool]:
    if design != "rerandomize":
        return lambda _: True
    network, n_arms = results.network, len(results.arm_names)
    bar = acceptance_bar(network, n_arms, acceptance)
    if imbalance(network, results.arms, n_arms) > bar:
        raise InputError(
            "These arms are less alike than our rerandomisation rule allows, so it did not draw them. "
            "Check the design and the share of draws accepted."
        )
    return lambda arms: imbalance(network, arms, n_arms) <= bar


def _residuals(results: Results, watched: np.ndarray) -> Floats:
    """What is left of the watched outcomes after all that a redraw cannot change; zero for the rest."""
    network, baselines = results.network, results.baselines
    covariates = np.array([network.degrees, *([] if baselines is None else [baselines])])
    regression = Regression(network, len(results.arm_names), None, watched, covariates)
    outcomes = results.outcomes[watched]
    left = np.zeros(network.n_units)
    left[watched] = regression.solve(results.arms[None]).residuals((outcomes - outcomes.mean())[None])[0]
    return np.where(np.abs(left) > 1e-12 * np.abs(outcomes).max(), left, 0)
