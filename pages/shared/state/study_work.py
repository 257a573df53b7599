"""The study on show: its design and its analysis, each cached by just what it depends on."""

import hashlib
import secrets
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Self, TypeVar
from weakref import WeakKeyDictionary

from netdesign_core.cache import remember
from netdesign_core.design.model import Design
from netdesign_core.design.optimize import make_design
from netdesign_core.design.plan import Plan
from netdesign_core.effects.analysis.analyze import Analysis, make_analysis
from netdesign_core.effects.analysis.inputs.results import match_results
from netdesign_core.effects.analysis.mechanism import own_design
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.errors import InputError
from netdesign_core.network.layout import Layout, layout
from netdesign_core.network.model import Network
from netdesign_core.network.summary import Summary, describe
from netdesign_core.report.document import make_report
from netdesign_core.runner import Runner, report_fraction
from netdesign_core.study.model import Study
from netdesign_core.study.settings import Settings
from pages.shared.state.progress import ProgressBar
from pages.shared.state.workspace import Workspace

Result = TypeVar("Result")
_keys: WeakKeyDictionary[object, str] = WeakKeyDictionary()


def cache_key(item: object) -> str:
    """A key for this very object.

    Equal links are not enough: the columns that a design uses may differ, and are private to each visitor.
    """
    return _keys.setdefault(item, secrets.token_hex(8))


def design_key(design: Design) -> Hashable:
    return cache_key(design.network), design.plan, hashlib.sha256(design.arms.tobytes()).digest()


def _trial_key(trial: Trial) -> Hashable:
    design = trial.design and design_key(trial.design)
    return cache_key(trial.network), cache_key(trial.table), trial.options, design


@dataclass(frozen=True)
class StudyWork:
    space: Workspace
    status: ProgressBar | None = None

    @property
    def network(self) -> Network:
        return self.space.network

    @property
    def settings(self) -> Settings:
        return self.space.settings

    def detached(self) -> Self:
        """For downloads, which are made after the page has been drawn."""
        return type(self)(replace(self.space))

    def on(self, network: Network, settings: Settings) -> Self:
        source = replace(self.space.source, saved=None)
        return replace(self, space=replace(self.space, source=source, network=network, settings=settings))

    def cached(self, activity: str, key: Hashable, compute: Callable[[Runner], Result]) -> Result:
        def runner() -> Runner:
            return Runner(progress=self.status.reporter(activity) if self.status else None)

        def wait() -> None:
            if report := runner().progress:
                report(0)

        result = remember((activity, key), lambda: compute(runner()), wait)
        if self.status:
            self.status.clear()
        return result

    def summary(self) -> Summary:
        return self.cached("Counting", cache_key(self.network), lambda _: describe(self.network))

    def layout(self) -> Layout:
        plain = (
            self.space.source.network
            if self.network.units is self.space.source.network.units
            else self.network
        )
        return self.cached(
            "Drawing the network",
            cache_key(plain),
            lambda runner: runner.call(lambda: layout(plain, report_fraction)),
        )

    def design(self, plan: Plan | None = None) -> Design:
        chosen, saved = plan or self.settings.plan, self.space.source.saved
        if saved and saved.is_for(self.network, chosen):
            return saved.standing_for(self.network, chosen)
        try:
            return self.cached(
                "Searching",
                (cache_key(self.network), chosen),
                lambda runner: make_design(self.network, chosen, runner),
            )
        except InputError:
            if plan is None:
                self.space.impossible = (self.network, chosen)
            raise

    def can_design(self) -> bool:
        """False once these settings have been tried and refused, or while the reading is in doubt."""
        return self.space.impossible != (self.network, self.settings.plan) and not self.space.open_questions

    def trial(self) -> Trial | None:
        """The results of the network on show. Arms that follow the design on screen are tied to it."""
        if (held := self.space.results) is None:
            return None
        trial = held.trial.on(self.network)
        with suppress(InputError):  # Results can be analysed without a design, and their faults show then.
            if not self._follows(trial, trial.design) and self._follows(trial, self.design()):
                trial = replace(trial, design=self.design())
                self.space.hold(replace(held, trial=trial))
        return trial

    def _follows(self, trial: Trial, design: Design | None) -> bool:
        return design is not None and self.cached(
            "Matching the results",
            (_trial_key(trial), design_key(design)),
            lambda _: match_results(trial.network, trial.table, trial.options).follows(design.arms),
        )

    def made_here(self, trial: Trial) -> Design | None:
        """The trial's design, if the analysis will redraw it. Nobody need then say how it was assigned."""

        def is_own(_: Runner) -> bool:
            return own_design(trial, match_results(trial.network, trial.table, trial.options), []) is not None

        try:
            return (
                trial.design if trial.design and self.cached("Checking", _trial_key(trial), is_own) else None
            )
        except InputError:
            return trial.design

    def analysis(self, trial: Trial) -> Analysis:
        return self.cached("Analysing", _trial_key(trial), lambda runner: make_analysis(trial, runner))

    def study(self) -> Study:
        return Study(self.space.source.origin, self.settings, self.design(), self.trial())

    def report(self) -> str:
        return make_report(
            self.study(), Runner(), self.space.names_in_report, self.layout(), self.space.heading
        )
