"""How many units or groups a trial needs for 80% power."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from netdesign_core.design.arrays import Floats
from netdesign_core.design.constraints.eligible import trial_network
from netdesign_core.design.criteria.effective_clusters import FEWEST_CLUSTERS
from netdesign_core.design.criteria.intraclass import (
    are_generated,
    group_sizes,
    links_only_repeat,
    named_groups,
    share_of_links_within,
)
from netdesign_core.design.criteria.precision import effective_size
from netdesign_core.design.rule import Rule
from netdesign_core.design.whole_groups import groups_of_plan
from netdesign_core.effects.planning.power_curve import TARGET_POWER, PowerCurve
from netdesign_core.network.generators import GROUP_COLUMN, generate
from netdesign_core.network.model import Network

_FEWEST_GROUPS = 8  # With fewer, the draws repeat the real assignment too often for a 5% test.
_MOST_TRIES, _MOST_WORK = 4, 400_000  # In units and links.
_SIZES = np.geomspace(1e-4, 1e6, 9000)  # As multiples of the trial's own.


@dataclass(frozen=True, eq=False)
class SizeCurve:
    """Power against the size of the trial, from simulated trials of one size.

    The standard error shrinks with the square root of the size, and the degrees of freedom grow with it.
    """

    curve: PowerCurve
    estimand: str
    n_arms: int
    n_units: int
    n_groups: int | None
    step: int = 1  # Groups come in multiples of this, so that the arms can be equal.
    fewest_groups: int = 1

    @classmethod
    def of(
        cls, network: Network, rule: Rule, curve: PowerCurve, estimand: str, column: str | None
    ) -> "SizeCurve":
        network, plan = trial_network(network, rule.plan), rule.plan
        if not plan.cluster_column:
            n_groups = len(group_sizes(network, column)) if column else None
            return cls(curve, estimand, plan.arms, network.n_units, n_groups)
        step = len(plan.saturations) if plan.saturations else 1 if plan.shares else plan.arms
        n_groups = int(groups_of_plan(network, plan).max()) + 1
        return cls(curve, estimand, plan.arms, network.n_units, n_groups, step, _FEWEST_GROUPS)

    def power(self, effect: float, units: ArrayLike) -> Floats:
        times = np.asarray(units) / self.n_units
        precision, simulated = self.curve.precision, self.curve.detectable_effect(self.estimand)
        clusters = precision.effective_clusters[self.estimand]
        freedom = np.maximum(clusters * times - 2, 1)
        if math.isfinite(simulated):
            shrinkage = np.sqrt(times) * _multiplier(max(clusters - 2, 1)) / _multiplier(freedom)
            power = self.curve.power(self.estimand, effect * shrinkage)
        else:  # The simulated trials were too small for an interval, so only their spread is known.
            size = precision.expected_size[self.estimand] * times / effective_size(1.0, self.n_arms)
            power = special.stdtr(freedom, effect * np.sqrt(size) - special.stdtrit(freedom, 0.975))
        fewest = max(min(clusters, _FEWEST_GROUPS - 1), FEWEST_CLUSTERS)
        return np.where(clusters * times >= fewest, power, 0.0)

    def needed(self, effect: float) -> "SampleSize | None":
        """None if no size would do."""
        enough = np.flatnonzero(self.power(effect, self.n_units * _SIZES) >= TARGET_POWER)
        if not len(enough):
            return None
        times = float(_SIZES[enough[0]])
        # The grid of sizes must not put the answer on the wrong side of the trial's own size.
        is_enough = self.power(effect, self.n_units) >= TARGET_POWER
        times = min(times, 1) if is_enough else max(times, 1 + 1e-9)
        if self.n_groups is None:
            return SampleSize(math.ceil(times * self.n_units), None, times)
        groups = self.step * math.ceil(max(times * self.n_groups, self.fewest_groups) / self.step)
        return self.with_groups(min(groups, self.n_groups) if is_enough else groups)

    def with_groups(self, groups: int, is_simulated: bool = False) -> "SampleSize":
        assert self.n_groups is not None
        units = -(-groups * self.n_units // self.n_groups)
        return SampleSize(units, groups, groups / self.n_groups, is_simulated)


def _multiplier(freedom: ArrayLike) -> Floats:
    """The minimum detectable effect in standard errors (Bloom 1995)."""
    return special.stdtrit(freedom, 0.975) + special.stdtrit(freedom, TARGET_POWER)


@dataclass(frozen=True)
class SampleSize:
    units: int
    groups: int | None
    times: float  # As a multiple of the trial's own size.
    is_simulated: bool = False  # Trials of this very size were simulated, and had the power.


def more_groups(network: Network, rule: Rule) -> Callable[[int], Network] | None:
    """Returns what makes any number of groups like this network's, if they were generated."""
    plan = rule.plan
    uses_more = plan.pins or {network.column(name).name for name in plan.columns} - {GROUP_COLUMN}
    if not are_generated(network) or uses_more or rule.method.searches:
        return None
    sizes, links = group_sizes(network, GROUP_COLUMN), dict[str, Any]()
    if np.ptp(sizes):
        return None
    if not links_only_repeat(network, GROUP_COLUMN):
        inside = share_of_links_within(network, named_groups(network, GROUP_COLUMN))
        friends = min(2 * network.n_edges / network.n_units, (sizes[0] - 1) / max(inside, 1e-9))
        links = {"friends": math.floor(100 * friends) / 100, "inside": inside}
    return lambda groups: generate("groups", groups=groups, size=int(sizes[0]), **links)


def confirmed(
    own: SizeCurve, effect: float, n_links: int, simulate: Callable[[int], SizeCurve]
) -> tuple[SizeCurve, SampleSize | None]:
    """Tries the first guess by simulation, and goes on until trials of that size have the power.

    Returns the last curve that was simulated too, since it is the one nearest to the answer.
    """
    assert own.n_groups is not None
    curve, needed, most = own, own.needed(effect), _MOST_WORK * own.n_groups / (own.n_units + n_links)
    too_few = 0
    for _ in range(_MOST_TRIES):
        if needed is None or needed.groups is None or needed.groups > most:
            break
        tried = max(needed.groups, too_few + own.step)
        curve = own if tried == own.n_groups else simulate(tried)
        needed = curve.needed(effect)
        if needed is None or needed.groups is None or needed.groups > tried:
            too_few = tried
        elif max(needed.groups, too_few + own.step) >= 0.95 * tried:
            return curve, own.with_groups(tried, is_simulated=True)
    return curve, own.with_groups(needed.groups) if needed and needed.groups else None
