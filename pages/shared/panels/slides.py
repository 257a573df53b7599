"""Present: the study's deck, one slide at a time."""

from dataclasses import replace

import streamlit as st

from netdesign_core.report.audiences import BOARD
from netdesign_core.report.blocks import Block, Chart, Columns, Section
from netdesign_core.report.document import make_deck
from netdesign_core.report.outlines import deck_outline
from netdesign_core.report.rendering import block_html, blocks_css
from netdesign_core.text.assignments import file_name
from pages.shared.panels.trial.questions import settled_analysis
from pages.shared.state.briefs import audience, brief_of
from pages.shared.state.work import Work
from pages.shared.widgets import show
from pages.shared.widgets.controls import bound
from pages.shared.widgets.download import download

_FIRST = "first"
# The slide that a page's tab leads to is the first of these that the deck has.
_SLIDES_OF_PAGE = {
    "network": ("network", "flow"),
    "design": ("design", "baseline"),
    "compare": ("kept", "compare", "baseline"),
    "simulate": ("power", "bias", "trust"),
}


def shows_slide(work: Work, page: str) -> bool:
    """A lesson has no slide, and is only enlarged."""
    return work.space.presenting and page != "learn"


def present_toggle(work: Work) -> None:
    space = work.space

    def switch(is_on: bool) -> None:
        space.presenting = is_on
        space.show("slide", _FIRST if is_on else None)

    help_text = (
        "Shows short slides for a class, a funder or a board, as suits the study's stage. The arrow keys step"
        " through them."
    )
    bound(st.toggle, "Present", space.presenting, switch, help=help_text)


def report_file_name(work: Work, what: str, suffix: str) -> str:
    return (
        f"{what}-results{suffix}" if audience(work) == BOARD else file_name(what, work.settings.plan, suffix)
    )


def slides_button(work: Work, label: str, **options: object) -> None:
    name = report_file_name(work, "slides", ".html")
    download(work, label, lambda later: make_deck(brief_of(later)), name, mime="text/html", **options)


def present(work: Work, page: str) -> None:
    held = work.space.results
    if held and audience(work) == BOARD and not held.trial.simulated and not settled_analysis(work, held):
        return
    brief = replace(brief_of(work), on_slides=True)
    slides = deck_outline(brief)
    names = list(slides)
    chosen = work.space.views.get("slide")
    wanted = [chosen] if chosen else _SLIDES_OF_PAGE.get(page, ())
    name = next((each for each in wanted if each in slides), names[0])
    slide = st.container(key="slide")
    _slide_bar(work, names, names.index(name))
    with slide:
        _draw_slide(slides[name](brief).as_slide())


def _slide_bar(work: Work, names: list[str], place: int) -> None:
    with st.container(
        key="slide_bar", horizontal=True, vertical_alignment="center", horizontal_alignment="center"
    ):
        st.html(f"<style>{blocks_css()}</style>")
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
        with st.container(width=290):
            slides_button(work, "Download these slides", key="deck", type="tertiary")


def _draw_slide(slide: Section) -> None:
    show.text(slide.title, "topic")
    for warning in slide.warnings:
        show.text(warning, "warning")
    if slide.lead:
        show.lead(slide.lead)
    for block in slide.blocks:
        _draw(block, fills=True)


def _draw(block: Block, fills: bool) -> None:
    if isinstance(block, Chart):
        show.chart(block.figure, f"slide_{block.name}", fills=fills)
    elif isinstance(block, Columns):
        for column, side in zip(st.columns(len(block.sides), gap="medium"), block.sides, strict=True):
            with column:
                for each in side:
                    _draw(each, fills=False)
    else:
        st.html(block_html(block))
