"""The same trials in scenarios where the regression's assumptions fail."""

from dataclasses import replace

import numpy as np
import pandas as pd

from netdesign_core.design.compare import Comparison, make_comparison
from netdesign_core.effects.estimators.registry import DEFAULT_ESTIMATOR
from netdesign_core.effects.outcomes import SHAPES, OutcomeModel
from netdesign_core.effects.planning.options import PowerOptions
from netdesign_core.effects.planning.scenario import Scenario
from netdesign_core.effects.simulation.simulate import rows_for, run_trials
from netdesign_core.errors import check_number
from netdesign_core.network.model import Network
from netdesign_core.options import values_of
from netdesign_core.runner import Runner
from netdesign_core.seeds import stream

HOLDS_UP = 0.35  # The typical error, as a share of the true effect, that leaves a trial 80% power.
_ESTIMATORS = (DEFAULT_ESTIMATOR, "regression", "hajek", "difference", "published")


def sensitivity_analysis(
    network: Network,
    comparison: Comparison,
    model: OutcomeModel,
    runner: Runner,
    similarity: float = 0.5,
    missing: float = 0.2,
) -> pd.DataFrame:
    """The table of `Simulation` for each `scenario`, which changes one thing in the outcome model.

    For missing links the network plays the real one, and design and analysis see it with that share hidden.
    """
    check_number("The share of links that are missing", missing, 0, 0.9)
    given = model if isinstance(model, Scenario) else Scenario(**values_of(model))
    plain = replace(given, shape="count", similarity=0.0)
    models = {name: replace(plain, shape=name) for name in SHAPES} | {
        "alike": replace(plain, similarity=similarity, question=None),
        "realistic": replace(plain, question=PowerOptions()),
        "degree": replace(plain, grows_with_degree=True),
    }
    tables = {}
    for done, (name, scenario) in enumerate(models.items()):
        tables[name] = run_trials(network, comparison, scenario, runner.step(done, 10), _ESTIMATORS).table

    known = hide_links(network, missing, stream(comparison.plan.seed, "missing links"))
    replicates = len(next(iter(comparison.draws.values())).arms)
    blind = make_comparison(known, comparison.plan, replicates, runner.part(0.7, 0.9), list(comparison.draws))
    tables["missing"] = run_trials(network, blind, plain, runner.part(0.9, 1), _ESTIMATORS, known=known).table
    return pd.concat(tables, names=["scenario", None]).reset_index(level="scenario").reset_index(drop=True)


def hide_links(network: Network, share: float, rng: np.random.Generator) -> Network:
    """A link goes missing in both directions at once."""
    low, high = np.minimum(network.sources, network.targets), np.maximum(network.sources, network.targets)
    pairs, pair_of_link = np.unique(low.astype(np.int64) * network.n_units + high, return_inverse=True)
    kept = (rng.permutation(len(pairs)) >= int(share * len(pairs)))[pair_of_link]
    weights = None if network.weights is None else network.weights[kept]
    return replace(network, sources=network.sources[kept], targets=network.targets[kept], weights=weights)


def most_robust(table: pd.DataFrame, estimand: str, arm: int = 1) -> pd.Series:
    """The design and estimator whose worst RMSE over the scenarios is least, with that scenario's row."""
    rows = rows_for(table, estimand=estimand, arm=arm).fillna({"rmse": np.inf})
    # The published estimators need each unit's exact baseline, which no real trial has.
    rows = rows[rows["estimator"] != "published"]
    # Nor can it do with a design that gets no interval, unless none does.
    with_interval = rows["design"].isin(rows.loc[rows["coverage"].notna(), "design"])
    rows = rows[with_interval] if with_interval.any() else rows
    worst = rows.loc[rows.groupby(["design", "estimator"])["rmse"].idxmax()]
    return worst.loc[worst["rmse"].idxmin()]
