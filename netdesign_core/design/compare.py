"""The user's design beside the other ways to assign."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from netdesign_core.design.constraints.eligible import eligible_units
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.criteria.noise import Correlation
from netdesign_core.design.criteria.precision import ESTIMANDS, effective_size
from netdesign_core.design.diagnostics.expected_precision import expected_precision
from netdesign_core.design.draws import Draws, draw_many
from netdesign_core.design.methods import METHODS
from netdesign_core.design.parameters import DEFAULT_BALANCE
from netdesign_core.design.plan import Plan, plan_for, without_unused_options
from netdesign_core.design.ranking import ORDINARY, RECOMMENDED, YOURS, DesignComparison
from netdesign_core.design.rule import Rule
from netdesign_core.errors import InputError, check_choice
from netdesign_core.network.convert import as_network
from netdesign_core.network.model import Network
from netdesign_core.notebook import html_table
from netdesign_core.runner import Progress, Runner

RANDOMISED = tuple(name for name, method in METHODS.items() if not method.searches)
DESIGN_LABELS = {
    "published": "τ-optimal (Lebbe and Dey)",
    "improved": "τ-optimal (improved)",
    "aimed": "Variance-optimal",
    "searched": "Your search",
    **{name: METHODS[name].label for name in RANDOMISED},
}
Drawer = Callable[[Network, Plan, int, Runner], Draws]


def role(plan: Plan) -> str:
    """The key of DESIGN_LABELS under which a plan takes part in a comparison."""
    if not METHODS[plan.method].searches:
        return plan.method
    if plan.goal != "tau":
        return "aimed" if GOALS[plan.goal].estimand else "searched"
    return "published" if METHODS[plan.method].is_published else "improved"


def design_label(design: str, plan: Plan) -> str:
    """The label of a key of DESIGN_LABELS, in a comparison with this plan."""
    return plan.method_label if plan.cluster_column and design == role(plan) else DESIGN_LABELS[design]


@lru_cache(maxsize=64)  # A page asks many times, and each plan checks all its settings.
def plans_to_compare(plan: Plan) -> Mapping[str, Plan]:
    """The plan and the other designs, which share its arms, shares, fixed assignments and seed."""
    tolerance = DEFAULT_BALANCE if plan.balance is None else plan.balance
    plans = {
        "published": replace(plan, method="exchange", goal="tau", balance=tolerance if plan.shares else None),
        "aimed": replace(plan, method="anneal", goal=GOALS[plan.goal].judged_on, balance=tolerance),
        **{name: replace(plan, method=name) for name in RANDOMISED},
        role(plan): plan,
    }
    return {name: without_unused_options(plans[name]) for name in DESIGN_LABELS if name in plans}


def measure_side_by_side(
    network: Network, plans: Iterable[Plan], correlation: Correlation, runner: Runner
) -> None:
    """Fills the cache that `with_precision` reads. One randomised design keeps only one thread busy."""
    randomised = [plan for plan in plans if plan.method in RANDOMISED]
    slowest_first = sorted(randomised, key=lambda plan: not METHODS[plan.method].chooses_clusters)
    runner.map(_measure, network, [(plan, correlation) for plan in slowest_first])


def _measure(network: Network, task: tuple[Plan, Correlation]) -> None:
    plan, correlation = task
    with suppress(InputError):  # The comparison says why a design is left out.
        rule = Rule.of(network, plan).ready_to_repeat(network, Runner())
        expected_precision(network, rule, Runner(), correlation)


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    plan: Plan
    n_units: int  # In the trial.
    draws: dict[str, Draws]
    left_out: dict[str, str]  # The designs that this network does not allow, each with the reason.
    expected: DesignComparison | None = None  # Under realistic noise, once asked for.

    def with_precision(
        self, network: Network, runner: Runner, correlation: Correlation = "usual"
    ) -> "Comparison":
        rules = {name: draws.rule for name, draws in self.draws.items()}
        expected = DesignComparison.of(network, rules, self.plan.goal, correlation, runner)
        return replace(self, expected=expected)

    def ranking(self, alternatives: DesignComparison, estimand: str | None = None) -> DesignComparison:
        """These designs, with the user's as YOURS. Call it on the result of `with_precision`."""
        assert self.expected is not None
        keys = {YOURS if name == role(self.plan) else name: name for name in self.draws}
        plans = {key: self.expected.plans[name] for key, name in keys.items()}
        precision = {key: self.expected.precision[name] for key, name in keys.items()}
        # The alternatives know a saved design's own clusters, and their figures are those in the sentences.
        # Complete randomisation here keeps the plan's strata and balancing, so the plain kind joins it.
        for name in (YOURS, ORDINARY) if self.plan.strata or self.plan.covariates else (YOURS,):
            plans[name], precision[name] = alternatives.plans[name], alternatives.precision[name]
        if (best := alternatives.plans[RECOMMENDED]).cluster_column and not alternatives.is_recommended:
            plans[RECOMMENDED], precision[RECOMMENDED] = best, alternatives.precision[RECOMMENDED]
        return replace(
            alternatives, estimand=estimand or alternatives.estimand, plans=plans, precision=precision
        )

    def label(self, design: str) -> str:
        return design_label(design, self.plan)

    def log_tau_ratio(self, design: str) -> float:
        return self.draws[design].log_mean_tau - self.draws["complete"].log_mean_tau

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame([self._row(name) for name in self.draws]).set_index("design")

    def _row(self, design: str) -> dict[str, Any]:
        draws = self.draws[design]
        variances = {estimand: draws.mean_variance(estimand) for estimand in ESTIMANDS}
        complete = self.draws["complete"].mean_variance("aie") if "complete" in self.draws else np.nan
        row = {
            "design": design,
            "log_tau": draws.log_mean_tau,
            "share_sd": draws.shares[:, 1:].std(axis=0, ddof=1).mean().round(12),
            **{f"variance_{estimand}": variance for estimand, variance in variances.items()},
            "effective_size_tte": effective_size(variances["tte"], self.plan.arms),
            "effective_size_ate": effective_size(variances["ate"], self.plan.arms),
            "gain_aie": complete / variances["aie"],  # NaN if neither design has an estimate.
        }
        if self.expected:
            row |= {f"expected_size_{name}": self.expected.size(design, name) for name in ESTIMANDS}
            row |= {f"coins_{name}": self.expected.effective_clusters(design, name) for name in ESTIMANDS}
        return row

    @property
    def notes(self) -> tuple[str, ...]:
        notes = [f"{DESIGN_LABELS[name]} is left out. {reason}" for name, reason in self.left_out.items()]
        for name, draws in self.draws.items():
            label = self.label(name)
            if draws.redraws:
                notes.append(f"{label}: draws that left an arm empty were made again ({draws.redraws}).")
            blind = int(np.isinf(draws.variances).any(axis=1).sum())
            if blind == len(draws.arms) and draws.plan.cluster_column:
                notes.append(f"{label}: the direct effect cannot be separated from the spillover.")
            elif blind:
                notes.append(f"{label}: {blind} of {len(draws.arms)} draws cannot estimate every effect.")
        if (self.plan.strata or self.plan.covariates) and self.draws.keys() - set(RANDOMISED):
            notes.append("The searches cannot follow strata or covariates, and are shown without them.")
        if any(draws.rule.method.repeats_are_short for draws in self.draws.values()):
            notes.append(
                "Each repeat of an annealed design is one short run, so the full search does better still."
            )
        return tuple(notes)

    def _repr_html_(self) -> str:
        return html_table(self.table, self.notes)

    def __repr__(self) -> str:
        return str(self.table.to_string(float_format="{:.4g}".format))


def compare(
    network: Any,
    *,
    replicates: int = 100,
    designs: Sequence[str] | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Comparison:
    """Draw each design many times, and score it on τ, balance and the precision of each effect.

    `options` are those of `optimize`. `designs` picks from "published", "aimed", "patches", "rerandomize",
    "complete", "bernoulli" and "cluster"; "improved" is there when τ is searched by annealing or exactly.
    The variances and effective sizes take noise to be independent. For a real trial, read `expected_size_…`
    and `coins_…` (the effective number of clusters), which allow for correlation between neighbours.

    >>> import networkx as nx
    >>> table = compare(nx.karate_club_graph(), replicates=20).table
    >>> table["log_tau"].idxmax(), table["effective_size_tte"].idxmax()
    ('published', 'aimed')
    """
    network, runner = as_network(network), Runner(executor, progress)
    comparison = make_comparison(
        network, plan_for(network, **options), replicates, runner.part(0, 0.6), designs
    )
    return comparison.with_precision(network, runner.part(0.6, 1))


def make_comparison(
    network: Network,
    plan: Plan,
    replicates: int,
    runner: Runner,
    designs: Sequence[str] | None = None,
    draw: Drawer = draw_many,
) -> Comparison:
    plans = plans_to_compare(plan)
    for name in designs or ():
        check_choice("A design to compare", name, plans)
    names = list(designs or plans)
    draws, left_out = {}, {}
    for done, name in enumerate(names):
        try:
            draws[name] = draw(network, plans[name], replicates, runner.step(done, len(names)))
        except InputError as error:
            if name in (role(plan), "complete") or len(names) == 1:
                raise
            left_out[name] = str(error)
    return Comparison(plan, int(eligible_units(network, plan.eligible).sum()), draws, left_out)
