"""The paper's bias table, and the same experiment run again."""

import numpy as np
import pandas as pd

from netdesign_core.design.arrays import Floats
from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.design.optimize import make_design
from netdesign_core.design.plan import Plan
from netdesign_core.effects.outcomes import OutcomeModel, draw_outcomes
from netdesign_core.effects.replication import Replication
from netdesign_core.effects.simulation.simulate import summarise
from netdesign_core.network.generators import generate
from netdesign_core.network.samples import PAPER_NETWORKS
from netdesign_core.runner import Runner
from netdesign_core.seeds import child_seed, stream

# Bias and standard error for TTE, ATE and AIE, as Lebbe and Dey report them.
PUBLISHED_BIAS = {
    "erdos_renyi": ((-0.077, 0.073), (5.226, 0.090), (-848.3, 618.8)),
    "geometric": ((0.019, 0.086), (12.214, 0.127), (431.4, 566.2)),
    "preferential": ((0.066, 0.059), (0.584, 0.037), (0.014, 0.062)),
    "blocks_balanced": ((0.106, 0.129), (29.508, 0.165), (-0.162, 0.134)),
    "blocks_unbalanced": ((-0.066, 0.129), (36.535, 0.182), (0.057, 0.135)),
}
_READINGS = ("published_table", "published")


def bias_table(runner: Runner, replicates: int = 100, seed: int = 0) -> pd.DataFrame:
    """Each replicate draws a fresh graph, searches it with R = 20, and draws fresh outcomes."""
    tasks = [
        (name, child_seed(seed, name, replicate))
        for name in PUBLISHED_BIAS
        for replicate in range(replicates)
    ]
    errors = np.split(np.array(runner.map(_replicate, None, tasks)), len(PUBLISHED_BIAS))
    rows = []
    for own, (name, published) in zip(errors, PUBLISHED_BIAS.items(), strict=True):
        for index, (estimand, (bias, se)) in enumerate(zip(ESTIMANDS, published, strict=True)):
            table, defined = (summarise(values) for values in own[..., index].T)
            row = {"network": name, "estimand": estimand, "paper_bias": bias, "paper_se": se}
            row |= {"bias": table["bias"], "se": table["se"]}
            row["gap_in_se"] = (table["bias"] - bias) / np.hypot(table["se"], se)
            rows.append(row | {"defined_bias": defined["bias"], "defined_se": defined["se"]})
    return pd.DataFrame(rows)


def _replicate(_: None, task: tuple[str, int]) -> Floats:
    name, seed = task
    recipe = PAPER_NETWORKS[name]
    network = generate(recipe.family, seed=seed % 2**32, **recipe.parameters)
    arms, rng = make_design(network, Plan(seed=seed), Runner()).arms[None], stream(seed, "outcomes")
    estimates, truth = Replication(
        Regression(network, 2),
        arms,
        lambda seen, _: draw_outcomes(seen, OutcomeModel(), rng),
        None,
        _READINGS,
    ).run(Runner())
    return np.array([(each.values - truth)[0, :, 0] for each in estimates.values()])
