"""The published search: R random starts, each climbed until no single move helps."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.constraints.model import Constraints
from netdesign_core.design.kernels.climb import climb
from netdesign_core.design.kernels.protocol import run
from netdesign_core.design.method import Assignment, Search
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner, batches, signal
from netdesign_core.seeds import child_seed, stream

UNTIL_CONVERGED = 100_000
_TRACE_LENGTH = 100
_LINKS_PER_TASK = 200_000


class Exchange(Search):
    label = "Exchange (Lebbe and Dey)"
    phrase = "the exchange search"
    is_published = True
    progress_label = "Passes over the units"

    def run(self, network: Network, seed: int, runner: Runner) -> Assignment:
        # A restart on a small network takes microseconds, less than it costs to hand it to a thread.
        groups = batches(self.plan.restarts, _LINKS_PER_TASK // (network.n_units + network.ties.nnz))
        results = runner.map(_restarts, network, [(self, seed, group) for group in groups])
        best, _ = max(results, key=lambda result: max(trace[-1] for trace in result[1]))
        return Assignment(best, tuple(trace for _, traces in results for trace in traces))

    def repeat(self, network: Network, seed: int, count: int) -> Arms:
        """Many independent searches. On a small network they share one call of the kernel."""
        restarts = self.plan.restarts
        if restarts * (network.n_units + network.ties.nnz) > _LINKS_PER_TASK:
            return np.stack([self.run(network, child_seed(seed, i), Runner()).arms for i in range(count)])
        peaks, traces = _climb_group(network, self, seed, range(count * restarts))
        best = np.nanmax(traces, axis=1).reshape(count, restarts).argmax(axis=1)
        return peaks.reshape(count, restarts, -1)[np.arange(count), best]


def _climb_group(network: Network, search: Search, seed: int, group: range) -> tuple[Arms, Floats]:
    starts = search.constraints.starts(stream(seed, "exchange", group.start), len(group))
    passes = 1 if search.plan.single_pass else UNTIL_CONVERGED
    return starts, climb_from(search.new_state(network), search.constraints, starts, passes)


def _restarts(network: Network, task: tuple[Search, int, range]) -> tuple[Arms, list[Floats]]:
    peaks, traces = _climb_group(network, *task)
    return peaks[np.nanmax(traces, axis=1).argmax()].copy(), [trace[~np.isnan(trace)] for trace in traces]


def climb_from(
    state: Any,
    constraints: Constraints,
    starts: Arms,
    max_passes: int = UNTIL_CONVERGED,
    log: NDArray[np.int64] | None = None,
) -> Floats:
    """Replace each row of `starts` by its peak. Returns the scores after each pass, padded with NaN."""
    traces = np.full((len(starts), _TRACE_LENGTH), np.nan)
    moves = np.zeros((0, 3), np.int64) if log is None else log
    run(climb, state, constraints.limits, starts, max_passes, traces, moves, signal())
    return traces
