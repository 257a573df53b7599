"""How random a design is: about how many independent coin tosses an estimate rests on."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.criteria.precision import batch_size
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner, batches, checkpoint
from netdesign_core.seeds import child_seed

if TYPE_CHECKING:  # A rule counts coins to choose its patches.
    from netdesign_core.design.rule import Rule

FEWEST_CLUSTERS = 4  # Below this, chance cannot be told from an effect, and there is no interval.
_DRAWS, _MOST_WEIGHTS = 100, 30_000_000
_FULL_SEARCHES = {5000: 7, 100_000: 4}  # By the most work that one may take.
_FEWEST_DRAWS = 12
_SEARCH_WORK = 600_000  # For all of a search's draws together, in units and a quarter of the links.


def draws_that_fit(network: Network, n_arms: int) -> int:
    """How many draws' weights to hold at once: 100, or on a large network a smaller multiple of 20."""
    return min(_DRAWS, 20 * max(_MOST_WEIGHTS // (20 * 3 * (n_arms - 1) * network.n_units), 1))


def sample_draws(network: Network, rule: Rule, runner: Runner) -> Arms:
    """The draws that a design's coins are counted on. They are the same for every seed, and are kept.

    Short annealing runs can look like ten coins where the full search always ends at one split, so there a
    few full searches are used. Searches get fewer draws on a large network, and shorter ones on a huge one.
    """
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
