"""All the tables of estimates of one trial."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pandas as pd

from netdesign_core.design.arrays import Floats, Mask
from netdesign_core.effects.analysis.assignment.mechanism import AssignmentMechanism
from netdesign_core.effects.analysis.estimates import compliers, effects
from netdesign_core.effects.analysis.estimates.fits import COLUMNS, Request, TrialFits, answer
from netdesign_core.effects.analysis.estimates.saturations import MOST_SATURATIONS, Saturations
from netdesign_core.effects.intervals.clustered import ByClusters
from netdesign_core.effects.trials import RealInterval
from netdesign_core.lazy import cached_property

_OWN_COLUMNS = {  # For a table with no rows.
    "subgroups": ["estimand", "group", "versus"],
    "saturations": ["effect", "share", "versus"],
    "compliers": ["estimand", "share", "take_up", "rough"],
    "outsiders": ["estimand", "units"],
}


@dataclass(frozen=True, eq=False)
class Estimation:
    fits: TrialFits
    mechanism: AssignmentMechanism
    interval: RealInterval
    confounded_with: str

    @cached_property
    def saturations(self) -> Saturations | None:
        """None unless it is a two-stage trial with a few saturations to compare."""
        if self.mechanism.saturations is None:
            return None
        own = Saturations(self.fits, self.mechanism.saturations)
        return own if len(own.levels) <= MOST_SATURATIONS and own.contrasts else None

    def tables(
        self, covariates: dict[str, Floats | None], subgroups: dict[str, Mask], taken: Floats | None
    ) -> dict[str, pd.DataFrame]:
        """`covariates` are each outcome's own."""
        fits = {outcome: self.fits.adjusted_for(own) for outcome, own in covariates.items()}
        wanted = {
            name: [request for outcome, own in fits.items() for request in ask(own, outcome)]
            for name, ask in (
                ("effects", effects.effects),
                ("difference", effects.difference),
                ("outsiders", effects.on_outsiders),
                ("subgroups", partial(effects.by_subgroup, subgroups)),
            )
        }
        overall = (
            []
            if taken is None
            else [each for name, own in fits.items() for each in compliers.overall(own, taken, name)]
        )
        answers = self._answer([each for own in wanted.values() for each in own], overall, self.interval)

        wanted["saturations"], by_saturation = [], []
        if self.saturations and self.mechanism.clusters is not None:
            for name, own in fits.items():
                table = self.saturations if own is self.fits else replace(self.saturations, fits=own)
                wanted["saturations"] += table.requests(name)
                by_saturation += [] if taken is None else compliers.by_saturation(table, taken, name)
            answers |= self._answer(wanted["saturations"], by_saturation, ByClusters(self.mechanism.clusters))

        rows = {name: [answers[request] for request in requests] for name, requests in wanted.items()}
        rows["compliers"] = [each.row(answers) for each in (*overall, *by_saturation)]
        tables = {
            name: pd.DataFrame(own, columns=None if own else [*COLUMNS, *_OWN_COLUMNS[name]])
            for name, own in rows.items()
        }
        return tables | {
            name: effects.with_adjustments(tables[name], self.fits.results)
            for name in ("effects", "difference")
        }

    def with_exposures(self, exposures: Sequence[str]) -> list[pd.DataFrame]:
        """Returns the primary outcome's effects under each of these exposures, from the same draws."""
        wanted = []
        for exposure in exposures:
            fits = replace(self.fits, regression=self.fits.regression.with_exposure(exposure))
            wanted.append(effects.effects(fits, fits.results.primary))
        answers = self._answer([each for own in wanted for each in own], [], self.interval)
        return [pd.DataFrame([answers[request] for request in own]) for own in wanted]

    def _answer(
        self,
        requests: list[Request],
        complier_effects: list[compliers.ComplierEffect],
        interval: RealInterval,
    ) -> dict[Request, dict[str, Any]]:
        every = [*requests, *(request for each in complier_effects for request in each.requests)]
        return answer(every, interval, self.fits.results, self.confounded_with)
