"""How the design on show compares with others, each result cached by just what it depends on."""

from collections.abc import Hashable, Sequence
from typing import Any

import pandas as pd

from netdesign_core.cache import remember
from netdesign_core.charts.network import design_groups, design_picture, network_picture
from netdesign_core.charts.style import Figure
from netdesign_core.design.compare import (
    Comparison,
    make_comparison,
    measure_side_by_side,
    plans_to_compare,
    role,
)
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.criteria.noise import Correlation
from netdesign_core.design.diagnostics.expected_precision import effective_clusters_of
from netdesign_core.design.draws import Draws, draw_many
from netdesign_core.design.model import Design
from netdesign_core.design.plan import Plan
from netdesign_core.design.ranking import DesignComparison, compare_alternatives
from netdesign_core.effects.outcomes import OutcomeModel
from netdesign_core.effects.planning.power import Power, make_power
from netdesign_core.effects.simulation.sensitivity import sensitivity_analysis
from netdesign_core.effects.simulation.simulate import DEFAULT_SURROUNDED, Simulation, run_trials
from netdesign_core.network.model import Network
from netdesign_core.report import figures
from netdesign_core.runner import Runner
from netdesign_core.study.duration import LONG_SECONDS, comparison_seconds
from netdesign_core.text import assignments
from pages.shared.state.study_work import StudyWork, cache_key, design_key


class NeedsApproval(Exception):
    def __init__(self, seconds: float) -> None:
        self.seconds = seconds


class Work(StudyWork):
    @property
    def estimand(self) -> str:
        return GOALS[self.settings.goal].judged_on

    @property
    def follows_paper(self) -> bool:
        return self.settings.follows_paper

    @property
    def correlation(self) -> Correlation:
        return self.settings.power_options.correlation(self.network, self.settings.plan)

    def picture(self, design: Design | None = None, **looks: Any) -> Figure:
        looks.setdefault("labels", self.network.n_units <= 20)
        return design_picture(design or self.design(), self.layout(), self.settings.arm_names, **looks)

    def picture_without_arms(self, **looks: Any) -> Figure:
        looks.setdefault("labels", self.network.n_units <= 20)
        groups = design_groups(self.network, self.settings.plan)
        return network_picture(self.network, self.layout(), groups=groups, **looks)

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
            effective_clusters_of(design.network, design.rule, runner)
            runner.part(1, 1).call(lambda: design.notes)
            return design

        return self.cached("Checking how random the design is", design_key(design), check)

    def alternatives(self) -> DesignComparison:
        design, correlation = self.design(), self.correlation
        return self.cached(
            "Comparing the design with others",
            (design_key(design), correlation),
            lambda runner: compare_alternatives(self.network, design.plan, runner, correlation, design.rule),
        )

    def power(self) -> Power:
        design, options = self.design(), self.settings.power_options
        return self.cached(
            "Working out power",
            (design_key(design), options),
            lambda runner: make_power(self.network, design.plan, options, runner, design.rule),
        )

    def practical_designs(self) -> tuple[str, ...]:
        return role(self.settings.plan), "patches", "complete"

    def main_designs(self) -> tuple[str, ...]:
        return figures.main_designs(self.settings)

    def ranking(self, designs: Sequence[str] = (), estimand: str | None = None) -> DesignComparison:
        self._check_time()
        correlation = self.correlation
        activity, key = (
            "Trying each design on realistic outcomes",
            (self.comparison_key(designs), correlation),
        )
        plans = [
            plan
            for name, plan in plans_to_compare(self.settings.plan).items()
            if not designs or name in designs
        ]
        self.cached(
            activity,
            ("ahead", key),
            lambda runner: measure_side_by_side(self.network, plans, correlation, runner),
        )
        comparison = self.comparison(designs)
        precise = self.cached(
            activity, key, lambda runner: comparison.with_precision(self.network, runner, correlation)
        )
        return precise.ranking(self.alternatives(), estimand)

    def must_ask(self, factor: float = 1) -> bool:
        seconds = factor * comparison_seconds(self.network, self.settings)
        return seconds > max(LONG_SECONDS, self.space.approved_seconds)

    def _check_time(self, factor: float = 1) -> None:
        if self.must_ask(factor):
            raise NeedsApproval(factor * comparison_seconds(self.network, self.settings))

    def comparison_key(self, designs: Sequence[str]) -> Hashable:
        plan = self.settings.plan
        plans = tuple(plans_to_compare(plan).values())
        return cache_key(self.network), role(plan), plans, frozenset(designs), self.settings.replicates

    def comparison(self, designs: Sequence[str] = ()) -> Comparison:
        """Of these designs, or of all. Each design's draws are cached apart, and so shared between them."""

        def draw(network: Network, plan: Plan, replicates: int, runner: Runner) -> Draws:
            return remember(
                (cache_key(network), plan, replicates), lambda: draw_many(network, plan, replicates, runner)
            )

        self._check_time()
        plan, replicates = self.settings.plan, self.settings.replicates
        names = [name for name in plans_to_compare(plan) if name in designs]
        return self.cached(
            "Drawing each design many times",
            self.comparison_key(designs),
            lambda runner: make_comparison(self.network, plan, replicates, runner, names, draw),
        )

    def simulation(
        self,
        estimators: Sequence[str] | None = None,
        designs: Sequence[str] = (),
        surrounded: float = DEFAULT_SURROUNDED,
        intervals: bool = True,
        model: OutcomeModel | None = None,
    ) -> Simulation:
        comparison, model = self.comparison(designs), model or self.settings.scenario
        key = (self.comparison_key(designs), model, estimators, surrounded, intervals)
        return self.cached(
            "Simulating trials",
            key,
            lambda runner: run_trials(
                self.network, comparison, model, runner, estimators, surrounded, intervals=intervals
            ),
        )

    def headline_designs(self) -> tuple[str, ...]:
        return figures.headline_designs(self.settings.plan)

    def headline_bias(self) -> pd.DataFrame:
        settings = self.settings
        model = settings.model if self.follows_paper else settings.scenario
        key = "bias", self.comparison_key(self.headline_designs()), model, settings.arm_names
        self.comparison(self.headline_designs())  # Waiting for it here shows its progress.
        return remember(key, lambda: figures.bias_table(self, self.follows_paper))

    def sensitivity(self, designs: Sequence[str], similarity: float, missing: float) -> pd.DataFrame:
        self._check_time(3)
        comparison, model = self.comparison(designs), self.settings.scenario
        key = (self.comparison_key(designs), model, similarity, missing)
        return self.cached(
            "Running the sensitivity analysis",
            key,
            lambda runner: sensitivity_analysis(self.network, comparison, model, runner, similarity, missing),
        )
