"""A table of results, tied to the network that it was uploaded for."""

from dataclasses import dataclass

from netdesign_core.effects.analysis.analyze import AnalysisOptions
from netdesign_core.effects.analysis.columns import guess_choices
from netdesign_core.network.reading import match_units
from netdesign_core.tables import Table
from pages.shared.state.source import Source

_MOST = 0.75


@dataclass(frozen=True, eq=False)
class HeldResults:
    source: Source
    table: Table
    choices: AnalysisOptions
    simulated: bool = False
    unsure: bool = False  # The columns are a guess that the user has not looked at.
    edited: bool = False  # The user chose some of them.

    @classmethod
    def guessed(cls, source: Source, table: Table, simulated: bool = False) -> "HeldResults":
        choices, is_sure = guess_choices(table, source.network)
        return cls(source, table, choices, simulated, not is_sure)

    def moved_to(self, source: Source) -> "HeldResults":
        """The right network makes for a better guess at the columns, but what the user chose stays."""
        if self.edited:
            return HeldResults(source, self.table, self.choices, edited=True)
        return HeldResults.guessed(source, self.table)

    @property
    def awaits_network(self) -> bool:
        """Whether it came before its network did: a sample was on show, and the ids are not the sample's."""
        if not self.source.is_public:
            return False
        network, ids = self.source.network, self.table.column(self.choices.unit)
        found = (match_units(network, ids) >= 0).sum()
        return bool(found < _MOST * max(len(ids), network.n_units))
