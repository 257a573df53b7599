"""What a study holds, and how it changes. `netdesign_core.Study` adds the files and the report."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Self

from netdesign_core.design.model import Design
from netdesign_core.design.plan import assign_alike
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.plan import AnalysisPlan
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.study.origin import Origin
from netdesign_core.study.settings import Settings
from netdesign_core.tables import Table

# A design that nobody issued must fit more closely than one that was, before it is taken to be the trial's.
_MOST_CHANGED_UNLESS_ISSUED = 0.05


@dataclass(eq=False, repr=False)
class StudyRecord:
    design: Design | None  # It keeps the units and columns that it was drawn on. None if made elsewhere.
    _: KW_ONLY
    network: Network  # With any later tables joined, as data for the analysis.
    origin: Origin
    settings: Settings
    trial: Trial | None = None  # It keeps its own design and plan, if the study is drawn again.
    has_plan: bool = True

    @property
    def plan(self) -> AnalysisPlan:
        covariates = self.design.plan.covariates if self.design else ()
        return AnalysisPlan(self.settings.outcome, covariates, self.settings.exposure, self.has_plan)

    @property
    def design_run(self) -> Design | None:
        """The design that the results came from, or that awaits them. None for a trial made elsewhere."""
        return self.trial.design_run if self.trial else self.design

    def keeps_assignment(self, settings: Settings) -> bool:
        """Whether these settings leave the design as it was issued."""
        return self.design is not None and assign_alike(self.design.plan, settings.plan)

    def changed(self, settings: Settings, network: Network) -> Self:
        """The same assignment and results, with later data, or settings that keep the assignment."""
        design, trial = self.design, self.trial
        if design and design.plan != settings.plan and self.keeps_assignment(settings):
            design = replace(design, plan=settings.plan)
        if trial and trial.network is not network:
            trial = replace(trial, network=network)
        return replace(self, design=design, network=network, settings=settings, trial=trial)

    def with_results(self, table: Table, **options: Any) -> Self:
        """The study with these results, to be analysed by its plan except where the options depart."""
        if self.design is None:
            return replace(self, trial=Trial(self.network, table, AnalysisOptions(**options)))
        chosen = AnalysisOptions(**self.plan.options_for(table) | options)
        names = self.settings.arm_names
        return replace(self, trial=Trial(self.network, table, chosen, self.design, False, self.plan, names))

    def with_options(self, **options: Any) -> Self:
        if self.trial is None:
            raise InputError("This study holds no results yet. Give a table of them (--results).")
        return replace(self, trial=replace(self.trial, options=replace(self.trial.options, **options)))

    @property
    def fits_results(self) -> bool:
        """Whether the results' arms are so nearly the design's that it must have made them."""
        try:
            match = self.trial and self.trial.match
        except InputError:
            return False
        if not (self.trial and match) or match.verdict == "foreign":
            return False
        return len(match.changed) <= _MOST_CHANGED_UNLESS_ISSUED * len(self.trial.results.positions)
