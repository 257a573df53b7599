"""Designs ranked by the precision that they would have in a real trial."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from netdesign_core.cache import remember
from netdesign_core.design.constraints.eligible import trial_network
from netdesign_core.design.criteria.effective_clusters import FEWEST_CLUSTERS
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.criteria.intraclass import Intraclass
from netdesign_core.design.criteria.noise import CORRELATIONS, Correlation, implied_icc
from netdesign_core.design.diagnostics.expected_precision import ExpectedPrecision, expected_precision
from netdesign_core.design.diagnostics.recommend import candidates, groups_in
from netdesign_core.design.plan import Plan, assign_alike
from netdesign_core.design.rule import Rule
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.options import format_value
from netdesign_core.runner import Runner

YOURS, RECOMMENDED, ORDINARY = "yours", "recommended", "ordinary"
_CLEAR_GAIN = 1.1  # Effective sample sizes are simulated, so a smaller lead may be chance.


@dataclass(frozen=True)
class AssumedCorrelation:
    """How outcomes are taken to be correlated, and the ICC that it comes to where there are groups."""

    correlation: Correlation = "usual"
    column: str | None = None
    icc: float | None = None

    @classmethod
    def of(cls, network: Network, rule: Rule, correlation: Correlation) -> "AssumedCorrelation":
        column = correlation.column if isinstance(correlation, Intraclass) else groups_in(network, rule.plan)
        if column is None:
            return cls(correlation if network.n_edges else "none")
        network = trial_network(network, rule.plan)
        key = (network.fingerprint, "icc", network.column(column).digest, correlation)
        return cls(correlation, column, remember(key, partial(implied_icc, network, column, correlation)))

    @property
    def in_short(self) -> str:
        if isinstance(self.correlation, Intraclass):
            return f"an ICC of {self.icc_text}"
        level = CORRELATIONS[self.correlation].phrase
        return level if self.icc is None else f"{level} (an ICC of {self.icc_text})"

    @property
    def in_full(self) -> str:
        icc = f'an intraclass correlation (ICC) of {self.icc_text} within each "{self.column}"'
        if isinstance(self.correlation, Intraclass):
            return icc
        level = CORRELATIONS[self.correlation]
        shared = level.phrase
        if level.own < 1:
            shared += f", so that nearby units share {1 - level.own:.0%} of the outcome's variance"
        return shared if self.icc is None else f"{shared}. That amounts to {icc}"

    @property
    def icc_text(self) -> str:
        is_exact = isinstance(self.correlation, Intraclass) and self.icc != round(self.icc or 0, 2)
        return f"{self.icc:g}" if is_exact else f"{self.icc or 0:.2f}"


@dataclass(frozen=True, eq=False)
class DesignComparison:
    """The expected precision of some named designs, when neighbours' outcomes are correlated."""

    n_units: int  # In the trial.
    estimand: str  # The effect that the designs are ranked on.
    plans: dict[str, Plan]
    precision: dict[str, ExpectedPrecision]
    assumed: AssumedCorrelation = field(default_factory=AssumedCorrelation)

    @classmethod
    def of(
        cls, network: Network, rules: Mapping[str, Rule], goal: str, correlation: Correlation, runner: Runner
    ) -> "DesignComparison":
        precision = {
            name: expected_precision(network, rule, runner.step(done, len(rules)), correlation)
            for done, (name, rule) in enumerate(rules.items())
        }
        plans = {name: rule.plan for name, rule in rules.items()}
        first = next(iter(rules.values()))
        assumed = AssumedCorrelation.of(network, first, correlation)
        return cls(first.n_in_trial, GOALS[goal].judged_on, plans, precision, assumed)

    def size(self, design: str, estimand: str | None = None) -> float:
        """The effective sample size."""
        return self.precision[design].expected_size[estimand or self.estimand]

    def effective_clusters(self, design: str, estimand: str | None = None) -> float:
        return self.precision[design].effective_clusters[estimand or self.estimand]

    def has_interval(self, design: str) -> bool:
        return self.effective_clusters(design) >= FEWEST_CLUSTERS

    @property
    def ranked(self) -> list[str]:
        """The most precise first, and those that would get no interval last."""
        return sorted(self.plans, key=lambda name: (not self.has_interval(name), -self.size(name)))

    def how_to_choose(self, design: str) -> str:
        """Its name, with the flags that give it."""
        plan = self.plans[design]
        flags = f"--method {plan.method}"
        if plan.cluster_column:
            flags += f' --clusters "{plan.cluster_column}"'
        if plan.saturations:
            flags += f" --saturations {format_value(plan.saturations)}"
        return f"{plan.method_class.phrase} ({flags})"

    def is_ordinary(self, design: str) -> bool:
        return assign_alike(self.plans[design], self.plans[ORDINARY])

    @property
    def is_recommended(self) -> bool:
        """Whether the user's design is the one that we recommend."""
        own, best = self.plans[YOURS], self.plans[RECOMMENDED]
        # Balanced clusters with every option left open are the recommendation, even where they come to
        # complete randomisation.
        as_patches = replace(best, method="patches", goal=own.goal)
        return assign_alike(own, best) or (best.method == "complete" and assign_alike(own, as_patches))


def alternative_rules(
    network: Network, plan: Plan, correlation: Correlation, runner: Runner, own: Rule | None
) -> dict[str, Rule]:
    """Returns the user's design, the recommended one, and complete randomisation without strata or balancing.

    All share the arms, shares and fixed assignments. `own` is the plan's rule, if a design has it already.
    """
    own = own or Rule.of(network, plan).ready_to_repeat(network, runner.part(0, 0.1))
    plain = replace(plan, method="complete", strata=(), covariates=(), saturations=None)
    ordinary = Rule.of(network, plain).ready_to_repeat(network, runner.part(0.1, 0.1))
    estimand = GOALS[plan.goal].judged_on

    def size(rule: Rule) -> float:
        precision = expected_precision(network, rule, runner.part(0.9, 0.9), correlation)
        return precision.expected_size[estimand] * (precision.effective_clusters[estimand] >= FEWEST_CLUSTERS)

    rules = []
    for each in candidates(network, plan, runner.part(0.1, 0.9)):
        with suppress(InputError):  # The groups may be too few for it.
            rule = own if assign_alike(each, plan) else Rule.of(network, each)
            rules.append(rule.ready_to_repeat(network, runner.part(0.9, 0.9)))
    if plan.cluster_column:  # The user has a reason to assign these groups, so only a clear gain counts.
        rules.insert(0, own)
    best = next((rule for rule in rules if size(rule) or not rule.plan.cluster_column), ordinary)
    for rule in (*rules, ordinary):
        if size(rule) > _CLEAR_GAIN * size(best):
            best = rule
    if best is not own and not (plan.strata or plan.covariates) and size(ordinary) > size(best):
        best = ordinary  # Nothing is simpler to run.
    if size(own) > size(best) or (plan.cluster_column and not size(best)):
        best = own
    return {YOURS: own, RECOMMENDED: best, ORDINARY: ordinary}


def compare_alternatives(
    network: Network, plan: Plan, runner: Runner, correlation: Correlation = "usual", own: Rule | None = None
) -> DesignComparison:
    rules = alternative_rules(network, plan, correlation, runner.part(0, 0.9), own)
    return DesignComparison.of(network, rules, plan.goal, correlation, runner.part(0.9, 1))
