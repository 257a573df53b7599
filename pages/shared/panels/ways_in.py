"""What the tool is for, the three ways in, and the questions that follow an upload."""

from typing import Any

import streamlit as st

from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.study.file_kinds import KINDS
from pages.shared import navigation
from pages.shared.state.progress import run_later
from pages.shared.state.workspace import Workspace
from pages.shared.widgets import show

PURPOSE = "Plan and analyse experiments on networks, with the τ-optimal design of Lebbe and Dey."
_ABOUT = (
    "On a network, treating one unit also affects its neighbours. Lebbe and Dey's paper, *Optimal"
    " Experimental Design for Network Experiments under Interference*, chooses whom to treat by maximising a"
    " design criterion, τ. netdesign runs that method, compares it with randomised designs, and analyses the"
    " finished trial."
)


def ways_in(space: Workspace) -> None:
    """For someone who has brought nothing of their own yet."""
    if space.is_private:
        return
    with st.container(key="ways", horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(PURPOSE, help=_ABOUT)
        if st.button(
            "Explore the published method",
            help="This page shows its results. The lesson shows how it works, move by move.",
        ):
            space.show("lesson", "steps")
            st.switch_page(navigation.page("learn"))
        if st.button(
            "Plan a trial",
            type="primary",
            help="Find how many people you need, and get a random assignment. You can start without a file.",
        ):
            space.is_planning = True
            space.show("have", None)
            st.switch_page(navigation.page("network"))
        if st.button(
            "Analyse a trial",
            help="Upload your outcomes, and get the effects with their confidence intervals.",
        ):
            st.switch_page(navigation.page("analyse"))


def guidance(space: Workspace, page: str) -> None:
    if space.misplaced:
        _misplaced(space)
    elif space.open_questions or space.presenting:
        return
    elif space.asks_goal and space.results is None and page not in ("analyse", "learn"):
        _ask_goal(space, page)


def _ask_goal(space: Workspace, page: str) -> None:
    with st.container(key="ask_goal"):
        show.question("What do you want to learn?")
        with st.container(horizontal=True, gap="xsmall"):
            for name, goal in sorted(GOALS.items(), key=lambda item: item[1].estimand is None):
                term = ESTIMANDS[goal.estimand].label if goal.estimand else "τ"
                kind: Any = "primary" if name == "tte" else "secondary"
                if st.button(goal.label, key=f"goal_{name}", type=kind, help=show.explain(term)):
                    space.aim_at(name)
                    if page == "network":
                        st.switch_page(navigation.page("design"))
                    st.rerun()
            if st.button("What a finished trial showed"):
                space.asks_goal = False
                st.switch_page(navigation.page("analyse"))


def _misplaced(space: Workspace) -> None:
    assert space.misplaced is not None
    upload, expected, kind = space.misplaced

    def take(chosen: str | None) -> None:
        space.misplaced = None
        if chosen:
            run_later("Reading the file", lambda: space.take(upload, chosen))

    show.question(f"{upload.name} looks like {KINDS[kind]}, and not {KINDS[expected]}. Nothing has changed.")
    with st.container(horizontal=True, gap="xsmall"):
        if st.button(f"Use it as {KINDS[kind]}", type="primary"):
            take(kind)
            if kind == "results":
                st.switch_page(navigation.page("analyse"))
            st.rerun()
        if "study" not in (kind, expected):
            st.button(f"It is {KINDS[expected]}", on_click=take, args=(expected,))
        st.button("Never mind", on_click=take, args=(None,))
