"""How the arms of a design compare, on degree and on the units' attributes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from netdesign_core.design.model import Design
from netdesign_core.tables import parse_numbers

_MOST_CATEGORIES = 8
_MOST_ATTRIBUTES = 20


def likeness(design: Design, arm_names: Sequence[str]) -> pd.DataFrame:
    """Each arm's mean or share, and last the widest gap between two arms in standard deviations."""
    columns = {"Number of links (mean)": design.network.neighbour_counts.astype(float)}
    for name, values in design.network.attributes.iloc[:, :_MOST_ATTRIBUTES].items():
        known = (values != "").to_numpy()
        numbers = parse_numbers(values)
        if known.any() and np.isfinite(numbers[known]).mean() > 0.9:
            columns[f"{name} (mean)"] = np.where(np.isfinite(numbers), numbers, np.nan)
        elif values[known].nunique() <= min(_MOST_CATEGORIES, len(values) // 2):
            for category in sorted(values[known].unique()):
                columns[f"{name}: {category} (%)"] = np.where(known, 100.0 * (values == category), np.nan)
    frame = pd.DataFrame(columns)
    means = frame.groupby(design.arms).mean().T.set_axis(list(arm_names), axis=1)
    gap = (means.max(axis=1) - means.min(axis=1)) / frame.std()
    return pd.concat([means, gap.fillna(0).rename("Widest gap (SDs)")], axis=1)
