"""Run a trial many times, and see how far each estimator lands from the truth."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from netdesign_core.design.arrays import Floats
from netdesign_core.design.compare import Comparison, make_comparison, role
from netdesign_core.design.constraints.eligible import trial_network
from netdesign_core.design.criteria.effective_clusters import FEWEST_CLUSTERS
from netdesign_core.design.criteria.precision import ESTIMANDS, LINEAR_EXPOSURE, Exposed
from netdesign_core.design.plan import plan_for
from netdesign_core.effects.estimators.registry import DEFAULT_ESTIMATOR, ESTIMATORS, REGRESSIONS
from netdesign_core.effects.estimators.weighting import exposure_chances
from netdesign_core.effects.intervals.replicates import ByReplicates
from netdesign_core.effects.outcomes import OutcomeModel, Outcomes, draw_outcomes
from netdesign_core.effects.planning.scenario import Scenario
from netdesign_core.effects.replication import Replication
from netdesign_core.effects.trials import Estimates
from netdesign_core.errors import InputError, check_choice, check_number
from netdesign_core.lazy import cached_property
from netdesign_core.network.convert import as_network
from netdesign_core.network.model import Network
from netdesign_core.notebook import html_table
from netdesign_core.runner import Progress, Runner
from netdesign_core.seeds import stream
from netdesign_core.wording import listed, number

DEFAULT_SURROUNDED = 0.75
TWO_ARMS_ONLY = "The paper's estimators are for two arms, so only the others are shown."
TWO_READINGS = (
    "The paper's formula and the paper's table differ. In the table, the direct effect takes in spillover"
    " between treated neighbours, and the spillover divides noise by a millionth wherever a control has no"
    " treated neighbour; the formula does neither."
)


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """The two maps go from (design, estimator) to arrays by replicate, estimand and treated arm."""

    deviations: dict[tuple[str, str], Floats]  # The estimate minus the truth.
    covered: dict[tuple[str, str], Floats]  # 1 where the interval holds the truth, NaN where there is none.
    truth: Floats  # The mean, by estimand and treated arm.
    notes: tuple[str, ...] = ()
    labels: dict[str, str] = field(default_factory=dict)  # Of the designs.
    is_in_sds: bool = False  # The outcomes were a planner's scenario, and not the paper's model.

    def text(self, value: float, digits: int = 3) -> str:
        """An effect or an error, with its unit."""
        return f"{number(value, min(digits, 2))} SD" if self.is_in_sds else number(value, digits)

    def deviations_of(self, design: str, estimator: str, estimand: str, arm: int = 1) -> Floats:
        values = self.deviations[design, estimator][:, list(ESTIMANDS).index(estimand), arm - 1]
        return values[np.isfinite(values)]

    @property
    def main_estimator(self) -> str:
        """The default analysis for a plan, and for the paper's model the regression that matches it."""
        return DEFAULT_ESTIMATOR if self.is_in_sds else REGRESSIONS[LINEAR_EXPOSURE]

    def true_value(self, estimand: str, arm: int = 1) -> float:
        return float(self.truth[list(ESTIMANDS).index(estimand), arm - 1])

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each design, estimator, estimand and arm. `replicates` counts those with an estimate."""
        return pd.DataFrame(
            {"design": design, "estimator": estimator, "estimand": estimand, "arm": arm + 1}
            | {"truth": self.truth[index, arm]}
            | summarise(deviations[:, index, arm], self.covered[design, estimator][:, index, arm])
            for (design, estimator), deviations in self.deviations.items()
            for index, estimand in enumerate(ESTIMANDS)
            if estimand in ESTIMATORS[estimator].estimands
            for arm in range(deviations.shape[2])
        )

    def row(self, design: str, estimator: str, estimand: str, arm: int = 1) -> pd.Series:
        return rows_for(self.table, design=design, estimator=estimator, estimand=estimand, arm=arm).iloc[0]

    def _repr_html_(self) -> str:
        return html_table(self.table, self.notes)

    def __repr__(self) -> str:
        return str(self.table.to_string(index=False, float_format="{:.4g}".format))


def rows_for(table: pd.DataFrame, **values: object) -> pd.DataFrame:
    return table[(table[list(values)] == list(values.values())).all(axis=1)]


def summarise(deviations: Floats, covered: Floats | None = None) -> dict[str, float]:
    known = deviations[np.isfinite(deviations)]
    if len(known) < 2:
        return {"bias": np.nan, "se": np.nan, "rmse": np.nan, "coverage": np.nan, "replicates": len(known)}
    covered = np.empty(0) if covered is None else covered[np.isfinite(covered)]
    return {
        "bias": known.mean(),
        "se": known.std(ddof=1) / np.sqrt(len(known)),
        "rmse": np.sqrt(np.square(known).mean()),
        "coverage": covered.mean() if len(covered) else np.nan,
        "replicates": len(known),
    }


def simulate(
    network: Any,
    *,
    replicates: int = 100,
    model: OutcomeModel | None = None,
    designs: Sequence[str] | None = None,
    estimators: Sequence[str] | None = None,
    surrounded: float = DEFAULT_SURROUNDED,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Simulation:
    """Returns the bias, its standard error, RMSE and interval coverage of each estimator.

    Each replicate draws the design again, and fresh outcomes from `model`. `options` are those of `optimize`,
    and give the one design that is simulated, unless `designs` names others, as in `compare`. `surrounded`
    is the share of its neighbours that must have a unit's arm for Horvitz–Thompson and Hájek to count it.

    >>> import networkx as nx
    >>> result = simulate(nx.karate_club_graph(), method="complete", estimators=["regression"])
    >>> bool((result.table["bias"].abs() < 4 * result.table["se"]).all())
    True
    """
    network, runner = as_network(network), Runner(executor, progress)
    plan = plan_for(network, **options)
    comparison = make_comparison(network, plan, replicates, runner.part(0, 0.6), designs or [role(plan)])
    model = model or OutcomeModel()
    return run_trials(network, comparison, model, runner.part(0.6, 1), estimators, surrounded)


def run_trials(
    network: Network,
    comparison: Comparison,
    model: OutcomeModel,
    runner: Runner,
    estimators: Sequence[str] | None = None,
    surrounded: float = DEFAULT_SURROUNDED,
    known: Network | None = None,
    intervals: bool = True,
) -> Simulation:
    """Outcomes spread over `network`. The estimators see `known`, where that is only a part of it.

    Coverage is that of the intervals by redrawing, which a real trial would get. They can be left out.
    """
    network, n_arms = trial_network(network, comparison.plan), comparison.plan.arms
    known = trial_network(known, comparison.plan) if known else network
    names, notes = _usable(estimators or list(ESTIMATORS), n_arms)
    check_number("The exposure threshold", surrounded, 0, 1)
    outcomes = partial(_outcomes, network, model, comparison.plan.seed)
    deviations, covered, truths = {}, {}, []
    never_surrounded, without_interval = {}, []
    labels = {design: comparison.label(design) for design in comparison.draws}
    for done, design in enumerate(comparison.draws):
        draws = comparison.draws[design].in_trial
        part, chances = runner.step(done, len(comparison.draws)), None
        if any(ESTIMATORS[name].needs_chances for name in names):
            chances = exposure_chances(known, draws.arms, n_arms, surrounded, part.part(0, 0))
        # Made-up outcomes owe nothing to fixed assignments, so the columns of chances would remove nothing.
        regression = replace(draws.rule.planned_regression(known), chances=None)
        interval = ByReplicates.for_replicates(draws, regression, part.part(0, 0)) if intervals else None
        estimates, truth = Replication(regression, draws.arms, outcomes, interval, names, chances).run(part)
        for name, own in estimates.items():
            deviations[design, name], covered[design, name] = own.values - truth, _covers(own, truth)
        truths.append(truth)
        if chances:
            never_surrounded[labels[design]] = int((chances.values == 0).any(axis=0).sum())
        if interval and interval.has_too_few_clusters(LINEAR_EXPOSURE):
            without_interval.append(labels[design])
    notes += [*_about_never_surrounded(never_surrounded), *_about_no_interval(without_interval)]
    is_in_sds = isinstance(model, Scenario) and model.is_per_unit
    truth = np.concatenate(truths).mean(axis=0)
    return Simulation(deviations, covered, truth, (*notes, *comparison.notes), labels, is_in_sds)


def _outcomes(network: Network, model: OutcomeModel, seed: int, seen: Exposed, batch: range) -> Outcomes:
    exposed = seen if seen.network is network else Exposed(network, seen.treated)
    # All designs meet the same random outcomes, which sharpens the comparison between them.
    return draw_outcomes(exposed, model, stream(seed, "outcomes", batch.start))


def _covers(estimates: Estimates, truth: Floats) -> Floats:
    inside = (estimates.low - 1e-9 <= truth) & (truth <= estimates.high + 1e-9)
    return np.where(np.isfinite(estimates.high - estimates.low), inside, np.nan)


def _usable(estimators: Sequence[str], n_arms: int) -> tuple[tuple[str, ...], list[str]]:
    for name in estimators:
        check_choice("The estimator", name, ESTIMATORS)
    names = tuple(name for name in estimators if ESTIMATORS[name].takes(n_arms))
    if not names:
        raise InputError(
            f'"{estimators[0]}" is for two arms, and this design has {n_arms}. Choose another estimator, such'
            ' as "regression".'
        )
    if len(names) < len(estimators):
        return names, [TWO_ARMS_ONLY]
    return names, [TWO_READINGS] if "published_table" in names else []


def _about_never_surrounded(units: dict[str, int]) -> list[str]:
    counts = ", ".join(f"{design} {count:,}" for design, count in units.items() if count)
    sentence = (
        "Horvitz–Thompson and Hájek need every unit to have a real chance of being surrounded by each arm."
        f" Units that never were, in any draw: {counts}. Those estimators leave them out, and are biased by"
        " that."
    )
    return [sentence] if counts else []


def _about_no_interval(designs: list[str]) -> list[str]:
    if not designs:
        return []
    return [
        f"Some effects have no coverage under {listed(designs)}: the effective number of clusters is below"
        f" {FEWEST_CLUSTERS}, so a real trial would get no confidence interval."
    ]
