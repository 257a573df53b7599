"""The analysis plan: what a study promised to do with its results, before there were any."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from netdesign_core.design.criteria.precision import DEFAULT_EXPOSURE
from netdesign_core.effects.analysis.inputs.sheets import readable_sheets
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
        present = self._present(table)
        options = {"covariates": self.covariates, "exposure": self.exposure}
        return options | {"outcome": present} if present else options

    def _present(self, table: Table) -> tuple[str, ...]:
        """A planned outcome that is still blank has not been measured yet."""
        frames = [own.frame for own in (table, *readable_sheets(table).values())]
        filled = {loose_text(name) for own in frames for name, cells in own.items() if (cells != "").any()}
        return tuple(name for name in self.outcomes if loose_text(name) in filled)

    def departures(self, options: AnalysisOptions, table: Table) -> list[str]:
        """Returns a note on how these options depart from the plan, or on having no plan to follow."""
        left_out = _without(self.covariates, options.covariates)
        if not self.is_recorded:
            note = "This study was saved before studies held an analysis plan, so no plan was applied."
            if not left_out:
                return [note]
            both = (*options.covariates, *left_out)
            doubt = (
                f"{note} Its figures are not adjusted for {quoted(left_out)}, on which the design was"
                f" balanced."
            )
            cure = f'To adjust, give --covariates "{",".join(both)}".'
            return [Caution(doubt, cure, (("Adjust as well", {"covariates": both}),))]

        changes = []
        if self.outcomes and _without(options.outcomes[:1], self.outcomes[:1]):
            changes.append(f'its primary outcome is "{options.outcomes[0]}" in place of "{self.outcomes[0]}"')
        if unmeasured := _without(self.outcomes[1:], options.outcomes):
            changes.append(f"it leaves out the outcome {quoted(unmeasured)}")
        if self.outcomes and (unplanned := _without(options.outcomes[1:], self.outcomes)):
            changes.append(f"it adds the outcome {quoted(unplanned)}")
        if left_out:
            changes.append(f"it does not adjust for {quoted(left_out)}")
        if added := _without([*options.covariates, *filter(None, [options.baseline])], self.covariates):
            changes.append(f"it also adjusts for {quoted(added)}")
        if options.baseline_where:
            changes.append(f"it also adjusts for the outcome where {options.baseline_where}")
        if options.exposure != self.exposure:
            changes.append(f'its exposure is "{options.exposure}" in place of "{self.exposure}"')
        if not changes:
            return []
        planned: dict[str, Any] = self.options_for(table) | {"baseline": None, "baseline_where": None}
        doubt = f"This analysis departs from the study's plan: {listed(changes)}. Say so when you report it."
        can_follow = replace(options, **planned) != options
        return [Caution(doubt, answers=(("Follow the plan", planned),) if can_follow else ())]


def _without(names: Sequence[str], others: tuple[str, ...]) -> list[str]:
    return [name for name in names if loose_text(name) not in map(loose_text, others)]
