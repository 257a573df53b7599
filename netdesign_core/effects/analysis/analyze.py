"""From a trial to its Analysis."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np
import pandas as pd

from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.criteria.precision import LINEAR_EXPOSURE
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.design.plan import options_of
from netdesign_core.effects.analysis import adjustments, checks, flow, table_checks
from netdesign_core.effects.analysis.assignment.described import mechanism_from_options
from netdesign_core.effects.analysis.assignment.mechanism import AssignmentMechanism, mechanism_of_design
from netdesign_core.effects.analysis.assignment.participants import as_assigned, as_recorded
from netdesign_core.effects.analysis.assignment.randomisation import Permutation
from netdesign_core.effects.analysis.estimates.compliers import ROUGH_BELOW
from netdesign_core.effects.analysis.estimates.effects import why_no_split
from netdesign_core.effects.analysis.estimates.fits import TrialFits
from netdesign_core.effects.analysis.estimates.tables import Estimation
from netdesign_core.effects.analysis.inputs.results import Results
from netdesign_core.effects.analysis.model import Analysis
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.spillover_test import SpilloverTest, spillover_test
from netdesign_core.effects.analysis.timing import OtherColumns
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.effects.analysis.uncertainty import INTERVALS
from netdesign_core.effects.intervals.redraw import ByRedrawing
from netdesign_core.effects.trials import Fit
from netdesign_core.errors import Caution, InputError, Question, questions_first
from netdesign_core.runner import Runner
from netdesign_core.wording import listed

AS_ASSIGNED = (
    "People who did not take their treatment stay in their assigned arm, so these are the effects of being"
    " offered it."
)


def make_analysis(trial: Trial, runner: Runner | None = None) -> Analysis:
    options, notes = trial.options, list[str]()
    results, mechanism = _checked_trial(trial, notes)
    covariates = adjustments.covariates(trial, results, notes)
    subgroups, taken = (
        adjustments.subgroups(results, options, notes),
        adjustments.take_up(results, options, notes),
    )
    regression = replace(
        mechanism.regression, exposure=options.exposure, covariates=covariates[results.primary]
    )
    fits = TrialFits(results, regression, mechanism.is_cluster_trial)
    primary = fits.fit(fits.for_effects, results.outcomes[results.primary], results.observed)
    assert primary is not None

    kind = options.errors or ("redraw" if mechanism.is_known else "cluster")
    uncertainty = INTERVALS[kind](mechanism, primary, options, runner or Runner())
    confounded_with = mechanism.confounded_with if options.errors is None and not mechanism.is_known else ""
    estimation = Estimation(fits, mechanism, uncertainty.interval, confounded_with)
    tables, arms = estimation.tables(covariates, subgroups, taken), checks.arms_table(results, taken)

    method = uncertainty.method
    if rough := bool(uncertainty.rough_because):
        method = Caution(f"{method} Take them as a rough guide. {uncertainty.rough_because}")
    notes += [why_no_split(fits)] if fits.has_no_split else _about_exposure(fits, primary)
    notes += _about_saturations(estimation)
    if tables["effects"]["low"].notna().any() or tables["difference"]["low"].notna().any():
        notes.append(method)
    notes += _about_take_up(arms, tables["compliers"], adjustments.take_up_column(results, options))
    test = _test(mechanism, replace(regression, rows=results.observed), results, options, notes)
    estimand = (
        GOALS[mechanism.design.design.plan.goal].judged_on
        if mechanism.design and not fits.has_no_split
        else "tte"
    )
    if isinstance(
        interval := estimation.interval, ByRedrawing
    ):  # More may be asked once its progress bar has gone.
        estimation = replace(estimation, interval=replace(interval, runner=Runner()))
    return Analysis(
        estimation,
        estimand,
        options.by,
        **tables,
        arms=arms,
        errors=kind,
        rough=rough,
        method=method,
        test=test,
        notes=questions_first(notes),
    )


def _checked_trial(trial: Trial, notes: list[str]) -> tuple[Results, AssignmentMechanism]:
    """Returns the results and how they were assigned, and puts what is doubtful about either in `notes`."""
    options, own = trial.options, as_assigned(trial, notes)
    results = own.results if own else as_recorded(trial.results, options, notes)
    others = OtherColumns.of(trial, results)
    mechanism = mechanism_of_design(own, options) if own else mechanism_from_options(others)
    if own and trial.plan:
        notes += trial.plan.departures(options, trial.table)
    notes += [*mechanism.notes, *results.notes, *table_checks.definitions(results, options)]
    notes += [
        *flow.about_missing(results),
        *table_checks.about_sheets(results),
        *table_checks.about_weights(results, options),
    ]
    if not mechanism.confounded_with:
        drawn, is_search = mechanism.randomisation, own and own.design.rule.method.searches
        redraws = (
            cache(partial(drawn.sample, Runner())) if drawn and mechanism.is_known and not is_search else None
        )
        asked = " ".join(note for note in mechanism.notes if isinstance(note, Question))
        offered = re.findall(r'--(?:take-up|saturation) "(.*?)"', asked)
        undated = [column for column in others.undated if column.name not in offered]
        notes += checks.sharp_differences(replace(others, undated=undated), redraws)
    notes += flow.about_losses(trial, results, own.design.plan.strata if own else ())
    notes += [caution for name in results.outcomes for caution in checks.uneven_loss(results, name)]
    notes.sort(key=lambda note: not _is_about_reading(note))  # Any other doubt may follow from a misreading.
    return results, mechanism


def _is_about_reading(note: str) -> bool:
    answers = note.answers if isinstance(note, Question) else ()
    return any(options.keys() & {"results_sheet", "where", "scale", "zero"} for _, options in answers)


def _about_exposure(fits: TrialFits, primary: Fit) -> list[Caution]:
    if np.isfinite(primary.values[0, 0]).all():
        return []
    by_count = primary.regression.with_exposure(LINEAR_EXPOSURE).solve(fits.exposed)
    if np.isfinite(by_count.variances[0, 0]).sum() <= np.isfinite(primary.values[0, 0]).sum():
        return []
    doubt = "Here the total effect can be estimated only from the number of treated neighbours."
    answers = (("Use the number", {"exposure": LINEAR_EXPOSURE}),)
    return [Caution(doubt, f"Say so with --exposure {LINEAR_EXPOSURE}.", answers)]


def _about_saturations(estimation: Estimation) -> Iterator[str]:
    if (shares := estimation.mechanism.saturations) is None:
        return
    tried = shares[estimation.fits.results.in_trial]
    low, high = np.nanmin(tried), np.nanmax(tried)
    if low > 0 or high < 1:
        yield (
            f"The groups were treated at shares of {low:.0%} to {high:.0%}. The total effect compares"
            " treating everyone with treating nobody, so it extrapolates beyond the shares that were tried."
        )
    if estimation.saturations:
        yield "The table by saturation has cluster-robust errors over the trial's groups."
    else:
        yield (
            "There is no table by saturation. It needs a column with up to ten saturations that the groups"
            " share."
        )


def _about_take_up(arms: pd.DataFrame, compliers: pd.DataFrame, column: str | None) -> Iterator[str]:
    if column is None:
        yield AS_ASSIGNED
        return
    if compliers["rough"][compliers["estimate"].notna()].any():
        yield Caution(
            f"Where the offer raised take-up by under {100 * ROUGH_BELOW:.0f} percentage points, the complier"
            " effect's interval can be too narrow. Take it as a rough guide."
        )
    yield (
        "A complier effect assumes that the offer acts only through take-up, and that it makes nobody less"
        " likely to take the treatment."
    )
    shares = [
        f'{row.take_up:.0%} in arm "{row.arm_name}"' for row in arms.dropna(subset="take_up").itertuples()
    ]
    yield f'{AS_ASSIGNED} The take-up, by "{column}", was {listed(shares, most=10)}.'


def _test(
    mechanism: AssignmentMechanism,
    regression: Regression,
    results: Results,
    options: AnalysisOptions,
    notes: list[str],
) -> SpilloverTest | None:
    """For the primary outcome of a trial whose assignment is known or was described."""
    if mechanism.is_assumed or not results.network.n_edges:
        return None
    drawn, method, acceptance = mechanism.randomisation, options.design, options.acceptance
    if own := mechanism.design:
        method, acceptance = own.design.plan.method, own.design.plan.acceptance
        drawn = own.as_permutation() if own.design.rule.can_be_permuted else None
    if not (method and "acceptance" in options_of(method)):
        acceptance = 1
    try:
        if type(drawn) is not Permutation or not drawn.keeps_clusters_whole:
            raise InputError(
                "It randomises half of the units again while the rest keep their arms, which this design does"
                " not allow."
            )
        return spillover_test(drawn, regression, results.outcomes[results.primary], options.seed, acceptance)
    except InputError as error:
        notes.append(f"There is no separate randomisation test of spillover. {error}")
        return None
