"""A trial as the workspace holds it: tied to the source of the network that it was uploaded for."""

from dataclasses import dataclass, replace

from netdesign_core.effects.analysis.inputs.arms import arm_labels, obvious_control
from netdesign_core.effects.analysis.inputs.columns import guess_choices
from netdesign_core.effects.analysis.inputs.table import rows_of
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.errors import InputError
from netdesign_core.tables import Table
from pages.shared.state.source import Source

_MOST = 0.75


@dataclass(frozen=True, eq=False)
class HeldTrial:
    source: Source
    trial: Trial
    unsure: bool = False  # The columns are a guess that the user has not looked at.
    edited: bool = False  # The user chose some of them.
    waived: frozenset[str] = frozenset()  # The questions to which the user said "carry on".

    @classmethod
    def guessed(cls, source: Source, table: Table) -> "HeldTrial":
        options, is_sure = guess_choices(table, source.network)
        return cls(source, Trial(source.network, table, options, source.saved), not is_sure)

    def moved_to(self, source: Source) -> "HeldTrial":
        """The right network makes for a better guess at the columns, but what the user chose stays."""
        if not self.edited:
            return HeldTrial.guessed(source, self.trial.table)
        trial = replace(self.trial, network=source.network, design=source.saved)
        return replace(self, source=source, trial=trial, waived=frozenset())

    @property
    def has_obvious_control(self) -> bool:
        return obvious_control(arm_labels(self.trial.table.column(self.trial.options.arm))) is not None

    @property
    def awaits_network(self) -> bool:
        """Whether it came before its network did: a sample was on show, and the ids are not the sample's."""
        if not self.source.is_public:
            return False
        try:
            positions = rows_of(self.source.network, self.trial.table, self.trial.options).positions
        except InputError:
            return True
        return bool((positions >= 0).sum() < _MOST * max(len(positions), self.source.network.n_units))
