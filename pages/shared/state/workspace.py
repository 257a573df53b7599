"""One visitor's network, settings and results. A change that fails leaves all of it as it was."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from netdesign_core.api import Study
from netdesign_core.cache import remember
from netdesign_core.design.constraints.pins import pins_from
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.diagnostics.recommend import first_choice
from netdesign_core.design.methods import METHODS
from netdesign_core.design.plan import Plan
from netdesign_core.errors import InputError, Question
from netdesign_core.network.model import Network
from netdesign_core.network.reading import ReadOptions
from netdesign_core.network.reading.rows import is_numbered
from netdesign_core.options import values_of
from netdesign_core.report.brief import Heading
from netdesign_core.runner import Runner
from netdesign_core.study.file import SUFFIX, open_study
from netdesign_core.study.file_kinds import other_kind
from netdesign_core.study.later_data import about_later_data
from netdesign_core.study.origin import Origin
from netdesign_core.study.samples import sample_study
from netdesign_core.study.settings import SETTINGS, Settings
from netdesign_core.tables import Table, read_table, table_csv
from netdesign_core.wording import counted
from pages.shared.state.held_trial import HeldTrial
from pages.shared.state.open_study import OpenStudy
from pages.shared.state.source import Source, Upload

_MOST_SET_ASIDE = 4
_OF_A_DESIGN = (
    "method",
    "clusters",
    "saturations",
    "shares",
    "strata",
    "covariates",
    "patch_size",
    "pairing",
    "purity",
)


@dataclass
class Workspace:
    current: OpenStudy
    set_aside: tuple[OpenStudy, ...] = ()  # The user's earlier work, latest first, which stays on offer.
    kept: OpenStudy | None = None  # The run that Compare shows beside the current one.
    arrived: Source | None = None  # A network that came to a locked study, and waits for the user's word.
    refused: Upload | None = None
    accepted: frozenset[str] = frozenset()  # The questions about the reading that were answered "as it is".
    lost: bool = False  # The address spoke of an upload that is no longer here.
    opened: frozenset[str] = frozenset()  # The sections that are unfolded.
    views: Mapping[str, str] = field(default_factory=dict)  # The tab on show, for each row of tabs.
    lost_simulation: bool = False  # A new setting has just outdated the simulated outcomes.
    presenting: bool = False
    is_planning: bool = False  # The user chose "Plan a trial", and has not yet said what they have.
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
        return cls(OpenStudy(source, source.network))

    @property
    def source(self) -> Source:
        return self.current.source

    @property
    def network(self) -> Network:
        return self.current.network

    @property
    def settings(self) -> Settings:
        return self.current.settings

    @property
    def results(self) -> HeldTrial | None:
        return self.current.results

    @property
    def is_private(self) -> bool:
        return self.current.is_private

    @property
    def holds_private(self) -> bool:
        """Whether the address alone cannot bring back both the study and the kept run."""
        return self.is_private or (self.kept is not None and self.kept.is_private)

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.source.questions if question not in self.accepted]

    def accept(self, question: Question) -> None:
        self.accepted |= {question}

    def keep_run(self) -> None:
        self.kept = replace(self.current, results=self.current.real_results)

    def hold(self, results: HeldTrial | None) -> None:
        self.current = replace(self.current, results=results)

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

    def switch(self, study: OpenStudy) -> None:
        """Turns to another study. The one that is left stays on offer, if it holds the user's own files."""
        left, others = self.current, [each for each in self.set_aside if each is not study]
        if left.real_results and study.real_results is None and not study.source.is_public:
            moved = study.with_results(left.real_results)
            if left.awaits_network or (not left.issued and moved.results and moved.results.trial.design_run):
                study, left = moved, replace(left, results=None)
        if left.real_results or not left.source.is_public:
            others.insert(0, left)
        self.current, self.set_aside = study, tuple(others[:_MOST_SET_ASIDE])
        self.lost, self.refused, self.arrived, self.approved_seconds = False, None, None, 0
        self.is_planning = False
        is_new = not (study.source.is_public or study.is_locked or study.settings.method)
        self.asks_goal = is_new and study.settings.goal == "tau"
        if study.issued or study.source.is_saved:
            self.accepted |= set(study.source.questions)

    def start(self, source: Source) -> None:
        """Begins a study of another network, whose unit "7" is someone else."""
        pins, settings = len(self.settings.pins), self.settings.without_private()
        if self.settings.plan.cluster_column or not self.network.n_edges:  # That method was for those units.
            settings = settings.changed(method=None, goal="tau")
        self.switch(OpenStudy.of(source, settings))
        if pins:
            self.notice = (
                f"This network has other units, so {counted(pins, 'fixed assignment')} had to be removed."
            )

    def revise(self, source: Source) -> None:
        """Keeps the study, with its network read in another way, corrected, or joined to a table."""
        network, settings, issued = source.network, self.settings, self.current.issued
        if not self.current.is_locked:
            if not {*settings.plan.columns, settings.question.rehearse, settings.question.icc_from} <= {
                *network.attributes,
                None,
            }:
                self.notice = "This network lacks a column that the design used, so its columns were cleared."
                kept = {name: getattr(settings, name) for name in ("pins", "weights", "direction", "outcome")}
                settings = settings.without_private().changed(**kept)
            settings = settings.changed(pins=tuple(pin for pin in settings.pins if pin[0] in network.units))
            # Without links there was only one effect to learn, so the user has yet to be asked.
            self.asks_goal = network.n_edges > 0 and (self.asks_goal or not self.network.n_edges)
        settings = settings.changed(
            weights=settings.weights and network.weights is not None,
            direction=settings.direction if network.directed else "ignore",
        )
        self.current, self.refused, self.arrived = self.current.revised(source, settings), None, None
        if issued and issued.design:
            self.notice = about_later_data(issued.design, network)

    def join_table(self, table: Table | None, **choices: str | None) -> None:
        """A table of units replaces the one before, except in a locked study, where later tables add up."""
        source = self.source
        if self.current.is_locked and table and table is not source.units:
            source = replace(source, without_units=None)
        self.revise(source.with_units(table, **choices))

    def unlock(self) -> None:
        """Sets the locked study aside, whole, and goes on with its latest data and its settings."""
        locked = self.current
        with self.attempt("Nothing was changed."):
            try:
                study = OpenStudy.of(locked.source, locked.settings)
            except InputError:  # The latest data lack a unit or a column that the design used.
                study = OpenStudy.of(locked.source, locked.settings.without_private())
            self.current, self.set_aside = study, (locked, *self.set_aside)[:_MOST_SET_ASIDE]
            self.notice = (
                "The design now follows the settings again, and the same data and settings give the same"
                " assignment. The locked study stays in the sidebar's list of networks."
            )

    def change(self, **changes: Any) -> None:
        with self.attempt("The setting was not changed."):
            settings = self.settings.changed(**self._with_what_follows(changes))
            had_results = self.results is not None
            self.current = self.current.revised(self.source, settings)
            self.lost_simulation |= had_results and self.results is None
            self.asks_goal = self.asks_goal and settings.method is None

    def _with_what_follows(self, changes: dict[str, Any]) -> dict[str, Any]:
        """Some methods refuse some settings. What the user chose last stands, and the other gives way."""
        old = self.settings
        if "method" in changes:
            method = changes["method"]
            if old.plan.cluster_column and method != "cluster":
                changes = {"clusters": SETTINGS["clusters"].default, "saturations": None} | changes
            if (old.strata or old.covariates) and (method is None or METHODS[method].searches):
                self.notice = (
                    "A search cannot randomise within strata or balance on covariates, so those were cleared."
                )
                changes = changes | {"strata": (), "covariates": ()}
        elif (changes.get("strata") or changes.get("covariates")) and METHODS[old.plan.method].searches:
            self.notice = (
                "A search cannot use strata or covariates, so the design now randomises balanced clusters."
            )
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
        self.show("estimand", None)
        if GOALS[goal].estimand is None:
            self.change(goal=goal, method=None)
        else:
            self.adopt(first_choice(self.network, replace(self.settings.plan, goal=goal)), goal)

    def adopt(self, plan: Plan, goal: str) -> None:
        """Turns to another design, with the same arms, fixed assignments and seed."""
        self.change(goal=goal, **{name: getattr(plan, name) for name in _OF_A_DESIGN})

    def load(self, origin: Origin) -> None:
        with self.attempt(f"You still have {self.network.name}."):
            source, own = Source.public(origin), self.source.origin
            is_resized = own.kind == origin.kind == "generate" and own.name == origin.name == "groups"
            if is_resized and self.source.is_public and not self.current.is_locked:
                self.switch(OpenStudy.of(source, self.settings.changed(pins=(), eligible=None)))
            else:
                self.start(source)

    def open_sample_trial(self, key: str) -> None:
        with self.attempt("Nothing was changed."):
            study = remember(("sample trial", key), lambda: sample_study(key, Runner()))
            self.switch(OpenStudy.of(Source.public(study.origin), study.settings))
            self.hold(HeldTrial(study.trial) if study.trial else None)

    def receive(self, upload: Upload, expected: str) -> None:
        """A file that is plainly of another kind changes nothing, and waits for the user's word."""
        kind = other_kind(upload.data, upload.name, expected, self.source.network)
        # Any list that counts its rows from 1 has the ids of a sample whose units are only numbered.
        by_chance = kind == "units" and self.source.is_public and is_numbered(self.source.network)
        if expected == "network" and kind != "study" and (upload.options.form or by_chance):
            kind = None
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
                self.current = self.current.with_results(HeldTrial.guessed(self.current.latest, table))
            elif kind == "units":
                self.join_table(table)
            else:
                self.change(pins=tuple(pins_from(table, self.network, self.settings.arm_names).items()))

    def read(self, upload: Upload) -> None:
        if upload.name.lower().endswith(SUFFIX):
            self.open(upload)
            return
        self.refused = upload
        with self.attempt(f"You still have {self.network.name}."):
            source = self.source.after_reading(upload)
            has_same_links = source.network.fingerprint == self.source.network.using().fingerprint
            if self.source.is_read_from(upload) or (has_same_links and not self.source.is_public):
                self.revise(source)
            elif self.current.is_locked and not self.current.awaits_network:
                self.arrived, self.refused = source, None
            else:
                self.start(source)

    def link_by_group(self, held: HeldTrial, group: str) -> None:
        """For a trial with no network file: those who share a group in its results are linked."""
        table, unit = held.trial.table, held.trial.options.unit
        members = table_csv(table.frame.filter([unit, group]))
        self.read(
            Upload(
                table.name, members, ReadOptions(form="membership", header=True, source=unit, target=group)
            )
        )

    def open(self, upload: Upload) -> None:
        with self.attempt("Nothing was changed."):
            study = Study.of(open_study(upload.data, upload.name))
            trial = study.trial
            if trial and trial.design and trial.design is not study.design:
                self.switch(OpenStudy.saved(replace(study, trial=None)))
                settings = study.settings.changed(**values_of(trial.design.plan))
                study = replace(study, design=trial.design, settings=settings)
                self.notice = (
                    "This is the trial that the results came from. The file also holds a later assignment,"
                    " which is in the sidebar's list of networks."
                )
            self.switch(OpenStudy.saved(study))
