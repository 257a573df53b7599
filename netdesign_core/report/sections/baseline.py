"""How alike the arms were before the trial."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from netdesign_core.design.diagnostics.arm_balance import balance_table
from netdesign_core.design.diagnostics.cautions import far_apart
from netdesign_core.effects.analysis.timing import OtherColumns
from netdesign_core.network.model import Network
from netdesign_core.report.blocks import Block, Section, Table, Text, notes
from netdesign_core.report.brief import Brief
from netdesign_core.tables import typed_column
from netdesign_core.tables.cells import loose_text
from netdesign_core.text import assignments
from netdesign_core.text.tables import labelled

_MOST_STRATA = 40
_SLIGHT = 0.1
_KEY = (
    "The standardised difference is the widest gap between two arms, in standard deviations. Below"
    f" {_SLIGHT} is slight."
)
_HIDDEN = "Other attributes of the units are left out, as are their names."


def of_design(brief: Brief) -> Section:
    design, names = brief.figures.design(), brief.settings.arm_names
    network, plan = design.in_trial.network, design.plan

    def texts(name: str) -> pd.Series:
        return network.attributes[network.column(name).name]

    used = _comparable(plan.covariates, plan.strata, texts)
    unused = {network.column(name).name for name in plan.columns}
    others = [texts(name) for name in network.attributes if name not in unused]
    table = _table(network, design.in_trial.arms, names, [*used, *(others if brief.show_names else ())])
    brief.figures.warnings()  # With progress: the notes would otherwise find them without any.
    remarks = [brief.for_readers(note) for note in design.notes if note not in design.warnings]
    details: list[Block] = []
    if plan.strata and len(strata := assignments.by_stratum(design, names)) <= _MOST_STRATA:
        details.append(Table("Strata", strata))
    section = _section("Are the arms alike?", table, bool(others) and not brief.show_names)
    gaps = [brief.for_readers(gap) for gap in far_apart(network, design.rule.in_trial, design.in_trial.arms)]
    return replace(section, details=[*details, *notes(*remarks)], warnings=gaps)


def of_trial(brief: Brief) -> Section:
    results, options, design = brief.analysis.results, brief.trial.options, brief.trial.design_run
    attributes = results.network.attributes

    def texts(name: str) -> pd.Series:
        """The study's own column comes first, since the results may have measured it again."""
        own = [column for column in attributes if loose_text(column) == loose_text(name)]
        return attributes[own[0]].reset_index(drop=True) if own else results.texts(name)

    covariates = [*options.covariates, *(design.plan.covariates if design else ())]
    groupings = [options.by, *options.strata, *(design.plan.strata if design else ())]
    used = _comparable(sorted(results.found(*covariates)), sorted(results.found(*groupings)), texts)
    # One column of baselines serves every outcome, so it gets one row.
    earlier_outcomes = {
        options.baseline or f"{outcome} at baseline": values
        for outcome, values in (results.baselines or {}).items()
    }
    used[:0] = [
        pd.Series(values, name=name).astype(str).where(np.isfinite(values), "")
        for name, values in earlier_outcomes.items()
    ]
    not_measures = results.found(*groupings, options.cluster, options.saturation, options.baseline)
    not_measures |= results.found(*covariates, *(design.plan.columns if design else ()))
    earlier = OtherColumns.of(brief.trial, results).earlier
    others = [texts(column.name) for column in earlier if column.name not in not_measures]
    arms = np.where(results.in_trial, results.arms, np.nan)
    table = _table(results.network, arms, brief.arm_labels, [*used, *(others if brief.show_names else ())])
    return _section("The arms at baseline", table, bool(others) and not brief.show_names)


def _comparable(
    covariates: Iterable[str], groupings: Iterable[str], texts: Callable[[str], pd.Series]
) -> list[pd.Series]:
    """The mean of a column that numbers its groups, such as villages, would say nothing."""
    columns = [texts(name) for name in covariates]
    for column in map(texts, groupings):
        typed = typed_column(column)
        if len(typed.labels) <= 2 or not np.isfinite(typed.numbers).any():
            columns.append(column)
    return columns


def _table(
    network: Network, arms: np.ndarray, names: Sequence[str], columns: list[pd.Series]
) -> pd.DataFrame:
    chosen = {column.name: column.set_axis(network.attributes.index) for column in columns}
    attributes = pd.DataFrame(chosen, index=network.attributes.index)
    table = balance_table(replace(network, attributes=attributes), arms, names)
    if not network.n_edges:
        table = table.drop(index="Number of links (mean)", errors="ignore")
    return labelled(table.round(2), "Measure")


def _section(title: str, table: pd.DataFrame, hides_columns: bool) -> Section:
    hidden = _HIDDEN if hides_columns else ""
    if table.empty:
        return Section(title, "", [Text("There is no measure to compare the arms on."), *notes(hidden)])
    widest = table.iloc[int(table.iloc[:, -1].to_numpy().argmax())]
    gap = f'{widest.iloc[-1]:.2f} standard deviations, on "{widest.iloc[0]}"'
    lead = f"The widest gap between the arms in this table is {gap}."
    if widest.iloc[-1] < _SLIGHT and not hides_columns:
        lead = f"The arms are alike on every measure in this table, to within {_SLIGHT} standard deviations."
    return Section(title, lead, [Table("Baseline", table), *notes(_KEY, hidden)])
