"""The analysis plan: what a study promised to do with its results, before there were any."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from netdesign_core.design.criteria.precision import DEFAULT_EXPOSURE
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.errors import Caution
from netdesign_core.tables import Table
from netdesign_core.tables.cells import loose_text
from netdesign_core.tables.log import quoted
from netdesign_core.wording import listed


@dataclass(frozen=True)
class AnalysisPlan:
    outcomes: tuple[str, ...] = ()  # The first is the primary one. Empty if none was named.
    covariates: tuple[str, ...] = ()
    exposure: str = DEFAULT_EXPOSURE
    is_recorded: bool = True  # A study of format 1 or 2 has no plan, and keeps the figures that it had.

    def options_for(self, table: Table) -> dict[str, Any]:
        """The options of analysis that follow this plan."""
        if not self.is_recorded:
            return {}
        columns = set(map(loose_text, table.frame))
        present = [name for name in self.outcomes if loose_text(name) in columns]
        options = {"covariates": self.covariates, "exposure": self.exposure}
        return options | {"outcome": present[0]} if present else options

    def departures(self, options: AnalysisOptions, table: Table) -> list[str]:
        """Returns a note on how these options depart from the plan, or on having no plan to follow."""
        left_out = _without(self.covariates, options.covariates)
        if not self.is_recorded:
            note = (
                "This study was saved before studies held an analysis plan, so its figures are as they were."
            )
            if not left_out:
                return [note]
            both = (*options.covariates, *left_out)
            doubt = f"{note} They are not adjusted for {quoted(left_out)}, on which the design was balanced."
            cure = f'To adjust, give --covariates "{",".join(both)}".'
            return [Caution(doubt, cure, (("Adjust as well", {"covariates": both}),))]

        changes = []
        if self.outcomes and _without([options.outcome], self.outcomes[:1]):
            changes.append(f'its outcome is "{options.outcome}" in place of "{self.outcomes[0]}"')
        if left_out:
            changes.append(f"it does not adjust for {quoted(left_out)}")
        if added := _without([*options.covariates, *filter(None, [options.baseline])], self.covariates):
            changes.append(f"it also adjusts for {quoted(added)}")
        if options.exposure != self.exposure:
            changes.append(f'its exposure is "{options.exposure}" in place of "{self.exposure}"')
        if not changes:
            return []
        planned = self.options_for(table) | {"baseline": None}
        doubt = f"This analysis departs from the study's plan: {listed(changes)}. Say so when you report it."
        return [Caution(doubt, answers=(("Follow the plan", planned),))]


def _without(names: Sequence[str], others: tuple[str, ...]) -> list[str]:
    return [name for name in names if loose_text(name) not in map(loose_text, others)]
