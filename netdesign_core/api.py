"""The Study that users hold, and the analysis of a trial without one."""

import io
import os
import sys
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

import pandas as pd

from netdesign_core.design.criteria.precision import DEFAULT_EXPOSURE
from netdesign_core.design.model import Design
from netdesign_core.effects.analysis.analyze import make_analysis
from netdesign_core.effects.analysis.model import Analysis
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.errors import InputError, Question
from netdesign_core.network.convert import as_network
from netdesign_core.network.reading import read_network
from netdesign_core.notebook import html_table
from netdesign_core.options import changed_values, declared, values_of
from netdesign_core.runner import Progress, Runner
from netdesign_core.study.field_workbook import MOST_UNITS, field_workbook
from netdesign_core.study.file import SUFFIX, open_study, save_study
from netdesign_core.study.later_data import about_later_data
from netdesign_core.study.model import StudyRecord
from netdesign_core.study.origin import Origin
from netdesign_core.study.settings import Settings
from netdesign_core.study.workbook_record import WorkbookRecord
from netdesign_core.tables import Table, read_table
from netdesign_core.tables.unpack import load_file
from netdesign_core.tables.writing import write_file
from netdesign_core.text.assignments import design_name, file_name

FilePath = str | os.PathLike[str]


class Study(StudyRecord):
    """An assignment as it was issued, the plan for its analysis, and in time its results.

    The plan adjusts for the covariates that the design was balanced on.
    outcome: the planned outcomes, with the primary one first. exposure: the planned exposure.
    names: the arms' names, control first.

    >>> import netdesign_core as nd
    >>> study = Study(nd.optimize(nd.load_sample("karate"), method="complete", seed=1), outcome="score")
    >>> results = study.design.to_frame().assign(score=lambda rows: 3 * rows["arm"])
    >>> study.analyze(results).difference["estimate"].round(6).tolist()
    [3.0]
    """

    def __init__(
        self,
        design: Design | None,
        *,
        outcome: str | Sequence[str] = (),
        exposure: str = DEFAULT_EXPOSURE,
        names: Sequence[str] = (),
        **record: Any,
    ) -> None:
        if "settings" not in record:
            if not isinstance(design, Design) or record:
                wrong = next(iter(record), type(design).__name__)
                raise InputError(
                    f"Study takes a design from optimize, outcome, exposure and names, not {wrong}."
                )
            network = design.network.snapshot()
            settings = Settings(
                **values_of(design.plan), weights=network.use_weights, direction=network.direction
            )
            settings = settings.changed(outcome=outcome, exposure=exposure, names=names)
            record = {"network": network, "origin": Origin("file", network.name), "settings": settings}
        super().__init__(design, **record)

    @classmethod
    def of(cls, record: StudyRecord) -> Self:
        return cls(**vars(record))

    @classmethod
    def open(cls, path: FilePath) -> Self:
        """Returns the study in a .netdesign file, with its assignment exactly as it was saved."""
        saved = cls.of(open_study(load_file(path), Path(path).name))
        return saved.changed(saved.settings, saved.network.snapshot())  # Edits must not reach the design.

    def save(self, path: FilePath) -> None:
        """Writes a .netdesign file. A name that ends in .zip also gets the field workbook and the report."""
        if Path(path).suffix.lower() == ".zip":
            from netdesign_core.report.document import brief_for, make_report  # Only a report needs Plotly.

            write_file(path, self.bundle(make_report(brief_for(self, Runner()))))
        else:
            write_file(path, save_study(self))

    def analyze(
        self,
        results: FilePath | pd.DataFrame | None = None,
        *,
        units: FilePath | pd.DataFrame | None = None,
        progress: Progress | None = None,
        **options: Any,
    ) -> Analysis:
        """Analyses the results by the plan, and says where the options, those of `analyze`, depart from it.

        The study keeps the results and the options, for `save`, `report` and any later call without results.
        units: a later table of units, such as a corrected roster. It is joined by id, and changes no arm.
        """
        if unknown := sorted(options.keys() - declared(AnalysisOptions).keys()):
            raise InputError(f'"{unknown[0]}" is not an option of analyze. See help(netdesign_core.analyze).')
        study, notes = self.changed(self.settings, self.network.snapshot()), []
        if units is not None:
            used: dict[str, Any] = {"weights": self.network.use_weights, "direction": self.network.direction}
            study = self.changed(self.settings, read_network(study.network, units=units, **used))
            notes = [about_later_data(self.design, study.network)] if self.design else []
        study = (
            study.with_options(**options)
            if results is None
            else study.with_results(_table(results), **options)
        )
        assert study.trial is not None
        analysis = _analysed(study.trial, progress)
        self.network, self.trial = study.network, study.trial
        return replace(analysis, notes=(*analysis.notes, *notes))

    def report(
        self,
        path: FilePath,
        *,
        audience: str | None = None,
        slides: bool = False,
        with_names: bool = False,
        no_names: bool | None = None,
        progress: Progress | None = None,
    ) -> None:
        """Writes a report as one HTML file, or its tables if the name ends in .xlsx.

        audience: "class", "funder" or "board". By default results go to a board, a search for τ to a class,
            and any other design to a funder.
        slides: write the deck in place of the report.
        with_names: put in the units' ids and attributes. So does `no_names=False`.
        """
        from netdesign_core.report.document import brief_for, write_report  # Only a report needs Plotly.

        show_names = with_names if no_names is None else not no_names
        write_report(brief_for(self, Runner(progress=progress), audience, show_names), path, slides)

    def bundle(self, report: str) -> bytes:
        """Returns a zip file of the study, its field workbook and this report."""
        design, buffer = self.design, io.BytesIO()
        plan = design.plan if design else None
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(file_name("study", plan, SUFFIX), save_study(self))
            if design and design.network.n_units <= MOST_UNITS:
                archive.writestr(file_name("field-workbook", plan, ".xlsx"), field_workbook(self, design))
            archive.writestr(file_name("report", plan, ".html"), report)
        return buffer.getvalue()

    def _summary(self) -> dict[str, str]:
        return {
            "network": self.network.name,
            "design": design_name(self.design.plan) if self.design else "made elsewhere",
            "outcomes": ", ".join(self.plan.outcomes) or "not named",
            "covariates": ", ".join(self.plan.covariates) or "none",
            "exposure": self.plan.exposure,
            "results": self.trial.table.name if self.trial else "none yet",
        }

    def _repr_html_(self) -> str:
        return html_table(pd.DataFrame([self._summary()]))

    def __repr__(self) -> str:
        return f"Study({'; '.join(f'{name}: {value}' for name, value in self._summary().items())})"


def analyze(
    network: Any,
    results: str | Path | pd.DataFrame,
    *,
    unit: str = "unit",
    arm: str = "arm",
    outcome: str | Sequence[str] = "outcome",
    baseline: str | None = None,
    control: str | None = None,
    exposure: str = DEFAULT_EXPOSURE,
    design: Design | str | None = None,
    cluster: str | None = None,
    acceptance: float = 0.1,
    seed: int = 0,
    strata: Sequence[str] = (),
    covariates: Sequence[str] = (),
    missing: Sequence[str | float] = (),
    within: str | Sequence[str] = (),
    take_up: str | None = None,
    arms_as_typed: bool = False,
    errors: str | None = None,
    progress: Progress | None = None,
    by: str | None = None,
    saturation: str | None = None,
    eligible: str | None = None,
    where: str | None = None,
    baseline_where: str | None = None,
    results_sheet: str | Sequence[str] | None = None,
    scale: Sequence[str] | Sequence[Sequence[str]] = (),
    zero: Sequence[str] = (),
    accept_losses: bool = False,
) -> Analysis:
    """Estimate the total effect, the direct effect and the spillover of each arm against control.

    The outcome is regressed on [1, d, t, A·t, A·t/d], and on the baseline if there is one. With β on t and
    γ on A·t, the direct effect is β and the spillover γ·d̄. `exposure` keeps the "count" column, the "share"
    column or "both". The 95% intervals and p-values come from redrawing the assignment.

    unit: the column of ids, or "row-order". within: the column that the ids are unique within.
    design: the Design that made the trial, which is then redrawn, or the name of a method.
    cluster, strata: for a trial made elsewhere, the column of groups that were assigned whole, and the
        columns within which it was drawn. With no description, complete randomisation is assumed and checked.
    covariates: columns of the results, or attributes, to adjust for. missing: codes for no value.
    errors: "redraw", "cluster" or "hc3". acceptance: that of a "rerandomize" design.
    outcome: one column or a list, with the primary outcome first. by: a column of subgroups.
    saturation: with `cluster`, the column of each group's share in a two-stage trial.
    eligible: a yes or no column of who was in the trial, or the arm column if all those with an arm were.
    take_up: a yes or no column, for complier effects.
    arms_as_typed: do not correct labels that look mistyped.
    where, baseline_where: such as "round=endline", for a table with a row for each unit and wave.
    results_sheet: the sheet of a workbook, or a list of them. zero: codes for 0, such as "None".
    scale: a worded outcome's labels from low to high, or such a list for each of several outcomes.
    accept_losses: do not ask about the units that have no outcome.

    A field workbook restores its own design and analysis plan, given the network that it was drawn on.

    >>> import networkx as nx
    >>> ring = nx.cycle_graph(8)
    >>> arms = [1, 1, 1, 0, 0, 0, 1, 0]
    >>> outcomes = [2 * arms[i] + sum(arms[k] for k in ring[i]) for i in ring]
    >>> table = pd.DataFrame({"unit": range(8), "arm": arms, "outcome": outcomes})
    >>> analyze(ring, table, exposure="count").effects["estimate"].round(6).tolist()
    [4.0, 2.0, 2.0]
    """
    made_here = design if isinstance(design, Design) else None
    given: dict[str, Any] = locals() | ({"design": None} if made_here else {})
    options = AnalysisOptions(**{name: given[name] for name in declared(AnalysisOptions)})
    trial = Trial(as_network(network).snapshot(), _table(results), options, made_here)
    record = None if made_here else WorkbookRecord.of(trial.table)
    if record and (study := record.restore(trial.network, Origin(), Runner())):
        trial = study.with_results(trial.table, **changed_values(options)).trial or trial
    return _analysed(trial, progress)


def _table(results: FilePath | pd.DataFrame) -> Table:
    if isinstance(results, pd.DataFrame):
        return Table.from_frame(results, "the results")
    return read_table(results)


def _analysed(trial: Trial, progress: Progress | None) -> Analysis:
    analysis = make_analysis(trial, Runner(progress=progress))
    for note in analysis.notes:
        if isinstance(note, Question):
            print(note, file=sys.stderr)
    return analysis
