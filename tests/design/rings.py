"""Small networks with attributes, and counts of what their designs draw."""

import numpy as np
import pandas as pd

from netdesign_core.network.model import Network


def ring(**columns):
    """Each unit is linked to the next, and every third to the one after that too."""
    attributes = pd.DataFrame(columns).astype("str")
    units = np.arange(len(attributes))
    targets = np.concatenate([units + 1, units[::3] + 2]) % len(units)
    return Network.from_links(
        units.astype(str).tolist(), np.concatenate([units, units[::3]]), targets, attributes=attributes
    )


def counts(draws, groups, n_arms):
    """By draw, group and arm."""
    members = np.asarray(groups)[:, None] == np.unique(groups)
    return np.stack([(draws == arm).astype(int) @ members for arm in range(n_arms)], axis=-1)
