"""Present: one sentence and one large chart at a time."""

from collections.abc import Callable

import streamlit as st

from netdesign_core.charts.analysis import effects_plot
from netdesign_core.charts.designs import balance_histograms, tau_by_design
from netdesign_core.charts.lessons import placebo_dots, spillover_picture
from netdesign_core.charts.planning import power_curves, ranking_bars
from netdesign_core.charts.simulation import estimates_around_truth, sensitivity_grid
from netdesign_core.charts.style import Figure
from netdesign_core.design.compare import role
from netdesign_core.effects.simulation.lesson import hand_trial
from netdesign_core.text import narration, planning, rankings, tables, verdicts
from netdesign_core.text.findings import findings
from pages.shared.lessons.placebo import school_placebos
from pages.shared.lessons.spillover import karate_club
from pages.shared.panels.trial.inputs import current_trial
from pages.shared.panels.trial.locked_study import real_arms
from pages.shared.panels.trial.questions import cautions, settled_analysis
from pages.shared.state.work import Work
from pages.shared.widgets import show
from pages.shared.widgets.controls import bound

Slide = tuple[str, Figure] | None  # None while a question waits for its answer.
_HEIGHT = 480  # Leaves room for three lines of the sentence on a screen 768 high.


def _network(work: Work) -> Slide:
    figure = work.picture_without_arms(height=_HEIGHT)
    return verdicts.about_network(work.network.name, work.summary()), figure


def _design(work: Work) -> Slide:
    return verdicts.about_design(work.design(), work.settings.arm_names), work.picture(height=_HEIGHT)


def _balance(work: Work) -> Slide:
    comparison = work.comparison(work.main_designs())
    return verdicts.about_evenness(comparison), balance_histograms(
        comparison, work.settings.arm_names, _HEIGHT
    )


def _criteria(work: Work) -> Slide:
    if work.follows_paper:
        comparison = work.comparison(work.main_designs())
        return verdicts.about_published(work.design(), comparison), tau_by_design(comparison, _HEIGHT)
    return planning.about_own(work.alternatives()), ranking_bars(work.ranking(work.main_designs()), _HEIGHT)


def _ranking(work: Work) -> Slide:
    return rankings.about_ranking(rows := work.ranking()), ranking_bars(rows, _HEIGHT)


def _power(work: Work) -> Slide:
    return planning.power_answer(power := work.power()), power_curves(power, _HEIGHT)


def _versus(work: Work) -> Slide:
    own, estimand = role(work.settings.plan), work.estimand
    simulation = work.simulation(tables.PRACTICAL_ESTIMATORS, (own, "complete"))
    figure = estimates_around_truth(
        simulation, tables.yours_and_ordinary(work.settings.plan, estimand), estimand, 1, _HEIGHT
    )
    return verdicts.about_versus(simulation, work.settings.plan, estimand), figure


def _stress(work: Work) -> Slide:
    own, stress = role(work.settings.plan), work.sensitivity(work.practical_designs(), 0.5, 0.2)
    figure = sensitivity_grid(tables.relative_errors(stress, own, work.estimand), _HEIGHT)
    return verdicts.about_own_sensitivity(stress, own, work.estimand), figure


def _results(work: Work) -> Slide:
    held = current_trial(work)
    if held.trial.simulated:
        analysis = work.analysis(held.trial)
        return f"In a simulated trial: {findings(analysis)[0]}", effects_plot(analysis, _HEIGHT)
    if (settled := settled_analysis(work, held)) is None:
        return None
    cautions(work.space, held, settled)
    return findings(settled)[0], effects_plot(settled, max(_HEIGHT - 100 * len(settled.warnings), 220))


def _spillover(work: Work) -> Slide:
    club = karate_club(work)
    trial = hand_trial(club.network, club.design().arms.nonzero()[0].tolist(), 1.0)
    return narration.about_hand_trial(trial), spillover_picture(club.network, club.layout(), trial, _HEIGHT)


def _placebo(work: Work) -> Slide:
    count = len((piles := school_placebos(work))["patches"])
    return narration.about_placebos(piles, count), placebo_dots(piles, count, _HEIGHT)


_SLIDES: dict[str, Callable[[Work], Slide]] = {
    "network": _network,
    "design": _design,
    "balance": _balance,
    "criteria": _criteria,
    "compare": _ranking,
    "power": _power,
    "versus": _versus,
    "stress": _stress,
    "analyse": _results,
    "spillover": _spillover,
    "placebo": _placebo,
}


def _real_arms(work: Work) -> Slide:
    held = current_trial(work)
    return real_arms(work, held, _HEIGHT) if settled_analysis(work, held) else None


def slides(work: Work) -> dict[str, Callable[[Work], Slide]]:
    """A trial that was made elsewhere has no design of ours to weigh."""
    return (
        {"network": _network, "design": _real_arms, "analyse": _results} if work.made_elsewhere() else _SLIDES
    )


def slide_for(work: Work, page: str) -> str | None:
    """The slide that a page leads to. A lesson that is worked by hand has none, and is only enlarged."""
    views, offered = work.space.views, slides(work)
    if page == "learn":
        lesson = views.get("lesson", "spillover")
        return lesson if lesson in offered else None
    wanted = (views.get("view", "power"), "versus") if page == "simulate" else (page,)
    return next((name for name in wanted if name in offered), next(iter(offered)))


def present_toggle(work: Work, page: str) -> None:
    space = work.space

    def switch(is_on: bool) -> None:
        space.presenting = is_on
        space.show("slide", next(iter(slides(work))) if is_on and slide_for(work, page) else None)

    help_text = "Shows one sentence and one large chart at a time. The arrow keys step through them."
    bound(st.toggle, "Present", space.presenting, switch, help=help_text)


def present(work: Work, name: str) -> None:
    names = list(slides(work))
    place, slide = names.index(name), st.container(key="slide")
    with st.container(
        key="slide_bar", horizontal=True, vertical_alignment="center", horizontal_alignment="center"
    ):
        for label, step, key in (("Back", -1, "Left"), ("Next", 1, "Right")):
            there = names[place + step] if 0 <= place + step < len(names) else None
            st.button(
                label,
                key=f"slide_{key.lower()}",
                shortcut=key,
                disabled=not there,
                on_click=work.space.show,
                args=("slide", there),
            )
            if step < 0:
                st.html(f"{place + 1} of {len(names)}", width="content")
    with slide:
        if shown := slides(work)[name](work):
            show.lead(shown[0])
            show.chart(shown[1], f"slide_{name}")
