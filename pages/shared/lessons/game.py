"""Click units to change their arms, against the proven best."""

import streamlit as st

from netdesign_core.design.plan import Plan
from netdesign_core.design.searches.exact import exact_reach
from netdesign_core.design.walkthrough import by_hand
from netdesign_core.errors import InputError
from netdesign_core.study.settings import Settings
from netdesign_core.text import narration
from netdesign_core.wording import from_log, number
from pages.shared.lessons.small_network import small_network
from pages.shared.state.study_work import cache_key
from pages.shared.state.work import Work
from pages.shared.widgets import show


def game(work: Work) -> None:
    summary, bar = st.container(), st.container(horizontal=True, vertical_alignment="bottom")
    with bar:
        network = small_network(work, exact_reach(2), "florentine")
    lesson, key = work.on(network, Settings(method="complete")), f"game_{cache_key(network)}"
    start, best_tau = lesson.design(), lesson.design(Plan(method="exact"))
    try:
        best_total = lesson.design(Plan(method="exact", goal="tte"))
    except InputError:
        best_total = None
    arms = st.session_state.setdefault(key, start.arms.tolist())

    def flip() -> None:
        clicked = show.selected_units("game")
        st.session_state[key] = [1 - arm if unit in clicked else arm for unit, arm in enumerate(arms)]

    with bar:
        shown = {"Start again": start, "Show the best τ": best_tau, "Show the most precise": best_total}
        for label, design in shown.items():
            if design:
                st.button(label, on_click=st.session_state.__setitem__, args=(key, design.arms.tolist()))
    yours = by_hand(network, arms)
    with summary:
        show.lead(narration.about_game(yours, best_tau, best_total))
    picture, scores = st.columns([3, 1], gap="medium")
    with picture:
        figure = lesson.picture(yours, height=420, labels=True)
        show.chart(figure, "game", on_select=flip, modes=("points",))
    with scores:
        st.metric("Your τ", from_log(yours.log_tau), help=show.explain("τ"))
        show.notes(
            [
                f"The highest possible is {from_log(best_tau.log_tau)}. τ rises with the number of links"
                f" between the arms."
            ]
        )
        help_text = show.explain("Effective sample size", "Total effect")
        st.metric("Your effective sample size", number(yours.effective_size()), help=help_text)
        if best_total:
            best = f"{number(best_total.effective_size())}, from {network.n_units} units"
            show.notes(
                [
                    f"The highest possible is {best}. The total effect is estimated most precisely when"
                    f" neighbours share an arm."
                ]
            )
