"""The study on show: its design and its analysis, each cached by just what it depends on."""

import hashlib
import secrets
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Self, TypeVar
from weakref import WeakKeyDictionary

from netdesign_core.api import Study
from netdesign_core.cache import remember
from netdesign_core.design.model import Design
from netdesign_core.design.optimize import make_design
from netdesign_core.design.plan import Plan
from netdesign_core.effects.analysis.analyze import Analysis, make_analysis
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.errors import InputError
from netdesign_core.network.layout import Layout, layout
from netdesign_core.network.model import Network
from netdesign_core.network.summary import Summary, describe
from netdesign_core.options import values_of
from netdesign_core.runner import Runner, report_fraction
from netdesign_core.study.settings import Settings
from netdesign_core.study.workbook_record import WorkbookRecord
from pages.shared.state.held_trial import HeldTrial
from pages.shared.state.open_study import OpenStudy
from pages.shared.state.progress import Status
from pages.shared.state.source import Source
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
    return (
        cache_key(trial.network),
        cache_key(trial.table),
        trial.options,
        design,
        trial.plan,
        trial.arm_names,
    )


@dataclass(frozen=True)
class StudyWork:
    space: Workspace
    status: Status | None = None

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
        return replace(
            self, space=replace(self.space, current=OpenStudy(self.space.source, network, settings))
        )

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
        chosen, issued = plan or self.settings.plan, self.space.current.issued
        if issued and issued.design and issued.design.plan == chosen:
            return issued.design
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

    def issue_design_of_results(self) -> None:
        """Locks in the design that made the results: a field workbook's own, or else the one on screen."""
        current = self.space.current
        if (held := current.real_results) is None or current.issued or current.source.is_saved:
            return
        key = (_trial_key(held.trial), cache_key(current.source), self.settings)
        if found := self.cached("Looking for the design", key, partial(self._maker_of, held)):
            source, study = found
            held = held if source is current.source else held.moved_to(study.network)
            self.space.current = OpenStudy(source, study.network, study.settings, study, held.of_study(study))
            self.space.accepted |= set(source.questions)

    def _maker_of(self, held: HeldTrial, runner: Runner) -> tuple[Source, Study] | None:
        source, record = self.space.source, WorkbookRecord.of(held.trial.table)
        sources = [source]
        if record and source.upload and source.upload.options != record.reading:
            with suppress(InputError):
                sources.append(source.after_reading(replace(source.upload, options=record.reading)))
        for each in sources:
            if record and (restored := record.restore(each.network, each.origin, runner)):
                return each, Study.of(restored)
        with suppress(InputError):  # Results can be analysed without a design, and their faults show then.
            study = Study(self.design(), network=self.network, origin=source.origin, settings=self.settings)
            if study.with_results(held.trial.table, **values_of(held.trial.options)).fits_results:
                return source, study
        return None

    def made_elsewhere(self) -> HeldTrial | None:
        """The results, if no design here made them."""
        held = self.space.current.real_results
        return held if held and held.trial.design_run is None else None

    def analysis(self, trial: Trial) -> Analysis:
        return self.cached("Analysing", _trial_key(trial), lambda runner: make_analysis(trial, runner))

    def study(self) -> Study:
        current = self.space.current
        trial = current.results.trial if current.results else None
        if current.issued:
            return replace(current.issued, trial=trial)
        design = None if current.real_results else self.design()
        return Study(
            design, network=self.network, origin=current.source.origin, settings=self.settings, trial=trial
        )
