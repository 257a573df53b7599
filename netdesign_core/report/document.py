"""Makes a study's report, its deck of slides, and its workbook of tables."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from netdesign_core.errors import InputError
from netdesign_core.report import methods
from netdesign_core.report.audiences import BOARD, FUNDER
from netdesign_core.report.blocks import Section, tables_in
from netdesign_core.report.brief import Brief, usual_audience
from netdesign_core.report.figures import StudyFigures
from netdesign_core.report.outlines import Part, deck_outline, report_outline
from netdesign_core.report.rendering import render
from netdesign_core.report.workbook import tables_workbook
from netdesign_core.runner import Runner
from netdesign_core.study.model import StudyRecord
from netdesign_core.tables.writing import write_file


def brief_for(
    study: StudyRecord,
    runner: Runner,
    audience: str | None = None,
    show_names: bool = False,
    flags: Iterable[str] = (),
) -> Brief:
    """Unless an audience is given, the study's stage chooses it."""
    usual = usual_audience(study.settings, study.trial is not None)
    return Brief(StudyFigures(study, runner), audience or usual, show_names, flags=frozenset(flags))


def write_report(brief: Brief, path: str | os.PathLike[str], slides: bool) -> None:
    """A name that ends in .xlsx gets the report's tables."""
    if Path(path).suffix.lower() != ".xlsx":
        write_file(path, (make_deck(brief) if slides else make_report(brief)).encode())
    elif slides:
        raise InputError("The slides are an HTML file, not a workbook. Give a name that ends in .html.")
    else:
        write_file(path, make_workbook(brief))


def make_report(brief: Brief) -> str:
    brief, parts = _report_parts(brief)
    return render("report.html", parts=parts, workbook=_workbook(parts), **_front(brief))


def make_deck(brief: Brief) -> str:
    brief = replace(brief, on_slides=True)
    slides = [make(brief).as_slide() for make in deck_outline(brief).values()]
    return render("deck.html", slides=slides, **_front(brief))


def make_workbook(brief: Brief) -> bytes:
    return _workbook([(part, [make(brief) for make in part.sections]) for part in report_outline(brief)])


def _report_parts(brief: Brief) -> tuple[Brief, list[tuple[Part, list[Section]]]]:
    """Results that cannot be analysed do not hold back the report, which is zipped with the study."""
    problem: list[Section] = []
    if brief.audience == BOARD:
        try:
            brief.analysis  # noqa: B018
        except InputError as error:
            reason = str(error) if brief.show_names else ""  # It can quote a row.
            problem = [Section("Results", warnings=[f"The results could not be analysed. {reason}".strip()])]
            if brief.study.design_run is None:
                return brief, [(Part("", ()), problem)]
            brief = replace(brief, audience=FUNDER)
    (first, opening), *others = (
        (part, [make(brief) for make in part.sections]) for part in report_outline(brief)
    )
    return brief, [(first, [*problem, *opening]), *others]


def _workbook(parts: list[tuple[Part, list[Section]]]) -> bytes:
    blocks = (block for _, sections in parts for each in sections for block in (*each.blocks, *each.details))
    return tables_workbook(tables_in(blocks))


def _front(brief: Brief) -> dict[str, Any]:
    network = brief.study.network
    return {"heading": brief.heading.filled(network.name, brief.audience), "size": methods.size_of(network)}
