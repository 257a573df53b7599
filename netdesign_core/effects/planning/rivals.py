"""The user's design, beside ordinary randomisation and the design that we recommend."""

from dataclasses import dataclass, replace

from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.diagnostics.expected_precision import ExpectedPrecision, expected_precision
from netdesign_core.design.diagnostics.recommend import recommended_plan
from netdesign_core.design.plan import Plan, assign_alike
from netdesign_core.design.rule import Rule
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner

YOURS, RECOMMENDED, ORDINARY = "yours", "recommended", "ordinary"


def rival_rules(network: Network, plan: Plan, runner: Runner, own: Rule | None = None) -> dict[str, Rule]:
    """All three share the arms, shares and pins. Ordinary randomisation has no strata and no balancing.

    `own` is the plan's rule, where a saved design has it already.
    """
    recommended = recommended_plan(network, plan, runner.part(0, 0.8))
    ordinary = replace(plan, method="complete", strata=(), covariates=())
    rules = {YOURS: own or Rule.of(network, plan).ready_to_repeat(network, runner.part(0.8, 1))}
    for name, each in ((RECOMMENDED, recommended), (ORDINARY, ordinary)):
        rules[name] = Rule.of(network, each).ready_to_repeat(network, runner.part(1, 1))
    return rules


@dataclass(frozen=True, eq=False)
class DesignComparison:
    """What each of the three promises, under realistic noise."""

    n_units: int
    estimand: str  # The effect that the user wants to learn.
    plans: dict[str, Plan]
    promises: dict[str, ExpectedPrecision]

    @property
    def is_recommended(self) -> bool:
        """Whether the user's design is the one that we recommend."""
        own, best = self.plans[YOURS], self.plans[RECOMMENDED]
        # Patches left to choose themselves are the recommendation, even where they come to complete
        # randomisation.
        return assign_alike(own, best) or assign_alike(own, replace(best, method="patches", goal=own.goal))

    def size(self, design: str, estimand: str | None = None) -> float:
        return self.promises[design].expected_size[estimand or self.estimand]

    def coins(self, design: str) -> float:
        return self.promises[design].coins[self.estimand]


def make_outlook(
    network: Network, plan: Plan, runner: Runner, likeness: str = "usual", own: Rule | None = None
) -> DesignComparison:
    rules = rival_rules(network, plan, runner.part(0, 0.4), own)
    promises = {
        name: expected_precision(network, rule, runner.part(0.4, 1).step(done, len(rules)), likeness)
        for done, (name, rule) in enumerate(rules.items())
    }
    plans = {name: rule.plan for name, rule in rules.items()}
    return DesignComparison(network.n_units, GOALS[plan.goal].judged_on, plans, promises)
