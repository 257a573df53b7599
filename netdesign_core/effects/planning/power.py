"""Is the trial big enough?"""

from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import pandas as pd

from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.plan import Plan, make_plan
from netdesign_core.design.ranking import ORDINARY, RECOMMENDED, YOURS, DesignComparison, alternative_rules
from netdesign_core.design.rule import Rule
from netdesign_core.effects.planning.options import PowerOptions
from netdesign_core.effects.planning.placebo_check import PlaceboCheck, placebo_check
from netdesign_core.effects.planning.power_curve import TARGET_POWER, Conditions, PowerCurve, power_curve
from netdesign_core.network.convert import as_network
from netdesign_core.network.model import Network
from netdesign_core.notebook import html_table
from netdesign_core.options import declared
from netdesign_core.runner import Progress, Runner


@dataclass(frozen=True, eq=False, repr=False)
class Power:
    """The figures are those of the user's design, for its goal. `table` has the alternatives too."""

    options: PowerOptions
    alternatives: DesignComparison
    curves: dict[str, PowerCurve]
    rehearsals: dict[str, PlaceboCheck]  # For the user's design and complete randomisation, if asked for.

    def power_of(self, design: str) -> float:
        return float(self.curves[design].power(self.alternatives.estimand, self.options.effect_in_sds))

    def detectable_effect(self, design: str) -> float:
        return self.curves[design].detectable_effect(self.alternatives.estimand)

    @property
    def power(self) -> float:
        """The chance that the 95% confidence interval leaves out 0."""
        return self.power_of(YOURS)

    @property
    def enough(self) -> bool:
        return self.power >= TARGET_POWER

    @property
    def smallest_effect(self) -> float:
        """The minimum detectable effect at 80% power, in SDs of the outcome. Infinite if there is none."""
        return self.detectable_effect(YOURS)

    @property
    def expected_size(self) -> float:
        return self.alternatives.size(YOURS)

    @property
    def coins(self) -> float:
        return self.alternatives.effective_clusters(YOURS)

    @property
    def table(self) -> pd.DataFrame:
        """A row each for "yours", "recommended" and "ordinary"."""
        rows = {
            name: {
                "method": plan.method,
                "power": self.power_of(name),
                "smallest_effect": self.detectable_effect(name),
                "expected_size": self.alternatives.size(name),
                "coins": self.alternatives.effective_clusters(name),
            }
            for name, plan in self.alternatives.plans.items()
        }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("design")

    @property
    def notes(self) -> tuple[str, ...]:
        notes = []
        if self.alternatives.has_interval(RECOMMENDED) and not self.alternatives.has_interval(YOURS):
            notes.append(
                "This design's effective number of clusters is too low for a confidence interval, so it has"
                " no power. Use balanced clusters (--method patches)."
            )
        if self.alternatives.plans[YOURS].cluster_column:  # The designs that split groups are no remedy.
            if not self.enough:
                notes.append("This design needs more groups for 80% power to detect this effect.")
        elif not any(self.power_of(name) >= TARGET_POWER for name in self.curves):
            notes.append(
                "No design that netdesign offers has 80% power to detect this effect on this network."
            )
        return tuple(notes)

    def _repr_html_(self) -> str:
        return html_table(self.table, self.notes)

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
    """Returns the power to detect an effect, when neighbours' outcomes are correlated as in real data.

    It is the share of simulated trials whose 95% confidence interval leaves out 0. `options` are those of
    `optimize`, and their `goal` says which effect is meant: the total effect, unless it names another.

    effect: in standard deviations of the outcome. For a yes/no outcome, give `points` and `base_rate`.
    lost: the share of outcomes that will be missing. baseline_correlation: that of a measure to adjust for.
    likeness: the correlation between neighbours: "none", "weaker", "usual" or "stronger".
    rehearse: an attribute from before the trial, for a placebo check.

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
    conditions = Conditions(options.neighbour_correlation(), options.lost, options.baseline_correlation)
    rules = alternative_rules(network, plan, runner.part(0, 0.2), own)
    estimand = GOALS[plan.goal].judged_on
    checks = {
        name: placebo_check(network, rules[name], options.rehearse, estimand, runner.part(0.2, 0.3))
        for name in (YOURS, ORDINARY)
        if options.rehearse
    }
    curves = {
        name: power_curve(network, rule, conditions, runner.part(0.3, 1).step(done, len(rules)))
        for done, (name, rule) in enumerate(rules.items())
    }
    plans = {name: rule.plan for name, rule in rules.items()}
    precision = {name: curve.precision for name, curve in curves.items()}
    return Power(
        options, DesignComparison(rules[YOURS].n_in_trial, estimand, plans, precision), curves, checks
    )
