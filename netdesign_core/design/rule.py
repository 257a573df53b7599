"""The rule by which a plan assigns a network's units. It can be drawn from any number of times."""

from collections.abc import Callable, Hashable
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from netdesign_core.cache import remember
from netdesign_core.design.arrays import Arms, Floats, Seeds
from netdesign_core.design.clusters import BalancedClusters, degrees_vary
from netdesign_core.design.constraints.balance import Balance, Covariates, covariate_columns
from netdesign_core.design.constraints.eligible import check_eligible, eligible_units, placed
from netdesign_core.design.constraints.model import Constraints
from netdesign_core.design.criteria.precision import DEFAULT_EXPOSURE
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.design.kernels.random import new_seeds
from netdesign_core.design.method import Assignment, Method, Sampler
from netdesign_core.design.plan import Plan, without_unused_options
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner, batches, checkpoint
from netdesign_core.seeds import MAX_SEED, child_seed, stream

Result = TypeVar("Result")

_DRAWS_FOR_CHANCES = (100, 1000)  # On the largest networks, and on most.
_CELLS_FOR_CHANCES, _BATCH_CELLS = 30_000_000, 500_000
_CLEARLY_UNEQUAL = 1.3  # The counted chances' variance, over what counting alone would give them.


@dataclass(frozen=True, eq=False)
class Rule:
    """It holds no network, so that it travels cheaply to workers, which have their own copy."""

    plan: Plan  # Without the options that the method ignores.
    constraints: Constraints
    clusters: BalancedClusters | None = None
    sampler: Sampler | None = None  # Draws in place of the method's `run`.
    balance: Balance | None = None
    ties: Arms | None = None  # Where the best assignments are known, drawing is picking one of them.

    @classmethod
    def of(cls, network: Network, plan: Plan, clusters: BalancedClusters | None = None) -> "Rule":
        """`clusters` are those of a saved design, which are never chosen anew."""
        plan = without_unused_options(plan)
        method = plan.method_class
        if not network.n_edges and method.needs_links():
            raise InputError(
                f"{method.phrase.capitalize()} works on links, and {network.name} has none. Use complete"
                " randomisation (--method complete), or whole groups (--method cluster --clusters COL)."
            )
        if plan.eligible is None:
            return cls(plan, Constraints.of(network, plan), clusters)
        eligible = eligible_units(network, plan.eligible)
        check_eligible(network, plan, eligible)
        inner = cls.of(network.among(eligible), replace(plan, eligible=None), clusters)
        return RuleWithOutsiders.around(inner, plan, eligible)

    @property
    def method(self) -> Method:
        return self.plan.method_class(self.plan, self.in_trial.constraints)

    @property
    def in_trial(self) -> "Rule":
        """The rule for the units in the trial alone. It goes with their own network, `trial_network`."""
        return self

    @property
    def n_in_trial(self) -> int:
        return len(self.in_trial.constraints.pinned)

    def placed(self, draws: Arms) -> Arms:
        """From draws of the units in the trial to draws of all units."""
        return draws

    def remember(self, network: Network, what: Hashable, compute: Callable[[], Result]) -> Result:
        """For work that is the same for every seed."""
        plan = replace(self.plan, seed=0, theta=self.plan.theta if self.method.searches else 0.0)
        columns = tuple(network.column(name).digest for name in plan.columns)  # The fingerprint omits them.
        return remember((network.fingerprint, what, plan, columns, self.clusters), compute, checkpoint)

    @property
    def _needs_preparing(self) -> bool:
        return self.method.chooses_clusters or bool(self.plan.columns)

    def prepared(self, network: Network) -> "Rule":
        """With the clusters chosen and the threshold for balance set, which any draw needs first."""
        if self.sampler or self.balance or not self._needs_preparing:
            return self
        return replace(self.remember(network, "rule", partial(self._prepare, network)), plan=self.plan)

    def _prepare(self, network: Network) -> "Rule":
        plan, constraints, method = self.plan, self.constraints, self.method
        columns = covariate_columns(network, plan.covariates, constraints.stratum_of_each)
        columns = np.vstack([columns, method.network_covariates(network)])
        covariates = Covariates.of(columns, constraints.strata, plan.arms)
        clusters = self.clusters or method.choose_clusters(network, covariates)
        rule = replace(self, clusters=clusters, sampler=method.sampler(network, clusters))
        if covariates is None:
            return rule
        return replace(rule, balance=Balance.of(covariates, partial(rule._draw, network), plan.acceptance))

    def ready_to_repeat(self, network: Network, runner: Runner) -> "Rule":
        """Does once the work that all draws share."""
        if self.method.finds_all_ties and self.ties is None:
            return replace(self, ties=self.method.run(network, self.plan.seed, runner).equals)
        if not self._needs_preparing:
            return self
        return runner.call(lambda: self.prepared(network))

    def assign(self, network: Network, runner: Runner) -> Assignment:
        """What the plan's seed gives, before a search's groups are labelled. The rule must be prepared."""
        if self.sampler is None and self.balance is None:
            return self.method.run(network, self.plan.seed, runner)
        rng = stream(self.plan.seed, "lots")
        if self.balance:
            _, seeds = self.balance.draw(partial(self._draw, network), rng, 1)
        else:
            seeds = new_seeds(rng, 1)
        if self.sampler is None:
            return self.method.run(network, int(seeds[0]), runner)
        return self.method.drawn(self.sampler, seeds)

    def draw(self, network: Network, count: int, seed: int, in_full: bool = False) -> tuple[Arms, int]:
        """Independent assignments, and the number of draws thrown away for leaving an arm empty."""
        rule, rng, discarded = self.prepared(network), stream(seed), 0
        if self.ties is not None:
            groups = rng.choice(self.ties, count)
        elif rule.balance is not None:
            groups = rule.balance.draw(partial(rule._draw, network), rng, count)[0]
        elif rule.sampler is not None:
            groups = rule.sampler.draw(new_seeds(rng, count))
        else:
            groups, discarded = self._run_many(network, count, seed, in_full)
        checkpoint()
        if self.method.searches:
            groups = np.take_along_axis(self.labellings(count, seed), groups, axis=1)
        return groups, discarded

    def redraw(self, network: Network, count: int, seed: int) -> Arms:
        """As `draw`, but free to be quicker, since no released result rests on its stream."""
        draws = self.method.redraw(stream(seed), count)
        return self.draw(network, count, seed)[0] if draws is None else draws

    def _run_many(self, network: Network, count: int, seed: int, in_full: bool) -> tuple[Arms, int]:
        if not (in_full and self.method.repeats_are_short):
            draws = self.method.repeat(network, seed, count)
            if draws is not None:
                return draws, 0
        seeds = stream(seed).integers(MAX_SEED, size=count).tolist()
        found = [self.method.run(network, each, Runner()) for each in seeds]
        return np.stack([each.arms for each in found]), sum(each.redraws for each in found)

    def _draw(self, network: Network, seeds: Seeds) -> Arms:
        """Before any balancing."""
        if self.sampler is not None:
            return self.sampler.draw(seeds)
        return np.stack([self.method.run(network, seed, Runner()).arms for seed in seeds.tolist()])

    def labellings(self, count: int, seed: int) -> Arms:
        """For each of `count` assignments, the arm that each of the search's groups becomes."""
        labels = np.tile(np.arange(self.plan.arms, dtype=np.int8), (count, 1))
        if self.method.searches:
            # The goal cannot tell these arms apart, so the search's habits would decide who is treated.
            rng = stream(seed, "labelling")
            for group in self.method.interchangeable_arms:
                labels[:, group] = rng.permuted(labels[:, group], axis=1)
        return labels

    @property
    def intended_chances(self) -> Floats:
        """By arm and unit: the chances that the shares and the fixed assignments ask for."""
        return self.constraints.chances(self.method.fixes_sizes)

    @property
    def can_be_permuted(self) -> bool:
        """Whether, given each stratum's counts, every arrangement of its units or clusters is as likely."""
        return not self.plan.covariates and self.method.is_exchangeable(self.sampler)

    def chances(self, network: Network) -> Floats:
        """Each unit's chance of each arm, by arm and unit. Counted over redraws, unless the rule fixes it."""
        method = self.method
        if (method.keeps_chances and not self.plan.covariates) or len(method.interchangeable_arms) == 1:
            return self.intended_chances
        return self.remember(network, "chances", partial(self._counted_chances, network))

    def _counted_chances(self, network: Network) -> Floats:
        total = int(np.clip(_CELLS_FOR_CHANCES // network.n_units, *_DRAWS_FOR_CHANCES))
        if self.plan.covariates and self.prepared(network).sampler is None:
            total = max(total // 5, _DRAWS_FOR_CHANCES[0])  # Each of these takes ten slow draws.
        counted = np.zeros((self.plan.arms, network.n_units))
        for batch in batches(total, _BATCH_CELLS // network.n_units):
            draws, _ = self.draw(network, len(batch), child_seed(0, "chances", batch.start))
            for arm, row in enumerate(counted):
                row += (draws == arm).sum(axis=0)
        counted /= total
        # Counting scatters even equal chances, so keep only the share of the scatter that it cannot explain.
        moved = counted - self.intended_chances
        scatter, by_counting = np.square(moved).sum(), (counted * (1 - counted)).sum() / (total - 1)
        return counted - moved * (by_counting / scatter if scatter > _CLEARLY_UNEQUAL * by_counting else 1)

    def regression(self, network: Network) -> Regression:
        """The columns that a trial of this design is analysed with, whatever the exposure."""
        clusters = self.prepared(network).clusters
        return Regression(
            network,
            self.plan.arms,
            strata=self.constraints.strata,
            chances=self.chances(network) if self.plan.covariates else self.intended_chances,
            by_degree=bool(clusters and not clusters.is_complete_randomisation and degrees_vary(network)),
        )

    def planned_regression(self, network: Network) -> Regression:
        """The regression that the default analysis will fit, for a rule with no units outside the trial."""
        is_cluster_trial = self.method.is_cluster_trial(network)
        return replace(self.regression(network), exposure=DEFAULT_EXPOSURE, is_cluster_trial=is_cluster_trial)


@dataclass(frozen=True, eq=False)
class RuleWithOutsiders(Rule):
    """Draws by the rule of the eligible units, and leaves the others untreated.

    Its `constraints` describe all units: the outsiders are fixed in control, in a stratum of their own if
    there are strata. Its `clusters` hold only the eligible.
    """

    _: KW_ONLY
    inner: Rule
    eligible: NDArray[np.bool_]

    @classmethod
    def around(cls, inner: Rule, plan: Plan, eligible: NDArray[np.bool_]) -> "RuleWithOutsiders":
        own = inner.constraints
        strata = None if own.strata is None else placed(own.strata, eligible, own.strata.max() + 1)
        constraints = replace(own, pinned=placed(own.pinned, eligible), strata=strata)
        return cls(plan, constraints, inner.clusters, inner=inner, eligible=eligible)

    @property
    def in_trial(self) -> Rule:
        return self.inner

    def placed(self, draws: Arms) -> Arms:
        return placed(draws, self.eligible)

    def _with(self, inner: Rule) -> Rule:
        return replace(self, inner=inner, clusters=inner.clusters)

    def prepared(self, network: Network) -> Rule:
        return self._with(self.inner.prepared(network.among(self.eligible)))

    def ready_to_repeat(self, network: Network, runner: Runner) -> Rule:
        return self._with(self.inner.ready_to_repeat(network.among(self.eligible), runner))

    def assign(self, network: Network, runner: Runner) -> Assignment:
        raise TypeError("Assign by `in_trial`: a search's groups must be labelled before they are placed.")

    def draw(self, network: Network, count: int, seed: int, in_full: bool = False) -> tuple[Arms, int]:
        draws, discarded = self.inner.draw(network.among(self.eligible), count, seed, in_full)
        return self.placed(draws), discarded

    def redraw(self, network: Network, count: int, seed: int) -> Arms:
        return self.placed(self.inner.redraw(network.among(self.eligible), count, seed))

    @property
    def intended_chances(self) -> Floats:
        return self._placed_chances(self.inner.intended_chances)

    @property
    def can_be_permuted(self) -> bool:
        return self.inner.can_be_permuted

    def chances(self, network: Network) -> Floats:
        return self._placed_chances(self.inner.chances(network.among(self.eligible)))

    def _placed_chances(self, chances: Floats) -> Floats:
        return placed(chances, self.eligible, np.eye(self.plan.arms)[:, :1])

    def regression(self, network: Network) -> Regression:
        own = self.inner.regression(network.among(self.eligible))
        return Regression(
            network.with_eligible(self.eligible),
            self.plan.arms,
            strata=self.constraints.strata,
            chances=None if own.chances is None else self._placed_chances(own.chances),
            by_degree=own.by_degree,
        )
