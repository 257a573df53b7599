"""Size bounds, fixed assignments and strata, and the random assignments that respect them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netdesign_core.design.arrays import Arms, Floats, Groups
from netdesign_core.design.constraints.strata import quotas, strata_of
from netdesign_core.design.criteria.tau import arm_sizes
from netdesign_core.design.kernels.steps import Limits
from netdesign_core.design.parameters import Parameters
from netdesign_core.errors import InputError
from netdesign_core.lazy import cached_property
from netdesign_core.network.model import Network

FREE = -1
_EVERY_SWAP_UP_TO = 64
_SWAP_PARTNERS = 24
_MAX_REDRAWS = 100_000


@dataclass(frozen=True)
class Constraints:
    shares: Floats
    low: NDArray[np.int64]
    high: NDArray[np.int64]
    pinned: Arms  # Each unit's arm, or FREE.
    bounded: bool
    strata: Groups | None = None

    @classmethod
    def of(cls, network: Network, plan: Parameters) -> Constraints:
        n, m = network.n_units, plan.arms
        if m > n:
            raise InputError(f"{network.name} has {n} units, too few for {m} arms. Use at most {n} arms.")
        shares = np.array(plan.shares or [1.0] * m, dtype=float)
        shares /= shares.sum()
        low, high = np.ones(m), np.full(m, n)
        if plan.balance is not None:
            # Rounded first, so that 0.7 · 10 = 7.000000000000001 does not allow an eighth unit.
            low = np.maximum(np.floor(np.round((1 - plan.balance) * n * shares, 7)), 1)
            high = np.maximum(np.ceil(np.round((1 + plan.balance) * n * shares, 7)), 1)
        pinned = _pinned(network, plan)
        bounds, strata = (low.astype(np.int64), high.astype(np.int64)), strata_of(network, plan.strata)
        constraints = cls(shares, *bounds, pinned, plan.balance is not None, strata)
        constraints._check_feasible()
        return constraints

    def _check_feasible(self) -> None:
        for arm, (pinned, most) in enumerate(zip(self.pinned_sizes, self.high, strict=True)):
            if pinned > most:
                raise InputError(
                    f"{pinned} units are fixed in arm {arm}, but its share and the balance tolerance allow"
                    f" at most {most}. Fix fewer units, raise its share, or loosen the balance."
                )
        needed = self.least.sum() - self.pinned_sizes.sum()
        if needed > len(self.free) and self.pinned_sizes.any():
            raise InputError(
                f"The fixed assignments leave {len(self.free)} units free, but the arms need {needed} more to"
                " reach their smallest allowed sizes. Fix fewer units, or loosen the balance."
            )
        if needed > len(self.free):
            raise InputError(
                f"With these shares the arms need at least {needed} units, and there are {len(self.free)}. "
                "Raise the smallest shares, or loosen the balance."
            )

    @cached_property
    def free(self) -> NDArray[np.uint32]:
        return np.flatnonzero(self.pinned == FREE).astype(np.uint32)

    @cached_property
    def pinned_sizes(self) -> NDArray[np.int64]:
        return arm_sizes(self.pinned, len(self.shares))

    @property
    def stratum_of_each(self) -> Groups:
        """Without strata, all units are in one."""
        return np.zeros(len(self.pinned), np.int32) if self.strata is None else self.strata

    @cached_property
    def by_stratum(self) -> NDArray[np.int64]:
        """A row a stratum: its units that are pinned to each arm, and last its free ones."""
        strata, width = self.stratum_of_each.astype(np.int64), len(self.shares) + 1
        cells = strata * width + self.pinned % width
        return np.bincount(cells, minlength=(strata.max() + 1) * width).reshape(-1, width)

    @cached_property
    def quotas(self) -> Floats:
        """By stratum and arm: the number of free units to expect."""
        return quotas(self.shares, self.by_stratum[:, :-1], self.by_stratum[:, -1])

    @property
    def least(self) -> NDArray[np.int64]:
        return np.maximum(self.low, self.pinned_sizes)

    @property
    def limits(self) -> Limits:
        partners = _EVERY_SWAP_UP_TO if len(self.free) <= _EVERY_SWAP_UP_TO else _SWAP_PARTNERS
        return Limits(self.free, self.low, self.high, partners if self.bounded else 0)

    def sizes_near(self, shares: Floats, rng: np.random.Generator) -> NDArray[np.int64]:
        """The allowed sizes closest to the shares. Chance decides which arm gets an odd unit."""
        n = len(self.pinned)
        wanted = n * shares
        sizes = np.clip(np.floor(wanted).astype(np.int64), self.least, self.high)
        wanted = wanted + 1e-6 * rng.random(len(sizes))
        while missing := n - sizes.sum():
            sign = np.sign(missing)
            room = self.high - sizes if missing > 0 else sizes - self.least
            arm = np.argmax(np.where(room > 0, sign * (wanted - sizes), -np.inf))
            sizes[arm] += sign * min(room[arm], max(abs(missing) // (4 * len(sizes)), 1))
        return sizes

    def filled(
        self, sizes: NDArray[np.int64], order: NDArray[np.integer], arm_order: NDArray[np.integer]
    ) -> Arms:
        """Hand the free units, in `order`, to the arms, in `arm_order`, up to these sizes."""
        arms = self.pinned.copy()
        arms[order] = np.repeat(arm_order, (sizes - self.pinned_sizes)[arm_order])
        return arms

    def shuffled(self, rng: np.random.Generator) -> Arms:
        sizes = self.sizes_near(self.shares, rng)
        return self.filled(sizes, rng.permutation(self.free), np.arange(len(sizes)))

    def independent(self, rng: np.random.Generator, groups: NDArray[np.integer] | None = None) -> Arms | None:
        """Each unit, or each group, draws its own arm. None if that leaves an arm empty."""
        count = len(self.pinned) if groups is None else int(groups.max()) + 1
        chances, drawn = rng.random(count), np.zeros(count, np.int8)
        for threshold in np.cumsum(self.shares)[:-1]:
            drawn += chances >= threshold
        arms = drawn if groups is None else drawn[groups]
        if len(self.free) < len(arms):
            arms = np.where(self.pinned == FREE, arms, self.pinned)
        return arms if all((arms == arm).any() for arm in range(len(self.shares))) else None

    def independent_and_full(self, rng: np.random.Generator) -> tuple[Arms, int]:
        """Draw until no arm is empty. Also gives the number of draws thrown away."""
        for redraws in range(_MAX_REDRAWS):
            if (arms := self.independent(rng)) is not None:
                return arms, redraws
        raise InputError(
            "Independent draws keep leaving an arm empty. Raise the smallest share, or use fewer arms."
        )

    def starts(self, rng: np.random.Generator, count: int) -> Arms:
        """Where searches begin. Without bounds, as published: uniform, and again if an arm is empty."""
        if self.bounded:
            return np.stack([self.shuffled(rng) for _ in range(count)])
        m = len(self.shares)
        rows = np.where(
            self.pinned == FREE, rng.integers(m, size=(count, len(self.pinned)), dtype=np.int8), self.pinned
        )
        for row in np.flatnonzero((arm_sizes(rows, m) == 0).any(axis=1)):
            rows[row], _ = self.independent_and_full(rng)
        return rows

    def chances(self, fixed_sizes: bool) -> Floats:
        """By arm and unit. Where sizes are fixed, the free units fill what the pinned ones leave."""
        shares = self.shares[:, None]
        if fixed_sizes:
            by_stratum = self.quotas / np.maximum(self.by_stratum[:, -1:], 1)
            shares = by_stratum.T[:, self.stratum_of_each]
        return np.where(self.pinned == FREE, shares, self.pinned == np.arange(len(shares))[:, None])

    def alike(self, keep_control: bool) -> list[list[int]]:
        """Sets of arms that the constraints cannot tell apart."""
        groups: dict[object, list[int]] = {}
        for arm, share in enumerate(self.shares):
            unique = self.pinned_sizes[arm] > 0 or (keep_control and arm == 0)
            groups.setdefault(f"only {arm}" if unique else round(share, 12), []).append(arm)
        return list(groups.values())


def _pinned(network: Network, plan: Parameters) -> Arms:
    pinned = np.full(network.n_units, FREE, dtype=np.int8)
    if plan.pins:
        units, arms = zip(*plan.pins, strict=True)
        positions = network.units.get_indexer(pd.Index(units))
        if (positions < 0).any():
            unknown = units[int(np.argmin(positions))]
            raise InputError(
                f'The unit "{unknown}" is not in {network.name}. Correct or remove its fixed assignment.'
            )
        pinned[positions] = arms
    return pinned
