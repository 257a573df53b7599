"""Is the trial big enough?"""

import math
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.criteria.intraclass import Intraclass
from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.design.plan import Plan, plan_for
from netdesign_core.design.ranking import (
    ORDINARY,
    RECOMMENDED,
    YOURS,
    AssumedCorrelation,
    DesignComparison,
    alternative_rules,
)
from netdesign_core.design.rule import Rule
from netdesign_core.effects.planning.options import PowerOptions
from netdesign_core.effects.planning.placebo_check import PlaceboCheck, placebo_check
from netdesign_core.effects.planning.power_curve import (
    TARGET_POWER,
    Conditions,
    PowerCurve,
    difference_curve,
    power_curve,
)
from netdesign_core.effects.planning.sample_size import SampleSize, SizeCurve, confirmed, more_groups
from netdesign_core.errors import InputError
from netdesign_core.network.convert import as_network
from netdesign_core.network.model import Network
from netdesign_core.notebook import html_table
from netdesign_core.options import declared
from netdesign_core.runner import Progress, Runner

_FALSE_POSITIVES = 0.1  # A power below this is hardly more than the rate of false positives.


@dataclass(frozen=True, eq=False, repr=False)
class Power:
    """The figures are those of the user's design, for its goal. `table` has the alternatives too."""

    options: PowerOptions
    alternatives: DesignComparison
    curves: dict[str, PowerCurve]
    rehearsals: dict[str, PlaceboCheck]  # For the user's design and complete randomisation, if asked for.
    power_of_difference: float  # That of the difference in means, under the user's design.
    groups_in_trial: int | None
    by_size: dict[str, SizeCurve]
    needed: dict[str, SampleSize | None]  # None where no size would give 80% power.

    def power_of(self, design: str) -> float:
        return float(self.curves[design].power(self.alternatives.estimand, self.options.offered_effect))

    def detectable_effect(self, design: str) -> float:
        return self.curves[design].detectable_effect(self.alternatives.estimand) / self.options.take_up_rate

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
    def units_needed(self) -> int | None:
        """For 80% power, with units like these and the same design."""
        return self._needed(YOURS)["units_needed"]

    @property
    def groups_needed(self) -> int | None:
        return self._needed(YOURS)["groups_needed"]

    def _needed(self, design: str) -> dict[str, int | None]:
        size = self.needed[design]
        return {"units_needed": size.units if size else None, "groups_needed": size.groups if size else None}

    @property
    def icc(self) -> float | None:
        """The intraclass correlation that the figures assume. None without groups."""
        return self.alternatives.assumed.icc

    @property
    def rows(self) -> dict[str, dict[str, Any]]:
        return {
            name: {
                "method": plan.method,
                "power": self.power_of(name),
                "smallest_effect": self.detectable_effect(name),
                "expected_size": self.alternatives.size(name),
                "coins": self.alternatives.effective_clusters(name),
                **self._needed(name),
                "clusters": plan.cluster_column,
                "saturations": plan.saturations,
            }
            for name, plan in self.alternatives.plans.items()
        }

    @property
    def table(self) -> pd.DataFrame:
        """A row each for "yours", "recommended" and "ordinary"."""
        table = pd.DataFrame.from_dict(self.rows, orient="index").drop(columns=["clusters", "saturations"])
        return table.astype({"units_needed": "Int64", "groups_needed": "Int64"}).rename_axis("design")

    @property
    def notes(self) -> tuple[str, ...]:
        notes, designs = [], self.alternatives
        if designs.has_interval(RECOMMENDED) and not designs.has_interval(YOURS):
            fault = "has too low an effective number of clusters for a confidence interval"
            if not designs.size(YOURS):
                fault = f"cannot estimate {ESTIMANDS[designs.estimand].phrase}"
            notes.append(
                f"This design {fault}, so it has no power. Use {designs.how_to_choose(RECOMMENDED)}."
            )
        if not any(self.power_of(name) >= TARGET_POWER for name in self.curves):
            notes.append(
                "No design that netdesign offers has 80% power to detect this effect on this network."
            )
        return (*notes, f"These figures assume {designs.assumed.in_full}.")

    def _repr_html_(self) -> str:
        return html_table(self.table, self.notes)

    def __repr__(self) -> str:
        return "\n".join([self.table.to_string(float_format="{:.3g}".format), *self.notes])


def power(
    network: Any,
    effect: float = 0.2,
    *,
    sd: float | None = None,
    points: float | None = None,
    base_rate: float | None = None,
    take_up_rate: float = 1.0,
    spillover_share: float = 0.5,
    lost: float = 0.0,
    baseline_correlation: float = 0.0,
    likeness: str | None = None,
    icc: float | None = None,
    icc_from: str | None = None,
    rehearse: str | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Power:
    """Returns the power to detect an effect, and the units or groups that 80% power needs.

    It is the share of simulated trials whose 95% confidence interval leaves out 0. `options` are those of
    `optimize`, and their `goal` says which effect is meant: the total effect, unless it names another.

    effect: in standard deviations of the outcome, or with `sd` in its own units. For a yes/no outcome, give
    `points` and `base_rate`. take_up_rate: the share who take the treatment, which multiplies the effect.
    spillover_share: the part of the total effect that comes from neighbours, for `power_of_difference`.
    lost: the share of outcomes that will be missing. baseline_correlation: that of a measure to adjust for.
    likeness: the correlation between neighbours: "none", "weaker", "usual" or "stronger".
    icc: the intraclass correlation within groups, in its place. icc_from: an attribute to estimate it from.
    rehearse: an attribute from before the trial, for a placebo check.

    >>> import networkx as nx
    >>> answer = power(nx.cycle_graph(800), 0.5, method="complete", goal="ate", likeness="none")
    >>> answer.enough, round(answer.smallest_effect, 1)
    (True, 0.2)
    >>> from netdesign_core import generate
    >>> classes = generate("groups", groups=40, size=25)
    >>> answer = power(classes, 0.3, icc=0.05, method="cluster", clusters="group")
    >>> round(answer.power, 1), answer.groups_needed < 40
    (0.9, True)
    """
    given = locals()
    question = PowerOptions(**{name: given[name] for name in declared(PowerOptions)})
    network = as_network(network)
    return make_power(network, plan_for(network, **options), question, Runner(executor, progress))


def make_power(
    network: Network, plan: Plan, options: PowerOptions, runner: Runner, own: Rule | None = None
) -> Power:
    """`own` is the plan's rule, where a saved design has it already."""
    correlation, estimand = options.correlation(network, plan), GOALS[plan.goal].judged_on
    conditions, effect = (
        Conditions(correlation, options.lost, options.baseline_correlation),
        options.offered_effect,
    )
    rules = alternative_rules(network, plan, correlation, runner.part(0, 0.2), own)
    checks = {
        name: placebo_check(network, rules[name], options.rehearse, estimand, runner.part(0.2, 0.3))
        for name in (YOURS, ORDINARY)
        if options.rehearse
    }
    curves = {
        name: power_curve(network, rule, conditions, runner.part(0.3, 0.7).step(done, len(rules)))
        for done, (name, rule) in enumerate(rules.items())
    }
    if _does_worse(curves[RECOMMENDED], curves[YOURS], estimand, effect):
        rules[RECOMMENDED], curves[RECOMMENDED] = rules[YOURS], curves[YOURS]
    assumed = AssumedCorrelation.of(network, rules[YOURS], correlation)
    designs = DesignComparison(
        rules[YOURS].n_in_trial,
        estimand,
        {name: rule.plan for name, rule in rules.items()},
        {name: curve.precision for name, curve in curves.items()},
        assumed,
    )
    difference = difference_curve(network, rules[YOURS], conditions, runner.part(0.7, 0.8))
    by_size = {
        name: SizeCurve.of(network, rules[name], curves[name], estimand, assumed.column) for name in rules
    }
    n_groups = by_size[YOURS].n_groups
    # A search that always ends at one split does so at any size.
    needed = {
        name: None
        if rule.method.searches and not designs.has_interval(name)
        else by_size[name].needed(effect)
        for name, rule in rules.items()
    }
    with suppress(InputError):  # If that many groups do not fit the design, the first guess stands.
        if answer := _by_simulation(
            network, rules[YOURS], conditions, by_size[YOURS], effect, runner.part(0.8, 1)
        ):
            for name in (name for name in rules if rules[name].plan == rules[YOURS].plan):
                by_size[name], needed[name] = answer
    return Power(
        options,
        designs,
        curves,
        checks,
        difference.power(*options.effects(estimand)),
        n_groups,
        by_size,
        needed,
    )


def _does_worse(curve: PowerCurve, than: PowerCurve, estimand: str, effect: float) -> bool:
    """Designs are chosen by their precision, but one with few clusters can still have less power."""
    if math.isinf(than.detectable_effect(estimand)):
        return False
    power, rival = curve.power(estimand, effect), than.power(estimand, effect)
    return bool(
        curve.detectable_effect(estimand) > than.detectable_effect(estimand)
        or curve.precision.expected_size[estimand] < than.precision.expected_size[estimand]
        or (power < rival and rival > _FALSE_POSITIVES)
    )


def _by_simulation(
    network: Network, rule: Rule, conditions: Conditions, own: SizeCurve, effect: float, runner: Runner
) -> tuple[SizeCurve, SampleSize | None] | None:
    """The size needed, confirmed on that many groups. None unless the groups were generated."""
    if own.n_groups is None or (generate := more_groups(network, rule)) is None:
        return None

    def simulate(groups: int) -> SizeCurve:
        other, correlation = generate(groups), conditions.correlation
        if isinstance(correlation, Intraclass):
            correlation = Intraclass.of(other, correlation.column, correlation.icc)
        ready = Rule.of(other, rule.plan).ready_to_repeat(other, runner.part(0, 0))
        curve = power_curve(other, ready, replace(conditions, correlation=correlation), runner)
        return replace(own, curve=curve, n_units=other.n_units, n_groups=groups)

    return confirmed(own, effect, network.n_edges, simulate)
