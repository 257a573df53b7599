"""What the report says of a finished trial."""

from typing import Any

from netdesign_core.charts.analysis import effects_plot, outcome_by_exposure, outcome_by_saturation
from netdesign_core.effects.analysis.model import Analysis
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.report.privacy import for_readers
from netdesign_core.tables.log import quoted
from netdesign_core.text import trial_tables
from netdesign_core.text.findings import all_findings, findings


def results_part(trial: Trial, analysis: Analysis, show_names: bool) -> dict[str, Any]:
    results = analysis.results
    notes = {note: for_readers(note, results.network, show_names) for note in analysis.notes}
    arms = [
        {
            "finding": findings(analysis, arm)[0],
            "cards": trial_tables.effect_cards(analysis, arm, with_p=False),
        }
        for arm in range(1, len(results.arm_names))
    ]
    return {
        "simulated": trial.simulated,
        "outcome": quoted(list(results.outcomes)),
        "warnings": [notes.pop(note) for note in analysis.warnings if note in notes],
        "by_arm": arms,
        "plot": effects_plot(analysis, 220),
        "arms": trial_tables.arms(analysis),
        "notes": list(notes.values()),
        "findings": all_findings(analysis),
        "effects": trial_tables.effects(analysis),
        "text_columns": trial_tables.text_columns,
        "further": trial_tables.further_tables(analysis),
        "saturations": outcome_by_saturation(analysis) if len(analysis.saturations) else None,
        "exposure": outcome_by_exposure(analysis, height=260) if analysis.has_split else None,
    }
