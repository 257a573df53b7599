"""Works out a study's results, and lays them out as a page."""

import base64
from collections.abc import Iterable
from html import escape
from pathlib import Path

import pandas as pd

from netdesign_core.charts.analysis import effects_plot, outcome_by_exposure
from netdesign_core.charts.designs import balance_histograms, tau_by_design
from netdesign_core.charts.export import chart_html, drawing_scripts
from netdesign_core.charts.network import network_picture
from netdesign_core.charts.simulation import power_curves
from netdesign_core.design.compare import Comparison, make_comparison, role
from netdesign_core.design.model import Design
from netdesign_core.design.optimize import make_design
from netdesign_core.effects.analysis.analyze import make_analysis
from netdesign_core.effects.simulation.power import make_power
from netdesign_core.effects.simulation.simulate import run_trials
from netdesign_core.errors import InputError
from netdesign_core.network.layout import Layout, layout
from netdesign_core.report.methods import LIMITS, methods_paragraph
from netdesign_core.runner import Runner
from netdesign_core.study.model import Study
from netdesign_core.tables import table_csv
from netdesign_core.text import tables, verdicts
from netdesign_core.text.findings import all_findings

# Nothing may be fetched. WebGL drawing needs eval.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data:"
    " blob:"
)


def make_report(
    study: Study,
    runner: Runner,
    show_names: bool = True,
    comparison: Comparison | None = None,
    places: Layout | None = None,
    aimed: Design | None = None,
) -> str:
    """A caller that already has the comparison, the layout or the aimed design can pass it in."""
    design, settings, names = study.design, study.settings, study.settings.arm_names
    network, own = design.network, role(design.plan)
    comparison = comparison or make_comparison(network, design.plan, settings.replicates, runner.part(0, 0.5))
    aimed = design if own == "aimed" else aimed or _aimed(design, comparison, runner.part(0.5, 0.7))
    simulation = run_trials(
        network, comparison, settings.model, runner.part(0.7, 0.8), tables.HEADLINE_ESTIMATORS
    )
    power = make_power(network, comparison, settings.model, runner.part(0.8, 0.9))
    picture = network_picture(
        network,
        places or layout(network, runner.part(0.9, 1).progress),
        design.arms,
        names,
        height=440,
        show_names=show_names,
    )
    goal = verdicts.goal_of(comparison)
    switch = (
        "" if own == "aimed" or aimed is None else "The assignment in this report is not that aimed design."
    )

    sections = [
        _section(
            "Recommendation",
            _text(verdicts.advice(comparison, aimed), "lead"),
            _text(f"{switch} {verdicts.caveats(comparison, aimed, simulation)}"),
            _table(tables.scores(comparison), "designs"),
            _text(verdicts.about_scores(comparison), "small"),
        ),
        *_results(study, show_names),
        _section(
            "Who gets what",
            _text(" ".join([verdicts.about_design(design, names), *design.notes])),
            chart_html(picture, "network"),
        ),
        _section("Are the arms even?", chart_html(balance_histograms(comparison, names, 290), "balance")),
        _section("The published score τ, by design", chart_html(tau_by_design(comparison, 290), "tau")),
        _section(
            "Bias in simulated trials",
            _table(tables.headline_bias(simulation, comparison, names), "bias", 2),
            _text(" ".join([tables.BIAS_KEY, *simulation.notes]), "small"),
        ),
        *(
            _section(
                "Power" + (f": {names[arm]}" if len(names) > 2 else ""),
                _text(verdicts.about_power(power, own, goal, arm)),
                chart_html(power_curves(power, goal, arm, 320), "power"),
                _text("The smallest effect that each design detects 80% of the time:", "small"),
                _table(tables.smallest_effects(power, arm), "power"),
            )
            for arm in range(1, len(names))
        ),
        _section("Assumptions and limits", _list(LIMITS)),
        # The notes on reading can quote ids.
        _section(
            "Methods", _text(methods_paragraph(study)), _text(" ".join(network.notes) * show_names, "small")
        ),
    ]
    title = escape(f"Experiment design for {network.name}")
    style = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8"><meta'
        f' http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f"<title>{title}</title><style>{style}</style></head><body><h1>{title}</h1>{''.join(sections)}{drawing_scripts()}</body></html>"
    )


def _aimed(design: Design, comparison: Comparison, runner: Runner) -> Design | None:
    return (
        make_design(design.network, comparison.draws["aimed"].plan, runner)
        if "aimed" in comparison.draws
        else None
    )


def _results(study: Study, show_names: bool) -> list[str]:
    if study.results is None or study.choices is None:
        return []
    title = "Results (simulated, not from a real trial)" if study.simulated else "Results"
    try:
        analysis = make_analysis(study.design.network, study.results, study.choices)
    except InputError as error:
        return [_section(title, _text(f"The results could not be analysed. {str(error) * show_names}"))]
    sentences = all_findings(analysis)
    if not analysis.results.follows(study.design.arms):
        sentences.insert(0, "This trial did not use the assignment that the rest of this report describes.")
    used = f"{analysis.results.observed.sum():,} of {analysis.results.network.n_units:,} units were analysed."
    return [
        _section(
            title,
            _list(sentences),
            chart_html(effects_plot(analysis, 240), "effects"),
            _table(tables.effects(analysis), "effects", 2),
        ),
        _section(
            "Outcome against exposure",
            chart_html(outcome_by_exposure(analysis, height=280), "exposure"),
            _text(" ".join([used, *analysis.notes * show_names]), "small"),
        ),
    ]


def _section(title: str, *parts: str) -> str:
    return f"<section><h2>{escape(title)}</h2>{''.join(parts)}</section>"


def _text(text: str, kind: str = "") -> str:
    return f'<p class="{kind}">{escape(text)}</p>'


def _list(items: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>"


def _table(frame: pd.DataFrame, name: str, text_columns: int = 1) -> str:
    address = f"data:text/csv;base64,{base64.b64encode(table_csv(frame)).decode()}"
    return (
        f'{tables.as_html(frame, text_columns)}<a class="save" download="{name}.csv" href="{address}">Save as'
        " CSV</a>"
    )
