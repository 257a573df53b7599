"""Try every assignment of a small network."""

import itertools
import math

import numpy as np

from netdesign_core.design.arrays import Arms
from netdesign_core.design.kernels.enumerate_all import TIE, enumerate_all
from netdesign_core.design.kernels.protocol import run
from netdesign_core.design.method import Assignment, Search
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner, signal
from netdesign_core.seeds import child_seed, stream

_MAX_ASSIGNMENTS = 2**25
_ASSIGNMENTS_PER_TASK = 2**19
_EQUALS_KEPT = 64


def exact_reach(n_arms: int) -> int:
    """Returns the most units without a fixed assignment that the exact search takes."""
    return int(math.log(_MAX_ASSIGNMENTS + 0.5, n_arms))


class ExactSearch(Search):
    label = "Exact (small networks)"
    phrase = "a search of every assignment"
    finds_all_ties = True

    def run(self, network: Network, seed: int, runner: Runner) -> Assignment:
        free, m = len(self.constraints.free), self.plan.arms
        if free > exact_reach(m):
            raise InputError(
                f"The exact search can assign up to {exact_reach(m)} units to {m} arms, and {network.name}"
                f" has {free:,} to assign. Use annealing, which handles any size."
            )
        held = max(free - int(math.log(_ASSIGNMENTS_PER_TASK + 0.5, m)), min(free, 1))
        choices = [list(range(m))] * held
        if held:
            # Arms that are alike get shuffled afterwards, so the first unit need try only one of each kind.
            choices[0] = [group[0] for group in self.interchangeable_arms]
        tasks = [(self, seed, prefix) for prefix in itertools.product(*choices)]
        results = runner.map(_best_with_prefix, network, tasks)

        best = max(score for score, _, _ in results)
        tied = [
            (ties, winners) for score, ties, winners in results if ties and score >= best - TIE * abs(best)
        ]
        rng = stream(seed, "ties")
        counts = np.array([ties for ties, _ in tied])
        sources = rng.choice(len(tied), size=_EQUALS_KEPT, p=counts / counts.sum())
        equals = np.stack([rng.choice(tied[source][1]) for source in sources])
        return Assignment(equals[0], equals=equals)


def _best_with_prefix(network: Network, task: tuple[Search, int, tuple[int, ...]]) -> tuple[float, int, Arms]:
    search, seed, prefix = task
    state, constraints = search.new_state(network), search.constraints
    state.arms[:] = np.maximum(constraints.pinned, 0)
    state.arms[constraints.free[: len(prefix)]] = prefix
    limits = constraints.limits._replace(free=constraints.free[len(prefix) :])
    headings = np.ones(len(limits.free), np.int64)
    winners = np.zeros((_EQUALS_KEPT, network.n_units), np.int8)
    best, ties = run(
        enumerate_all, state, limits, headings, winners, child_seed(seed, "exact", *prefix), signal()
    )
    return best, ties, winners[:ties]
