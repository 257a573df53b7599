"""Is this better than what I'd have done?"""

import streamlit as st

from netdesign_core.charts.network import network_picture
from netdesign_core.charts.planning import ranking_bars
from netdesign_core.design.compare import role
from netdesign_core.text import cards, planning, rankings, verdicts
from pages.shared import shell
from pages.shared.panels.advice import adopt_button, honest_line
from pages.shared.panels.criteria import balance_panel, tau_panel
from pages.shared.panels.kept_run import beside_kept_run
from pages.shared.state.work import Work
from pages.shared.widgets import show
from pages.shared.widgets.controls import pick_effect, section


def _criteria(work: Work) -> None:
    left, right = st.columns(2)
    with left:
        tau_panel(work)
    with right:
        balance_panel(work)


with shell.page("compare") as work:
    if work.space.kept:
        with shell.guarded(work):
            beside_kept_run(work, work.space.kept)
        st.divider()
    names, design = work.settings.arm_names, work.design()
    if work.follows_paper:
        show.lead(verdicts.about_published(design, work.comparison(work.main_designs())))
        _criteria(work)
        show.heading("Caution for real trials: τ does not measure precision", "τ", "Effective sample size")
    comparison, alternatives = work.comparison(), work.alternatives()
    summary = st.container()
    ranking = work.ranking(estimand=pick_effect(alternatives.estimand))
    with summary:
        show.text(rankings.about_ranking(ranking), "body" if work.follows_paper else "lead")
        show.cards(cards.trade_offs(alternatives, work.warnings()))
        if work.follows_paper:
            honest_line(work)
        else:
            adopt_button(work.space, alternatives)
    show.chart(ranking_bars(ranking, 320), "ranking")
    show.notes([planning.ASSUMPTION])
    if work.settings.goal == "tau" and not work.follows_paper:
        _criteria(work)

    with section("Every design and effect, as a table", "designs") as is_open:
        if is_open:
            show.table(rankings.ranking_table(ranking, comparison), "designs")
            show.notes(comparison.notes)
    if work.settings.goal != "tau":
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
