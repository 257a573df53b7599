"""Is the trial big enough?"""

from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from netdesign_core.design.arrays import Floats
from netdesign_core.design.criteria.effective_clusters import FEWEST_CLUSTERS
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.plan import Plan, make_plan
from netdesign_core.design.rule import Rule
from netdesign_core.effects.planning.options import PowerOptions
from netdesign_core.effects.planning.placebo_check import PlaceboCheck, rehearse
from netdesign_core.effects.planning.power_curve import TARGET_POWER, Conditions, PowerCurve, power_curve
from netdesign_core.effects.planning.rivals import ORDINARY, RECOMMENDED, YOURS, DesignComparison, rival_rules
from netdesign_core.network.convert import as_network
from netdesign_core.network.model import Network
from netdesign_core.options import declared
from netdesign_core.runner import Progress, Runner


@dataclass(frozen=True, eq=False, repr=False)
class Power:
    """The figures are those of the user's design, for its goal. `table` has its rivals too."""

    options: PowerOptions
    conditions: Conditions
    outlook: DesignComparison
    reaches: dict[str, PowerCurve]
    rehearsals: dict[str, PlaceboCheck]  # For the user's design and the ordinary one, if a column was named.

    def chance(self, design: str = YOURS) -> float:
        return float(self.reaches[design].chance(self.outlook.estimand, self.options.effect_in_sds))

    def smallest(self, design: str = YOURS) -> float:
        return self.reaches[design].smallest_effect(self.outlook.estimand)

    @property
    def power(self) -> float:
        """The chance that the 95% interval leaves out 0."""
        return self.chance()

    @property
    def enough(self) -> bool:
        return self.power >= TARGET_POWER

    @property
    def smallest_effect(self) -> float:
        """In SDs of the outcome: the effect that is found four times in five. Infinite if none is."""
        return self.smallest()

    @property
    def expected_size(self) -> float:
        return self.outlook.size(YOURS)

    @property
    def coins(self) -> float:
        return self.outlook.coins(YOURS)

    @property
    def table(self) -> pd.DataFrame:
        """A row each for "yours", "recommended" and "ordinary"."""
        rows = {
            name: {
                "method": plan.method,
                "power": self.chance(name),
                "smallest_effect": self.smallest(name),
                "expected_size": self.outlook.size(name),
                "coins": self.outlook.coins(name),
            }
            for name, plan in self.outlook.plans.items()
        }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("design")

    @property
    def notes(self) -> tuple[str, ...]:
        notes = []
        if self.coins < FEWEST_CLUSTERS <= self.outlook.coins(RECOMMENDED):
            notes.append(
                "This design has too few coins for an interval, so it can find nothing. Use the method"
                " patches."
            )
        if not any(self.chance(name) >= TARGET_POWER for name in self.reaches):
            notes.append("No design that we offer finds this effect four times in five on this network.")
        return tuple(notes)

    def curves(self) -> tuple[Floats, dict[str, Floats]]:
        """Effects in SDs, and each design's chance of finding them."""
        within_reach = [size for name in self.reaches if np.isfinite(size := self.smallest(name))]
        effects = np.linspace(0, 1.3 * max([*within_reach, self.options.effect_in_sds, 0.1]), 81)
        return effects, {
            name: own.chance(self.outlook.estimand, effects) for name, own in self.reaches.items()
        }

    def __repr__(self) -> str:
        return "\n".join([self.table.to_string(float_format="{:.3g}".format), *self.notes])


def power(
    network: Any,
    effect: float = 0.2,
    *,
    points: float | None = None,
    base_rate: float | None = None,
    lost: float = 0.0,
    baseline_correlation: float = 0.0,
    likeness: str | None = None,
    rehearse: str | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Power:
    """The chance that a trial finds an effect, when friends resemble each other as they do in real data.

    It is the share of simulated trials whose 95% interval, by redrawing, leaves out 0. `options` are those
    of `optimize`, and their `goal` says which effect is meant: the total effect, unless it names another.

    effect: in standard deviations of the outcome. For a yes/no outcome, give `points` and `base_rate`.
    lost: the share of outcomes that will be missing. baseline_correlation: that of a measure to adjust for.
    likeness: "none", "weaker", "usual" or "stronger". rehearse: an attribute from before the trial.

    >>> import networkx as nx
    >>> answer = power(nx.cycle_graph(800), 0.5, method="complete", goal="ate", likeness="none")
    >>> answer.enough, round(answer.smallest_effect, 1)
    (True, 0.2)
    """
    given = locals()
    question = PowerOptions(**{name: given[name] for name in declared(PowerOptions)})
    return make_power(as_network(network), make_plan(**options), question, Runner(executor, progress))


def make_power(
    network: Network, plan: Plan, options: PowerOptions, runner: Runner, own: Rule | None = None
) -> Power:
    """`own` is the plan's rule, where a saved design has it already."""
    conditions = Conditions(options.likeness_given(), options.lost, options.baseline_correlation)
    estimand, rules = GOALS[plan.goal].judged_on, rival_rules(network, plan, runner.part(0, 0.2), own)
    rehearsals = {
        name: rehearse(network, rules[name], options.rehearse, estimand, runner.part(0.2, 0.3))
        for name in (YOURS, ORDINARY)
        if options.rehearse
    }
    reaches = {
        name: power_curve(network, rule, conditions, runner.part(0.3, 1).step(done, len(rules)))
        for done, (name, rule) in enumerate(rules.items())
    }
    plans, promises = (
        {name: rules[name].plan for name in rules},
        {name: reaches[name].promise for name in rules},
    )
    return Power(
        options, conditions, DesignComparison(network.n_units, estimand, plans, promises), reaches, rehearsals
    )
