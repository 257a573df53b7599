"""The table of a two-stage trial (Hudgens and Halloran 2008): contrasts of saturation and arm."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from netdesign_core.design.arrays import Floats, Groups, Mask
from netdesign_core.design.criteria.precision import Exposed
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.effects.analysis.estimates.fits import Request, TrialFits
from netdesign_core.lazy import cached_property

MOST_SATURATIONS = 10


@dataclass(frozen=True, eq=False)
class Saturations:
    fits: TrialFits
    shares: Floats  # Each unit's saturation. NaN where it has none.

    @cached_property
    def levels(self) -> Floats:
        return np.unique(self.shares[self.fits.results.in_trial & np.isfinite(self.shares)])

    def rows(self, outcome: str) -> Mask:
        return self.fits.results.rows(outcome) & np.isfinite(self.shares)

    @cached_property
    def contrasts(self) -> list[tuple[str, tuple[int, int], tuple[int, int]]]:
        """Each is an effect's name, a cell, and the cell that is subtracted. A cell is an arm and a level."""
        results = self.fits.results
        present = [
            [
                level
                for level, share in enumerate(self.levels)
                if (self.shares[results.in_trial & (results.arms == arm)] == share).any()
            ]
            for arm in (0, 1)
        ]
        found = [("direct", (1, level), (0, level)) for level in present[1] if level in present[0]]
        for arm, effect in enumerate(("on_untreated", "on_treated")):
            found += [(effect, (arm, level), (arm, present[arm][0])) for level in present[arm][1:]]
        return found

    @cached_property
    def regression(self) -> Regression:
        weights = np.zeros((len(self.contrasts), 2, len(self.levels)))
        for own, (_, cell, versus) in zip(weights, self.contrasts, strict=True):
            own[cell], own[versus] = 1, -1
        # The regression's own column for treatment is the sum of the treated cells, and takes their weights.
        contrasts = np.column_stack([weights[:, 1].sum(axis=1), weights.reshape(len(weights), -1)])
        cells = partial(_cells, self.shares == self.levels[:, None])
        covariates = self.fits.regression.covariates
        return replace(
            self.fits.for_difference, covariates=covariates, more_columns=cells, contrasts=contrasts[:, None]
        )

    def requests(self, outcome: str) -> list[Request]:
        fit = self.fits.fit(self.regression, self.fits.results.outcomes[outcome], self.rows(outcome))
        found = []
        for place, (effect, (_, level), (_, lowest)) in enumerate(self.contrasts):
            versus = None if effect == "direct" else self.levels[lowest]
            labels = {"outcome": outcome, "effect": effect, "share": self.levels[level], "versus": versus}
            found.append(Request(fit, place, 1, labels))
        return found

    def means(self, groups: Groups) -> pd.DataFrame:
        """Returns the primary outcome's mean in each cell, with its cluster-robust standard error."""
        results = self.fits.results
        rows = self.rows(results.primary)
        columns = {
            "share": self.shares,
            "arm": results.arms,
            "group": groups,
            "y": results.outcomes[results.primary],
        }
        frame = pd.DataFrame(columns)[rows]
        cells = frame.groupby(["share", "arm"])["y"]
        sums = (
            (frame["y"] - cells.transform("mean"))
            .groupby([frame[name] for name in ("share", "arm", "group")])
            .sum()
        )
        squares = np.square(sums).groupby(["share", "arm"])
        errors = np.sqrt(squares.sum() * squares.size() / (squares.size() - 1)) / cells.size()
        return pd.DataFrame({"mean": cells.mean(), "se": errors, "units": cells.size()}).reset_index()


def _cells(at_level: Mask, exposed: Exposed) -> Floats:
    return np.concatenate([at_level * (1 - exposed.treated), at_level * exposed.treated], axis=1)
