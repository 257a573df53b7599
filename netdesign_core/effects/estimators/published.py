"""The paper's estimators (after Yu et al. 2022), for two arms with every baseline known.

With D = Y − α and p the treated share::

    TTE = mean(D) / p
    ATE = mean[(t/p − (1−t)·ρ / (p·(1−ρ)))·D]
    AIE = mean[(1−t) / (ρ·(1−p))·D]
"""

import numpy as np

from netdesign_core.design.arrays import Floats
from netdesign_core.effects.trials import Estimates, Trials

_FLOOR = 1e-6


@np.errstate(divide="ignore", invalid="ignore")
def as_defined(trials: Trials) -> Estimates:
    """ρ is a chance over the edges, as the paper defines it."""
    treated, count = trials.exposed.treated[:, 0], trials.exposed.count[:, 0]
    degrees = trials.exposed.network.degrees
    treated_given_neighbour = (treated * count).sum(axis=1) / count.sum(axis=1)
    neighbour_given_control = ((1 - treated) * count).sum(axis=1) / ((1 - treated) * degrees).sum(axis=1)
    odds = treated_given_neighbour / (1 - treated_given_neighbour)
    return _estimates(trials, odds[:, None], neighbour_given_control[:, None])


def as_in_table(trials: Trials) -> Estimates:
    """The reading that reproduces the paper's table: ρ is a unit's own treatment, then its treated share."""
    return _estimates(trials, np.zeros(1), np.maximum(trials.exposed.share[:, 0], _FLOOR))


def _estimates(trials: Trials, odds: Floats, exposure: Floats) -> Estimates:
    assert trials.baselines is not None
    change, treated = trials.outcomes - trials.baselines, trials.exposed.treated[:, 0]
    share = treated.mean(axis=1)
    total = change.mean(axis=1) / share
    direct = ((treated - (1 - treated) * odds) * change).mean(axis=1) / share
    spillover = ((1 - treated) / exposure * change).mean(axis=1) / (1 - share)
    values = np.stack([total, direct, spillover], axis=1)[..., None]
    return Estimates.without_intervals(np.where(np.isfinite(values), values, np.nan))
