"""Why an ordinary A/B test misleads, in numbers."""

import numpy as np
import pandas as pd

from netdesign_core.design.compare import make_comparison
from netdesign_core.design.plan import Plan
from netdesign_core.effects.outcomes import OutcomeModel
from netdesign_core.effects.simulation.simulate import run_trials
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner

DIRECT_EFFECT = 2.0
SPILLOVERS = np.round(np.linspace(0, 2, 11), 1).tolist()
TRIALS = 400
TRUTH, NAIVE, ADJUSTED = "The truth", "Ordinary A/B test", "Allowing for the network"


def drift(network: Network, runner: Runner) -> pd.DataFrame:
    """The true total effect and two estimators' mean answers, as the spillover grows."""
    comparison = make_comparison(network, Plan(method="complete"), TRIALS, runner.part(0, 0), ["complete"])
    rows = []
    for done, spillover in enumerate(SPILLOVERS):
        model = OutcomeModel(
            direct=DIRECT_EFFECT, spillover=spillover, direct_variance=0, spillover_variance=0
        )
        part = runner.step(done, len(SPILLOVERS))
        result = run_trials(network, comparison, model, part, ("difference", "regression"), intervals=False)
        truth = result.true_value("tte")
        naive, adjusted = (
            result.deviations_of("complete", name, "tte").mean() for name in ("difference", "regression")
        )
        rows.append({TRUTH: truth, NAIVE: truth + naive, ADJUSTED: truth + adjusted})
    return pd.DataFrame(rows, index=SPILLOVERS)
