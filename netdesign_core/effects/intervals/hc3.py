"""HC3 standard errors (MacKinnon and White 1985), which take the units' noise to be independent."""

from collections.abc import Sequence

import numpy as np

from netdesign_core.design.arrays import Floats
from netdesign_core.effects.trials import AnyFit, Estimates, Fit


def hc3(fits: Sequence[AnyFit]) -> list[Estimates]:
    variances = [sum(_variances(part) for _, part in fit.parts) for fit in fits]
    return [Estimates.symmetric(fit.values, np.sqrt(own)) for fit, own in zip(fits, variances, strict=True)]


def _variances(fit: Fit) -> Floats:
    # With the power ½ this is HC2, which for a plain difference in means is Welch's error.
    inflated, unknown = inflated_residuals(fit, 1 if fit.regression.exposure else 0.5)
    return np.einsum("beau,bu->bea", np.square(fit.solved.weights), np.square(inflated)) + unknown


def inflated_residuals(fit: Fit, power: float = 1) -> tuple[Floats, Floats]:
    """e/(1 − h), and for each estimate NaN if it rests on a unit that the model fits by itself, or else 0.

    Such a unit has no residual, so its noise is unknown.
    """
    room = 1 - fit.solved.leverage
    alone = room < 1e-8
    unknown = np.zeros_like(fit.solved.variances)
    if alone.any():
        load = np.einsum("beau,bu->bea", np.square(fit.solved.weights), alone)
        unknown[load > 1e-10 * fit.solved.variances] = np.nan
    return np.where(alone, 0, fit.residuals / np.where(alone, 1, room) ** power), unknown
