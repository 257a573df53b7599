"""The process that `background` starts. It does what visitors are likely to do, and drops the results.

With the path of a completion mark it compiles everything, and without one only the first page's searches.
"""

import gc
import os
import signal
import sys
import threading
from pathlib import Path
from typing import Any

# The default page is compiled by now.
_LIKELY: tuple[dict[str, Any], ...] = (
    {"goal": "tte", "method": "patches"},
    {"arms": 3},
    {"method": "anneal"},
    {"goal": "tte", "method": "anneal"},
    {"arms": 3, "method": "anneal"},
    {"arms": 3, "goal": "tte", "method": "anneal"},
    {"arms": 4},
)
_SMALL: tuple[dict[str, Any], ...] = tuple(
    {"method": "exact", "arms": arms, "goal": goal} for arms in (2, 3) for goal in ("tau", "tte")
)


def compile_first_page() -> None:
    """The server compiles the layout meanwhile. The dashboard's own modules would take too long to import."""
    from netdesign_core.design.draws import draw_many
    from netdesign_core.design.plan import make_plan
    from netdesign_core.network.samples import load_sample
    from netdesign_core.runner import Runner

    network = load_sample("karate")
    for method in ("exchange", "rerandomize", "cluster"):
        draw_many(network, make_plan(method=method), 2, Runner())


def compile_all() -> None:
    from netdesign_core import generate, optimize, read_network
    from pages.shared.start.first_page import work_out
    from pages.shared.state.work import Work
    from pages.shared.state.workspace import Workspace

    space = Workspace.fresh()
    for changes in _LIKELY:
        settings = space.settings.changed(replicates=4, effort=0.01, **changes)
        work = Work(space).on(space.network, settings)
        work.design()
        work_out(work)
        work.alternatives()
        if changes is _LIKELY[2]:
            for links in (b"1,2\n2,3\n3,1\n", b"from,to\nAda,Bo\nBo,Cy\n"):
                read_network(links)
    for changes in _SMALL:
        optimize(generate("erdos_renyi", n=10, p=0.4), **changes)


def _end_with_server() -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    os._exit(0)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl+C reaches this process too, and needs no traceback.
    if sys.platform == "win32":
        # There, a thread that waits on standard input blocks the loading of libraries.
        import pages.shared.start.first_page  # noqa: F401
    threading.Thread(target=_end_with_server, daemon=True).start()
    if len(sys.argv) > 1:
        compile_all()
        Path(sys.argv[1]).touch()
    else:
        gc.disable()  # It is short-lived.
        compile_first_page()
