"""From a trial to its Analysis."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from netdesign_core.design.precision import ESTIMANDS, Exposed
from netdesign_core.design.regression import Regression
from netdesign_core.effects.analysis.model import Analysis
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.results import Results, match_results
from netdesign_core.effects.analysis.spillover_test import spillover_test
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.effects.estimators.registry import ESTIMATORS, estimate
from netdesign_core.effects.intervals.hc3 import hc3
from netdesign_core.effects.trials import Estimates, Regressions, Trials
from netdesign_core.errors import InputError
from netdesign_core.network.convert import as_network
from netdesign_core.options import declared
from netdesign_core.tables import Table, read_table


def analyze(
    network: Any,
    results: str | Path | pd.DataFrame,
    *,
    unit: str = "unit",
    arm: str = "arm",
    outcome: str = "outcome",
    baseline: str | None = None,
    control: str | None = None,
    exposure: str = "both",
    design: str | None = None,
    cluster: str | None = None,
    acceptance: float = 0.1,
    seed: int = 0,
) -> Analysis:
    """Estimate the total effect, the direct effect and the spillover of each arm against control.

    The outcome is regressed on [1, d, t, A·t, A·t/d], and on the baseline if there is one. With β on t and
    γ on A·t, the direct effect is β and the spillover γ·d̄. `exposure` keeps the "count" column, the "share"
    column or "both". Naming the `design` ("complete", "bernoulli", "rerandomize" with its `acceptance`, or
    "cluster" with its `cluster` column) adds a randomisation test of no spillover.

    >>> import networkx as nx
    >>> ring = nx.cycle_graph(8)
    >>> arms = [1, 1, 1, 0, 0, 0, 1, 0]
    >>> outcomes = [2 * arms[i] + sum(arms[k] for k in ring[i]) for i in ring]
    >>> table = pd.DataFrame({"unit": range(8), "arm": arms, "outcome": outcomes})
    >>> analyze(ring, table, exposure="count").effects["estimate"].round(6).tolist()
    [4.0, 2.0, 2.0]
    """
    given = locals()
    options = AnalysisOptions(**{name: given[name] for name in declared(AnalysisOptions)})
    is_frame = isinstance(results, pd.DataFrame)
    table = Table.from_frame(results, "the results") if is_frame else read_table(results)
    return make_analysis(Trial(as_network(network), table, options))


def make_analysis(trial: Trial) -> Analysis:
    options = trial.options
    results = match_results(trial.network, trial.table, options)
    network, n_arms = results.network, len(results.arm_names)
    covariates = None if results.baselines is None else results.baselines[None]
    regression = Regression(network, n_arms, options.exposure, results.observed, covariates)
    exposed = Exposed.of(network, results.arms[None], n_arms)
    observed = Trials(exposed, results.outcomes[None], regressions=Regressions(regression))
    usable = [name for name, own in ESTIMATORS.items() if not (own.simulated_only or own.needs_chances)]
    estimates = estimate(observed, [name for name in usable if ESTIMATORS[name].takes(n_arms)], hc3)
    rows = [
        {"estimator": name, "estimand": estimand} | _row(results, own, index, arm)
        for name, own in estimates.items()
        for arm in range(1, n_arms)
        for index, estimand in enumerate(ESTIMANDS)
        if estimand in ESTIMATORS[name].estimands
    ]

    test, notes = None, list(results.notes)
    if options.design is not None:
        made_here = trial.design is not None and trial.design.plan.method == options.design
        acceptance = trial.design.plan.acceptance if trial.design and made_here else options.acceptance
        try:
            test = spillover_test(results, options.design, options.seed, acceptance)
        except InputError as error:
            notes.append(f"There is no test of spillover. {error}")
    return Analysis(results, options.exposure, observed, pd.DataFrame(rows), test, tuple(notes))


def _row(results: Results, estimates: Estimates, estimand: int, arm: int) -> dict[str, Any]:
    place = 0, estimand, arm - 1
    numbers = {
        "estimate": estimates.values[place],
        "se": estimates.standard_errors[place],
        "low": estimates.low[place],
        "high": estimates.high[place],
    }
    reason = ""
    if empty := [
        results.arm_names[own] for own in (0, arm) if not results.observed[results.arms == own].any()
    ]:
        numbers, reason = dict.fromkeys(numbers, np.nan), f'No unit in arm "{empty[0]}" has an outcome.'
    elif np.isnan(numbers["estimate"]):
        reason = (
            "The number of treated neighbours cannot be told apart from a unit's own arm and its number of"
            " links."
        )
    elif np.isnan(numbers["se"]):
        reason = "It rests on a single unit, so its uncertainty cannot be measured."
    return {"arm": arm, "arm_name": results.arm_names[arm]} | numbers | {"reason": reason}
