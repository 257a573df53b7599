"""Annealing as a tournament: many short runs find the promising peaks, and the best go on to longer ones."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.constraints.model import Constraints
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.kernels.cool import cool, losses
from netdesign_core.design.kernels.protocol import run
from netdesign_core.design.method import Assignment, Search
from netdesign_core.design.parameters import DEFAULT_BALANCE, Parameters
from netdesign_core.design.searches.exchange import climb_from
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner, checkpoint, signal
from netdesign_core.seeds import MAX_SEED, stream

# Temperatures are multiples of what a typical move loses at a peak, so they suit any network and goal.
# Restarts take turns among the hot ones: heat escapes a poor start, but melts a narrow peak.
_HOT = (0.45, 0.25, 0.9, 0.15)
_LOPSIDED_HOT = (0.2, 0.1, 0.4)
_COLD = 0.03
_FEWEST_SWEEPS = 30
_REPLICATE_SHARE = 0.004  # So that a hundred replicates cost less than the design itself.
_POLISHING_PASSES = 8
_TRACE_POINTS = 40


@dataclass(frozen=True)
class _Heat:
    """One restart's run in one round."""

    search: Search
    seed: int
    round: int
    restart: int
    sweeps: int
    typical_loss: float
    arms: Arms | None


class Annealing(Search):
    label = "Annealing"
    phrase = "simulated annealing"
    balance = DEFAULT_BALANCE
    progress_label = "Cooling steps (the best are reheated)"
    repeats_are_short = True

    def run(self, network: Network, seed: int, runner: Runner) -> Assignment:
        (typical_loss,) = runner.part(0, 0).map(_typical_loss, network, [(self, seed)])
        rounds = _rounds(network, self.plan)
        best: dict[int, Arms] = {}
        traces: dict[int, Floats] = {}
        ranking = list(range(rounds[0][0]))
        for number, (count, sweeps) in enumerate(rounds):
            heats = [_Heat(self, seed, number, i, sweeps, typical_loss, best.get(i)) for i in ranking[:count]]
            results = runner.step(number, len(rounds)).map(_cool, network, heats, tasks_report=True)
            for heat, (arms, trace) in zip(heats, results, strict=True):
                earlier = traces.get(heat.restart, np.empty(0))
                if len(earlier) and earlier[-1] > trace[-1]:
                    trace[-1] = earlier[-1]
                else:
                    best[heat.restart] = arms
                traces[heat.restart] = np.append(earlier, trace)
            ranking.sort(key=lambda restart: -traces[restart][-1])
        return Assignment(best[ranking[0]], tuple(traces.values()))

    def repeat(self, network: Network, seed: int, count: int) -> Arms:
        """Many independent designs, each the best of one short run from each kind of start."""
        typical_loss = _typical_loss(network, (self, seed))
        state, rng = self.new_state(network), stream(seed, "anneal")
        kinds = range(_kinds_of_start(self.plan))
        sweeps = max(int(_REPLICATE_SHARE * _total_sweeps(network, self.plan) / len(kinds)), _FEWEST_SWEEPS)
        heats = [_Heat(self, seed, 0, kind, sweeps, typical_loss, None) for kind in kinds]
        designs = []
        for _ in range(count):
            runs = [_cool_with(state, rng, network, heat) for heat in heats]
            designs.append(max(runs, key=lambda finished: finished[1][-1])[0])
            checkpoint()
        return np.stack(designs)


def _kinds_of_start(plan: Parameters) -> int:
    """An even start, and for τ one with each possible number of small arms."""
    return plan.arms if GOALS[plan.goal].has_lopsided_peaks else 1


def _total_sweeps(network: Network, plan: Parameters) -> int:
    """A sweep costs more on a large network or with many arms, so there the time grows as its square root."""
    size = network.n_units + network.ties.nnz / 4
    return int(
        GOALS[plan.goal].sweeps * plan.effort * min(1, (1500 / size) ** 0.5) * min(1, (3 / plan.arms) ** 1.5)
    )


def _rounds(network: Network, plan: Parameters) -> list[tuple[int, int]]:
    """How many restarts run in each round, and for how many sweeps."""
    sweeps = _total_sweeps(network, plan)
    if plan.restarts > 2 and sweeps >= 3 * plan.restarts * _FEWEST_SWEEPS:
        counts = [plan.restarts, max(2, plan.restarts // 5), 2]
    else:
        counts = [min(plan.restarts, max(_kinds_of_start(plan), sweeps // (10 * _FEWEST_SWEEPS)))]
    return [(count, max(sweeps // (len(counts) * count), _FEWEST_SWEEPS)) for count in counts]


def _typical_loss(network: Network, task: tuple[Search, int]) -> float:
    search, seed = task
    state, constraints = search.new_state(network), search.constraints
    peak = constraints.starts(stream(seed, "temperature"), 1)
    climb_from(state, constraints, peak, max_passes=4)
    lost = np.zeros(len(constraints.free))
    run(losses, state, constraints.limits, peak[0], lost)
    lost = np.abs(lost[np.isfinite(lost) & (network.neighbour_counts[constraints.free] > 0)])
    return float(lost.mean()) if lost.any() else 1.0


def _lopsided_start(
    network: Network, constraints: Constraints, small_arms: int, rng: np.random.Generator
) -> Arms:
    """The least connected units in arms that are as small as τ likes them, or as the bounds allow."""
    m = len(constraints.shares)
    order_of_arms = rng.permutation(m)
    order_of_arms = order_of_arms[np.argsort(constraints.shares[order_of_arms], kind="stable")]
    small, small_share = order_of_arms[:small_arms], 0.42 / m
    shares = np.full(m, (1 - small_arms * small_share) / (m - small_arms))
    shares[small] = small_share
    sizes = constraints.sizes_near(shares, rng)
    order = rng.permutation(constraints.free)
    order = order[np.argsort(network.degrees[order], kind="stable")]
    for part in np.split(order, [(sizes - constraints.pinned_sizes)[small].sum()]):
        rng.shuffle(part)
    return constraints.filled(sizes, order, order_of_arms)


def _cool(network: Network, heat: _Heat) -> tuple[Arms, Floats]:
    rng = stream(heat.seed, "anneal", heat.round, heat.restart)
    return _cool_with(heat.search.new_state(network), rng, network, heat)


def _cool_with(state: Any, rng: np.random.Generator, network: Network, heat: _Heat) -> tuple[Arms, Floats]:
    plan, constraints = heat.search.plan, heat.search.constraints
    turn, small_arms = divmod(heat.restart, _kinds_of_start(plan))
    if heat.arms is not None:
        arms = heat.arms.copy()
    elif small_arms:
        arms = _lopsided_start(network, constraints, small_arms, rng)
    else:
        arms = constraints.starts(rng, 1)[0]

    choices = _LOPSIDED_HOT if small_arms else _HOT
    hot = choices[(turn + heat.round) % len(choices)]
    temperatures = heat.typical_loss * hot * (_COLD / hot) ** (np.linspace(0, 1, heat.sweeps) ** 1.5)
    trace, seed = np.zeros(heat.sweeps), int(rng.integers(MAX_SEED))
    run(cool, state, constraints.limits, arms, temperatures, seed, np.zeros(plan.arms), trace, signal())
    (polished,) = climb_from(state, constraints, arms[None], _POLISHING_PASSES)
    return arms, np.append(trace[:: -(-heat.sweeps // _TRACE_POINTS)], np.nanmax(polished))
