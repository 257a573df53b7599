"""What a finished trial showed, in plain sentences."""

import math

import pandas as pd

from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.effects.analysis.model import Analysis
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.simulation.simulate import rows_for
from netdesign_core.network.reading import ROW_ORDER
from netdesign_core.tables.log import quoted
from netdesign_core.wording import counted, number

DIFFERENCE = "difference"
EFFECT_LABELS = {name: effect.label for name, effect in ESTIMANDS.items()} | {
    DIFFERENCE: "Difference in means"
}
_CAUSES = {
    "tte": "Treating everyone",
    "ate": "Treating one unit alone",
    "aie": "Treating everyone else",
    DIFFERENCE: "By the difference in means, treatment",
}
_WHOSE = {"ate": "its ", "aie": "a unit's "}


def all_effects(analysis: Analysis) -> pd.DataFrame:
    """The effects that the trial can give and the difference in means, outcome by outcome."""
    rows = pd.concat([analysis.effects, analysis.difference.assign(estimand=DIFFERENCE)], ignore_index=True)
    if not analysis.has_split:
        # With no covariates, a cluster trial's total effect is the difference in means.
        is_adjusted = analysis.estimation.fits.regression.covariates is not None
        rows = rows[rows["estimand"].isin(["tte", DIFFERENCE] if is_adjusted else ["tte"])]
    order = rows["outcome"].map(list(analysis.results.outcomes).index)
    return rows.assign(order=order).sort_values(["order", "arm"], kind="stable").drop(columns="order")


def headline(analysis: Analysis, arm: int = 1) -> str:
    """The planned effect on the primary outcome, and the difference in means if only that is significant."""
    planned = rows_for(_rows(analysis, arm), estimand=analysis.estimand).iloc[0]
    difference, sentence = _rows(analysis, arm, analysis.difference).iloc[0], _finding(planned, analysis)
    if _is_significant(planned) or not _is_significant(difference):
        return sentence
    sentence += (
        f" The treatment did something, though: the difference in means is {_estimate(difference, analysis)}."
    )
    if math.isnan(planned["estimate"]):
        return sentence
    return (
        f"{sentence} Of these two tests, that of the {EFFECT_LABELS[analysis.estimand].lower()} is the"
        f" primary one."
    )


def findings(analysis: Analysis, arm: int = 1) -> list[str]:
    """The headline, and then the other effects on the primary outcome."""
    rows = _rows(analysis, arm)
    others = rows[rows["estimand"] != analysis.estimand]
    return [headline(analysis, arm), *(_finding(row, analysis) for _, row in others.iterrows())]


def further_findings(analysis: Analysis, arm: int = 1) -> list[str]:
    """What the other outcomes, take-up, subgroups, outsiders and the test of spillover add."""
    sentences = (about_outcomes, about_compliers, about_subgroups, about_outsiders, about_test)
    return list(filter(None, (sentence(analysis, arm) for sentence in sentences)))


def all_findings(analysis: Analysis) -> list[str]:
    arms = range(1, len(analysis.results.arm_names))
    sentences = [
        each for arm in arms for each in (*findings(analysis, arm), *further_findings(analysis, arm))
    ]
    return list(dict.fromkeys(sentences))


def _rows(analysis: Analysis, arm: int, table: pd.DataFrame | None = None) -> pd.DataFrame:
    """Those of the primary outcome and this arm."""
    table = all_effects(analysis) if table is None else table
    return rows_for(table, arm=arm, outcome=analysis.results.primary)


def _is_significant(row: pd.Series) -> bool:
    return bool(row["low"] > 0 or row["high"] < 0)


def _estimate(row: pd.Series, analysis: Analysis, is_signed: bool = True) -> str:
    """Such as: 2.1 percentage points (95% confidence interval 0.3 to 3.9)."""
    scale, unit = (100, " percentage points") if analysis.results.yes_no[row["outcome"]] else (1, "")
    size = f"{number(scale * (row['estimate'] if is_signed else abs(row['estimate'])))}{unit}"
    if row["reason"]:
        return size
    kind = (
        "rough 95% confidence interval" if analysis.rough or row.get("rough") else "95% confidence interval"
    )
    change = "" if is_signed or row["estimate"] >= 0 else " for the change"
    return f"{size} ({kind}{change} {number(row['low'] * scale)} to {number(row['high'] * scale)})"


def _with_arm(row: pd.Series, analysis: Analysis) -> str:
    return f' with "{row["arm_name"]}"' if len(analysis.results.arm_names) > 2 else ""


def _finding(row: pd.Series, analysis: Analysis, cause: str = "", whose: str = "") -> str:
    estimand, outcome = row["estimand"], row["outcome"]
    if math.isnan(row["estimate"]):
        subject = f"The {EFFECT_LABELS[estimand].lower()}{_with_arm(row, analysis)}"
        return f'{subject} cannot be estimated for "{outcome}". {row["reason"]}'
    cause, whose = (cause, whose) if cause else (_CAUSES[estimand], _WHOSE.get(estimand, ""))
    change = f'{whose}"{outcome}" by {_estimate(row, analysis, False)}'
    verb, subject = "raise" if row["estimate"] >= 0 else "lower", f"{cause}{_with_arm(row, analysis)}"
    if _is_significant(row):
        return f"{subject} {verb}s {change}."
    if row["reason"]:
        return f"{subject} is estimated to {verb} {change}. {row['reason']}"
    return f"{subject} is estimated to {verb} {change}, which is not statistically significant."


def about_outcomes(analysis: Analysis, arm: int = 1) -> str:
    rows = rows_for(analysis.effects, arm=arm, estimand=analysis.estimand).dropna(subset="p")
    if len(rows) < 2:
        return ""
    clear = rows["outcome"][rows["p_adjusted"] <= 0.05].tolist()
    return (
        f"After Holm's adjustment for {len(rows)} outcomes, the {EFFECT_LABELS[analysis.estimand].lower()}"
        f"{_with_arm(rows.iloc[0], analysis)} is statistically significant for"
        f" {quoted(clear) if clear else 'none of them'}."
    )


def about_compliers(analysis: Analysis, arm: int = 1) -> str:
    rows = _rows(analysis, arm, analysis.compliers)
    if rows.empty:
        return ""
    row = rows.iloc[0]
    if math.isnan(row["estimate"]):
        return f"There is no complier effect{_with_arm(row, analysis)}. {row['reason']}"
    whose = "their own treatment" if analysis.has_split else "treatment"
    return _finding(row, analysis, f"For those who take it when it is offered, {whose}", "their ")


def about_subgroups(analysis: Analysis, arm: int = 1) -> str:
    """It compares subgroups by their difference, and never by which of them is significant."""
    if analysis.subgroups.empty:
        return ""
    rows = rows_for(_rows(analysis, arm, analysis.subgroups), estimand=analysis.estimand).dropna(
        subset="versus"
    )
    effect, tested = EFFECT_LABELS[analysis.estimand].lower(), rows.dropna(subset="low")
    if tested.empty:
        return f"The subgroups cannot be compared. {rows['reason'].iloc[0]}"
    opening = (
        f'Between the subgroups of "{analysis.by}", the {effect} on'
        f' "{analysis.results.primary}"{_with_arm(rows.iloc[0], analysis)}'
    )
    if len(rows) == 1:
        row = rows.iloc[0]
        verdict = "statistically significant" if _is_significant(row) else "not statistically significant"
        return (
            f'{opening} for "{row["group"]}" minus that for "{row["versus"]}" is'
            f" {_estimate(row, analysis)}, which is {verdict}."
        )
    clear = [row["group"] for _, row in tested.iterrows() if _is_significant(row)]
    return (
        f'{opening} was compared with that for "{rows["versus"].iloc[0]}". The difference is statistically'
        f" significant for {quoted(clear) if clear else 'none of them'}, with no adjustment for the number"
        f" of comparisons."
    )


def about_outsiders(analysis: Analysis, arm: int = 1) -> str:
    rows = _rows(analysis, arm, analysis.outsiders)
    if rows.empty:
        return ""
    row = rows.iloc[0]
    units = f"the {counted(row['units'], 'unit')} outside the trial"
    if math.isnan(row["estimate"]):
        return f"The spillover to {units} cannot be estimated. {row['reason']}"
    return _finding(row, analysis, f"For {units}, treating everyone in it", "their ")


def about_test(analysis: Analysis, _arm: int = 1) -> str:
    """The test covers all arms together."""
    if (test := analysis.test) is None:
        return ""
    rows = rows_for(analysis.effects, estimand="aie", outcome=analysis.results.primary).dropna(subset="low")
    by_test, by_interval = test.p_value <= 0.05, any(_is_significant(row) for _, row in rows.iterrows())
    verdict = "finds spillover" if by_test else "does not find spillover, which does not rule it out"
    sentence = (
        f"The randomisation test {verdict} (p = {number(test.p_value, 2)}, from {test.redraws:,} draws)."
    )
    if rows.empty or by_test == by_interval:
        return sentence
    if by_test:
        return (
            f"{sentence} The spillover's interval includes 0 all the same. Trust the test on whether there"
            " is any spillover, since it assumes no shape for it, and the interval on how large it can be."
        )
    if analysis.rough:
        return f"{sentence} The spillover's interval leaves out 0, but it is only rough: trust the test."
    return (
        f"{sentence} The spillover's interval leaves out 0. Trust the interval, since it uses every unit's"
        f" outcome, and the test uses only {test.watched:,}."
    )


def about_guess(options: AnalysisOptions) -> str:
    adjusted = "".join(f', adjusted for "{name}"' for name in options.covariates)
    unit = " with ".join(f'"{name}"' for name in (options.unit, *options.within))
    unit = "The row order" if options.unit == ROW_ORDER else unit
    return (
        f'Are these the right columns? {unit} was taken as the unit, "{options.arm}" as the arm and'
        f" {quoted(options.outcomes)} as the outcome{adjusted}."
    )


def about_rows(analysis: Analysis) -> str:
    """Accounts for the table's rows, if any were left out."""
    if not (left_out := analysis.left_out):
        return ""
    analysed = int(analysis.flow["analysed"].sum())
    reasons = "; ".join(f"{reason} ({count:,})" for reason, count in left_out.items())
    rows = counted(analysed + sum(left_out.values()), "row")
    return f"Of {rows}, {analysed:,} were analysed. The others, by reason, are: {reasons}."
