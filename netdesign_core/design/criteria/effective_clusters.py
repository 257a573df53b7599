"""The effective number of clusters: how many independent random draws an estimate rests on."""

import numpy as np
from numpy.typing import NDArray

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.criteria.precision import batch_size
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.network.model import Network
from netdesign_core.runner import batches, checkpoint

FEWEST_CLUSTERS = 4  # Below this, chance cannot be told from an effect, and there is no interval.
_DRAWS, _MOST_WEIGHTS = 100, 30_000_000


def draws_that_fit(network: Network, n_arms: int) -> int:
    """How many draws' weights to hold at once: 100, or on a large network a smaller multiple of 20."""
    return min(_DRAWS, 20 * max(_MOST_WEIGHTS // (20 * 3 * (n_arms - 1) * network.n_units), 1))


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


def count_clusters(weights: NDArray[np.float32]) -> Floats:
    """Returns the effective number of clusters by estimand and treated arm, from `unit_weights`.

    It is 1 / mean((u_b·u_c)²) over pairs of different draws, or 0 where fewer than two have an estimate.
    """
    squares = np.square(weights @ weights.swapaxes(-1, -2), dtype=float)
    usable = np.isfinite(squares) & ~np.eye(squares.shape[-1], dtype=bool)
    total = np.where(usable, squares, 0).sum(axis=(-1, -2))
    return np.minimum(usable.sum(axis=(-1, -2)) / np.maximum(total, 1e-100), weights.shape[-1])
