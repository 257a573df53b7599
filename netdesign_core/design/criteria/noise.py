"""Realistic noise: outcomes in which neighbours, and whole regions of the network, resemble each other.

With P = (A + I)/(d + 1), which averages a unit with its neighbours, and independent standard normal g:

    y = √own·g₀ + √neighbours·S(P·g₁) + √region·S(P¹⁶·g₂)

S centres each draw, then scales each unit to variance 1 over the draws.
"""

from dataclasses import dataclass

import numpy as np

from netdesign_core.design.arrays import Floats
from netdesign_core.design.criteria.intraclass import Intraclass, named_groups
from netdesign_core.network.model import Network
from netdesign_core.runner import checkpoint
from netdesign_core.seeds import stream

_REGION_STEPS = 16
_FEWEST_DRAWS = 12
_CELLS = 30_000_000


@dataclass(frozen=True)
class NeighbourCorrelation:
    """The shares of a unit's variance that it has in common with its neighbours, and with its region."""

    label: str
    phrase: str
    neighbours: float
    region: float

    @property
    def own(self) -> float:
        return 1 - self.neighbours - self.region


CORRELATIONS = {
    "none": NeighbourCorrelation("No correlation", "no correlation between units", 0, 0),
    "weaker": NeighbourCorrelation(
        "Weaker than usual", "half the usual correlation between neighbours", 0.115, 0.035
    ),
    "usual": NeighbourCorrelation(
        "Usual correlation", "the usual correlation between neighbours", 0.23, 0.07
    ),
    "stronger": NeighbourCorrelation(
        "Stronger than usual", "twice the usual correlation between neighbours", 0.46, 0.14
    ),
}
Correlation = str | Intraclass  # A key of CORRELATIONS, or an ICC in its place.


def own_share(correlation: Correlation) -> float:
    """The share of a unit's variance that it has in common with no other."""
    return 1 - correlation.icc if isinstance(correlation, Intraclass) else CORRELATIONS[correlation].own


def realistic_noise(
    network: Network, rng: np.random.Generator, count: int, correlation: Correlation = "usual"
) -> Floats:
    """Returns `count` outcomes, a row each, in which every unit has mean 0 and variance 1."""
    # S needs several draws to scale by, however few are wanted.
    shared = shared_noise(network, rng, max(count, affordable(network, 64)), correlation)[:count]
    return shared + np.sqrt(own_share(correlation)) * rng.standard_normal(shared.shape)


def shared_noise(network: Network, rng: np.random.Generator, count: int, correlation: Correlation) -> Floats:
    """The same without each unit's own part, whose effect on an estimate is known without simulation."""
    if isinstance(correlation, Intraclass):
        return correlation.shared_noise(network, rng, count)
    shares, noise = CORRELATIONS[correlation], np.zeros((count, network.n_units))
    for share, steps in ((shares.neighbours, 1), (shares.region, _REGION_STEPS)):
        if share:
            noise += np.sqrt(share) * _smoothed(network, rng.standard_normal(noise.shape[::-1]), steps).T
    return noise


def implied_icc(network: Network, column: str, correlation: Correlation) -> float:
    """Returns the mean correlation between two units of one of the column's groups."""
    if isinstance(correlation, Intraclass):
        return correlation.icc
    groups = named_groups(network, column)
    noise, sizes = (
        shared_noise(network, stream(0, "icc"), affordable(network, 64), correlation),
        np.bincount(groups),
    )
    products = np.mean([np.square(np.bincount(groups, each)).sum() - each @ each for each in noise])
    return max(float(products / max(sizes @ (sizes - 1), 1)), 0.0)


def affordable(network: Network, count: int) -> int:
    """Fewer outcomes on a large network, where each one already averages over many neighbourhoods."""
    return min(count, max(_CELLS // (network.n_units + network.influence.nnz), _FEWEST_DRAWS))


def _smoothed(network: Network, values: Floats, steps: int) -> Floats:
    """S(Pᵏ·values), with a column a draw."""
    shrink = 1 / (network.degrees[:, None] + 1)
    for _ in range(steps):
        before = np.vdot(values, values)
        values += network.influence @ values
        values *= shrink
        # At every step, or on a dense network all that varies would be lost in the rounding of the mean.
        values -= values.mean(axis=0)
        if np.vdot(values, values) <= 1e-20 * before:  # The graph is complete.
            return np.zeros_like(values)
        checkpoint()
    squares = np.einsum("ud,ud->u", values, values) / values.shape[1]
    values /= np.sqrt(np.where(squares > 1e-16 * squares.max(), squares, np.inf))[:, None]
    return values
