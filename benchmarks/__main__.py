import argparse
import os
from pathlib import Path

from benchmarks import (
    browser,
    classroom,
    compare_page,
    crowd,
    files,
    patches,
    placebo,
    planning,
    quality,
    real_trials,
    reports,
    screenshots,
    searches,
    starts,
    validation,
)


def all_placebos(data: Path) -> None:
    placebo.placebo(data)
    real_trials.placebo(data)


SPEED = {
    "literal": searches.against_literal,
    "restart": searches.one_restart,
    "ten-arms": searches.ten_arms,
    "annealer": searches.against_dwave,
    "threads": searches.two_threads,
    "patches": patches.speed,
    "reading": files.reading,
    "places": files.places,
    "scaling": files.scaling,
    "intervals": placebo.cost,
    "outcomes": real_trials.cost,
    "report": reports.against_power,
    "new-seed": browser.new_seed,
    "crowd": crowd.new_seed,
    "starts": starts.starts,
    "compare": compare_page.opening,
    "upload": browser.upload,
}
OTHERS = {
    "classroom": classroom.classroom,
    "best-known": quality.best_known,
    "cut": patches.against_metis,
    "patches-million": patches.million,
    "paper": validation.paper,
    "coverage": validation.coverage,
    "placebo": all_placebos,
    "placebo-designs": placebo.placebo,
    "placebo-trials": real_trials.placebo,
    "real-coverage": placebo.coverage,
    "real-size": patches.real_size,
    "degree-coverage": placebo.coverage_by_degree,
    "level": validation.level,
    "power": validation.power,
    "planning": planning.planning,
    "screenshots": screenshots.screenshots,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks", description="With no names, measures every speed ratio."
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(SPEED | OTHERS))
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="the public data sets")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(SPEED | OTHERS):
        parser.error(f"no benchmark is called {', '.join(unknown)}")
    os.environ["NETDESIGN_COMPILE_AHEAD"] = "0"  # It would share the cores with what is timed.
    for name in arguments.names or SPEED:
        print(f"\n{name}", flush=True)
        (SPEED | OTHERS)[name](arguments.data)
