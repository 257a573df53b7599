"""A kept run and the current one, ready to be shown side by side."""

from netdesign_core.report.figures import Figures, headline_designs
from netdesign_core.study.differences import network_differences, setting_differences
from netdesign_core.text.runs import Difference, Run


def compared_runs(kept: Figures, current: Figures) -> tuple[Run, Run, list[Difference]]:
    origins = kept.study().origin, current.study().origin
    differences = network_differences(origins, (kept.design().network, current.design().network))
    differences += setting_differences(kept.settings, current.settings)
    with_precision = not (kept.settings.follows_paper and current.settings.follows_paper)
    return _run(kept, with_precision), _run(current, with_precision), differences


def _run(figures: Figures, with_precision: bool) -> Run:
    comparison = figures.comparison(headline_designs(figures.settings.plan))
    precision = figures.alternatives() if with_precision else None
    return Run(figures.design(), comparison, figures.settings.arm_names, precision)
