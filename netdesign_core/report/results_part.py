"""What the report says of a finished trial."""

from typing import Any

from netdesign_core.charts.analysis import effects_plot, outcome_by_exposure
from netdesign_core.effects.analysis.model import Analysis
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.report.privacy import for_readers
from netdesign_core.text import cards, tables
from netdesign_core.text.findings import all_findings, findings


def results_part(trial: Trial, analysis: Analysis, show_names: bool) -> dict[str, Any]:
    results = analysis.results
    notes = {note: for_readers(note, results.network, show_names) for note in analysis.notes}
    arms = [
        {"finding": findings(analysis, arm)[0], "cards": cards.effects(analysis, arm, with_p=False)}
        for arm in range(1, len(results.arm_names))
    ]
    return {
        "simulated": trial.simulated,
        "outcome": trial.options.outcome,
        "warnings": [notes.pop(note) for note in analysis.warnings if note in notes],
        "by_arm": arms,
        "plot": effects_plot(analysis, 220),
        "arms": tables.arms(analysis),
        "notes": list(notes.values()),
        "findings": all_findings(analysis),
        "effects": tables.effects(analysis),
        "exposure": outcome_by_exposure(analysis, height=260),
    }
