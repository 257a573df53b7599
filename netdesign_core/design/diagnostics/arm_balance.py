"""How the arms of a design compare, on degree and on the units' attributes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from netdesign_core.design.arrays import Arms
from netdesign_core.network.model import Network

_MOST_CATEGORIES = 8
_MOST_ATTRIBUTES = 20


def balance_table(network: Network, arms: Arms, arm_names: Sequence[str]) -> pd.DataFrame:
    """Each arm's mean or share, and last the widest gap between two arms in standard deviations."""
    links = pd.DataFrame({"Number of links (mean)": network.neighbour_counts.astype(float)})
    others = list(measures(network).values())
    frame = pd.concat([links, *others] if network.n_edges or not others else others, axis=1)
    means = frame.groupby(arms).mean().T.set_axis(list(arm_names), axis=1)
    return means.assign(**{"Standardised difference": widest_gaps(frame, arms)})


def measures(network: Network) -> dict[str, pd.DataFrame]:
    """For each attribute that arms can be compared on: its numbers, or a percentage for each category."""
    found = {}
    for name in network.attributes.columns[:_MOST_ATTRIBUTES]:
        column = network.column(name)
        known = ~column.is_blank
        if known.any() and np.isfinite(column.numbers[known]).mean() > 0.9:
            numbers = np.where(np.isfinite(column.numbers), column.numbers, np.nan)
            found[name] = pd.DataFrame({f"{name} (mean)": numbers})
        elif 0 < len(column.labels) <= min(_MOST_CATEGORIES, network.n_units // 2):
            found[name] = pd.DataFrame(
                {
                    f"{name}: {label} (%)": np.where(known, 100.0 * (column.codes == code), np.nan)
                    for code, label in enumerate(column.labels)
                }
            )
    return found


def widest_gaps(frame: pd.DataFrame, arms: Arms) -> pd.Series:
    means, varies = frame.groupby(arms).mean(), frame.max() > frame.min()
    return ((means.max() - means.min()) / frame.std().where(varies)).fillna(0)
