"""Random networks: the paper's four families, the small world, and groups such as classes."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any

import numpy as np
import pandas as pd

from netdesign_core.errors import InputError, check_choice, check_number, check_whole
from netdesign_core.network import random_links, small_links
from netdesign_core.network.limits import MAX_UNITS, check_size
from netdesign_core.network.model import Network
from netdesign_core.network.random_links import Links

# Up to here a seed means what it means in NetworkX 3.6, at the cost of visiting every pair.
SMALL_UNITS = 500
MAX_BLOCKS = 10_000
MAX_SEED = 2**64 - 1
GROUP_COLUMN = "group"


@dataclass(frozen=True)
class Parameter:
    """One setting. Its default gives its type; for a tuple, `low` and `high` bound each entry."""

    name: str
    label: str
    help: str
    default: int | float | tuple[int, ...]
    low: int | float
    high: int | float

    def checked(self, value: Any) -> Any:
        what = f"{self.label} ({self.name})"
        if isinstance(self.default, float):
            check_number(what, value, self.low, self.high)
            return float(value)
        if isinstance(self.default, int):
            check_whole(what, value, int(self.low), int(self.high))
            return int(value)
        entries = value.tolist() if isinstance(value, np.ndarray) else value
        if not isinstance(entries, list | tuple) or not 1 <= len(entries) <= MAX_BLOCKS:
            raise InputError(f"{what} must be a list of 1 to {MAX_BLOCKS:,} whole numbers, such as 50, 30.")
        for entry in entries:
            check_whole(f"Each of the {what.lower()}", entry, int(self.low), int(self.high))
        return tuple(int(entry) for entry in entries)


@dataclass(frozen=True)
class Family:
    """A kind of random network. Each function takes the parameters in the order in which they are listed."""

    label: str
    parameters: tuple[Parameter, ...]
    size: Callable[..., tuple[int, float]]  # Units and expected edges. Refuses settings that clash.
    pairs: Callable[..., small_links.Pairs]  # Takes Python's generator first.
    links: Callable[..., Links]  # Takes a NumPy generator first.
    attributes: Callable[..., pd.DataFrame] | None = None


def _geometric_size(n: int, radius: float) -> tuple[int, float]:
    reach = min(radius, 1.0)
    chance = math.pi * reach**2 - 8 / 3 * reach**3 + reach**4 / 2  # For two points in the unit square.
    return n, math.comb(n, 2) * chance


def _preferential_size(n: int, links: int) -> tuple[int, float]:
    if links >= n:
        raise InputError(f"A new unit cannot make {links:,} links among {n:,} units. Use fewer links.")
    return n, links * (n - links)


def _blocks_size(sizes: Sequence[int], within: float, between: float) -> tuple[int, float]:
    inside = sum(math.comb(size, 2) for size in sizes)
    return sum(sizes), inside * within + (math.comb(sum(sizes), 2) - inside) * between


def _small_world_size(n: int, neighbours: int, _rewire: float) -> tuple[int, float]:
    if neighbours % 2:
        raise InputError(
            f"Half of a unit's neighbours lie on each side, so their number must be even, not {neighbours}."
        )
    if neighbours >= n:
        raise InputError(f"A unit cannot have {neighbours:,} neighbours among {n:,} units. Use fewer.")
    return n, n * neighbours / 2


def _as_blocks(groups: int, size: int, friends: float, inside: float) -> tuple[tuple[int, ...], float, float]:
    """Returns the sizes, and the chances of a link within and between blocks, that give these groups."""
    if not friends:
        return (size,) * groups, 1.0, 0.0
    within, between = friends * inside, friends * (1 - inside)
    if within > size - 1 or between > (groups - 1) * size:
        raise InputError(
            f"In {groups:,} groups of {size:,}, a unit cannot have {friends:g} neighbours with {inside:.0%}"
            " of them in its own group. Give fewer neighbours, or 0 to link everyone in a group."
        )
    return (size,) * groups, within / max(size - 1, 1), between / ((groups - 1) * size)


def _group_of_each(groups: int, size: int, *_links: float) -> pd.DataFrame:
    return pd.DataFrame({GROUP_COLUMN: pd.array(np.repeat(np.arange(1, groups + 1), size), dtype="str")})


def _chance(name: str, label: str, help: str, default: float) -> Parameter:
    return Parameter(name, label, help, default, 0.0, 1.0)


_UNITS = Parameter("n", "Units", "How many people, or other units, the network has.", 250, 2, MAX_UNITS)

FAMILIES: dict[str, Family] = {
    "erdos_renyi": Family(
        "Erdős–Rényi",
        (
            _UNITS,
            _chance("p", "Link probability", "Every pair of units is linked with this probability.", 0.02),
        ),
        lambda n, p: (n, math.comb(n, 2) * p),
        small_links.erdos_renyi,
        random_links.erdos_renyi,
    ),
    "geometric": Family(
        "Random geometric",
        (
            _UNITS,
            Parameter(
                "radius",
                "Radius",
                "Units lie at random in a square of side 1, and are linked if they are within this distance.",
                0.1,
                0.0,
                1.5,
            ),
        ),
        _geometric_size,
        small_links.geometric,
        random_links.geometric,
    ),
    "preferential": Family(
        "Preferential attachment",
        (
            _UNITS,
            Parameter(
                "links",
                "Links per new unit",
                "Units join one at a time, and each makes this many links, favouring units that have many"
                " already.",
                1,
                1,
                1000,
            ),
        ),
        _preferential_size,
        small_links.preferential,
        random_links.preferential,
    ),
    "blocks": Family(
        "Blocks",
        (
            Parameter("sizes", "Block sizes", "How many units each community has.", (50,) * 5, 1, MAX_UNITS),
            _chance(
                "within",
                "Link probability within blocks",
                "The probability that two units of one block are linked.",
                0.3,
            ),
            _chance(
                "between",
                "Link probability between blocks",
                "The probability that two units of different blocks are linked.",
                0.01,
            ),
        ),
        _blocks_size,
        small_links.blocks,
        random_links.blocks,
    ),
    "small_world": Family(
        "Small world",
        (
            _UNITS,
            Parameter(
                "neighbours",
                "Neighbours",
                "Each unit starts linked to this many of its nearest units on a ring. It must be even.",
                6,
                2,
                1000,
            ),
            _chance(
                "rewire", "Rewiring probability", "The probability that a link moves to a random unit.", 0.1
            ),
        ),
        _small_world_size,
        small_links.small_world,
        random_links.small_world,
    ),
    "groups": Family(
        "Groups",
        (
            Parameter("groups", "Groups", "How many classes, villages or other groups.", 40, 2, 100_000),
            Parameter(
                "size", "Units in each", "How many people, or other units, a group has.", 25, 1, 100_000
            ),
            Parameter(
                "friends",
                "Neighbours (0: all)",
                "How many others a unit influences, on average. 0 means everyone in its group.",
                0.0,
                0.0,
                1000.0,
            ),
            _chance(
                "inside",
                "Share within groups",
                "The share of links that stay within a group. It needs a number of neighbours.",
                0.9,
            ),
        ),
        lambda *values: _blocks_size(*_as_blocks(*values)),
        lambda rng, *values: small_links.blocks(rng, *_as_blocks(*values)),
        lambda rng, *values: random_links.blocks(rng, *_as_blocks(*values)),
        _group_of_each,
    ),
}


def generate(family: str, *, seed: int = 0, **parameters: Any) -> Network:
    """Draw a random network, with units named "0" to "n-1".

    Parameters
    ----------
    family : str
        The kind of network. Each has its own parameters, shown here with their defaults:

        - ``erdos_renyi(n=250, p=0.02)``: each pair is linked with chance p [1].
        - ``geometric(n=250, radius=0.1)``: points in the unit square, linked within the radius [2].
        - ``preferential(n=250, links=1)``: each newcomer links to units in proportion to their degrees [3].
        - ``blocks(sizes=(50, 50, 50, 50, 50), within=0.3, between=0.01)``: each pair is linked with one
          chance inside a block, and with another across blocks [4].
        - ``small_world(n=250, neighbours=6, rewire=0.1)``: a ring, some of whose links move at random [5].
        - ``groups(groups=40, size=25, friends=0, inside=0.9)``: groups, with the attribute ``group``. All in
          a group are linked, or else units have `friends` neighbours, with the share `inside` in their group.
    seed : int
        The same seed gives the same network. Up to 500 units, it is the one that NetworkX 3.6 gives.
    **parameters
        Any of the family's parameters.

    Raises
    ------
    InputError
        If a parameter is unknown or out of range, or the network would be too large or has no links.

    Examples
    --------
    >>> network = generate("erdos_renyi", n=250, p=0.02, seed=58)
    >>> network.n_units, network.n_edges
    (250, 583)

    References
    ----------
    .. [1] Gilbert (1959), "Random graphs".
    .. [2] Penrose (2003), "Random Geometric Graphs".
    .. [3] Barabási and Albert (1999), "Emergence of scaling in random networks".
    .. [4] Holland, Laskey and Leinhardt (1983), "Stochastic blockmodels: first steps".
    .. [5] Watts and Strogatz (1998), "Collective dynamics of 'small-world' networks".
    """
    check_choice("The family", family, FAMILIES)
    check_whole("The seed", seed, 0, MAX_SEED)
    kind = FAMILIES[family]
    for name in parameters:
        check_choice(f"A parameter of {family}", name, [item.name for item in kind.parameters])
    values = [item.checked(parameters.get(item.name, item.default)) for item in kind.parameters]
    size, expected_edges = kind.size(*values)
    check_size("A network with these settings", units=size, edges=expected_edges)

    links: Links
    if size <= SMALL_UNITS:
        pairs = np.array(kind.pairs(Random(int(seed)), *values), dtype=np.int32).reshape(-1, 2)
        links = pairs[:, 0], pairs[:, 1]
    else:
        links = kind.links(np.random.default_rng(seed), *values)
    if len(links[0]) == 0 and kind.attributes is None:  # Groups of one are a plain list.
        raise InputError("These settings gave a network with no links. Add units, or make links likelier.")
    attributes = kind.attributes(*values) if kind.attributes else None
    return Network.from_links(
        pd.RangeIndex(size).astype("str"), *links, attributes=attributes, name=kind.label
    )
