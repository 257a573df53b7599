"""The Analysis type: the effects that a finished trial shows."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from netdesign_core.design.criteria.precision import EXPOSURES
from netdesign_core.effects.analysis.inputs.results import Results
from netdesign_core.effects.analysis.spillover_test import SpilloverTest
from netdesign_core.effects.estimators.registry import ESTIMATORS, REGRESSIONS
from netdesign_core.effects.trials import Z_95, Fit, Trials
from netdesign_core.errors import Caution, Question
from netdesign_core.notebook import html_table

_EXPOSURE_BINS = 8


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    results: Results
    exposure: str
    observed: Trials  # The trial as the estimators saw it.
    by_estimator: pd.DataFrame  # A row for each estimator that a real trial can use, estimand and arm.
    arms: pd.DataFrame  # Each arm's size, mean outcome and take-up.
    errors: str  # The kind of interval.
    rough: bool  # Whether the intervals are only a rough guide.
    method: str  # Where they come from, and why they are rough, in a sentence or two.
    test: SpilloverTest | None
    notes: tuple[str, ...]  # Questions first, then cautions.

    @property
    def warnings(self) -> tuple[str, ...]:
        """The notes to read before the estimates."""
        return tuple(note for note in self.notes if isinstance(note, Question | Caution))

    @property
    def effects(self) -> pd.DataFrame:
        """Estimates with standard errors, 95% intervals and p-values. Where one is NaN, `reason` says why."""
        return self._rows_of(REGRESSIONS[self.exposure])

    @property
    def by_exposure(self) -> pd.DataFrame:
        """The effects under each of count, share and both."""
        tables = {exposure: self._rows_of(name) for exposure, name in REGRESSIONS.items()}
        return pd.concat(tables, names=["exposure", None]).reset_index("exposure").reset_index(drop=True)

    @property
    def difference(self) -> pd.DataFrame:
        """The plain difference between each arm's mean and control's."""
        rows = self._rows_of("difference")
        return rows[rows["estimand"] == "ate"].drop(columns="estimand").reset_index(drop=True)

    @property
    def other_estimates(self) -> pd.DataFrame:
        """The rows of any estimator beyond the regressions and the plain difference, under its label."""
        rows = self.by_estimator[~self.by_estimator["estimator"].isin([*REGRESSIONS.values(), "difference"])]
        return rows.assign(estimator=[ESTIMATORS[name].label for name in rows["estimator"]])

    def _rows_of(self, estimator: str) -> pd.DataFrame:
        rows = self.by_estimator[self.by_estimator["estimator"] == estimator]
        return rows.drop(columns="estimator").reset_index(drop=True)

    def dose_response(self, arm: int = 1, by: str = "count") -> pd.DataFrame:
        """The mean outcome, and what the model expects, by own arm and band of exposure to one arm."""
        results, observed, exposed = self.results, self.results.observed, self.observed.exposed
        frame = pd.DataFrame(
            {
                "arm": results.arms[observed],
                "dose": EXPOSURES[by].columns[0].values(exposed)[0, arm - 1, observed],
                "outcome": results.outcomes[observed],
                "miss": Fit.of(self.observed, self.exposure).residuals[0],
            }
        )
        frame["band"] = frame.groupby("arm")["dose"].transform(_bands)
        summary = frame.groupby(["arm", "band"]).agg(
            dose=("dose", "mean"),
            outcome=("outcome", "mean"),
            miss=("miss", "mean"),
            se=("miss", "sem"),
            units=("miss", "size"),
        )
        return summary.assign(
            expected=summary["outcome"] - summary["miss"], margin=Z_95 * summary["se"]
        ).reset_index()

    def _repr_html_(self) -> str:
        return html_table(self.effects, self.notes)

    def __repr__(self) -> str:
        table = self.effects.to_string(index=False, float_format="{:.4g}".format)
        return "\n".join([*self.warnings, table])


def _bands(dose: pd.Series) -> np.ndarray:
    if dose.nunique() <= _EXPOSURE_BINS:
        return np.asarray(dose)
    return np.searchsorted(np.quantile(dose, np.linspace(0, 1, _EXPOSURE_BINS + 1)[1:-1]), dose)
