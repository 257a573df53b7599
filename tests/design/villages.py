"""Villages of unequal size in three districts. Most links stay within a village."""

import numpy as np
import pandas as pd

from netdesign_core.network.model import Network


def villages(count=12, seed=0):
    """About two in three are poor, but nobody in the last village is."""
    rng = np.random.default_rng(seed)
    village = np.repeat(np.arange(count), rng.integers(6, 18, count))
    size = len(village)
    sources, targets = np.nonzero(
        rng.random((size, size)) < np.where(village[:, None] == village, 0.25, 0.002)
    )
    attributes = {
        "village": [f"v{each}" for each in village],
        "district": [f"d{each % 3}" for each in village],
        "age": rng.integers(18, 80, size),
        "poor": np.where((rng.random(size) < 0.7) & (village < count - 1), "yes", "no"),
    }
    return Network.from_links(
        [f"p{unit}" for unit in range(size)],
        sources,
        targets,
        rng.uniform(1, 3, len(sources)),
        attributes=pd.DataFrame(attributes).astype("str"),
    )
