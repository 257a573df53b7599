"""How random a design is: about how many independent coin tosses an estimate rests on."""

import threading
from dataclasses import replace

import numpy as np
from cachetools import LRUCache
from numpy.typing import NDArray

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.per_network import per_network
from netdesign_core.design.plan import Plan
from netdesign_core.design.precision import batch_size
from netdesign_core.design.regression import Regression
from netdesign_core.design.rule import Rule
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner, batches, checkpoint
from netdesign_core.seeds import child_seed

FEWEST_COINS = 4  # Below this, chance cannot be told from an effect, and there is no interval.
_DRAWS, _FULL_SEARCHES, _MOST_WEIGHTS = 100, 7, 30_000_000
_samples = per_network(lambda _: LRUCache[Plan, Arms](16))
_lock = threading.Lock()


def draws_that_fit(network: Network, n_arms: int) -> int:
    """How many draws' weights to hold at once: 100, or on a large network a smaller multiple of 20."""
    return min(_DRAWS, 20 * max(_MOST_WEIGHTS // (20 * 3 * (n_arms - 1) * network.n_units), 1))


def sample_draws(network: Network, rule: Rule, runner: Runner) -> Arms:
    """The draws that a design's coins are counted on. They are the same for every seed, and are kept.

    Short annealing runs can look like ten coins where the full search always ends at one split, so there a
    few full searches are used.
    """
    key, known = replace(rule.plan, seed=0), _samples(network)
    with _lock:
        draws = known.get(key)
    if draws is None:
        short = rule.method.repeats_are_short
        parts = batches(_FULL_SEARCHES, 1) if short else batches(draws_that_fit(network, key.arms), 25)
        draws = np.concatenate(runner.map(_draw_in_full, network, [(rule, part) for part in parts]))
        with _lock:
            known[key] = draws
    return draws


def _draw_in_full(network: Network, task: tuple[Rule, range]) -> Arms:
    rule, part = task
    return rule.draw(network, len(part), child_seed(0, "coins", part.start), in_full=True)[0]


def unit_weights(regression: Regression, draws: Arms) -> NDArray[np.float32]:
    """Each draw's weights at length 1, by estimand, treated arm, draw and row. NaN if it has none."""
    parts = []
    for batch in batches(len(draws), batch_size(regression.network, regression.n_arms)):
        solved = regression.solve(draws[batch])
        with np.errstate(invalid="ignore"):
            scaled = solved.weights / np.sqrt(solved.variances)[..., None]
        parts.append(scaled.transpose(1, 2, 0, 3).astype(np.float32))
        checkpoint()
    return np.concatenate(parts, axis=2)


def coins(weights: NDArray[np.float32]) -> Floats:
    """1 / mean((u_b·u_c)²) over pairs of different draws, from `unit_weights`, by estimand and treated arm.

    It is 0 where fewer than two draws have an estimate.
    """
    squares = np.square(weights @ weights.swapaxes(-1, -2), dtype=float)
    usable = np.isfinite(squares) & ~np.eye(squares.shape[-1], dtype=bool)
    total = np.where(usable, squares, 0).sum(axis=(-1, -2))
    return np.minimum(usable.sum(axis=(-1, -2)) / np.maximum(total, 1e-100), weights.shape[-1])
