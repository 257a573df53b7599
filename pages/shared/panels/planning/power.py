"""Can the trial find an effect of this size, and how many units or groups does it need?"""

import streamlit as st

from netdesign_core.charts.planning import power_by_size, power_curves
from netdesign_core.study.settings import SETTINGS
from netdesign_core.text import cards, planning
from pages.shared import shell
from pages.shared.panels.advice import adopt_button
from pages.shared.panels.planning.question import power_question
from pages.shared.state.work import Work
from pages.shared.widgets import show
from pages.shared.widgets.controls import section


def big_enough(work: Work) -> None:
    answer, question = st.columns([5, 2], gap="medium")
    with question.container(border=True, key="controls_power"):
        power_question(work.space)
    with answer, shell.guarded(work):
        power = work.power()
        show.lead(planning.power_answer(power))
        show.cards(cards.power(power))
        if has_sizes := any(power.needed.values()):
            show.chart(power_by_size(power, 290), "power_by_size")
        remedy = "" if power.enough else planning.remedy(power, SETTINGS["baseline_correlation"].label)
        for sentence in (
            remedy,
            planning.about_difference(power),
            " ".join(planning.about_placebo_check(power)),
        ):
            if sentence:
                show.text(sentence)
        if not (power.alternatives.is_recommended or work.space.current.is_locked):
            adopt_button(work.space, power.alternatives)
        show.notes([planning.power_assumption(power)])
        with section("Power by the size of the effect, and of each design", "power") as is_open:
            if is_open or not has_sizes:
                show.chart(power_curves(power, 290), "power")
                show.table(planning.power_table(power), "power")
