"""The Trial type."""

from dataclasses import dataclass, replace

import pandas as pd

from netdesign_core.design.criteria.precision import Exposed
from netdesign_core.design.model import Design, default_arm_names
from netdesign_core.effects.analysis.arm_match import ArmMatch, match_arms
from netdesign_core.effects.analysis.inputs.groups import arm_cells, group_column
from netdesign_core.effects.analysis.inputs.results import Results, match_results
from netdesign_core.effects.analysis.inputs.sheets import with_sheets_chosen
from netdesign_core.effects.analysis.inputs.table import with_outcomes_parted
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.plan import AnalysisPlan
from netdesign_core.effects.outcomes import OutcomeModel, draw_outcomes
from netdesign_core.errors import InputError
from netdesign_core.lazy import cached_property
from netdesign_core.network.model import Network
from netdesign_core.seeds import stream
from netdesign_core.tables import Table


@dataclass(frozen=True, eq=False)
class Trial:
    """A table of results, the network that they were measured on, and how the arms were assigned.

    That is `design` for a trial that was designed here. Otherwise `options` describe it.
    """

    network: Network  # With any later tables joined. The design keeps the network that it was drawn on.
    table: Table
    options: AnalysisOptions
    design: Design | None = None
    simulated: bool = False
    plan: AnalysisPlan | None = None
    arm_names: tuple[str, ...] = ()  # The design's, if it was given any.

    def __post_init__(self) -> None:
        table = with_sheets_chosen(self.network, self.table, self.options)
        options = with_outcomes_parted(table, self.options)
        if not (options.cluster or self.design) and (
            group := group_column(self.network, table, options.unit)
        ):
            options = replace(
                options, cluster=group
            )  # Its members share one row, so they are not independent.
        object.__setattr__(self, "table", table)
        object.__setattr__(self, "options", options)

    @property
    def arm_cells(self) -> pd.Series:
        return arm_cells(self.network, self.table, self.options.arm)

    @property
    def design_arm_names(self) -> tuple[str, ...]:
        return self.arm_names or (default_arm_names(self.design.plan.arms) if self.design else ())

    @cached_property
    def results(self) -> Results:
        return match_results(self.network, self.table, self.options)

    @cached_property
    def match(self) -> ArmMatch | None:
        return match_arms(self.design, self.results, self.design_arm_names) if self.design else None

    @property
    def design_run(self) -> Design | None:
        """The design, unless the table's arms are foreign to it. A table that cannot be read says nothing."""
        try:
            return self.design if self.match and self.match.verdict != "foreign" else None
        except InputError:
            return self.design


def simulated_trial(
    design: Design, model: OutcomeModel, arm_names: tuple[str, ...], number: int = 0
) -> Trial:
    """One made-up trial of the design."""
    exposed = Exposed.of(design.network.with_eligible(design.eligible), design.arms[None], design.plan.arms)
    outcomes = draw_outcomes(exposed, model, stream(design.plan.seed, "one trial", number))
    frame = design.to_frame(arm_names).filter(["unit", "arm", "arm_name", "cluster"])
    assert outcomes.baselines is not None
    baseline = "simulated_baseline" if model.baseline_variance else None
    if baseline:
        frame[baseline] = outcomes.baselines[0].round(6)
    frame["simulated_outcome"] = outcomes.values[0].round(6)
    options = AnalysisOptions(outcome="simulated_outcome", baseline=baseline, control="0")
    return Trial(design.network, Table.from_frame(frame, "simulated_outcomes.csv"), options, design, True)
