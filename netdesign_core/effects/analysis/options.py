"""Which columns of a trial's results to analyse, and how. Each setting is declared here, once."""

from dataclasses import dataclass

from netdesign_core.design.criteria.precision import DEFAULT_EXPOSURE, EXPOSURES
from netdesign_core.design.plan import Plan
from netdesign_core.options import (
    Choice,
    Codes,
    ColumnName,
    ColumnNames,
    Kind,
    Switch,
    check_options,
    declared,
    option,
)

_DESIGN = declared(Plan)
ERRORS = {"redraw": "Randomisation inference", "cluster": "Cluster-robust errors", "hc3": "HC3 errors"}


@dataclass(frozen=True)
class AnalysisOptions:
    """The options of `analyze`."""

    unit: str = option("unit", ColumnName(), "Unit column", "The column with each unit's id, or row-order.")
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
        DEFAULT_EXPOSURE,
        Choice(EXPOSURES),
        "Exposure",
        "What the spillover is taken to grow with: the number of treated neighbours, their share, or both.",
    )
    design: str | None = option(
        None,
        _DESIGN["method"].kind,
        "How it was assigned",
        "How a trial made elsewhere was assigned. Unless told, complete randomisation is assumed, and"
        " checked. Describing it adds a test of no spillover.",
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
    strata: tuple[str, ...] = option(
        (),
        ColumnNames(),
        "Drawn within",
        "The columns within whose groups the trial was drawn, such as school.",
    )
    covariates: tuple[str, ...] = option(
        (),
        ColumnNames(),
        "Adjust for",
        "Columns from before the trial, numbers or categories, that help to predict the outcome. Nobody is"
        " dropped for a blank.",
    )
    missing: tuple[str, ...] = option(
        (), Codes(), "Codes for no value", "Values that stand for a missing outcome, such as -99 or 999."
    )
    take_up: str | None = option(
        None,
        ColumnName(),
        "Take-up column",
        "Yes or no: who took their treatment. It is shown, and changes no estimate.",
    )
    arms_as_typed: bool = option(
        False,
        Switch(),
        "Keep the arms as typed",
        "Do not correct arm labels that look mistyped, or that are swapped against the study's.",
    )
    errors: str | None = option(
        None,
        Choice(ERRORS),
        "Kind of interval",
        "Redrawing holds when friends resemble each other, and is the default wherever the design is known."
        " Cluster errors stand in where it is not. HC3 takes the units to be independent.",
    )
    within: tuple[str, ...] = option(
        (), ColumnNames(), "Ids are unique within", "The column, such as village, in which the ids restart."
    )

    def __post_init__(self) -> None:
        check_options(self)
