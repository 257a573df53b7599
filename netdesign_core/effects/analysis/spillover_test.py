"""A randomisation test of "no spillover" (Aronow 2012; Athey, Eckles and Imbens 2018).

Half of the units are watched and keep their arms. Without spillover their outcomes would be the same however
the others were assigned, so the others are redrawn, as the design would have drawn them given the watched.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.criteria.precision import batch_size
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.design.randomised.rerandomize import acceptance_bar, imbalance
from netdesign_core.effects.analysis.assignment.randomisation import Permutation
from netdesign_core.errors import InputError
from netdesign_core.runner import checkpoint
from netdesign_core.seeds import child_seed, stream

_PATIENCE = 20  # In multiples of the expected number of draws.


@dataclass(frozen=True)
class SpilloverTest:
    p_value: float
    watched: int
    redraws: int


def spillover_test(
    drawn: Permutation, regression: Regression, outcomes: Floats, seed: int = 0, acceptance: float = 1
) -> SpilloverTest:
    """`acceptance` below 1 is rerandomisation's. Units with fixed assignments are all watched."""
    members, cluster_of_unit = drawn.draws_as_one
    redrawn = np.zeros_like(drawn.movable)
    redrawn[drawn.movable] = (stream(seed, "spillover test").permutation(len(members)) >= len(members) // 2)[
        cluster_of_unit
    ]
    watched = ~redrawn & (True if regression.rows is None else regression.rows)
    if watched.sum() < 4 or len(set(drawn.arms[redrawn])) < 2:
        raise InputError("There are too few units or clusters to test this trial.")

    # The statistic is the watched units' residuals times their exposure, which is linear in the arms.
    pull = np.where(redrawn, drawn.network.reach @ _residuals(regression, drawn.arms, outcomes, watched), 0)
    if not pull.any() and drawn.clusters is not None:
        raise InputError(
            "It sees only spillover along links between clusters, and here it has none to watch."
        )
    others, allowed = replace(drawn, movable=redrawn), _acceptable(drawn, regression.n_arms, acceptance)
    size, treated = 4 * batch_size(drawn.network, 2), np.arange(1, regression.n_arms)[:, None]
    scores = [(drawn.arms == treated) @ pull]
    for start in range(0, round(_PATIENCE * drawn.redraws / acceptance), size):
        # Given the numbers in each arm, these designs make every allowed arrangement equally likely.
        draws = others.redraw(size, child_seed(seed, "spillover test", start))
        scores += [(arms == treated) @ pull for arms in draws if allowed(arms)]
        if len(scores) > drawn.redraws:
            break
        checkpoint()
    table = np.array(scores[: drawn.redraws + 1])
    spread = np.maximum(table.std(axis=0), 1e-9 * np.abs(pull).sum() + 1e-100)
    statistics = np.square((table - table.mean(axis=0)) / spread).sum(axis=1)
    if (statistics >= statistics.max() - 1e-9).mean() > 0.05:
        raise InputError(
            "This trial could have been assigned in too few ways for the test ever to find spillover."
        )
    return SpilloverTest(
        float((statistics >= statistics[0] - 1e-9).mean()), int(watched.sum()), len(table) - 1
    )


def _acceptable(drawn: Permutation, n_arms: int, acceptance: float) -> Callable[[Arms], bool]:
    if acceptance == 1:
        return lambda _: True
    bar = acceptance_bar(drawn.network, n_arms, acceptance)
    if imbalance(drawn.network, drawn.arms, n_arms) > bar:
        raise InputError(
            "These arms are less alike than our rerandomisation rule allows, so it did not draw them. "
            "Check the design and the share of draws accepted."
        )
    return lambda arms: imbalance(drawn.network, arms, n_arms) <= bar


def _residuals(regression: Regression, arms: Arms, outcomes: Floats, watched: np.ndarray) -> Floats:
    """What is left of the watched outcomes after all that a redraw cannot change; zero for the rest."""
    fixed = [
        regression.network.degrees[None],
        *([] if regression.covariates is None else [regression.covariates]),
    ]
    own = replace(regression, exposure=None, rows=watched, covariates=np.concatenate(fixed))
    left = np.zeros(len(arms))
    left[watched] = own.solve(arms[None]).residuals(outcomes[None, watched] - outcomes[watched].mean())[0]
    return np.where(np.abs(left) > 1e-12 * np.abs(outcomes[watched]).max(), left, 0)
