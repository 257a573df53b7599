"""Overview's results, made ahead of its first visitor."""

import threading

import pages.shared.shell  # noqa: F401  (Every page needs it.)
from pages.shared.start import background
from pages.shared.state.work import Work
from pages.shared.state.workspace import Workspace


def prepare() -> None:
    background.start()
    try:
        work_out(Work(Workspace.fresh()))
    except RuntimeError:  # No more threads can start once the server has been told to stop.
        if threading.main_thread().is_alive():
            raise


def work_out(work: Work) -> None:
    """In the order in which the page asks."""
    work.layout()
    work.design()
    work.comparison(work.main_designs())
    work.headline_bias()
    work.warnings()
    work.alternatives()  # Under τ, only Compare needs them.
    if not work.follows_paper:
        work.ranking(work.main_designs())
