"""Horvitz–Thompson and Hájek estimators of the total effect (Aronow and Samii 2017).

A unit is surrounded by an arm when it and at least a given share of its neighbours have that arm.
"""

import numpy as np
from numpy.typing import NDArray

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.criteria.precision import ESTIMANDS, Exposed, batch_size
from netdesign_core.effects.trials import Chances, Estimates, Trials
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner, batches, checkpoint

_PARTS = 4  # Each hands back a count for every unit, so there are few.


def surrounded(exposed: Exposed, share: float) -> NDArray[np.bool_]:
    """By trial, arm (control first) and unit."""
    degrees = exposed.network.degrees
    members = np.concatenate([1 - exposed.treated.sum(axis=1, keepdims=True), exposed.treated], axis=1)
    counts = np.concatenate([degrees - exposed.count.sum(axis=1, keepdims=True), exposed.count], axis=1)
    return (members > 0) & (counts >= (share - 1e-9) * degrees)


def exposure_chances(network: Network, draws: Arms, n_arms: int, share: float, runner: Runner) -> Chances:
    """How often each unit is surrounded over the draws.

    For a trial that is itself one of the draws this is Aronow and Samii's smoothed estimate, one more than
    the count over one more than the redraws, so no observed unit ever has a chance of zero.
    """
    tasks = [(draws[part], n_arms, share) for part in batches(len(draws), -(-len(draws) // _PARTS))]
    return Chances(np.sum(runner.map(_times_surrounded, network, tasks), axis=0) / len(draws), share)


def _times_surrounded(network: Network, task: tuple[Arms, int, float]) -> Floats:
    draws, n_arms, share = task
    counts = np.zeros((n_arms, network.n_units))
    for batch in batches(len(draws), batch_size(network, n_arms)):
        counts += surrounded(Exposed.of(network, draws[batch], n_arms), share).sum(axis=0)
        checkpoint()
    return counts


def horvitz_thompson(trials: Trials) -> Estimates:
    return _total_effect((_weights(trials) * trials.outcomes[:, None]).mean(axis=2))


@np.errstate(invalid="ignore")
def hajek(trials: Trials) -> Estimates:
    weights = _weights(trials)
    return _total_effect((weights * trials.outcomes[:, None]).sum(axis=2) / weights.sum(axis=2))


def _weights(trials: Trials) -> Floats:
    assert trials.chances is not None
    chances = trials.chances.values
    return surrounded(trials.exposed, trials.chances.share) / np.where(chances > 0, chances, np.inf)


def _total_effect(means: Floats) -> Estimates:
    offered = np.array([1 if name == "tte" else np.nan for name in ESTIMANDS])[:, None]
    return Estimates.without_intervals((means[:, 1:] - means[:, :1])[:, None] * offered)
