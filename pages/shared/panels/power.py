"""Can the trial find an effect of this size?"""

from dataclasses import replace

import streamlit as st

from netdesign_core.charts.planning import power_curves
from netdesign_core.design.criteria.noise import CORRELATIONS
from netdesign_core.effects.planning.options import PowerOptions
from netdesign_core.effects.planning.placebo_check import placebo_outcomes
from netdesign_core.options import Number, declared
from netdesign_core.study.settings import SETTINGS
from netdesign_core.text import cards, planning
from pages.shared import shell
from pages.shared.panels.advice import adopt_button
from pages.shared.state.work import Work
from pages.shared.state.workspace import Workspace
from pages.shared.widgets import show
from pages.shared.widgets.controls import choice, control, section, setting

_FIRST_YES_NO = {"base_rate": 0.3, "points": 5.0}
_PLACED = ("effect", "points", "base_rate", "lost", "likeness", "rehearse")


def big_enough(work: Work) -> None:
    answer, question = st.columns([5, 2], gap="medium")
    with question.container(border=True, key="controls_power"):
        _question(work.space)
    with answer, shell.guarded(work):
        power = work.power()
        show.lead(planning.power_answer(power))
        show.cards(cards.power(power))
        if not power.enough:
            show.text(planning.remedy(power, SETTINGS["baseline_correlation"].label))
        if placebo_check := planning.about_placebo_check(power):
            show.text(" ".join(placebo_check))
        show.chart(power_curves(power, 300), "power")
        if not power.alternatives.is_recommended:
            adopt_button(work.space, power.alternatives)
        show.notes([planning.power_assumption(power)])
        with section("Power of each design, as a table", "power") as is_open:
            if is_open:
                show.table(planning.power_table(power), "power")


def _question(space: Workspace) -> None:
    question = space.settings.question
    yes_no = question.base_rate is not None
    choice(
        "The outcome is",
        {False: "A number, such as a score", True: "Yes or no"},
        yes_no,
        lambda chosen: space.change(**(_FIRST_YES_NO if chosen else dict.fromkeys(_FIRST_YES_NO))),
        help="An effect on a number is given in standard deviations (SDs), and on a yes/no outcome in"
        " percentage points.",
    )
    setting("effect" if question.points is None else "points")
    if yes_no:
        _percent(
            space,
            "base_rate",
            "Base rate, in %",
            "The share of units whose outcome is yes without any treatment.",
        )
    _percent(
        space, "lost", "Missing outcomes, in %", "How many outcomes you expect to be missing, at random."
    )
    for name in declared(PowerOptions):
        if name not in _PLACED:
            setting(name)
    choice(
        SETTINGS["likeness"].label,
        {name: each.label for name, each in CORRELATIONS.items()},
        space.settings.power_options.likeness,
        lambda name: space.change(likeness=name),
        help=SETTINGS["likeness"].help,
    )
    if (measures := placebo_outcomes(space.network)) or question.rehearse:
        control(SETTINGS["rehearse"], question.rehearse, lambda name: space.change(rehearse=name), measures)


def _percent(space: Workspace, name: str, label: str, help_text: str) -> None:
    option = SETTINGS[name]
    assert isinstance(option.kind, Number)
    kind = Number(round(100 * option.kind.low, 6), round(100 * option.kind.high, 6), 5)
    control(
        replace(option, kind=kind, default=0, label=label, help=help_text),
        round(100 * space.settings.value(name), 6),
        lambda percent: space.change(**{name: round(percent / 100, 8)}),
    )
