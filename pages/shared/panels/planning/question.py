"""The effect that the trial should detect, and what is assumed about its outcome."""

from dataclasses import replace
from typing import Any

from netdesign_core.design.criteria.intraclass import USUAL_ICC
from netdesign_core.design.criteria.noise import CORRELATIONS
from netdesign_core.design.diagnostics.recommend import groups_in
from netdesign_core.effects.planning.options import PowerOptions
from netdesign_core.effects.planning.placebo_check import placebo_outcomes
from netdesign_core.options import Number, declared
from netdesign_core.study.settings import SETTINGS
from pages.shared.state.workspace import Workspace
from pages.shared.widgets import show
from pages.shared.widgets.controls import choice, control, section, setting

_KINDS = {"sds": "A number, in SDs", "units": "A number, in its own units", "yes_no": "Yes or no"}
_FIRST_VALUES: dict[str, dict[str, Any]] = {
    "sds": {},
    "units": {"effect": 2.0, "sd": 10.0},
    "yes_no": {"base_rate": 0.3, "points": 5.0},
}
_SCALE = ("effect", "sd", "points", "base_rate")
_PERCENTS = {
    "base_rate": ("Base rate, in %", "The share of units whose outcome is yes without any treatment."),
    "take_up_rate": ("Take-up, in %", "How many of those offered the treatment you expect to take it."),
    "spillover_share": (
        "Spillover, in % of the total effect",
        "How much of the effect of treating everyone comes from the neighbours' treatment.",
    ),
    "lost": ("Missing outcomes, in %", "How many outcomes you expect to be missing, at random."),
}
_PLACED = (*_SCALE, *_PERCENTS, "likeness", "icc", "icc_from", "rehearse")


def power_question(space: Workspace) -> None:
    question, column = space.settings.question, groups_in(space.network, space.settings.plan)
    _effect(space)
    measures = placebo_outcomes(space.network, column)
    if question.has_icc:
        _icc(space, measures)
    elif space.network.n_edges:
        _correlation(space, column)
    _percent(space, "take_up_rate")
    for name in declared(PowerOptions):
        if name not in _PLACED:
            setting(name)
    with section("More assumptions", "assumptions"):
        _percent(space, "lost")
        if space.network.n_edges:
            _percent(space, "spillover_share")
            if question.has_icc:
                _correlation(space, column)
        if measures or question.rehearse:
            control(
                SETTINGS["rehearse"], question.rehearse, lambda name: space.change(rehearse=name), measures
            )


def scenario(space: Workspace) -> None:
    """The part of the question that simulated trials need, for the pages that do not show all of it."""
    _effect(space)
    if space.network.n_edges:
        _percent(space, "spillover_share")


def _effect(space: Workspace) -> None:
    question = space.settings.question
    kind = "yes_no" if question.base_rate is not None else "units" if question.sd else "sds"
    blank = {name: SETTINGS[name].default for name in _SCALE}
    choice(
        "The outcome is",
        _KINDS,
        kind,
        lambda chosen: space.change(**blank | _FIRST_VALUES[chosen]),
        help="An effect on a number is given in standard deviations (SDs), or in the outcome's own units with"
        " its SD. An effect on a yes/no outcome is given in percentage points.",
    )
    if kind == "units":
        setting("effect", label="Effect to detect, in the outcome's units")
        control(replace(SETTINGS["sd"], default=1.0), question.sd, lambda sd: space.change(sd=sd))
        return
    setting("effect" if question.points is None else "points")
    if kind == "yes_no":
        _percent(space, "base_rate")


def _icc(space: Workspace, measures: list[str]) -> None:
    question = space.settings.question
    if question.icc is not None:
        control(replace(SETTINGS["icc"], default=USUAL_ICC), question.icc, lambda icc: space.change(icc=icc))
    if measures or question.icc_from:
        control(
            SETTINGS["icc_from"],
            question.icc_from,
            lambda name: space.change(icc_from=name, icc=None if name else USUAL_ICC),
            measures,
        )


def _correlation(space: Workspace, column: str | None) -> None:
    options = space.settings.power_options
    labels = {name: each.label for name, each in CORRELATIONS.items()}
    if column:
        labels["icc"] = f'Give an ICC for "{column}"'

    def choose(name: str) -> None:
        is_icc = name == "icc"
        space.change(likeness=None if is_icc else name, icc=USUAL_ICC if is_icc else None, icc_from=None)

    choice(
        SETTINGS["likeness"].label,
        labels,
        "icc" if column and options.has_icc else options.likeness,
        choose,
        help=show.explain("Correlation between neighbours", "Intraclass correlation"),
    )


def _percent(space: Workspace, name: str) -> None:
    option, (label, help_text) = SETTINGS[name], _PERCENTS[name]
    assert isinstance(option.kind, Number)
    kind = Number(round(100 * option.kind.low, 6), round(100 * option.kind.high, 6), 5)
    control(
        replace(option, kind=kind, default=0, label=label, help=help_text),
        round(100 * space.settings.value(name), 6),
        lambda percent: space.change(**{name: round(percent / 100, 8)}),
    )
