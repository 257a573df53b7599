"""Small made-up files for the dashboard's tests."""

import networkx as nx
import numpy as np
import pandas as pd

UNITS = 60


def links(seed, prefix=""):
    edges = nx.connected_watts_strogatz_graph(UNITS, 4, 0.3, seed=seed).edges
    return "source,target\n" + "".join(f"{prefix}{a},{prefix}{b}\n" for a, b in edges)


def trial(prefix=""):
    """Half of the units are treated at random, which adds 2 to their outcome."""
    rng = np.random.default_rng(1)
    arms = rng.permutation(UNITS) % 2
    outcome = (10 + 2 * arms + rng.normal(size=UNITS)).round(2)
    return pd.DataFrame(
        {"unit": [f"{prefix}{unit}" for unit in range(UNITS)], "arm": arms, "outcome": outcome}
    )


def outcomes(prefix="", arms=("0", "1")):
    frame = trial(prefix)
    return frame.assign(arm=np.take(arms, frame["arm"])).to_csv(index=False)
