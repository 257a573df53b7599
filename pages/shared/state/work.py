"""Results for the current network and settings, each cached by just what it depends on."""

import hashlib
import secrets
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import pandas as pd

from netdesign_core.charts.network import design_picture
from netdesign_core.charts.style import Figure
from netdesign_core.design.compare import Comparison, contenders, make_comparison, role
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.draws import Draws, draw_many
from netdesign_core.design.methods import METHODS
from netdesign_core.design.model import Design
from netdesign_core.design.optimize import make_design
from netdesign_core.design.plan import Plan
from netdesign_core.design.promises.promise import coins_of
from netdesign_core.effects.analysis.account import own_design
from netdesign_core.effects.analysis.analyze import Analysis, make_analysis
from netdesign_core.effects.analysis.inputs.results import match_results
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.effects.planning.power import Power, make_power
from netdesign_core.effects.planning.rivals import Outlook, make_outlook
from netdesign_core.effects.simulation.simulate import DEFAULT_SURROUNDED, Simulation, run_trials
from netdesign_core.effects.simulation.stress import stress_test
from netdesign_core.errors import InputError
from netdesign_core.network.layout import Layout, layout
from netdesign_core.network.model import Network
from netdesign_core.network.summary import Summary, describe
from netdesign_core.report.document import make_report
from netdesign_core.runner import Runner, report_fraction
from netdesign_core.study.duration import LONG_SECONDS, comparison_seconds
from netdesign_core.study.model import Study
from netdesign_core.study.settings import Settings
from netdesign_core.text import assignments
from netdesign_core.text.rankings import Ranked, ranking
from netdesign_core.text.tables import HEADLINE_ESTIMATORS, PRACTICAL_ESTIMATORS
from pages.shared.state.cache import remember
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


class NeedsApproval(Exception):
    def __init__(self, seconds: float) -> None:
        self.seconds = seconds


@dataclass(frozen=True)
class Work:
    space: Workspace
    status: ProgressBar | None = None

    @property
    def network(self) -> Network:
        return self.space.network

    @property
    def settings(self) -> Settings:
        return self.space.settings

    def detached(self) -> "Work":
        """For downloads, which are made after the page has been drawn."""
        return Work(replace(self.space))

    def on(self, network: Network, settings: Settings) -> "Work":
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

    @property
    def estimand(self) -> str:
        return GOALS[self.settings.goal].judged_on

    @property
    def follows_paper(self) -> bool:
        """Whether the design is a search for τ, and not a plan to measure an effect."""
        plan = self.settings.plan
        return plan.goal == "tau" and METHODS[plan.method].searches

    def picture(self, **looks: Any) -> Figure:
        labels = self.network.n_units <= 20
        return design_picture(self.design(), self.layout(), self.settings.arm_names, labels=labels, **looks)

    def balance(self) -> pd.DataFrame:
        design, names = self.design(), self.settings.arm_names
        return self.cached(
            "Comparing the arms", (design_key(design), names), lambda _: assignments.balance(design, names)
        )

    def warnings(self) -> tuple[str, ...]:
        """Reasons not to run the design. Finding them redraws it."""
        return self._checked().warnings

    def remarks(self) -> list[str]:
        design = self._checked()
        return [note for note in design.notes if note not in design.warnings]

    def _checked(self) -> Design:
        design = self.design()

        def check(runner: Runner) -> Design:
            coins_of(design.network, design.rule, runner)
            runner.part(1, 1).call(lambda: design.notes)
            return design

        return self.cached("Checking how random the design is", design_key(design), check)

    def outlook(self) -> Outlook:
        design, likeness = self.design(), self.settings.power_options.likeness_given()
        return self.cached(
            "Weighing the design against others",
            (design_key(design), likeness),
            lambda runner: make_outlook(self.network, design.plan, runner, likeness, design.rule),
        )

    def power(self) -> Power:
        design, options = self.design(), self.settings.power_options
        return self.cached(
            "Working out power",
            (design_key(design), options),
            lambda runner: make_power(self.network, design.plan, options, runner, design.rule),
        )

    def practical_rivals(self) -> tuple[str, ...]:
        return role(self.settings.plan), "patches", "complete"

    def main_rivals(self) -> tuple[str, ...]:
        """The paper's designs, and for a real trial patches too. Annealing is slow, and waits for Compare."""
        paper = (role(self.settings.plan), "published", "rerandomize", "complete", "bernoulli", "cluster")
        return paper if self.follows_paper else (*paper, "patches")

    def ranking(self, designs: Sequence[str] = (), estimand: str | None = None) -> list[Ranked]:
        comparison, likeness = self.comparison(designs), self.settings.power_options.likeness_given()
        promised = self.cached(
            "Trying each design on realistic outcomes",
            (self._drawn(designs), likeness),
            lambda runner: comparison.with_promises(self.network, runner, likeness),
        )
        return ranking(promised, self.outlook(), estimand)

    def must_ask(self, factor: float = 1) -> bool:
        seconds = factor * comparison_seconds(self.network, self.settings)
        return seconds > max(LONG_SECONDS, self.space.approved_seconds)

    def _check_time(self, factor: float = 1) -> None:
        if self.must_ask(factor):
            raise NeedsApproval(factor * comparison_seconds(self.network, self.settings))

    def _drawn(self, designs: Sequence[str]) -> Hashable:
        plan = self.settings.plan
        plans = tuple(contenders(plan).values())
        return cache_key(self.network), role(plan), plans, frozenset(designs), self.settings.replicates

    def comparison(self, designs: Sequence[str] = ()) -> Comparison:
        """Of these designs, or of all. Each design's draws are cached apart, and so shared between them."""

        def draw(network: Network, plan: Plan, replicates: int, runner: Runner) -> Draws:
            return remember(
                (cache_key(network), plan, replicates), lambda: draw_many(network, plan, replicates, runner)
            )

        self._check_time()
        plan, replicates = self.settings.plan, self.settings.replicates
        names = [name for name in contenders(plan) if name in designs]
        return self.cached(
            "Drawing each design many times",
            self._drawn(designs),
            lambda runner: make_comparison(self.network, plan, replicates, runner, names, draw),
        )

    def simulation(
        self,
        estimators: Sequence[str] | None = None,
        designs: Sequence[str] = (),
        surrounded: float = DEFAULT_SURROUNDED,
        intervals: bool = True,
    ) -> Simulation:
        comparison, model = self.comparison(designs), self.settings.model
        key = (self._drawn(designs), model, estimators, surrounded, intervals)
        return self.cached(
            "Simulating trials",
            key,
            lambda runner: run_trials(
                self.network, comparison, model, runner, estimators, surrounded, intervals=intervals
            ),
        )

    def headline_simulation(self) -> Simulation:
        estimators = HEADLINE_ESTIMATORS if self.follows_paper else PRACTICAL_ESTIMATORS
        return self.simulation(estimators, (role(self.settings.plan), "complete"), intervals=False)

    def stress(self, designs: Sequence[str], similarity: float, missing: float) -> pd.DataFrame:
        self._check_time(3)
        comparison, model = self.comparison(designs), self.settings.model
        key = (self._drawn(designs), model, similarity, missing)
        return self.cached(
            "Running the stress test",
            key,
            lambda runner: stress_test(self.network, comparison, model, runner, similarity, missing),
        )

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
