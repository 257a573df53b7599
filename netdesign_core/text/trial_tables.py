"""The cards and tables of a finished trial."""

import math

import pandas as pd

from netdesign_core.effects.analysis.model import Analysis
from netdesign_core.effects.simulation.simulate import rows_for
from netdesign_core.text.cards import Card
from netdesign_core.text.findings import DIFFERENCE, EFFECT_LABELS, all_effects
from netdesign_core.text.tables import Percent
from netdesign_core.wording import number

_MEANINGS = {
    "tte": "everyone treated",
    "ate": "one unit alone",
    "aie": "neighbours treated",
    DIFFERENCE: "arm against control",
}
_FIGURES = {
    "estimate": "Estimate",
    "se": "Standard error",
    "low": "95% CI from",
    "high": "95% CI to",
    "p": "p",
}


def effect_cards(analysis: Analysis, arm: int = 1) -> list[Card]:
    """For the primary outcome."""
    outcome = analysis.results.primary
    scale, unit = (100, " points") if analysis.results.yes_no[outcome] else (1, "")
    cards = []
    for row in rows_for(all_effects(analysis), arm=arm, outcome=outcome).itertuples():
        label = f"{EFFECT_LABELS[row.estimand]}: {_MEANINGS[row.estimand]}"
        value = ("+" if row.estimate > 0 else "") + number(row.estimate * scale) + unit
        if math.isnan(row.estimate):
            cards.append(Card(label, "No estimate", warns=True))
        elif row.reason:
            cards.append(Card(label, value, "No interval", warns=True))
        else:
            kind = "Rough 95% CI" if analysis.rough else "95% CI"
            interval = f"{kind} {number(row.low * scale)} to {number(row.high * scale)}"
            p = "p < 0.001" if row.p < 0.001 else f"p\u00a0=\u00a0{row.p:.2g}"
            cards.append(Card(label, value, f"{interval} · {p}"))
    return cards


def _readable(
    analysis: Analysis, rows: pd.DataFrame, words: dict[str, object], more: dict[str, str] | None = None
) -> pd.DataFrame:
    """Returns the rows under plain headings, with effects on a yes or no outcome in percentage points."""
    results, figures = analysis.results, _FIGURES | (more or {})
    in_points = rows["outcome"].map(results.yes_no)
    table = rows[list(figures)].astype(float)
    table.loc[in_points, ["estimate", "se", "low", "high"]] *= 100
    if len(results.outcomes) > 1:
        words = {"Outcome": rows["outcome"].mask(in_points, rows["outcome"] + " (percentage points)")} | words
    elif in_points.any():
        figures["estimate"] = "Estimate (percentage points)"
    if len(results.arm_names) > 2:
        words = words | {"Arm": rows["arm_name"]}
    return pd.concat([pd.DataFrame(words, rows.index), table.rename(columns=figures)], axis=1)


def effects(analysis: Analysis) -> pd.DataFrame:
    rows, more = all_effects(analysis), {"standardised": "In SDs of control"}
    if len(analysis.results.outcomes) > 1:
        more = {"p_adjusted": "Adjusted p (Holm)"} | more
    return _readable(analysis, rows, {"Effect": rows["estimand"].map(EFFECT_LABELS)}, more)


def subgroups(analysis: Analysis) -> pd.DataFrame:
    rows = analysis.subgroups if analysis.has_split else rows_for(analysis.subgroups, estimand="tte")
    names = [
        row.group if pd.isna(row.versus) else f"{row.group} minus {row.versus}" for row in rows.itertuples()
    ]
    return _readable(
        analysis, rows, {"Effect": rows["estimand"].map(EFFECT_LABELS), f"Subgroup of {analysis.by}": names}
    )


def saturations(analysis: Analysis) -> pd.DataFrame:
    whom = {"on_untreated": "The untreated", "on_treated": "The treated"}
    names = [
        f"{whom[row.effect]}: at {row.share:.0%} minus at {row.versus:.0%}"
        if row.effect in whom
        else f"Treated minus untreated, at {row.share:.0%}"
        for row in analysis.saturations.itertuples()
    ]
    return _readable(analysis, analysis.saturations, {"Comparison": names})


def compliers(analysis: Analysis) -> pd.DataFrame:
    labels = EFFECT_LABELS if analysis.has_split else {DIFFERENCE: EFFECT_LABELS["tte"]}
    names = [
        labels[row.estimand] + ("" if pd.isna(row.share) else f", at {row.share:.0%}")
        for row in analysis.compliers.itertuples()
    ]
    table = _readable(analysis, analysis.compliers, {"Effect on compliers": names})
    return table.assign(
        **{"Gain in take-up": pd.array([Percent(gain) for gain in analysis.compliers["take_up"]], object)}
    )


def outsiders(analysis: Analysis) -> pd.DataFrame:
    return _readable(analysis, analysis.outsiders, {"Effect": "Spillover to those outside"})


def further_tables(analysis: Analysis) -> dict[str, tuple[str, pd.DataFrame]]:
    """Returns the title and the table of each further kind of estimate that this trial has."""
    kinds = {
        "saturations": ("By the share of the group that was treated", saturations),
        "compliers": ("For those who take the treatment when it is offered", compliers),
        "subgroups": ("By subgroup", subgroups),
        "outsiders": ("Outside the trial", outsiders),
    }
    return {
        name: (title, make(analysis)) for name, (title, make) in kinds.items() if len(getattr(analysis, name))
    }


def text_columns(table: pd.DataFrame) -> int:
    """How many columns of words come before the figures."""
    return next(place for place, name in enumerate(table.columns) if name.startswith("Estimate"))


def arms(analysis: Analysis) -> pd.DataFrame:
    """Each arm's size and mean, and its take-up if that is known."""
    outcome, has_take_up = analysis.results.primary, analysis.arms["take_up"].notna().any()
    is_yes_no, yes = analysis.results.yes_no[outcome], analysis.results.scales.get(outcome, ("yes",))[-1]
    table = pd.DataFrame(
        [
            {"Arm": row.arm_name, "Units": row.units, "With an outcome": row.analysed}
            | (
                {f"Share with {yes} in {outcome}": Percent(row.mean)}
                if is_yes_no
                else {f"Mean of {outcome}": row.mean}
            )
            | ({"Take-up": Percent(row.take_up)} if has_take_up else {})
            for row in analysis.arms.itertuples()
        ],
        dtype=object,
    )
    if (analysis.flow["randomised"] != analysis.arms["units"]).any():
        table.insert(1, "Randomised", analysis.flow["randomised"].astype(object))
    return table
