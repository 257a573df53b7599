"""The published criterion τ, computed from scratch."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import special

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.errors import InputError, check_number
from netdesign_core.network.convert import as_network
from netdesign_core.network.model import Network

MAX_ARMS = 10
MAX_THETA = 100


def tau(
    network: Any, arms: ArrayLike, *, theta: float = 0.0, n_arms: int | None = None, log: bool = False
) -> float:
    """Lebbe and Dey's criterion for a design. Larger is better.

    With `n_j` units in arm j, `L_jl` edges between arms j and l, and σ' the slope of the logistic function::

        τ = Π n_j · [ Σ_h C(n_h, 2)·L_hh²·σ'(1 + θ·L_hh) + Σ_{j<l} n_j·n_l·L_jl²·σ'(θ·L_jl) ]

    `arms` gives each unit's arm, from 0: a sequence in the network's order, or a mapping from ids. An empty
    arm gives 0. Away from θ = 0, τ is often too small for a float: ask for `log=True`.

    >>> import networkx as nx
    >>> graph = nx.Graph(["ab", "ad", "bc", "cd", "ce", "de"])
    >>> round(tau(graph, {"a": 1, "b": 1, "c": 0, "d": 0, "e": 0}), 4)
    69.0308

    Reference: Lebbe and Dey, "Optimal Experimental Design for Network Experiments under Interference".
    """
    network = as_network(network)
    check_number("θ", theta, -MAX_THETA, MAX_THETA)
    assigned = as_arms(network, arms, n_arms)
    value = float(log_tau(network, assigned[None], n_arms or max(int(assigned.max()) + 1, 2), theta)[0])
    return value if log else float(np.exp(value))


def as_arms(network: Network, arms: Any, n_arms: int | None = None) -> Arms:
    # A column taken from a frame is in order; its row numbers are not ids.
    in_order = isinstance(arms, pd.Series) and isinstance(arms.index, pd.RangeIndex) and not arms.index.name
    if hasattr(arms, "items") and not in_order:
        by_id = {str(unit): arm for unit, arm in arms.items()}
        arms = [by_id.get(unit, -1) for unit in network.units]
    values = np.asarray(arms)
    limit = n_arms or MAX_ARMS
    if values.shape != (network.n_units,) or not np.isin(values, np.arange(limit)).all():
        raise InputError(
            f"Give each of the {network.n_units:,} units an arm, numbered from 0 to {limit - 1}."
        )
    return values.astype(np.int8)


def arm_sizes(draws: Arms, n_arms: int) -> NDArray[np.int64]:
    """A row for each row of `draws`, a column an arm."""
    return np.stack([(draws == arm).sum(axis=-1) for arm in range(n_arms)], axis=-1)


def edges_between(network: Network, draws: Arms, n_arms: int) -> Floats:
    """L for each row of `draws`: symmetric, with each edge inside an arm counted once."""
    members = [np.ascontiguousarray((draws == arm).T, dtype=float) for arm in range(n_arms)]
    counts = np.empty((len(draws), n_arms, n_arms))
    for first in range(n_arms):
        neighbours = network.ties @ members[first]
        for second in range(first + 1):
            ends = np.einsum("ub,ub->b", neighbours, members[second])
            counts[:, first, second] = counts[:, second, first] = ends / 2 if first == second else ends
    return counts


def _blocks(network: Network, draws: Arms, n_arms: int) -> tuple[Floats, Floats, Floats]:
    """For each pair of arms j ≤ l: the pairs of units, the edges, and 1 where j = l."""
    first, second = np.triu_indices(n_arms)
    sizes = arm_sizes(draws, n_arms).astype(float)
    within = first == second
    pairs = np.where(within, sizes[:, first] * (sizes[:, first] - 1) / 2, sizes[:, first] * sizes[:, second])
    return pairs, edges_between(network, draws, n_arms)[:, first, second], within.astype(float)


def log_tau(network: Network, draws: Arms, n_arms: int, theta: float = 0.0) -> Floats:
    pairs, edges, within = _blocks(network, draws, n_arms)
    odds = within + theta * edges
    with np.errstate(divide="ignore"):
        terms = np.log(pairs * edges**2) + special.log_expit(odds) + special.log_expit(-odds)
        return np.log(arm_sizes(draws, n_arms)).sum(axis=1) + np.logaddexp.reduce(terms, axis=1)


def fit_theta(network: Network, arms: Arms, n_arms: int) -> float:
    """The maximum-likelihood θ, where a pair is linked with chance σ(s + θ·L). Weights play no part.

    It is infinite when every pair that could tell is linked.
    """
    from scipy.optimize import brentq  # Slow to import, and rarely needed.

    pairs, edges, within = _blocks(network.using(), arms[None], n_arms)
    if (edges == pairs)[edges > 0].all():
        return np.inf

    def slope(theta: float) -> float:
        return float((edges * (edges - pairs * special.expit(within + theta * edges))).sum())

    return float(brentq(slope, -MAX_THETA, MAX_THETA, xtol=1e-15))
