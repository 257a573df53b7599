"""Which sections each audience gets, and in which order. No section is made until it is shown."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

from netdesign_core.report.audiences import BOARD, CLASS, FUNDER
from netdesign_core.report.blocks import Section
from netdesign_core.report.brief import Brief
from netdesign_core.report.sections import (
    baseline,
    participants,
    plan,
    referee,
    registration,
    results,
    teaching,
)
from netdesign_core.text.trial_tables import further_tables

Maker: TypeAlias = Callable[[Brief], Section]


class Part(NamedTuple):
    """A part of a report, which starts on a new page."""

    title: str
    sections: Sequence[Maker]
    is_one_page: bool = False


def report_outline(brief: Brief) -> list[Part]:
    *parts, last = {CLASS: _class_report, FUNDER: _funder_report, BOARD: _board_report}[brief.audience](brief)
    appendix = [referee.appendix] if referee.reading_notes(brief) else []
    return [*parts, last._replace(sections=[*last.sections, *appendix])]


def deck_outline(brief: Brief) -> dict[str, Maker]:
    """The slides, by the names that links use."""
    return {CLASS: _class_deck, FUNDER: _funder_deck, BOARD: _board_deck}[brief.audience](brief)


def _class_deck(brief: Brief) -> dict[str, Maker]:
    slides: dict[str, Maker] = {"network": teaching.network, "criterion": teaching.criterion}
    if brief.figures.design().traces:
        slides["search"] = teaching.search
    slides |= {
        "design": teaching.assignment,
        "balance": teaching.arm_sizes,
        "criteria": teaching.tau,
        "bias": teaching.bias,
    }
    if brief.kept:
        slides["kept"] = teaching.kept_run
    slides["compare"] = teaching.limits_of_tau
    if brief.asks_power:
        slides["power"] = plan.power
    return slides


def _class_report(brief: Brief) -> list[Part]:
    slides = _class_deck(brief)
    assumptions = [plan.assumptions] if "power" in slides else []
    return [Part("", [*slides.values(), *assumptions, referee.methods_and_references])]


def _funder_deck(_brief: Brief) -> dict[str, Maker]:
    return {
        "design": plan.design,
        "power": plan.power,
        "baseline": baseline.of_design,
        "risks": plan.assumptions_and_risks,
        "registration": registration.registration,
    }


def _funder_report(brief: Brief) -> list[Part]:
    evidence: list[Maker] = [plan.power_by_design, baseline.of_design]
    if brief.figures.design().network.n_edges:
        evidence.append(plan.picture)
    return [
        Part("", [plan.design, plan.power, plan.assumptions, plan.risks], is_one_page=True),
        Part("", [registration.registration]),
        Part("Supporting figures", [*evidence, *_simulations(brief)]),
    ]


def _simulations(brief: Brief) -> list[Maker]:
    """Only for a command line that gave an outcome model."""
    has_links = brief.study.network.n_edges > 0
    is_asked = brief.gave_model and brief.study.design_run is not None
    return [teaching.bias, plan.sensitivity] if is_asked and has_links else []


def _further_estimates(brief: Brief) -> dict[str, Maker]:
    return {name: partial(results.further, name) for name in further_tables(brief.analysis)}


def _board_deck(brief: Brief) -> dict[str, Maker]:
    slides: dict[str, Maker] = {"analyse": results.what_changed}
    if len(brief.analysis.results.outcomes) > 1:
        slides["outcomes"] = results.every_outcome
    slides |= _further_estimates(brief)
    return slides | {"flow": participants.flow, "baseline": baseline.of_trial, "trust": referee.certainty}


def _board_report(brief: Brief) -> list[Part]:
    checks: list[Maker] = [referee.model_fit] if brief.has_spillover else []
    if brief.study.design_run and brief.chose_effect:
        checks.append(plan.planned_power)
    if brief.study.design_run and brief.settings.question.rehearse:
        checks.append(plan.placebo_check)
    for_referee = [
        participants.flow,
        baseline.of_trial,
        results.every_outcome,
        *_further_estimates(brief).values(),
        referee.departures,
        referee.limits,
        *checks,
        *_simulations(brief),
        referee.methods_and_references,
    ]
    return [
        Part("", [results.what_changed, results.for_whom, results.how_surely], is_one_page=True),
        Part("For a referee", for_referee),
    ]
