"""The difference in means: what an ordinary A/B test reports."""

import numpy as np

from netdesign_core.design.arrays import Floats
from netdesign_core.design.precision import ESTIMANDS
from netdesign_core.effects.trials import Estimates, Trials


def difference(trials: Trials) -> Estimates:
    """One number, offered both as the total and as the direct effect: an A/B test cannot tell them apart."""
    values, errors = mean_differences(trials.exposed.treated, trials.outcomes)
    offered = np.array([1 if effect.direct else np.nan for effect in ESTIMANDS.values()])[:, None]
    return Estimates(values[:, None] * offered, errors[:, None] * offered)


@np.errstate(divide="ignore", invalid="ignore")
def mean_differences(treated: Floats, outcomes: Floats) -> tuple[Floats, Floats]:
    """Each treated arm minus control, by trial and arm, with Welch's standard error."""
    members = np.concatenate([1 - treated.sum(axis=1, keepdims=True), treated], axis=1)
    sizes = members.sum(axis=2)
    means = (members * outcomes[:, None]).sum(axis=2) / sizes
    squares = (members * np.square(outcomes[:, None] - means[..., None])).sum(axis=2) / (sizes * (sizes - 1))
    return means[:, 1:] - means[:, :1], np.sqrt(squares[:, 1:] + squares[:, :1])
