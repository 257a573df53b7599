"""Least squares on the arm, the degree and the exposure, with HC3 standard errors."""

import numpy as np

from netdesign_core.design.arrays import Floats
from netdesign_core.design.precision import regressors, solve
from netdesign_core.effects.trials import Estimates, Trials


def regression(trials: Trials, exposure: str, with_baseline: bool) -> Estimates:
    columns, contrasts = regressors(trials.exposed, exposure, trials.baselines if with_baseline else None)
    return fit(columns, contrasts, trials.outcomes)


def fit(columns: Floats, contrasts: Floats, outcomes: Floats) -> Estimates:
    solved = solve(columns, contrasts)
    weights, basis = solved.weights, solved.basis
    centred = outcomes - outcomes.mean(axis=1, keepdims=True)
    room = 1 - 1 / outcomes.shape[1] - np.einsum("bcu,bcu->bu", basis, basis)
    # A unit that the model fits by itself has no residual. The error is unknown if the estimate leans on it.
    alone = room < 1e-8
    inflated = np.where(alone, 0, residuals(basis, centred) / np.where(alone, 1, room))
    squares = np.square(weights)
    variances = np.einsum("beau,bu->bea", squares, np.square(inflated))
    if alone.any():
        variances[np.einsum("beau,bu->bea", squares, alone) > 1e-10 * solved.variances] = np.nan
    return Estimates(np.einsum("beau,bu->bea", weights, centred), np.sqrt(variances))


def residuals(basis: Floats, centred: Floats) -> Floats:
    return centred - np.einsum("bcu,bc->bu", basis, np.einsum("bcu,bu->bc", basis, centred))
