"""What a finished trial showed, in plain sentences."""

import math

import pandas as pd

from netdesign_core.effects.analysis.model import Analysis
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.spillover_test import SpilloverTest
from netdesign_core.network.reading import ROW_ORDER
from netdesign_core.wording import number

_CAUSES = {
    "tte": "Treating everyone",
    "ate": "Treating one unit alone",
    "aie": "Treating everyone else",
    "": "By the plain difference between the arms, treatment",
}
_WHOSE = {"tte": "the mean outcome", "ate": "its outcome", "aie": "a unit's outcome", "": "the outcome"}


def findings(analysis: Analysis, arm: int = 1) -> list[str]:
    """The total effect first, then the direct effect, the spillover and the plain difference."""
    rows = pd.concat([analysis.effects, analysis.difference.assign(estimand="")])
    return [_finding(row, analysis) for _, row in rows[rows["arm"] == arm].iterrows()]


def all_findings(analysis: Analysis) -> list[str]:
    """Those of every treated arm, and then the randomisation test, if there is one."""
    arms = range(1, len(analysis.results.arm_names))
    sentences = [sentence for arm in arms for sentence in findings(analysis, arm)]
    return [*sentences, about_test(analysis.test)] if analysis.test else sentences


def _finding(row: pd.Series, analysis: Analysis) -> str:
    results = analysis.results
    cause = _CAUSES[row["estimand"]] + (f' with "{row["arm_name"]}"' if len(results.arm_names) > 2 else "")
    if math.isnan(row["estimate"]):
        subject = (
            f"The effect of {cause[0].lower()}{cause[1:]}" if row["estimand"] else "The difference in means"
        )
        return f"{subject} cannot be estimated. {row['reason']}"
    scale, unit = (100, " percentage points") if results.yes_no else (1, "")
    verb = "raises" if row["estimate"] >= 0 else "lowers"
    sentence = f"{cause} {verb} {_WHOSE[row['estimand']]} by {number(abs(row['estimate']) * scale)}{unit}"
    if row["reason"]:
        return f"{sentence}. {row['reason']}"
    kind = "rough 95% interval" if analysis.rough else "95% interval"
    interval = f"{kind} for the change: {number(row['low'] * scale)} to {number(row['high'] * scale)}"
    return f"{sentence} ({interval}){', which could be chance' if row['low'] <= 0 <= row['high'] else ''}."


def about_guess(options: AnalysisOptions) -> str:
    adjusted = "".join(f', adjusted for "{name}"' for name in options.covariates)
    unit = " with ".join(f'"{name}"' for name in (options.unit, *options.within))
    unit = "The row order" if options.unit == ROW_ORDER else unit
    return (
        f'Are these the right columns? {unit} was taken as the unit, "{options.arm}" as the arm and'
        f' "{options.outcome}" as the outcome{adjusted}.'
    )


def about_test(test: SpilloverTest) -> str:
    verdict = (
        "finds spillover" if test.p_value <= 0.05 else "does not find spillover, which does not rule it out"
    )
    return (
        f"The randomisation test {verdict} (p = {number(test.p_value, 2)}, watching {test.watched:,} units"
        f" over {test.redraws:,} redraws)."
    )
