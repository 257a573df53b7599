"""What the dashboard's report and slides are about, and who they are for."""

from dataclasses import replace

from netdesign_core.report.audiences import BOARD, CLASS, FUNDER
from netdesign_core.report.brief import Brief, usual_audience
from pages.shared.state.work import Work


def audiences(work: Work) -> list[str]:
    """Those that the study has something for."""
    if work.made_elsewhere():
        return [BOARD]
    with_design = [CLASS, FUNDER] if work.network.n_edges else [FUNDER]
    return [*with_design, BOARD] if work.space.results else with_design


def stage_audience(work: Work) -> str:
    space = work.space
    usual = usual_audience(work.settings, space.results is not None)
    # A lecturer keeps the paper's run on a sample, and then tries another design beside it.
    is_lesson = space.kept is not None and space.kept.settings.follows_paper and not space.holds_private
    return CLASS if is_lesson else usual


def audience(work: Work) -> str:
    chosen = work.space.views.get("audience")
    return chosen if chosen and chosen in audiences(work) else stage_audience(work)


def brief_of(work: Work) -> Brief:
    space = work.space
    kept = replace(work, space=replace(space, current=space.kept)) if space.kept else None
    return Brief(work, audience(work), space.names_in_report, space.heading, kept)
