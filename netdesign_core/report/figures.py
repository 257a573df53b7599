"""Where a report gets its figures: from the dashboard's own, or else from the study alone."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, Protocol, TypeVar, cast

import pandas as pd

from netdesign_core.design.compare import Comparison, make_comparison, plans_to_compare, role
from netdesign_core.design.criteria.noise import Correlation
from netdesign_core.design.diagnostics.expected_precision import effective_clusters_of
from netdesign_core.design.draws import Draws, draw_many
from netdesign_core.design.model import Design
from netdesign_core.design.plan import Plan, assign_alike
from netdesign_core.design.ranking import DesignComparison, compare_alternatives
from netdesign_core.effects.analysis.analyze import make_analysis
from netdesign_core.effects.analysis.model import Analysis
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.effects.outcomes import OutcomeModel
from netdesign_core.effects.planning.power import Power, make_power
from netdesign_core.effects.simulation.sensitivity import sensitivity_analysis
from netdesign_core.effects.simulation.simulate import Simulation, run_trials
from netdesign_core.network.layout import Layout, layout
from netdesign_core.network.model import Network
from netdesign_core.options import values_of
from netdesign_core.runner import Runner, report_fraction
from netdesign_core.study.model import StudyRecord
from netdesign_core.study.settings import Settings
from netdesign_core.text import tables

Result = TypeVar("Result")


def main_designs(settings: Settings) -> tuple[str, ...]:
    """The paper's designs, and balanced clusters for a real trial. Slow annealing waits for Compare."""
    paper = (role(settings.plan), "published", "rerandomize", "complete", "bernoulli", "cluster")
    return paper if settings.follows_paper else (*paper, "patches")


def headline_designs(plan: Plan) -> tuple[str, ...]:
    return role(plan), "complete"


class Figures(Protocol):
    """Each is computed when it is first asked for, so a report costs only what it shows."""

    @property
    def settings(self) -> Settings: ...
    def study(self) -> StudyRecord: ...
    def design(self) -> Design: ...
    def layout(self) -> Layout: ...
    def warnings(self) -> tuple[str, ...]: ...
    def alternatives(self) -> DesignComparison: ...
    def power(self) -> Power: ...
    def comparison(self, designs: Sequence[str]) -> Comparison: ...
    def ranking(self, designs: Sequence[str]) -> DesignComparison: ...
    def simulation(
        self, estimators: Sequence[str], designs: Sequence[str], *, intervals: bool, model: OutcomeModel
    ) -> Simulation: ...
    def sensitivity(self, designs: Sequence[str], similarity: float, missing: float) -> pd.DataFrame: ...
    def analysis(self, trial: Trial) -> Analysis: ...


def bias_table(figures: Figures, in_papers_model: bool) -> pd.DataFrame:
    settings, designs = figures.settings, headline_designs(figures.settings.plan)
    estimators = tables.HEADLINE_ESTIMATORS if in_papers_model else tables.PLANNED_ESTIMATORS
    model = settings.model if in_papers_model else settings.scenario
    simulation = figures.simulation(estimators, designs, intervals=False, model=model)
    return tables.headline_bias(simulation, figures.comparison(designs), settings.arm_names)


class StudyFigures:
    """The figures of a study outside the dashboard."""

    def __init__(self, study: StudyRecord, runner: Runner) -> None:
        self._study, self._runner, self._done = study, runner, 0.0
        self._known: dict[Hashable, Any] = {}
        design = study.design_run
        # Results keep the design that they came from, even if the study has been drawn again since.
        self.settings = study.settings
        if design and not assign_alike(design.plan, study.settings.plan):
            self.settings = study.settings.changed(**values_of(design.plan))

    def _once(self, key: Hashable, share: float, compute: Callable[[Runner], Result]) -> Result:
        """It is not known what will be asked next, so a step fills its `share` of what is left of the bar."""
        if key not in self._known:
            start = self._done
            self._done += share * (1 - start)
            self._known[key] = compute(self._runner.part(start, self._done))
        return cast(Result, self._known[key])

    @property
    def _correlation(self) -> Correlation:
        return self.settings.power_options.correlation(self.design().network, self.design().plan)

    def study(self) -> StudyRecord:
        return self._study

    def design(self) -> Design:
        assert self._study.design_run is not None
        return self._study.design_run

    def layout(self) -> Layout:
        draw = partial(layout, self.design().network, report_fraction)
        return self._once("layout", 0.2, lambda runner: runner.call(draw))

    def warnings(self) -> tuple[str, ...]:
        design = self.design()

        def check(runner: Runner) -> tuple[str, ...]:
            effective_clusters_of(design.network, design.rule, runner)
            runner.part(1, 1).call(lambda: design.notes)
            return design.warnings

        return self._once("warnings", 0.2, check)

    def alternatives(self) -> DesignComparison:
        design, correlation = self.design(), self._correlation
        return self._once(
            "alternatives",
            0.4,
            lambda runner: compare_alternatives(
                design.network, design.plan, runner, correlation, design.rule
            ),
        )

    def power(self) -> Power:
        design, options = self.design(), self.settings.power_options
        return self._once(
            "power", 0.7, lambda runner: make_power(design.network, design.plan, options, runner, design.rule)
        )

    def comparison(self, designs: Sequence[str]) -> Comparison:
        design, replicates = self.design(), self.settings.replicates

        def draw(network: Network, plan: Plan, count: int, _runner: Runner) -> Draws:
            return self._once(plan, 0.1, partial(draw_many, network, plan, count))

        names = [name for name in plans_to_compare(design.plan) if name in designs]
        return make_comparison(design.network, design.plan, replicates, Runner(), names, draw)

    def ranking(self, designs: Sequence[str]) -> DesignComparison:
        comparison, correlation = (
            self.comparison(designs),
            self._correlation,
        )
        precise = self._once(
            ("ranking", *designs),
            0.5,
            lambda runner: comparison.with_precision(self.design().network, runner, correlation),
        )
        return precise.ranking(self.alternatives())

    def simulation(
        self, estimators: Sequence[str], designs: Sequence[str], *, intervals: bool, model: OutcomeModel
    ) -> Simulation:
        network, comparison = self.design().network, self.comparison(designs)
        return self._once(
            ("simulation", *estimators, *designs, intervals, model),
            0.2,
            lambda runner: run_trials(network, comparison, model, runner, estimators, intervals=intervals),
        )

    def sensitivity(self, designs: Sequence[str], similarity: float, missing: float) -> pd.DataFrame:
        network, comparison, model = self.design().network, self.comparison(designs), self.settings.scenario
        return self._once(
            ("sensitivity", *designs, similarity, missing),
            0.8,
            lambda runner: sensitivity_analysis(network, comparison, model, runner, similarity, missing),
        )

    def analysis(self, trial: Trial) -> Analysis:
        return self._once(trial, 0.7, partial(make_analysis, trial))
