"""The effects that a finished trial shows."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from netdesign_core.design.model import Design
from netdesign_core.design.plan import check_acceptance
from netdesign_core.design.precision import ESTIMANDS, EXPOSURES, Exposed, regressors, solve
from netdesign_core.effects.analysis.results import Results, match_results
from netdesign_core.effects.analysis.spillover_test import SpilloverTest, spillover_test
from netdesign_core.effects.estimators.difference import mean_differences
from netdesign_core.effects.estimators.regression import fit, residuals
from netdesign_core.effects.outcomes import OutcomeModel, draw_outcomes
from netdesign_core.effects.trials import Z_95
from netdesign_core.errors import InputError, check_choice, check_whole
from netdesign_core.network.convert import as_network
from netdesign_core.network.model import Network
from netdesign_core.seeds import MAX_SEED, stream
from netdesign_core.tables import Table, read_table

_EXPOSURE_BINS = 8


@dataclass(frozen=True)
class AnalysisOptions:
    """Which columns to analyse, and how: the options of `analyze`."""

    unit: str = "unit"
    arm: str = "arm"
    outcome: str = "outcome"
    baseline: str | None = None
    control: str | None = None
    exposure: str = "both"
    design: str | None = None
    cluster: str | None = None
    acceptance: float = 0.1
    seed: int = 0

    def __post_init__(self) -> None:
        check_choice("The exposure", self.exposure, EXPOSURES)
        check_acceptance(self.acceptance)
        check_whole("The seed", self.seed, 0, MAX_SEED)


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    results: Results
    exposure: str
    by_exposure: pd.DataFrame  # The effects under each of count, share and both.
    difference: pd.DataFrame  # What an ordinary A/B test reports, by arm.
    test: SpilloverTest | None
    notes: tuple[str, ...]

    @property
    def effects(self) -> pd.DataFrame:
        """Estimates with HC3 errors and 95% intervals. Where a number is NaN, `reason` says why."""
        chosen = self.by_exposure[self.by_exposure["exposure"] == self.exposure]
        return chosen.drop(columns="exposure").reset_index(drop=True)

    def dose_response(self, arm: int = 1, by: str = "count") -> pd.DataFrame:
        """The mean outcome, and what the model expects, by own arm and band of exposure to one arm."""
        results, observed = self.results, self.results.observed
        exposed = Exposed.of(results.network, results.arms[None], len(results.arm_names))
        columns, contrasts = regressors(exposed, self.exposure, results.baselines)
        outcomes = results.outcomes[observed]
        misses = residuals(
            solve(columns[..., observed], contrasts).basis, (outcomes - outcomes.mean())[None]
        )[0]
        dose = (exposed.share if by == "share" else exposed.count)[0, arm - 1, observed]
        frame = pd.DataFrame(
            {"arm": results.arms[observed], "dose": dose, "outcome": outcomes, "miss": misses}
        )
        frame["band"] = frame.groupby("arm")["dose"].transform(_bands)
        summary = frame.groupby(["arm", "band"]).agg(
            dose=("dose", "mean"),
            outcome=("outcome", "mean"),
            miss=("miss", "mean"),
            se=("miss", "sem"),
            units=("miss", "size"),
        )
        return summary.assign(
            expected=summary["outcome"] - summary["miss"], margin=Z_95 * summary["se"]
        ).reset_index()

    def __repr__(self) -> str:
        return str(self.effects.to_string(index=False, float_format="{:.4g}".format))


def _bands(dose: pd.Series) -> np.ndarray:
    if dose.nunique() <= _EXPOSURE_BINS:
        return np.asarray(dose)
    return np.searchsorted(np.quantile(dose, np.linspace(0, 1, _EXPOSURE_BINS + 1)[1:-1]), dose)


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
    table = (
        Table.from_frame(results, "the results") if isinstance(results, pd.DataFrame) else read_table(results)
    )
    choices = AnalysisOptions(
        unit, arm, outcome, baseline, control, exposure, design, cluster, acceptance, seed
    )
    return make_analysis(as_network(network), table, choices)


def make_analysis(network: Network, table: Table, choices: AnalysisOptions) -> Analysis:
    results = match_results(
        network,
        table,
        choices.unit,
        choices.arm,
        choices.outcome,
        choices.baseline,
        choices.control,
        choices.cluster,
    )
    exposed = Exposed.of(results.network, results.arms[None], len(results.arm_names))
    observed = results.observed
    outcomes = results.outcomes[None, observed]
    rows = []
    for exposure in EXPOSURES:
        columns, contrasts = regressors(exposed, exposure, results.baselines)
        estimates = fit(columns[..., observed], contrasts, outcomes)
        for arm in range(1, len(results.arm_names)):
            for index, estimand in enumerate(ESTIMANDS):
                row = _row(
                    results, arm, estimates.values[0, index, arm - 1], estimates.errors[0, index, arm - 1]
                )
                rows.append({"exposure": exposure, "estimand": estimand} | row)
    values, errors = mean_differences(exposed.treated[..., observed], outcomes)
    difference = [
        _row(results, arm, values[0, arm - 1], errors[0, arm - 1]) for arm in range(1, len(results.arm_names))
    ]

    test, notes = None, list(results.notes)
    if choices.design is not None:
        try:
            test = spillover_test(results, choices.design, choices.seed, choices.acceptance)
        except InputError as error:
            notes.append(f"There is no test of spillover. {error}")
    return Analysis(
        results, choices.exposure, pd.DataFrame(rows), pd.DataFrame(difference), test, tuple(notes)
    )


def _row(results: Results, arm: int, estimate: float, error: float) -> dict[str, Any]:
    reason = ""
    if empty := [
        results.arm_names[own] for own in (0, arm) if not results.observed[results.arms == own].any()
    ]:
        estimate, error, reason = np.nan, np.nan, f'No unit in arm "{empty[0]}" has an outcome.'
    elif np.isnan(estimate):
        reason = (
            "The number of treated neighbours cannot be told apart from a unit's own arm and its number of"
            " links."
        )
    elif np.isnan(error):
        reason = "It rests on a single unit, so its uncertainty cannot be measured."
    low, high = estimate - Z_95 * error, estimate + Z_95 * error
    numbers = {"estimate": estimate, "se": error, "low": low, "high": high}
    return {"arm": arm, "arm_name": results.arm_names[arm]} | numbers | {"reason": reason}


def simulated_results(
    design: Design, model: OutcomeModel, arm_names: tuple[str, ...], trial: int = 0
) -> Table:
    """One made-up trial of the design."""
    exposed = Exposed.of(design.network, design.arms[None], design.plan.arms)
    outcomes = draw_outcomes(exposed, model, stream(design.plan.seed, "one trial", trial))
    frame = design.to_frame(arm_names).filter(["unit", "arm", "arm_name", "cluster"])
    frame["simulated_baseline"] = outcomes.baselines[0].round(6)
    frame["simulated_outcome"] = outcomes.values[0].round(6)
    return Table.from_frame(frame, "simulated_outcomes.csv")
