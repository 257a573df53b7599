"""Puts a study's report together: results first, if there are any, and then the design behind them."""

from dataclasses import dataclass, replace
from datetime import date

from netdesign_core.effects.analysis.analyze import make_analysis
from netdesign_core.errors import InputError
from netdesign_core.network.layout import Layout
from netdesign_core.report.design_part import design_part
from netdesign_core.report.methods import LIMITS, methods_paragraphs
from netdesign_core.report.privacy import for_readers
from netdesign_core.report.rendering import render
from netdesign_core.report.results_part import results_part
from netdesign_core.runner import Runner
from netdesign_core.study.model import StudyRecord
from netdesign_core.wording import counted


@dataclass(frozen=True)
class Heading:
    """The report's title and date. A blank takes the default."""

    title: str = ""
    date: str = ""

    def filled(self, network_name: str, has_results: bool) -> "Heading":
        title = f"{'Results of a trial' if has_results else 'Plan for a trial'}: {network_name}"
        return Heading(
            self.title.strip() or title, self.date.strip() or f"{date.today().day} {date.today():%B %Y}"
        )


def make_report(
    study: StudyRecord,
    runner: Runner,
    show_names: bool = True,
    places: Layout | None = None,
    heading: Heading | None = None,
) -> str:
    """Returns the report as HTML. `places` is the network's layout, if the caller has it already."""
    network, trial, analysis, problem = study.network, study.trial, None, None
    try:
        analysis = make_analysis(trial, runner.part(0, 0.2)) if trial else None
    except InputError as error:
        problem = str(error) if show_names else ""  # It can quote a row.
    design = study.design_run
    settings = study.settings.changed(arms=design.plan.arms) if design else study.settings
    return render(
        heading=(heading or Heading()).filled(network.name, analysis is not None),
        network=f"{counted(network.n_units, 'unit')} and {counted(network.n_edges, 'link')}",
        problem=problem,
        results=trial and analysis and results_part(trial, analysis, show_names),
        design=design and design_part(design, settings, runner.part(0.2, 1), show_names, places),
        limits=LIMITS,
        methods=methods_paragraphs(replace(study, settings=settings), design, analysis),
        reading_notes=[for_readers(note, network, True) for note in network.notes if show_names],
    )
