"""Thirty villages of ten, with links that mostly stay inside them."""

import numpy as np
import pandas as pd

from netdesign_core import generate

UNITS = np.arange(300)
VILLAGE = UNITS // 10


def villages(within, between):
    return generate("blocks", sizes=[10] * 30, within=within, between=between, seed=1)


NETWORK, SEALED = villages(0.4, 0.006), villages(0.6, 0)
LINKS = NETWORK.adjacency.toarray()
NOISE = np.random.default_rng(0).normal(size=300)
SINGLY = np.random.default_rng(1).permutation(300) % 2
WHOLE = (np.random.default_rng(2).permutation(30) % 2)[VILLAGE]
IS_HIGH = WHOLE == 1
TWO_STAGE = (
    np.random.default_rng(3).permuted(np.tile(np.arange(10), (30, 1)), axis=1).ravel()
    < np.where(IS_HIGH, 8, 2)
) * 1


def table(arms, network=NETWORK, **columns):
    """The direct effect is 2, and each treated neighbour adds 1."""
    outcome = 2 * arms + network.adjacency @ arms + NOISE
    return pd.DataFrame({"unit": UNITS, "arm": arms, "outcome": outcome} | columns)
