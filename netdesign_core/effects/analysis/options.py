"""Which columns of a trial's results to analyse, and how. Each setting is declared here, once."""

import re
from collections.abc import Iterable, Mapping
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
    Texts,
    as_tuples,
    check_options,
    declared,
    option,
)
from netdesign_core.tables.cells import loose_text

_DESIGN = declared(Plan)
ERRORS = {"redraw": "Randomisation inference", "cluster": "Cluster-robust errors", "hc3": "HC3 errors"}


class Names(Texts):
    """One name, or several. A text stays whole until the file says which commas part names."""

    placeholder = "NAME"

    def checked(self, subject: str, value: Any) -> Any:
        names = tuple(dict.fromkeys(super().checked(subject, value)))
        if not names:
            raise InputError(f"{subject} cannot be left empty. Choose at least one.")
        return names[0] if len(names) == 1 else names

    def parse(self, subject: str, text: str) -> Any:
        return text

    def format(self, value: Any) -> str:
        return value if isinstance(value, str) else super().format(value)


class Outcomes(Names, ColumnNames):
    placeholder = ColumnNames.placeholder


class Condition(Kind):
    """A column and one of its values."""

    placeholder = "COL=VALUE"

    def checked(self, subject: str, value: Any) -> Any:
        if isinstance(value, Mapping) and len(value) == 1:
            return "=".join(map(str, *value.items()))
        if not isinstance(value, str) or "=" not in value[1:]:
            raise InputError(f'{subject} must be a column and a value, such as round=endline, not "{value}".')
        return value


class Scales(Codes):
    """Labels from low to high. Where outcomes have different scales, semicolons come between them."""

    placeholder = "LOW,...,HIGH"
    joiner = ";"

    def checked(self, subject: str, value: Any) -> Any:
        if isinstance(value, str):
            value = self.parse(subject, value)
        elif value is None or isinstance(value, Iterable):
            value = as_tuples([] if value is None else list(value))
        if not isinstance(value, tuple):
            raise InputError(f"{subject} must be a list of labels from low to high, not {value}.")
        is_several = all(isinstance(each, tuple) for each in value)
        scales = tuple(tuple(map(str, labels)) for labels in (value if is_several else [value]))
        for labels in scales:
            if not 2 <= len({loose_text(label) for label in labels} - {""}) == len(labels):
                raise InputError(
                    f"{subject} needs two or more labels, each once, from low to high, as in poor,good."
                )
        return scales

    def parse(self, subject: str, text: str) -> Any:
        return tuple(Texts().parse(subject, each) for each in re.findall(r'(?:"[^"]*"|[^;])+', text))

    def format(self, value: Any) -> str:
        def written(label: str) -> str:
            return '"' + label.replace('"', '""') + '"' if set(label) & set(',;"') else label

        return self.joiner.join(",".join(map(written, labels)) for labels in value)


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
        "The columns that were measured: numbers, yes and no, or ordered labels, with a blank where a value"
        " is missing. The first is the primary outcome.",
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
    where: str | None = option(
        None,
        Condition(),
        "Rows with the outcome",
        "The rows whose outcomes count, such as one wave of a table that has a row for each unit and wave."
        " A unit's arm may be on any of its rows.",
    )
    baseline_where: str | None = option(
        None,
        Condition(),
        "Rows with the baseline",
        "Adjusts each outcome for its own value in these rows, such as a wave from before the trial. Units"
        " without one are left out.",
    )
    results_sheet: str | tuple[str, ...] | None = option(
        None,
        Names(),
        "Sheets with the results",
        "The sheet of a workbook that holds the results. Several are read together.",
    )
    scale: tuple[tuple[str, ...], ...] = option(
        (),
        Scales(),
        "Scale",
        "The labels of a worded outcome, from low to high. Two score 0 and 1, and more score from 1.",
    )
    zero: tuple[str, ...] = option(
        (),
        Codes(),
        "Codes for zero",
        "Words or marks that stand for an outcome of 0, such as None or a dash.",
    )
    accept_losses: bool = option(
        False,
        Switch(),
        "Missing outcomes are real losses",
        "Do not ask when over a twentieth of the trial, or a whole stratum, sheet or arm, has no outcome.",
    )

    def __post_init__(self) -> None:
        check_options(self)
        if self.baseline and self.baseline_where:
            raise InputError(
                "The baseline is either a column (--baseline) or some rows (--baseline-where). Choose one,"
                " and adjust for any other column as a covariate."
            )

    @property
    def outcomes(self) -> tuple[str, ...]:
        return (self.outcome,) if isinstance(self.outcome, str) else self.outcome
