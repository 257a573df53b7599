"""One visitor's network, settings and results. A change that fails leaves all of it as it was."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from netdesign_core.cache import remember
from netdesign_core.design.constraints.model import Constraints
from netdesign_core.design.constraints.pins import pins_from
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.methods import METHODS
from netdesign_core.design.plan import Plan, without_unused_options
from netdesign_core.errors import InputError, Question
from netdesign_core.network.model import Network
from netdesign_core.report.document import Heading
from netdesign_core.runner import Runner
from netdesign_core.study.file import SUFFIX, open_study
from netdesign_core.study.file_kinds import other_kind
from netdesign_core.study.origin import Origin
from netdesign_core.study.samples import sample_study
from netdesign_core.study.settings import SETTINGS, Settings
from netdesign_core.tables import read_table
from netdesign_core.wording import counted
from pages.shared.state.held_trial import HeldTrial
from pages.shared.state.source import Source, Upload

_MOST_TRIALS = 4


@dataclass
class Workspace:
    source: Source
    network: Network  # The source's, with weights and directions as the settings have them.
    settings: Settings = field(default_factory=Settings)
    own: Source | None = None  # The last upload, which stays on offer while a sample is shown.
    refused: Upload | None = None
    accepted: frozenset[str] = frozenset()  # The questions about the reading that were answered "as it is".
    trials: tuple[HeldTrial, ...] = ()  # The latest first, and at most one for each network.
    lost: bool = False  # The address spoke of an upload that is no longer here.
    opened: frozenset[str] = frozenset()  # The sections that are unfolded.
    views: Mapping[str, str] = field(default_factory=dict)  # The tab on show, for each row of tabs.
    presenting: bool = False
    is_planning: bool = False  # The user came in by "Plan a trial".
    asks_goal: bool = False  # A network has come, and the user has not said what for.
    misplaced: tuple[Upload, str, str] | None = None  # A file, the kind that was expected, and its own kind.
    names_in_report: bool = False
    heading: Heading = field(default_factory=Heading)
    image_format: str = "png"
    problem: str | None = None
    notice: str | None = None  # What a change did beyond what was asked.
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
        return not self.source.is_public or self.results is not None

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.source.questions if question not in self.accepted]

    def accept(self, question: Question) -> None:
        self.accepted |= {question}

    @property
    def results(self) -> HeldTrial | None:
        """Those of the network on show."""
        return next((held for held in self.trials if held.source.has_same_people(self.source)), None)

    @property
    def set_aside(self) -> list[HeldTrial]:
        """Those of other networks. They come back with their network, or when the user says so."""
        current = self.results
        return [held for held in self.trials if held is not current]

    def hold(self, results: HeldTrial | None) -> None:
        """Replaces the results of the network on show."""
        others = [
            held for held in self.set_aside if not (results and held.trial.table is results.trial.table)
        ]
        self.trials = tuple([results, *others] if results else others)[:_MOST_TRIALS]

    def describe_trial(self, held: HeldTrial, /, **changes: Any) -> None:
        """Changes the options of its analysis."""
        with self.attempt("The option was not changed."):
            trial = replace(held.trial, options=replace(held.trial.options, **changes))
            self.hold(replace(held, trial=trial, edited=True))

    @contextmanager
    def attempt(self, outcome: str = "") -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.problem = f"{error} {outcome}".strip()

    def use(self, source: Source, settings: Settings | None = None) -> None:
        dropped = 0
        if settings is None:
            settings = self._settings_for(source)
            dropped = len(self.settings.pins) - len(settings.pins)
        unchanged = source is self.source and (settings.weights, settings.direction) == (
            self.settings.weights,
            self.settings.direction,
        )
        network = self.network if unchanged else source.using(settings.weights, settings.direction)
        Constraints.of(network, without_unused_options(settings.plan))
        if source.is_public or source.saved or settings.method:
            self.asks_goal = False
        if source is not self.source:
            self.lost, self.refused, self.approved_seconds = False, None, 0
        if not source.is_public and not (self.own and source.has_same_people(self.own)):
            self.accepted = frozenset()
        if dropped:
            self.notice = f"{counted(dropped, 'pin')} removed: this network does not have the same people."
        # Simulated outcomes were made up for the network and the settings that are being left.
        if network is not self.network or (settings.plan, settings.model) != (
            self.settings.plan,
            self.settings.model,
        ):
            self.trials = tuple(held for held in self.trials if not held.trial.simulated)
        left = self.results
        self.source, self.network, self.settings = source, network, settings
        if not source.is_public:
            self.own = source
            if left and self.results is None and left.awaits_network:
                self.hold(left.moved_to(source))

    def _settings_for(self, source: Source) -> Settings:
        """The current settings, less what speaks of units, columns or links that this network lacks."""
        network, old = source.network, self.settings
        if not source.has_same_people(self.source):
            return old.without_private()
        named = {*old.plan.columns, old.question.rehearse} - {None}
        if not named <= set(network.attributes):
            self.notice = "This network lacks a column that the design used, so its columns were cleared."
            old = old.without_private().changed(pins=old.pins, weights=old.weights, direction=old.direction)
        return old.changed(
            pins=tuple(pin for pin in old.pins if pin[0] in network.units),
            weights=old.weights and network.weights is not None,
            direction=old.direction if network.directed else "ignore",
        )

    def change(self, **changes: Any) -> None:
        with self.attempt("The setting was not changed."):
            self.use(self.source, self.settings.changed(**self._with_what_follows(changes)))

    def _with_what_follows(self, changes: dict[str, Any]) -> dict[str, Any]:
        """Some methods refuse some settings. What the user chose last stands, and the other gives way."""
        old = self.settings
        if "method" in changes:
            method = changes["method"]
            if old.plan.cluster_column and method != "cluster":
                changes = {"clusters": SETTINGS["clusters"].default} | changes
            if (old.strata or old.covariates) and (method is None or METHODS[method].searches):
                self.notice = (
                    "A search cannot draw within groups or balance on columns, so those were cleared."
                )
                changes = changes | {"strata": (), "covariates": ()}
        elif (changes.get("strata") or changes.get("covariates")) and METHODS[old.plan.method].searches:
            self.notice = "A search cannot do that, so lots are now drawn for patches of friends."
            changes = changes | {"method": "patches"}
        if changes.get("method") == "patches":
            changes = changes | {"goal": GOALS[changes.get("goal", old.goal)].judged_on}
        return changes

    def show(self, row: str, tab: str | None) -> None:
        """Chooses one of a row of tabs. None goes back to the first."""
        others = {name: own for name, own in self.views.items() if name != row}
        self.views = others | {row: tab} if tab else others

    def aim_at(self, goal: str) -> None:
        """An effect gets the design that we recommend, unless whole groups must be assigned."""
        self.asks_goal = False
        self.show("effect", None)
        if GOALS[goal].estimand is None:
            self.change(goal=goal, method=None)
        else:
            self.change(goal=goal, method="cluster" if self.settings.plan.cluster_column else "patches")

    def load(self, origin: Origin) -> None:
        with self.attempt(f"You still have {self.network.name}."):
            self.use(Source.public(origin))

    def open_sample_trial(self, key: str) -> None:
        with self.attempt("Nothing was changed."):
            study = remember(("sample trial", key), lambda: sample_study(key, Runner()))
            self.use(Source.public(study.origin), study.settings)
            if study.trial:
                self.hold(HeldTrial(self.source, study.trial))

    def receive(self, upload: Upload, expected: str) -> None:
        """A file that is plainly of another kind changes nothing, and waits for the user's word."""
        kind = other_kind(upload.data, upload.name, expected, self.source.network)
        if (expected, kind) == ("network", "study"):  # That uploader says that it takes both.
            expected, kind = "study", None
        self.misplaced = (upload, expected, kind) if kind else None
        if kind is None:
            self.take(upload, expected)

    def take(self, upload: Upload, kind: str) -> None:
        if kind in ("network", "study"):
            (self.read if kind == "network" else self.open)(upload)
            return
        with self.attempt():
            table = read_table(upload.data, upload.name)
            if kind == "results":
                self.hold(HeldTrial.guessed(self.source, table))
            elif kind == "units":
                self.use(self.source.with_units(table))
            else:
                self.change(pins=tuple(pins_from(table, self.network, self.settings.arm_names).items()))

    def read(self, upload: Upload) -> None:
        if upload.name.lower().endswith(SUFFIX):
            self.open(upload)
            return
        self.refused = upload
        with self.attempt(f"You still have {self.network.name}."):
            before = self.source
            self.use(before.after_reading(upload))
            if not self.source.has_same_people(before):
                self.asks_goal = (
                    self.settings.goal == "tau" and self.settings.method is None and not self.results
                )

    def open(self, upload: Upload) -> None:
        with self.attempt("Nothing was changed."):
            study = open_study(upload.data, upload.name)
            source = Source(study.origin, study.design.network, saved=study.design)
            self.use(source, study.settings)
            if study.trial:
                self.hold(HeldTrial(source, study.trial, edited=True))
