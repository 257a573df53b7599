"""From a trial to its Analysis."""

from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from netdesign_core.design.arrays import Floats
from netdesign_core.design.criteria.effective_clusters import FEWEST_CLUSTERS
from netdesign_core.design.criteria.precision import ESTIMANDS, Exposed
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.effects.analysis import checks
from netdesign_core.effects.analysis.inputs import values
from netdesign_core.effects.analysis.inputs.results import MOST_LISTED, Results
from netdesign_core.effects.analysis.mechanism import (
    AssignmentMechanism,
    as_assigned,
    mechanism_from_options,
    mechanism_of_design,
)
from netdesign_core.effects.analysis.model import Analysis
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.randomisation import Permutation
from netdesign_core.effects.analysis.spillover_test import SpilloverTest, spillover_test
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.effects.analysis.uncertainty import INTERVALS
from netdesign_core.effects.estimators.registry import ESTIMATORS, REGRESSIONS, estimate
from netdesign_core.effects.trials import Estimates, Fit, Trials
from netdesign_core.errors import Caution, InputError, questions_first
from netdesign_core.runner import Runner
from netdesign_core.wording import counted, listed

AS_ASSIGNED = (
    "People who did not take their treatment stay in their assigned arm, so these are the effects of being"
    " offered it."
)


def make_analysis(trial: Trial, runner: Runner | None = None) -> Analysis:
    options, notes = trial.options, list[str]()
    results, mechanism = _checked_trial(trial, notes)
    covariates = _covariates(trial, results, notes)
    regression = replace(
        mechanism.regression, exposure=options.exposure, rows=results.observed, covariates=covariates
    )
    exposed = Exposed.of(results.network, results.arms[None], regression.n_arms)
    observed = Trials(regression, exposed, results.outcomes[None])

    kind = options.errors or ("redraw" if mechanism.is_known else "cluster")
    uncertainty = INTERVALS[kind](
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
    if by_estimator["low"].notna().any():
        notes.append(method)
    notes.append(_about_take_up(arms, take_up))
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


def _about_take_up(arms: pd.DataFrame, column: str) -> str:
    if not column:
        return AS_ASSIGNED
    shares = [f'{row.take_up:.0%} in arm "{row.arm_name}"' for row in arms.dropna().itertuples()]
    return f'{AS_ASSIGNED} The take-up, by "{column}", was {listed(shares, most=10)}.'


def _checked_trial(trial: Trial, notes: list[str]) -> tuple[Results, AssignmentMechanism]:
    """Returns the results and how they were assigned, and puts what is doubtful about either in `notes`."""
    options, own = trial.options, as_assigned(trial, notes)
    results = own.results if own else trial.results
    earlier, unclear = checks.earlier_columns(results, options)
    if own:
        mechanism, assigned = mechanism_of_design(own, options), results.in_trial | own.covers
        notes += trial.plan.departures(options, trial.table) if trial.plan else []
    else:
        mechanism, assigned = mechanism_from_options(results, options, earlier), results.in_trial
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
    settled = results.found(*options.strata, *options.covariates, options.baseline)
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


def _covariates(trial: Trial, results: Results, notes: list[str]) -> Floats | None:
    options = trial.options
    columns = [] if results.baselines is None else [results.baselines[None]]
    taken = {results.table.column(name).name for name in (options.unit, options.arm, options.outcome)}
    for name in dict.fromkeys(options.covariates):
        texts = _planned_covariate(trial, results, name)
        if texts is None and (column := results.texts(name).name) in taken:
            raise InputError(
                f'"{column}" is the unit, the arm or the outcome. Adjust only for columns from before'
                f" the trial."
            )
        texts = results.texts(name) if texts is None else texts
        columns.append(values.covariate_columns(texts, results.observed, options.missing, notes))
    return np.concatenate(columns) if columns else None


def _planned_covariate(trial: Trial, results: Results, name: str) -> pd.Series | None:
    """The study's own column, since one of the same name in the results may have been measured again."""
    if not (trial.design_run and trial.plan and trial.plan.is_recorded and name in trial.plan.covariates):
        return None
    issued = trial.design_run.network
    name, units = issued.column(name).name, results.network.units
    at_first = issued.attributes[name].set_axis(issued.units).reindex(units, fill_value="")
    corrected = results.network.attributes.get(name, pd.Series("", range(len(units)), name=name))
    return corrected.where(corrected != "", at_first.to_numpy())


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
    value, coins = (
        estimates.values[place],
        np.nan if estimates.effective_clusters is None else estimates.effective_clusters[place],
    )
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
    elif np.isnan(estimates.low[place]) and estimates.effective_clusters is not None:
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
