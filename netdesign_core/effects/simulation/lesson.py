"""The numbers behind two lessons: why an ordinary A/B test misleads, and why the draw must be random."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netdesign_core.design.arrays import Floats
from netdesign_core.design.compare import make_comparison
from netdesign_core.design.criteria.noise import realistic_noise
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.design.optimize import make_design
from netdesign_core.design.plan import Plan, make_plan
from netdesign_core.design.rule import Rule
from netdesign_core.effects.intervals.hc3 import hc3
from netdesign_core.effects.outcomes import OutcomeModel, Outcomes
from netdesign_core.effects.planning.placebo import Placebo, placebo_trials
from netdesign_core.effects.replication import Replication
from netdesign_core.effects.simulation.simulate import run_trials
from netdesign_core.effects.trials import Estimates
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner
from netdesign_core.seeds import stream

DIRECT_EFFECT = 2.0
SPILLOVERS = np.round(np.linspace(0, 2, 11), 1).tolist()
TRIALS = 400
_ESTIMATORS = {"Standard A/B test": "difference", "Allowing for the network": "regression"}


def drift(network: Network, runner: Runner) -> pd.DataFrame:
    """The true total effect and two estimators' mean answers, as the spillover grows."""
    comparison = make_comparison(network, Plan(method="complete"), TRIALS, runner.part(0, 0), ["complete"])
    rows = []
    for done, spillover in enumerate(SPILLOVERS):
        model = OutcomeModel(
            direct=DIRECT_EFFECT, spillover=spillover, direct_variance=0, spillover_variance=0
        )
        part = runner.step(done, len(SPILLOVERS))
        result = run_trials(network, comparison, model, part, [*_ESTIMATORS.values()], intervals=False)
        truth = result.true_value("tte")
        biases = {label: result.row("complete", name, "tte")["bias"] for label, name in _ESTIMATORS.items()}
        rows.append({"True effect": truth} | {label: truth + bias for label, bias in biases.items()})
    return pd.DataFrame(rows, index=SPILLOVERS)


@dataclass(frozen=True, eq=False)
class HandTrial:
    """A trial without noise, in which the user chose whom to treat."""

    treated: NDArray[np.bool_]
    received: Floats  # Each unit's spillover from its treated neighbours.
    truth: float  # The effect of treating everyone.
    difference: float  # Between the means of the treated and the rest. NaN if either is empty.


def hand_trial(network: Network, chosen: Collection[int], spillover: float) -> HandTrial:
    treated = np.isin(np.arange(network.n_units), list(chosen))
    received = spillover * (network.influence @ treated.astype(float))
    outcomes = DIRECT_EFFECT * treated + received
    has_both = treated.any() and not treated.all()
    difference = outcomes[treated].mean() - outcomes[~treated].mean() if has_both else np.nan
    return HandTrial(treated, received, DIRECT_EFFECT + spillover * network.degrees.mean(), difference)


def placebo_estimates(network: Network, runner: Runner) -> dict[str, pd.DataFrame]:
    """Placebo trials under "frozen" and "patches": each `estimate`, and if it is a `false_positive`.

    The frozen design is one annealed split, with the treated half picked at random. It cannot be redrawn,
    so it gets the textbook (HC3) interval. Every trial has fresh outcomes, correlated between neighbours.
    """
    plan = make_plan(method="patches", goal="tte")
    rule = Rule.of(network, plan).ready_to_repeat(network, runner.part(0, 0.3))
    noise = Placebo(lambda own, rng, count: Outcomes(realistic_noise(own, rng, count)))
    patches = placebo_trials(network, rule, noise, runner.part(0.3, 0.7))

    split = make_design(network, make_plan(goal="tte", effort=0.05), runner.part(0.7, 1)).arms
    rng, count = stream(0, "frozen lesson"), len(patches.values)
    arms = split ^ rng.integers(2, size=(count, 1), dtype=np.int8)
    outcomes = Outcomes(realistic_noise(network, rng, count)).untreated
    estimates, _ = Replication(Regression(network, 2), arms, outcomes, hc3).run(runner.part(1, 1))
    return {"frozen": _total_effects(*estimates.values()), "patches": _total_effects(patches)}


def _total_effects(estimates: Estimates) -> pd.DataFrame:
    excludes_zero = estimates.low * estimates.high > 0
    return pd.DataFrame({"estimate": estimates.values[:, 0, 0], "false_positive": excludes_zero[:, 0, 0]})
