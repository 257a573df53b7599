"""Is this better than what I'd have done?"""

import streamlit as st

from netdesign_core.charts.network import network_picture
from netdesign_core.charts.planning import ranking_bars
from netdesign_core.design.compare import plans_to_compare, role
from netdesign_core.text import cards, planning, rankings, verdicts
from pages.shared import shell
from pages.shared.panels.advice import adopt_button, honest_line
from pages.shared.panels.criteria import balance_panel, tau_panel
from pages.shared.panels.kept_run import beside_kept_run
from pages.shared.state.work import Work
from pages.shared.state.workspace import Workspace
from pages.shared.widgets import show
from pages.shared.widgets.controls import bound, pick_effect, section

_MOST_UNITS_ANNEALED_UNASKED = 1000
_ANNEALED = "aimed"


def _is_annealing_optional(work: Work) -> bool:
    """On a large network, its full searches take longer than all the other designs together."""
    return work.network.n_units > _MOST_UNITS_ANNEALED_UNASKED and role(work.settings.plan) != _ANNEALED


def _designs(work: Work) -> tuple[str, ...]:
    """Empty for all of them."""
    if _ANNEALED in work.space.opened or not _is_annealing_optional(work):
        return ()
    return tuple(name for name in plans_to_compare(work.settings.plan) if name != _ANNEALED)


def _annealing_switch(space: Workspace) -> None:
    def switch(is_on: bool) -> None:
        space.opened = space.opened | {_ANNEALED} if is_on else space.opened - {_ANNEALED}

    bound(
        st.checkbox,
        "Include the variance-optimal design (slower)",
        _ANNEALED in space.opened,
        switch,
        help="Its precision comes from several full searches, which take a while on a network of this size.",
    )


def _criteria(work: Work) -> None:
    left, right = st.columns(2)
    with left:
        tau_panel(work, _designs(work))
    with right:
        balance_panel(work, _designs(work))


with shell.page("compare") as work:
    if work.space.kept:
        with shell.guarded(work):
            beside_kept_run(work, work.space.kept)
        st.divider()
    names, design = work.settings.arm_names, work.design()
    if work.follows_paper:
        show.lead(verdicts.about_published(design, work.comparison(work.main_designs())))
    work.ranking(_designs(work))  # First, since it works on several designs at a time.
    comparison, alternatives = work.comparison(_designs(work)), work.alternatives()
    if work.follows_paper:
        _criteria(work)
        show.heading("Caution for real trials: τ does not measure precision", "τ", "Effective sample size")
    summary = st.container()
    with st.container(horizontal=True, vertical_alignment="center", key="ranking_choices"):
        ranking = work.ranking(_designs(work), pick_effect(alternatives.estimand))
        if _is_annealing_optional(work):
            _annealing_switch(work.space)
    with summary:
        show.text(rankings.about_ranking(ranking), "body" if work.follows_paper else "lead")
        show.cards(cards.trade_offs(alternatives, work.warnings()))
        if work.follows_paper:
            honest_line(work)
        else:
            adopt_button(work.space, alternatives)
    show.chart(ranking_bars(ranking, 320), "ranking")
    show.notes([planning.assumption(alternatives)])
    if work.settings.goal == "tau" and not work.follows_paper:
        _criteria(work)

    with section("Every design and effect, as a table", "designs") as is_open:
        if is_open:
            show.table(rankings.ranking_table(ranking, comparison), "designs")
            show.notes(comparison.notes)
    if work.settings.goal != "tau" and work.network.n_edges:
        with section("The paper's criteria: τ, and the balance of the arms", "criteria") as is_open:
            if is_open:
                _criteria(work)
    with section("One draw of each design, on the same layout", "draws") as is_open:
        if is_open:
            panels = [panel for _ in range(0, len(comparison.draws), 3) for panel in st.columns(3)]
            for panel, (name, draws) in zip(panels, comparison.draws.items(), strict=False):
                with panel:
                    show.text(verdicts.yours(name, comparison))
                    arms = design.marking_outsiders(
                        design.arms if name == role(design.plan) else draws.arms[0]
                    )
                    figure = network_picture(work.network, work.layout(), arms, names, height=270, light=True)
                    show.chart(figure, f"network_{name}")
