"""Advice, each piece with the button that follows it."""

import streamlit as st

from netdesign_core.design.methods import METHODS
from netdesign_core.design.model import Design
from netdesign_core.design.parameters import DEFAULT_BALANCE
from netdesign_core.design.ranking import RECOMMENDED, DesignComparison
from netdesign_core.text import planning, verdicts
from netdesign_core.text.assignments import without_flags
from pages.shared.state.work import Work
from pages.shared.state.workspace import Workspace
from pages.shared.widgets import show


def adopt_button(space: Workspace, alternatives: DesignComparison, sentence: str | None = None) -> None:
    """Nothing is shown for a design that is already the recommended one."""
    if alternatives.is_recommended or space.current.is_locked:
        show.notes([planning.limits(alternatives)])
        return
    plan = alternatives.plans[RECOMMENDED]
    with st.container(horizontal=True, vertical_alignment="center", key="advice"):
        show.text(sentence or planning.recommendation(alternatives))
        help_text = show.explain(*([] if plan.cluster_column else ["Balanced clusters"]), "Margin of error")
        st.button(
            "Use the recommended design",
            on_click=space.adopt,
            args=(plan, alternatives.estimand),
            help=help_text,
        )


def honest_line(work: Work) -> None:
    alternatives = work.alternatives()
    adopt_button(work.space, alternatives, planning.about_real_trials(alternatives))


def even_out_button(space: Workspace, design: Design) -> None:
    if space.current.is_locked:
        return
    if METHODS[design.plan.method].searches and (sentence := verdicts.about_uneven_arms(design)):
        with st.container(horizontal=True, vertical_alignment="center", key="advice_even"):
            show.text(sentence, "note")
            st.button("Even out the arms", on_click=space.change, kwargs={"balance": DEFAULT_BALANCE})


def design_warnings(work: Work, key: str = "design") -> None:
    """Reasons not to run the design, for beside its download."""
    for warning in (warnings := work.warnings()):
        st.warning(show.escape_markdown(without_flags(warning)))
    if (
        warnings
        and not METHODS[work.settings.plan.method].chooses_clusters
        and not work.settings.plan.cluster_column
        and not work.space.current.is_locked
    ):
        st.button(
            "Use balanced clusters instead",
            key=f"patches_{key}",
            on_click=work.space.change,
            kwargs={"method": "patches"},
            help=show.explain("Balanced clusters"),
        )
