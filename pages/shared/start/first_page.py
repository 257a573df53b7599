"""Overview's results, made ahead of its first visitor."""

import pages.shared.shell  # noqa: F401  (Every page needs it.)
from pages.shared.state.work import Work
from pages.shared.state.workspace import Workspace


def default_work() -> Work:
    return Work(Workspace.fresh())


def work_out(work: Work) -> None:
    """In the order in which the page asks."""
    work.layout()
    work.design()
    work.comparison(work.main_designs())
    work.headline_bias()
    work.warnings()
    if not work.follows_paper:
        work.ranking(work.main_designs())
