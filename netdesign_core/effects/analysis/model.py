"""The Analysis type: the effects that a finished trial shows."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from netdesign_core.design.criteria.precision import EXPOSURES
from netdesign_core.effects.analysis.estimates.tables import Estimation
from netdesign_core.effects.analysis.flow import flow_table, rows_left_out
from netdesign_core.effects.analysis.inputs.results import Results
from netdesign_core.effects.analysis.spillover_test import SpilloverTest
from netdesign_core.effects.trials import Z_95
from netdesign_core.errors import Caution, Question
from netdesign_core.lazy import cached_property
from netdesign_core.notebook import html_table

_EXPOSURE_BINS = 8


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """The effects that a finished trial shows.

    Each table of estimates has standard errors, 95% confidence intervals and p-values, for each outcome in
    turn. Where one is NaN, `reason` says why. A table that does not apply to the trial has no rows.
    """

    estimation: Estimation
    estimand: str  # The effect that the study was planned for.
    by: str | None  # The column of subgroups.
    effects: pd.DataFrame  # The total effect, the direct effect and the spillover.
    difference: pd.DataFrame  # The difference in means, within any strata.
    subgroups: pd.DataFrame
    saturations: pd.DataFrame
    compliers: pd.DataFrame
    outsiders: pd.DataFrame  # The spillover to units outside the trial.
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
    def reading_notes(self) -> tuple[str, ...]:
        """The notes that only say how the table of results was read. No warning is among them."""
        return tuple(note for note in self.results.notes if not isinstance(note, Question | Caution))

    @property
    def flow(self) -> pd.DataFrame:
        """By arm, the units that were randomised, had a row, had the primary outcome, and were analysed."""
        return flow_table(self.results)

    @property
    def left_out(self) -> dict[str, int]:
        """How many rows of the results are not in the primary outcome's estimate, by reason."""
        return rows_left_out(self.results)

    @property
    def results(self) -> Results:
        return self.estimation.fits.results

    @property
    def exposure(self) -> str:
        return str(self.estimation.fits.regression.exposure)

    @property
    def has_split(self) -> bool:
        """Whether the direct effect and the spillover were estimated, which a cluster trial cannot do."""
        return not self.estimation.fits.has_no_split

    @cached_property
    def by_exposure(self) -> pd.DataFrame:
        """The effects on the primary outcome under each exposure."""
        tables = dict(zip(EXPOSURES, self.estimation.with_exposures(list(EXPOSURES)), strict=True))
        return pd.concat(tables, names=["exposure", None]).reset_index("exposure").reset_index(drop=True)

    def means_by_saturation(self) -> pd.DataFrame:
        """For a trial that has a table by saturation."""
        saturations, groups = self.estimation.saturations, self.estimation.mechanism.clusters
        assert saturations is not None and groups is not None
        return saturations.means(groups)

    def dose_response(self, arm: int = 1, by: str = "count") -> pd.DataFrame:
        """The mean outcome, and what the model expects, by own arm and band of exposure to one arm."""
        fits, results, observed = self.estimation.fits, self.results, self.results.observed
        outcome, exposed = results.outcomes[results.primary], fits.exposed
        fit = fits.fit(fits.for_effects, outcome, observed)
        assert fit is not None
        frame = pd.DataFrame(
            {
                "arm": results.arms[observed],
                "dose": EXPOSURES[by].columns[0].values(exposed)[0, arm - 1, observed],
                "outcome": outcome[observed],
                "miss": fit.residuals[0],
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
