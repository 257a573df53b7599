"""Which columns of a trial's results to analyse, and how. Each setting is declared here, once."""

from dataclasses import dataclass
from typing import Any

from netdesign_core.design.criteria.precision import DEFAULT_EXPOSURE, EXPOSURES
from netdesign_core.design.plan import Plan
from netdesign_core.errors import InputError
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
class Outcomes(ColumnNames):
    """One column's name, or several. A text stays whole until the table says which commas part names."""

    def checked(self, subject: str, value: Any) -> Any:
        names = tuple(dict.fromkeys(super().checked(subject, value)))
        if not names:
            raise InputError("No outcome is chosen. Choose at least one column.")
        return names[0] if len(names) == 1 else names

    def parse(self, subject: str, text: str) -> Any:
        return text

    def format(self, value: Any) -> str:
        return value if isinstance(value, str) else super().format(value)


@dataclass(frozen=True)
class AnalysisOptions:
    """The options of `analyze`."""

    unit: str = option("unit", ColumnName(), "Unit column", "The column with each unit's id, or row-order.")
    arm: str = option(
        "arm", ColumnName(), "Arm column", "The column with the arm that each unit was assigned."
    )
    outcome: str | tuple[str, ...] = option(
        "outcome",
        Outcomes(),
        "Outcomes",
        "The columns that were measured: numbers, or yes and no, with a blank where a value is missing. The"
        " first is the primary outcome.",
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
    seed: int = option(
        0, _DESIGN["seed"].kind, "Seed", "The number that the draws of randomisation inference follow from."
    )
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
        "Yes or no: who took their treatment. It adds the complier effect, which is the effect on those who"
        " take it when it is offered.",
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
        "Randomisation inference holds when neighbours resemble each other, and is the default wherever the"
        " design is known. Cluster-robust errors stand in where it is not. HC3 takes the units to be"
        " independent.",
    )
    within: tuple[str, ...] = option(
        (), ColumnNames(), "Ids are unique within", "The column, such as village, in which the ids restart."
    )
    by: str | None = option(
        None,
        ColumnName(),
        "Subgroups",
        "A column from before the trial. Gives each of its groups' effects, and tests how they differ.",
    )
    saturation: str | None = option(
        None,
        ColumnName(),
        "Saturation column",
        "For a two-stage trial: the column that says which share of its members each cluster was drawn to"
        " treat.",
    )
    eligible: str | None = option(
        None,
        ColumnName(),
        "Who was in the trial",
        "A yes or no column. The others were not randomised, and pass no treatment on. Name the arm column"
        " if all those with an arm were in the trial.",
    )

    def __post_init__(self) -> None:
        check_options(self)

    @property
    def outcomes(self) -> tuple[str, ...]:
        return (self.outcome,) if isinstance(self.outcome, str) else self.outcome
