"""The groups that a network's units live in, such as classes, and the correlation within them."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from netdesign_core.cache import remember
from netdesign_core.design.arrays import Floats, Groups
from netdesign_core.network.generators import FAMILIES, GROUP_COLUMN
from netdesign_core.network.model import Network
from netdesign_core.tables.columns import Column

USUAL_ICC = 0.1
_FEWEST_GROUPS = 4
_LEAST_MODULARITY = 0.3
_MOST_COLUMNS = 20


@dataclass(frozen=True)
class Intraclass:
    """The noise y = √ρ·(a group's draw) + √(1−ρ)·(the unit's draw), where ρ is the ICC."""

    icc: float
    column: str
    digest: str = ""  # Of the column's values, since this serves in cache keys.

    @classmethod
    def of(cls, network: Network, name: str, icc: float) -> "Intraclass":
        column = network.column(name)
        return cls(icc, column.name, column.digest)

    def shared_noise(self, network: Network, rng: np.random.Generator, count: int) -> Floats:
        groups = named_groups(network, self.column)
        return np.sqrt(self.icc) * rng.standard_normal((count, groups.max() + 1))[:, groups]


def named_groups(network: Network, name: str) -> Groups:
    """A unit whose value is blank is a group of its own."""
    column = network.column(name).as_groups
    return np.where(column.is_blank, len(column.labels) + np.arange(network.n_units), column.codes)


def group_sizes(network: Network, name: str) -> Groups:
    return np.unique(named_groups(network, name), return_counts=True)[1]


def group_column(network: Network) -> str | None:
    """Returns the attribute whose groups best hold the links, by modularity, if any holds them well."""
    scores = {}
    for name in network.attributes.columns[:_MOST_COLUMNS]:
        column = network.column(name)
        if name == GROUP_COLUMN and len(column.labels) < network.n_units:
            scores[name] = _LEAST_MODULARITY  # Its name says so, however few links it holds.
        if network.n_edges and _FEWEST_GROUPS <= len(column.labels) < network.n_units:
            key = (network.fingerprint, "modularity", column.digest)
            scores[name] = max(remember(key, partial(_modularity, network, column)), scores.get(name, 0))
    best = max(scores, key=scores.__getitem__, default=None)
    return best if best is not None and scores[best] >= _LEAST_MODULARITY else None


def _modularity(network: Network, column: Column) -> float:
    groups = named_groups(network, column.name)
    ends = np.bincount(groups, network.neighbour_counts) / (2 * network.n_edges)
    return share_of_links_within(network, groups) - float(ends @ ends)


def share_of_links_within(network: Network, groups: Groups) -> float:
    return float(np.mean(groups[network.sources] == groups[network.targets])) if network.n_edges else 1.0


def are_generated(network: Network) -> bool:
    """Whether the network's groups were made up from a planner's numbers."""
    return network.name == FAMILIES["groups"].label and GROUP_COLUMN in network.attributes


def links_only_repeat(network: Network, name: str) -> bool:
    """Whether everyone in a group is linked, and nobody else, as when a list of members was read."""
    sizes = group_sizes(network, name)
    is_full = network.n_edges == (sizes * (sizes - 1) // 2).sum()
    return bool(is_full and share_of_links_within(network, named_groups(network, name)) == 1)


def estimate_icc(values: Floats, groups: Groups) -> float:
    """Returns the ICC by one-way analysis of variance (Donner and Koval 1980), but not less than 0.

    Blank values are left out. It is NaN unless two groups have values, one has several, and they vary.

    >>> round(estimate_icc(np.array([1.0, 2, 3, 4, 5, 6]), np.array([0, 0, 0, 1, 1, 1])), 3)
    0.806
    """
    known = np.isfinite(values)
    _, codes, sizes = np.unique(groups[known], return_inverse=True, return_counts=True)
    values, n_groups = values[known], len(sizes)
    if not 2 <= n_groups < len(values) or not np.ptp(values):
        return np.nan
    means = np.bincount(codes, values) / sizes
    between = sizes @ np.square(means - values.mean()) / (n_groups - 1)
    within = np.square(values - means[codes]).sum() / (len(values) - n_groups)
    typical_size = (len(values) - sizes @ sizes / len(values)) / (n_groups - 1)
    return max(float((between - within) / (between + (typical_size - 1) * within)), 0.0)
