"""The method `cluster` where a column names the groups: each gets one arm, or a share of treated units."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from netdesign_core.design.arrays import Arms, Floats, Groups, Integers, Mask, Seeds
from netdesign_core.design.clusters import BalancedClusters
from netdesign_core.design.constraints.strata import crossed
from netdesign_core.design.criteria.intraclass import named_groups
from netdesign_core.design.method import Assignment, Sampler
from netdesign_core.design.parameters import Parameters
from netdesign_core.design.randomised.cluster import ClusterRandomisation
from netdesign_core.design.randomised.within_groups import treat_within_groups
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.seeds import stream
from netdesign_core.wording import counted

_MOST_TRIES = 2000
_MOST_LINKS_BETWEEN = 0.05


class WholeGroups(ClusterRandomisation):
    label = "Whole groups"
    phrase = "randomisation of whole groups"

    def advice(self) -> str:
        return "Use more groups, or smaller ones."

    def is_cluster_trial(self, network: Network) -> bool:
        everyone = np.ones(network.n_units, dtype=bool)
        return holds_its_links(network, everyone, groups_of_plan(network, self.plan))


class TwoStage(WholeGroups):
    """Groups are randomised to saturations, and then units within each group (Hudgens and Halloran 2008)."""

    label = "Two-stage randomisation"
    phrase = "two-stage randomisation"
    keeps_chances = True
    can_be_permuted = False

    def sampler(self, network: Network, clusters: BalancedClusters | None) -> "TwoStageSampler":
        groups, saturations = groups_of_plan(network, self.plan), np.array(self.plan.saturations)
        if groups.max() + 1 < len(saturations):
            raise InputError(
                f'"{self.plan.clusters}" has {counted(int(groups.max()) + 1, "group")} in the trial, too few'
                f" for {len(saturations)} saturations. Give fewer saturations, or a column of smaller groups."
            )
        firsts = np.unique(groups, return_index=True)[1]
        return TwoStageSampler(groups, self.constraints.stratum_of_each[firsts], saturations)

    def is_cluster_trial(self, network: Network) -> bool:
        return False

    def first_stage(self, network: Network) -> Integers:
        return groups_of_plan(network, self.plan)

    def drawn(self, sampler: Sampler, seeds: Seeds) -> Assignment:
        assert isinstance(sampler, TwoStageSampler)
        shares, arms = sampler.both_stages(int(seeds[0]))
        return Assignment(arms, clusters=sampler.groups, saturations=shares[sampler.groups])

    @property
    def interchangeable_arms(self) -> list[list[int]]:
        return [[0], [1]]

    def is_exchangeable(self, sampler: Sampler | None) -> bool:
        return False


@dataclass(frozen=True, eq=False)
class TwoStageSampler:
    groups: Integers  # Each unit's.
    strata: Groups  # Each group's.
    saturations: Floats

    def draw(self, seeds: Seeds) -> Arms:
        return np.stack([self.both_stages(seed)[1] for seed in seeds.tolist()])

    def both_stages(self, seed: int) -> tuple[Floats, Arms]:
        """Returns each group's share and each unit's arm. A draw that leaves an arm empty is made again."""
        rng = stream(seed, "two stages")
        for _ in range(_MOST_TRIES):
            shares = self._dealt(rng)
            (arms,) = treat_within_groups(self.groups, shares[None], rng)
            if arms.any() and not arms.all():
                return shares, arms
        raise InputError(
            "With these saturations the draws keep leaving an arm empty. Give some that are further from 0"
            " and 1, or use larger groups."
        )

    def _dealt(self, rng: np.random.Generator) -> Floats:
        """The saturations are dealt round like cards, so they are even in each stratum and also overall."""
        count = len(self.strata)
        turns = rng.permutation(self.strata.max() + 1)[self.strata]
        shares = np.empty(count)
        shares[np.lexsort((rng.random(count), turns))] = np.resize(rng.permutation(self.saturations), count)
        return shares


def groups_of_plan(network: Network, plan: Parameters) -> Integers:
    """Each unit's group of the plan's column. A group that lies in several strata counts as one in each."""
    strata = (network.column(name).codes for name in plan.strata)
    return crossed(named_groups(network, plan.clusters), *strata)


def holds_its_links(network: Network, in_trial: Mask, groups: Groups) -> bool:
    """Whether so few of the trial's links run between groups that the two effects cannot be separated."""
    sources, targets = network.sources, network.targets
    inside_trial = in_trial[sources] & in_trial[targets]
    between = inside_trial & (groups[sources] != groups[targets])
    return bool(between.sum() < _MOST_LINKS_BETWEEN * max(inside_trial.sum(), 1))


def two_stage_settings(given: Parameters) -> dict[str, Any]:
    """Checks a two-stage plan. Returns its saturations in order, and the arms' shares that they come to."""
    saturations = tuple(sorted(map(float, given.saturations or ())))
    if given.method != "cluster" or not given.cluster_column:
        raise InputError(
            "Saturations are randomised among the groups of a column, such as villages. Choose the method"
            " cluster and name that column (--method cluster --clusters COL), or drop the saturations."
        )
    if len(saturations) < 2 or len(set(saturations)) < len(saturations):
        raise InputError(
            "A two-stage design needs two or more saturations that all differ, such as 0.4,0.8. To treat the"
            " same share of every group, randomise within the groups (--strata) and set the shares."
        )
    if given.arms != 2:
        raise InputError(
            f"A two-stage design has two arms, and this one has {given.arms}. Use two, or drop the"
            " saturations."
        )
    if given.pins:
        raise InputError(
            "A two-stage design cannot have fixed assignments, since a group may be drawn any of the"
            " saturations. Remove them, or leave those units out of the trial (--eligible)."
        )
    treated = round(sum(saturations) / len(saturations), 12)
    if given.shares and abs(given.shares[1] - treated) > 1e-9:
        raise InputError(
            f"The saturations decide the share that is treated, which comes to {treated:.0%}. Drop the"
            " shares, or change the saturations."
        )
    shares = None if treated == 0.5 else (round(1 - treated, 12), treated)
    return {"saturations": saturations, "shares": shares}
