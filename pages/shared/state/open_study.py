"""The study that a visitor has open: its network, its settings, its issued design and its results."""

from dataclasses import dataclass, field, replace

from netdesign_core.api import Study
from netdesign_core.design.rule import Rule
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.study.settings import Settings
from pages.shared.state.held_trial import HeldTrial
from pages.shared.state.source import Source

UNLOCK = "Draw a new assignment"


@dataclass(frozen=True, eq=False)
class OpenStudy:
    source: Source
    latest: Network  # The source's network, with weights and directions as the settings have them.
    settings: Settings = field(default_factory=Settings)
    issued: Study | None = None  # The design that was opened, or that the results came from.
    results: HeldTrial | None = None

    @classmethod
    def of(cls, source: Source, settings: Settings) -> "OpenStudy":
        network = source.using(settings.weights, settings.direction)
        settings = settings.suited_to(network)
        Rule.of(network, settings.plan)
        return cls(source, network, settings)

    @classmethod
    def saved(cls, study: Study) -> "OpenStudy":
        source = Source(study.origin, study.network, is_saved=True)
        results = HeldTrial(study.trial, edited=True) if study.trial else None
        return cls(source, study.network, study.settings, study if study.design else None, results)

    @property
    def network(self) -> Network:
        """The network that designs are drawn and weighed on."""
        return self.issued.design.network if self.issued and self.issued.design else self.latest

    @property
    def real_results(self) -> HeldTrial | None:
        return self.results if self.results and not self.results.trial.simulated else None

    @property
    def is_locked(self) -> bool:
        return bool(self.issued or self.real_results)

    @property
    def is_private(self) -> bool:
        """Whether the address alone cannot bring it back."""
        return not self.source.is_public or self.results is not None

    @property
    def awaits_network(self) -> bool:
        """Whether the results came before their network, or their study, did."""
        held = self.real_results
        return held is not None and (held.awaits_study or (self.source.is_public and held.has_other_ids))

    def revised(self, source: Source, settings: Settings) -> "OpenStudy":
        """The same study with other settings, or with its network read again or joined to a table."""
        if self.is_locked and not self._stays_as_run(settings):
            raise InputError(f'This study is locked. To change its design or its plan, choose "{UNLOCK}".')
        links = (settings.weights, settings.direction)
        is_same = source is self.source and links == (self.settings.weights, self.settings.direction)
        latest, results = self.latest if is_same else source.using(*links), self.results
        if not self.is_locked:
            settings = settings.suited_to(latest)
            Rule.of(latest, settings.plan)
        if not is_same or (settings.plan, settings.scenario) != (self.settings.plan, self.settings.scenario):
            results = self.real_results  # Simulated outcomes were made up for what is being left.
        if results and not is_same:
            results = replace(results, trial=replace(results.trial, network=latest))
        return OpenStudy(
            source, latest, settings, self.issued and self.issued.changed(settings, latest), results
        )

    def _stays_as_run(self, settings: Settings) -> bool:
        old = self.settings
        keeps_design = self.issued.keeps_assignment(settings) if self.issued else settings.plan == old.plan
        return keeps_design and (settings.outcome, settings.exposure) == (old.outcome, old.exposure)

    def with_results(self, held: HeldTrial) -> "OpenStudy":
        """For results that have just been uploaded, or that come from another study."""
        held = held.moved_to(self.latest)
        return replace(self, results=held.of_study(self.issued) if self.issued else held)
