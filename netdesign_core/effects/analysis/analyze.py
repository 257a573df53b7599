"""From a trial to its Analysis."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from netdesign_core.design.arrays import Floats
from netdesign_core.design.criteria.effective_clusters import FEWEST_CLUSTERS
from netdesign_core.design.criteria.precision import DEFAULT_EXPOSURE, ESTIMANDS, Exposed
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.design.model import Design
from netdesign_core.effects.analysis import checks
from netdesign_core.effects.analysis.inputs import values
from netdesign_core.effects.analysis.inputs.results import MOST_LISTED, Results, match_results
from netdesign_core.effects.analysis.mechanism import (
    AssignmentMechanism,
    mechanism_from_options,
    mechanism_of_design,
    own_design,
)
from netdesign_core.effects.analysis.model import Analysis
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.randomisation import Permutation
from netdesign_core.effects.analysis.spillover_test import SpilloverTest, spillover_test
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.effects.analysis.uncertainty import INTERVALS
from netdesign_core.effects.estimators.registry import ESTIMATORS, REGRESSIONS, estimate
from netdesign_core.effects.trials import Estimates, Fit, Trials
from netdesign_core.errors import Caution, InputError, Question, questions_first
from netdesign_core.network.convert import as_network
from netdesign_core.options import declared
from netdesign_core.runner import Progress, Runner
from netdesign_core.tables import Table, read_table
from netdesign_core.wording import counted, listed

AS_ASSIGNED = (
    "People who did not take their treatment stay in their assigned arm, so these are the effects of being"
    " offered it."
)


def analyze(
    network: Any,
    results: str | Path | pd.DataFrame,
    *,
    unit: str = "unit",
    arm: str = "arm",
    outcome: str = "outcome",
    baseline: str | None = None,
    control: str | None = None,
    exposure: str = DEFAULT_EXPOSURE,
    design: Design | str | None = None,
    cluster: str | None = None,
    acceptance: float = 0.1,
    seed: int = 0,
    strata: Sequence[str] = (),
    covariates: Sequence[str] = (),
    missing: Sequence[str | float] = (),
    within: str | Sequence[str] = (),
    take_up: str | None = None,
    arms_as_typed: bool = False,
    errors: str | None = None,
    progress: Progress | None = None,
) -> Analysis:
    """Estimate the total effect, the direct effect and the spillover of each arm against control.

    The outcome is regressed on [1, d, t, A·t, A·t/d], and on the baseline if there is one. With β on t and
    γ on A·t, the direct effect is β and the spillover γ·d̄. `exposure` keeps the "count" column, the "share"
    column or "both". The 95% intervals and p-values come from redrawing the assignment.

    unit: the column of ids, or "row-order". within: the column that the ids are unique within.
    design: the Design that made the trial, which is then redrawn, or the name of a method.
    cluster, strata: for a trial made elsewhere, the column of groups that were assigned whole, and the
        columns within which it was drawn. With no description, complete randomisation is assumed and checked.
    covariates: columns of the results, or attributes, to adjust for. missing: codes for no value.
    errors: "redraw", "cluster" or "hc3". acceptance: that of a "rerandomize" design.
    take_up: a yes or no column, to show by arm. arms_as_typed: takes no label for a slip.

    >>> import networkx as nx
    >>> ring = nx.cycle_graph(8)
    >>> arms = [1, 1, 1, 0, 0, 0, 1, 0]
    >>> outcomes = [2 * arms[i] + sum(arms[k] for k in ring[i]) for i in ring]
    >>> table = pd.DataFrame({"unit": range(8), "arm": arms, "outcome": outcomes})
    >>> analyze(ring, table, exposure="count").effects["estimate"].round(6).tolist()
    [4.0, 2.0, 2.0]
    """
    made_here = design if isinstance(design, Design) else None
    given: dict[str, Any] = locals() | ({"design": None} if made_here else {})
    options = AnalysisOptions(**{name: given[name] for name in declared(AnalysisOptions)})
    is_frame = isinstance(results, pd.DataFrame)
    table = Table.from_frame(results, "the results") if is_frame else read_table(results)
    analysis = make_analysis(Trial(as_network(network), table, options, made_here), Runner(progress=progress))
    print(
        *(f"{note}\n" for note in analysis.notes if isinstance(note, Question)),
        sep="",
        end="",
        file=sys.stderr,
    )
    return analysis


def make_analysis(trial: Trial, runner: Runner | None = None) -> Analysis:
    options, notes = trial.options, list[str]()
    results, mechanism = _results_and_account(trial, notes)
    regression = replace(mechanism.regression, exposure=options.exposure, rows=results.observed)
    regression = replace(regression, covariates=_covariates(results, options, notes))
    exposed = Exposed.of(results.network, results.arms[None], regression.n_arms)
    observed = Trials(regression, exposed, results.outcomes[None])

    kind = options.errors or ("redraw" if mechanism.is_known else "cluster")
    uncertainty = INTERVALS[kind].make(
        mechanism, Fit.of(observed, options.exposure), options.seed, runner or Runner()
    )
    usable = [
        name for name, own in ESTIMATORS.items() if own.suits_real_trials and own.takes(regression.n_arms)
    ]
    estimates = estimate(observed, usable, uncertainty.interval)
    confounded = mechanism.confounded_with if options.errors is None and not mechanism.is_known else ""
    rows = [
        {"estimator": name, "estimand": estimand} | _row(results, regression, own, (index, arm), confounded)
        for name, own in estimates.items()
        for arm in range(1, regression.n_arms)
        for index, estimand in enumerate(ESTIMANDS)
        if estimand in ESTIMATORS[name].estimands
    ]

    by_estimator, (arms, take_up) = pd.DataFrame(rows), checks.arms_table(results, options)
    has_total = by_estimator[by_estimator["estimand"] == "tte"].groupby("estimator")["estimate"].count()
    if has_total[REGRESSIONS["count"]] > has_total[REGRESSIONS[options.exposure]]:
        doubt = "Here the total effect can be estimated only from the number of treated friends."
        notes.append(
            Caution(doubt, "Say so with --exposure count.", (("Use the number", {"exposure": "count"}),))
        )
    method = uncertainty.method
    if rough := bool(uncertainty.rough_because):
        method = Caution(f"{method} Take them as a rough guide. {uncertainty.rough_because}")
    taken = listed(
        [f'{row.take_up:.0%} in arm "{row.arm_name}"' for row in arms.dropna(subset="take_up").itertuples()],
        most=10,
    )
    notes += [method] if by_estimator["low"].notna().any() else []
    notes.append(AS_ASSIGNED + f' The take-up, by "{take_up}", was {taken}.' * bool(take_up))
    test = _test(mechanism, regression, results, options, notes)
    return Analysis(
        results,
        options.exposure,
        observed,
        by_estimator,
        arms,
        kind,
        rough,
        method,
        test,
        questions_first(notes),
    )


def _results_and_account(trial: Trial, notes: list[str]) -> tuple[Results, AssignmentMechanism]:
    """Also checks the trial, into `notes`."""
    options, results = trial.options, match_results(trial.network, trial.table, trial.options)
    earlier, unclear = checks.earlier_columns(results, options)
    own, assigned = own_design(trial, results, notes), results.in_trial
    if own is None:
        mechanism = mechanism_from_options(results, options, earlier)
    elif options.errors is None or INTERVALS[options.errors].uses_design:
        results = replace(results, arms=np.where(assigned, results.arms, own.arms))
        assigned, mechanism = (
            assigned | own.covers,
            mechanism_of_design(replace(own, results=results), options),
        )
    else:
        strata = results.groups(*options.strata) if options.strata else None
        plain = Regression(results.network, len(results.arm_names), strata=strata)
        mechanism = replace(mechanism_of_design(own, options), regression=plain)
    notes += [*mechanism.notes, *results.notes]
    for absent, fate in (
        (assigned & ~results.in_trial, "keep their assigned arms"),
        (~assigned, "count as untreated"),
    ):
        if absent.any():
            units = listed(
                results.network.units[absent][:MOST_LISTED].tolist(), int(absent.sum()), MOST_LISTED
            )
            notes.append(
                f"{counted(int(absent.sum()), 'unit')} of the network had no row, and {fate}: {units}."
            )
    allowed_for = (*options.strata, *options.covariates, options.baseline)
    settled = {results.texts(name).name for name in allowed_for if name}
    if not mechanism.confounded_with:
        drawn, is_search = (
            mechanism.randomisation,
            mechanism.design and mechanism.design.design.rule.method.searches,
        )
        redraws = (
            cache(partial(drawn.sample, Runner())) if drawn and mechanism.is_known and not is_search else None
        )
        unsettled = [each for each in earlier if each.name not in settled]
        notes += checks.sharp_differences(results, options, unsettled, unclear, redraws)
    notes += checks.uneven_loss(results, assigned)
    return results, mechanism


def _covariates(results: Results, options: AnalysisOptions, notes: list[str]) -> Floats | None:
    columns = [] if results.baselines is None else [results.baselines[None]]
    taken = {results.table.column(name).name for name in (options.unit, options.arm, options.outcome)}
    for name in dict.fromkeys(options.covariates):
        if (texts := results.texts(name)).name in taken:
            raise InputError(
                f'"{texts.name}" is the unit, the arm or the outcome. Adjust only for columns from before'
                f" the trial."
            )
        columns.append(values.covariate_columns(texts, results.observed, options.missing, notes))
    return np.concatenate(columns) if columns else None


def _test(
    mechanism: AssignmentMechanism,
    regression: Regression,
    results: Results,
    options: AnalysisOptions,
    notes: list[str],
) -> SpilloverTest | None:
    """For a trial whose assignment is known or was described."""
    if mechanism.is_assumed:
        return None
    drawn, method, acceptance = mechanism.randomisation, options.design, options.acceptance
    if own := mechanism.design:
        method, acceptance = own.design.plan.method, own.design.plan.acceptance
        drawn = own.as_permutation() if own.design.rule.can_be_permuted else None
    try:
        if not isinstance(drawn, Permutation) or not drawn.keeps_clusters_whole:
            raise InputError(
                "It redraws half of the units while the rest keep their arms, and this trial cannot be"
                " redrawn in part. Rely on the interval for the spillover."
            )
        acceptance = acceptance if method == "rerandomize" else 1
        return spillover_test(drawn, regression, results.outcomes, options.seed, acceptance)
    except InputError as error:
        notes.append(f"There is no separate test of spillover. {error}")
        return None


def _row(
    results: Results, regression: Regression, estimates: Estimates, which: tuple[int, int], confounded: str
) -> dict[str, Any]:
    """`which` is the estimand's place, and the arm."""
    arm, place, reason = which[1], (0, which[0], which[1] - 1), ""
    value, coins = estimates.values[place], np.nan if estimates.coins is None else estimates.coins[place]
    if empty := [
        results.arm_names[own] for own in (0, arm) if not results.observed[results.arms == own].any()
    ]:
        value, reason = np.nan, f'No unit in arm "{empty[0]}" has an outcome.'
    elif np.isnan(value) and _is_absorbed(results, regression, arm):
        reason = "The arm cannot be told apart from the strata, the covariates or the number of links."
    elif np.isnan(value):
        reason = (
            "The number of treated neighbours cannot be told apart from a unit's own arm and its number of"
            " links."
        )
    elif confounded:
        reason = f'There is no interval: the arm cannot be told apart from "{confounded}".'
    elif coins < FEWEST_CLUSTERS:
        reason = (
            "There is no interval: the assignment is only as random as"
            f" {counted(max(int(coins + 0.05), 1), 'coin flip')}, and it takes {FEWEST_CLUSTERS} to tell an"
            " effect from whatever else differs between the arms."
        )
    elif np.isnan(estimates.low[place]) and estimates.coins is not None:
        reason = "There is no interval: too many redraws repeat this assignment, or give no estimate."
    elif np.isnan(estimates.low[place]):
        reason = "It rests on a single unit or cluster, so its uncertainty cannot be measured."
    shown = estimates.only_where(not reason)
    return {
        "arm": arm,
        "arm_name": results.arm_names[arm],
        "estimate": value,
        "se": shown.standard_errors[place],
        "low": shown.low[place],
        "high": shown.high[place],
        "reason": reason,
        "p": shown.p[place],
        "coins": coins if np.isfinite(value) else np.nan,
    }


def _is_absorbed(results: Results, regression: Regression, arm: int) -> bool:
    members = regression.on_rows(results.arms == arm).astype(float)
    return bool(np.abs(regression.fixed.remove_from(members)).max() < 1e-6)
