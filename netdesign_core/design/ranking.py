"""Designs ranked by the precision that they would have in a real trial."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from netdesign_core.design.criteria.effective_clusters import FEWEST_CLUSTERS
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.diagnostics.expected_precision import ExpectedPrecision, expected_precision
from netdesign_core.design.diagnostics.recommend import recommended_plan
from netdesign_core.design.plan import Plan, assign_alike
from netdesign_core.design.rule import Rule
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner

YOURS, RECOMMENDED, ORDINARY = "yours", "recommended", "ordinary"


@dataclass(frozen=True, eq=False)
class DesignComparison:
    """The expected precision of some named designs, when neighbours' outcomes are correlated."""

    n_units: int  # In the trial.
    estimand: str  # The effect that the designs are ranked on.
    plans: dict[str, Plan]
    precision: dict[str, ExpectedPrecision]

    @classmethod
    def of(
        cls, network: Network, rules: Mapping[str, Rule], goal: str, correlation: str, runner: Runner
    ) -> "DesignComparison":
        precision = {
            name: expected_precision(network, rule, runner.step(done, len(rules)), correlation)
            for done, (name, rule) in enumerate(rules.items())
        }
        plans = {name: rule.plan for name, rule in rules.items()}
        return cls(next(iter(rules.values())).n_in_trial, GOALS[goal].judged_on, plans, precision)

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

    def is_ordinary(self, design: str) -> bool:
        return assign_alike(self.plans[design], self.plans[ORDINARY])

    @property
    def is_recommended(self) -> bool:
        """Whether the user's design is the one that we recommend."""
        own, best = self.plans[YOURS], self.plans[RECOMMENDED]
        # Balanced clusters with every option left open are the recommendation, even where they come to
        # complete randomisation.
        return assign_alike(own, best) or assign_alike(own, replace(best, method="patches", goal=own.goal))


def alternative_rules(network: Network, plan: Plan, runner: Runner, own: Rule | None) -> dict[str, Rule]:
    """Returns the user's design, the recommended one, and complete randomisation without strata or balancing.

    All share the arms, shares and fixed assignments. `own` is the plan's rule, if a design has it already.
    """
    recommended = recommended_plan(network, plan, runner.part(0, 0.8))
    ordinary = replace(plan, method="complete", strata=(), covariates=())
    rules = {YOURS: own or Rule.of(network, plan).ready_to_repeat(network, runner.part(0.8, 1))}
    for name, each in ((RECOMMENDED, recommended), (ORDINARY, ordinary)):
        rules[name] = Rule.of(network, each).ready_to_repeat(network, runner.part(1, 1))
    return rules


def compare_alternatives(
    network: Network, plan: Plan, runner: Runner, correlation: str = "usual", own: Rule | None = None
) -> DesignComparison:
    rules = alternative_rules(network, plan, runner.part(0, 0.4), own)
    return DesignComparison.of(network, rules, plan.goal, correlation, runner.part(0.4, 1))
