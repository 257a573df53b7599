"""Is the trial big enough, and can I trust the answer?"""

from pages.shared import shell
from pages.shared.panels.planning.power import big_enough
from pages.shared.panels.planning.simulations import against_complete, all_methods, sensitivity_analysis
from pages.shared.widgets.controls import pick_view

VIEWS = {
    "power": ("Power", big_enough),
    "versus": ("Against the usual way", against_complete),
    "stress": ("Sensitivity analysis", sensitivity_analysis),
    "accuracy": ("All methods", all_methods),
}

with shell.page("simulate") as work:
    work.design()
    view = pick_view("view", {name: label for name, (label, _) in VIEWS.items()})
    VIEWS[view][1](work)
