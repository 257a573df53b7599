"""Which columns of a trial's results to analyse, and how. Each setting is declared here, once."""

from dataclasses import dataclass

from netdesign_core.design.plan import Plan
from netdesign_core.design.precision import EXPOSURES
from netdesign_core.options import Choice, ColumnName, Kind, check_options, declared, option

_DESIGN = declared(Plan)


@dataclass(frozen=True)
class AnalysisOptions:
    """The options of `analyze`."""

    unit: str = option("unit", ColumnName(), "Unit column", "The column with each unit's id.")
    arm: str = option(
        "arm", ColumnName(), "Arm column", "The column with the arm that each unit was assigned."
    )
    outcome: str = option(
        "outcome",
        ColumnName(),
        "Outcome column",
        "A number, or yes and no. Leave it blank where it is missing.",
    )
    baseline: str | None = option(
        None, ColumnName(), "Baseline column", "The outcome before the trial. Units without one are left out."
    )
    control: str | None = option(
        None,
        Kind(),
        "Control arm",
        "The arm that the others are compared with, unless one is called 0 or control.",
    )
    exposure: str = option(
        "both",
        Choice(EXPOSURES),
        "Exposure",
        "What the spillover is taken to grow with: the number of treated neighbours, their share, or both.",
    )
    design: str | None = option(
        None,
        _DESIGN["method"].kind,
        "How it was assigned",
        "How the trial was assigned. Naming it adds a randomisation test of no spillover.",
        subject="The design",
    )
    cluster: str | None = option(
        None, ColumnName(), "Cluster column", "Each unit's group, if whole groups were assigned together."
    )
    acceptance: float = option(
        0.1,
        _DESIGN["acceptance"].kind,
        "Rerandomisation accepted",
        "The share of draws that a rerandomised design accepted.",
        subject=_DESIGN["acceptance"].subject,
    )
    seed: int = option(0, _DESIGN["seed"].kind, "Seed", "The number that the redraws follow from.")

    def __post_init__(self) -> None:
        check_options(self)
