"""A placebo check: placebo trials on a real measure from before the trial."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from netdesign_core.design.arrays import Floats
from netdesign_core.design.constraints.eligible import trial_network
from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.design.rule import Rule
from netdesign_core.effects.analysis.inputs.values import read_numbers
from netdesign_core.effects.outcomes import Outcomes
from netdesign_core.effects.planning.placebo import Placebo, placebo_trials
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner


@dataclass(frozen=True)
class PlaceboCheck:
    """Every true effect is 0. NaN marks what the design does not give."""

    column: str
    spread: float  # The column's standard deviation.
    miss: float  # The root mean square of the estimates, in the column's units.
    false_alarms: float  # Among the trials with an interval.
    is_flattered: bool  # The design was balanced or stratified on this very column.


def placebo_check(network: Network, rule: Rule, name: str, estimand: str, runner: Runner) -> PlaceboCheck:
    """For a rule that is ready to repeat."""
    network, rule = trial_network(network, rule.plan), rule.in_trial
    column = network.column(name)
    values = as_outcome(network, column.name, "a placebo check")
    placebo = Placebo(partial(_repeated, values), observed=np.isfinite(values))
    compute = partial(placebo_trials, network, rule, placebo, runner)
    trials = rule.remember(network, ("placebo check", column.digest), compute)
    index = list(ESTIMANDS).index(estimand)
    estimates, p = (each[:, index][np.isfinite(each[:, index])] for each in (trials.values, trials.p))
    return PlaceboCheck(
        column.name,
        float(np.nanstd(values)),
        float(np.sqrt(np.square(estimates).mean())) if len(estimates) else np.nan,
        float((p <= 0.05).mean()) if len(p) else np.nan,
        column.name in {network.column(used).name for used in rule.plan.columns},
    )


def placebo_outcomes(network: Network, groups: str | None = None) -> list[str]:
    """The attributes that could be measurements. `groups` names one that only numbers the groups."""
    return [name for name in network.attributes if name != groups and network.column(name).kind == "number"]


def as_outcome(network: Network, name: str, use: str) -> Floats:
    name = network.column(name).name
    try:
        values = read_numbers(network.attributes[name], network.name)
    except InputError:
        raise InputError(
            f'"{name}" holds neither numbers nor yes and no. For {use}, pick a measurement like your outcome.'
        ) from None
    if len(np.unique(values[np.isfinite(values)])) < 2:
        raise InputError(f'"{name}" does not vary, so it cannot be used for {use}. Pick another column.')
    return values


def _repeated(values: Floats, _network: Network, _rng: np.random.Generator, count: int) -> Outcomes:
    return Outcomes(np.broadcast_to(values, (count, len(values))))
