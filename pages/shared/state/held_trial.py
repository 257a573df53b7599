"""A trial as the workspace holds it, with what the user has said about it."""

from dataclasses import dataclass, replace

from netdesign_core.api import Study
from netdesign_core.effects.analysis.inputs.arms import arm_labels, obvious_control
from netdesign_core.effects.analysis.inputs.columns import guess_choices
from netdesign_core.effects.analysis.inputs.groups import group_column
from netdesign_core.effects.analysis.inputs.sheets import named_sheets
from netdesign_core.effects.analysis.inputs.table import rows_of
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.options import values_of
from netdesign_core.tables import Table

_MOST = 0.75


@dataclass(frozen=True, eq=False)
class HeldTrial:
    trial: Trial
    unsure: bool = False  # The columns are a guess that the user has not looked at.
    edited: bool = False  # The user chose some of them.
    waived: frozenset[str] = frozenset()  # The questions to which the user said "carry on".

    @classmethod
    def guessed(cls, network: Network, table: Table) -> "HeldTrial":
        options, is_sure = guess_choices(table, network)
        return cls(Trial(network, table, options), not is_sure)

    def moved_to(self, network: Network) -> "HeldTrial":
        """The right network makes for a better guess at the columns, but what the user chose stays."""
        if not self.edited:
            return HeldTrial.guessed(network, self.trial.table)
        return HeldTrial(Trial(network, self.trial.table, self.trial.options), self.unsure, edited=True)

    def on_sheets(self, names: tuple[str, ...]) -> "HeldTrial":
        """The columns are guessed again if these sheets lack those that were chosen."""
        trial, options, unsure = self.trial, self.trial.options, self.unsure
        first = next(iter(named_sheets(trial.table, names).values()), None)
        if first and not all(map(first.has, (options.arm, *options.outcomes))):
            options, is_sure = guess_choices(first, trial.network)
            unsure = not is_sure
        trial = replace(trial, options=replace(options, results_sheet=names or None))
        return replace(self, trial=trial, unsure=unsure, edited=True)

    def of_study(self, study: Study) -> "HeldTrial":
        """The study's plan replaces what was guessed, and adds to what the user chose."""
        chosen, planned = values_of(self.trial.options), study.plan.options_for(self.trial.table)
        if self.edited and planned:
            planned = {"covariates": tuple(dict.fromkeys([*planned["covariates"], *chosen["covariates"]]))}
        trial = study.with_results(self.trial.table, **chosen | planned).trial
        assert trial is not None
        is_sure = "outcome" in planned and (trial.options.unit, trial.options.arm) == ("unit", "arm")
        return replace(self, trial=trial, unsure=self.unsure and not is_sure)

    @property
    def has_obvious_control(self) -> bool:
        return obvious_control(arm_labels(self.trial.arm_cells)) is not None

    @property
    def awaits_study(self) -> bool:
        """Whether it is a field workbook whose design has not been found."""
        return bool(self.trial.table.record) and self.trial.design is None

    @property
    def has_other_ids(self) -> bool:
        """Whether over a quarter of its rows, or of the network's units, are not in the other."""
        network = self.trial.network
        if group_column(network, self.trial.table, self.trial.options.unit):
            return False
        try:
            positions = rows_of(network, self.trial.table, self.trial.options).positions
        except InputError:
            return True
        return bool((positions >= 0).sum() < _MOST * max(len(positions), network.n_units))
