"""One visitor's network, settings and results. A change that fails leaves all of it as it was."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from netdesign_core.design.constraints import Constraints
from netdesign_core.design.methods import without_unused_options
from netdesign_core.design.model import Design
from netdesign_core.design.plan import Plan
from netdesign_core.effects.analysis.analyze import AnalysisOptions
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.network.reading import Reading, ReadOptions, read, with_units
from netdesign_core.study.file import SUFFIX, open_study
from netdesign_core.study.origin import Origin
from netdesign_core.study.settings import Settings
from netdesign_core.tables import Table
from pages.shared.state.cache import remember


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

    @classmethod
    def public(cls, origin: Origin) -> "Source":
        return cls(origin, remember(("network", origin), origin.build))

    def with_units(self, table: Table | None) -> "Source":
        base = self.without_units or self.network
        if table is None:
            return Source(replace(self.origin, units_file=None), base, self.upload, self.reading)
        origin = replace(self.origin, units_file=table.name)
        return Source(origin, with_units(base, table), self.upload, self.reading, table, base)


@dataclass
class Workspace:
    source: Source
    network: Network  # The source's, with weights and directions as the settings have them.
    settings: Settings = field(default_factory=Settings)
    own: Source | None = None  # The last upload, which stays on offer while a sample is shown.
    refused: Upload | None = None
    confirmed: bool = True  # False while a doubtful reading has not been looked at.
    saved: Design | None = None
    results: Table | None = None
    choices: AnalysisOptions | None = None
    simulated: bool = False
    lost: bool = False  # The address spoke of an upload that is no longer here.
    presenting: bool = False
    names_left_out: bool = False
    image_format: str = "png"
    problem: str | None = None
    approved_seconds: float = 0
    impossible: tuple[Network, Plan] | None = None
    stopped: tuple[Network, Settings] | None = None

    @classmethod
    def fresh(cls) -> "Workspace":
        source = Source.public(Origin())
        return cls(source, source.network)

    @property
    def is_private(self) -> bool:
        """Whether the address alone cannot bring it back."""
        return not self.source.origin.is_public or self.saved is not None or self.results is not None

    @contextmanager
    def attempt(self, outcome: str = "") -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.problem = f"{error} {outcome}".strip()

    def use(self, source: Source, settings: Settings | None = None) -> None:
        if settings is None:
            network, old = source.network, self.settings
            # Another network's unit "7" is someone else.
            same_people = source.origin.name == self.source.origin.name and source.origin.kind == "file"
            same_people = same_people or (source.without_units or network) is (
                self.source.without_units or self.source.network
            )
            settings = old.changed(
                pins=tuple(pin for pin in old.pins if same_people and pin[0] in network.units),
                weights=same_people and old.weights and network.weights is not None,
                direction=old.direction if same_people and network.directed else "ignore",
            )
        unchanged = source is self.source and (settings.weights, settings.direction) == (
            self.settings.weights,
            self.settings.direction,
        )
        network = (
            self.network
            if unchanged
            else source.network.using(weights=settings.weights, direction=settings.direction)
        )
        Constraints.of(network, without_unused_options(settings.plan))
        if source is not self.source:
            self.lost, self.refused, self.approved_seconds = False, None, 0
        if (reading := source.reading) is not self.source.reading:
            unmerged = reading and reading.similar and not reading.options.merge_similar
            self.confirmed = not (unmerged or (reading and reading.question))
        if self.simulated:  # They were made up for the network and the settings that are being left.
            self.results, self.choices, self.simulated = None, None, False
        self.source, self.network, self.settings = source, network, settings
        if not source.origin.is_public:
            self.own = source

    def change(self, **changes: Any) -> None:
        with self.attempt("The setting was not changed."):
            self.use(self.source, self.settings.changed(**changes))

    def load(self, origin: Origin) -> None:
        with self.attempt(f"You still have {self.network.name}."):
            self.use(Source.public(origin))

    def read(self, upload: Upload) -> None:
        if upload.name.lower().endswith(SUFFIX):
            self.open(upload)
            return
        self.refused = upload
        with self.attempt(f"You still have {self.network.name}."):
            reading = read(upload.data, upload.name, upload.options)
            chosen = tuple(
                (name, value)
                for name, value in asdict(upload.options).items()
                if value != getattr(ReadOptions(), name)
            )
            source = Source(Origin("file", upload.name, chosen), reading.network, upload, reading)
            same_file = self.source.upload is not None and self.source.upload.data is upload.data
            self.use(source.with_units(self.source.units) if same_file and self.source.units else source)

    def open(self, upload: Upload) -> None:
        with self.attempt("Nothing was changed."):
            study = open_study(upload.data, upload.name)
            self.use(Source(study.origin, study.design.network), study.settings)
            self.saved, self.results, self.choices, self.simulated = (
                study.design,
                study.results,
                study.choices,
                study.simulated,
            )
