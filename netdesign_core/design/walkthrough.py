"""The exchange search, move by move, for teaching."""

from dataclasses import dataclass, replace

import numpy as np

from netdesign_core.design.constraints.model import Constraints
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.criteria.tau import as_arms
from netdesign_core.design.model import Design
from netdesign_core.design.plan import Plan
from netdesign_core.design.searches.exchange import climb_from
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.seeds import stream

MAX_WALKTHROUGH_UNITS = 40
WORKED_EXAMPLE_START = (1, 1, 0, 0, 0)


@dataclass(frozen=True)
class Step:
    """A move that was tried. The first step is the start, and has no unit."""

    before: Design
    tried: Design
    unit: int | None = None
    kept: bool = True
    pass_number: int = 0


def by_hand(network: Network, arms: object, n_arms: int = 2) -> Design:
    return Design(network, Plan(arms=n_arms), as_arms(network, arms, n_arms), tuple(range(n_arms)))


def walkthrough(
    network: Network, n_arms: int = 2, seed: int = 0, start: tuple[int, ...] | None = None
) -> list[Step]:
    """One restart of the compiled search, replayed from its log."""
    if network.n_units > MAX_WALKTHROUGH_UNITS:
        raise InputError(
            f"The walkthrough takes up to {MAX_WALKTHROUGH_UNITS} units. Pick a smaller network."
        )
    constraints = Constraints.of(network, Plan(arms=n_arms))
    current = by_hand(network, start or constraints.starts(stream(seed, "exchange", 0), 1)[0], n_arms)
    moves_a_pass = network.n_units * (n_arms - 1)
    log = np.full((100 * moves_a_pass, 3), -1)
    climb_from(GOALS["tau"].new_state(network, n_arms, 0.0), constraints, current.arms[None].copy(), log=log)

    steps = [Step(current, current)]
    for index, (unit, arm, kept) in enumerate(log[log[:, 0] >= 0].tolist()):
        arms = current.arms.copy()
        arms[unit] = arm
        steps.append(Step(current, replace(current, arms=arms), unit, bool(kept), index // moves_a_pass + 1))
        current = steps[-1].tried if kept else current
    return steps
