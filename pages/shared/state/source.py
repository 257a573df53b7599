"""A network together with where it came from."""

from dataclasses import dataclass, field, replace
from functools import partial

from netdesign_core.cache import remember
from netdesign_core.errors import Question
from netdesign_core.network.model import Network
from netdesign_core.network.reading import Reading, ReadOptions, UnitsOptions, read, with_units
from netdesign_core.network.reading.group_table import group_key
from netdesign_core.study.origin import Origin
from netdesign_core.tables import Table


@dataclass(frozen=True, eq=False)
class Upload:
    name: str
    data: bytes
    options: ReadOptions = field(default_factory=ReadOptions)


@dataclass(frozen=True, eq=False)
class Source:
    origin: Origin
    network: Network
    upload: Upload | None = None
    reading: Reading | None = None
    units: Table | None = None
    without_units: Network | None = None
    is_saved: bool = False  # It came from a study's file, and not from its origin.
    group_tables: tuple[Table, ...] = ()  # About groups that only the table of units names.

    @classmethod
    def public(cls, origin: Origin) -> "Source":
        return cls(origin, remember(("network", origin), origin.build))

    def using(self, weights: bool, direction: str) -> Network:
        """Visitors who follow one link get the very same object, and so share its results."""
        make = partial(self.network.using, weights=weights, direction=direction)
        return remember(("using", self.network, weights, direction), make) if self.is_public else make()

    def after_reading(self, upload: Upload) -> "Source":
        """The source for a new file, or for this one's file read in another way."""
        reading = read(upload.data, upload.name, upload.options)
        chosen = tuple(upload.options.given.items())
        source = Source(Origin("file", upload.name, chosen), reading.network, upload, reading)
        if self.units and self.is_read_from(upload):
            return replace(source, group_tables=self.group_tables).with_units(
                self.units, **self.units_choices
            )
        return source

    def is_read_from(self, upload: Upload) -> bool:
        return self.upload is not None and self.upload.data is upload.data

    def with_units(self, table: Table | None, **choices: str | None) -> "Source":
        """A new table replaces the one before, unless it is about groups that only that one names."""
        base, within = self.without_units or self.network, self.upload.options.within if self.upload else None
        if table and self.units and table is not self.units and not group_key(base, table, None):
            key = group_key(self.network, table, None)
            if key and not key.doubts:
                others = [other for other in self.group_tables if group_key(self.network, other, None) != key]
                return replace(self, group_tables=(*others, table)).with_units(
                    self.units, **self.units_choices
                )
        options = UnitsOptions(**choices | {"within": within})
        network, joined = with_units(base, table, options) if table else base, []
        for later in self.group_tables if table else ():
            if group_key(network, later, None):
                network = with_units(network, later)
                joined.append(later)
        names = tuple(later.name for later in joined)
        return replace(
            self,
            origin=self.origin.with_units(table.name if table else None, options, names),
            network=network,
            group_tables=tuple(joined),
            units=table,
            without_units=base if table else None,
        )

    @property
    def units_choices(self) -> dict[str, str | None]:
        """How the table of units is read. A saved study keeps only the network that came of it."""
        return dict(self.origin.units_options) if self.units else {}

    @property
    def questions(self) -> list[Question]:
        return [note for note in self.network.notes if isinstance(note, Question)]

    @property
    def is_public(self) -> bool:
        """Whether the page's address alone can bring it back."""
        return self.origin.is_public and not self.is_saved
