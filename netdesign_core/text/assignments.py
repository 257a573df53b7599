"""One assignment, in sentences and tables: its name, its groups, and how alike its arms are."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from netdesign_core.design.criteria.precision import EXPOSURES
from netdesign_core.design.diagnostics.arm_balance import balance_table
from netdesign_core.design.methods import METHODS
from netdesign_core.design.model import Design
from netdesign_core.design.plan import Plan
from netdesign_core.effects.analysis.inputs.results import Results
from netdesign_core.effects.analysis.plan import AnalysisPlan
from netdesign_core.network.model import Network
from netdesign_core.tables.log import quoted
from netdesign_core.text.tables import labelled
from netdesign_core.text.verdicts import about_outsiders
from netdesign_core.wording import counted, listed, number


def without_flags(note: str) -> str:
    """A note for a reader who has no command line."""
    return re.sub(r" \(--[a-z-]+( on the command line| [a-z]+)?\)", "", getattr(note, "doubt", note))


def method_name(plan: Plan) -> str:
    """The design's name, for the middle of a sentence."""
    method = METHODS[plan.method]
    name = plan.method_label.split(" (")[0]
    name = name if plan.method == "bernoulli" else name.lower()
    if not method.searches:
        return name
    if plan.goal != "tau":
        return f"variance-optimal ({name})"
    return "τ-optimal" if method.is_published else f"τ-optimal ({name})"


def design_name(plan: Plan) -> str:
    """A few words that tell one download from another, such as "balanced clusters, seed 3"."""
    return f"{method_name(plan)}, seed {plan.seed}"


def file_name(what: str, plan: Plan | None, suffix: str) -> str:
    """Such as assignment-balanced-clusters-seed-3.csv. A trial that was made elsewhere has no plan."""
    words = re.findall("[a-z0-9]+", design_name(plan).replace("τ", "tau")) if plan else []
    return "-".join([what, *words]) + suffix


def in_plain_words(design: Design, arm_names: Sequence[str]) -> str:
    """The arms' sizes and the method, with no symbol."""
    method = design.plan.method_class
    sizes = [f"{size:,} in {name}" for size, name in zip(design.sizes, arm_names, strict=True)]
    how = "a computer search, and not by randomisation alone" if method.searches else method.phrase
    return f"The assignment puts {listed(sizes, most=len(sizes))}, by {how}.{about_outsiders(design)}"


def about_saturations(design: Design) -> str:
    """The two stages of a two-stage design."""
    own = design.in_trial
    drawn = pd.Series(own.saturations).groupby(own.clusters).first().value_counts().sort_index()
    counts = listed(
        [f"{100 * share:.4g}% in {counted(count, 'group')}" for share, count in drawn.items()],
        most=len(drawn),
    )
    within = f", within each {quoted(own.plan.strata)}" if own.plan.strata else ""
    sentences = [
        f'The groups of "{own.plan.cluster_column}" were randomised to a share treated{within}: {counts}.',
        "Then that share of each group's units in the trial was treated at random.",
    ]
    if own.plan.covariates:
        sentences.append(
            f"Both stages were repeated until the arms were alike on {quoted(own.plan.covariates)}."
        )
    return " ".join(sentences)


def about_rule(design: Design) -> str:
    """What the draw keeps to, beyond the arms' sizes. Empty if there is nothing to add."""
    if design.saturations is not None:
        return about_saturations(design)
    plan, clusters, parts = design.plan, design.patches, []
    if clusters is not None and clusters.is_complete_randomisation:
        parts.append("one at a time, since clusters would gain nothing here")
    elif clusters is not None:
        whole = "" if clusters.purity == 1 else ", each mostly in one arm"
        mean = number(sum(design.sizes) / clusters.count, 2)
        parts.append(f"in {clusters.count:,} clusters of about {mean} neighbours{whole}")
    elif plan.cluster_column:
        parts.append(f'in whole groups of "{plan.cluster_column}"')
    if plan.strata:
        parts.append(f"within each {quoted(plan.strata)}")
    if plan.covariates:
        parts.append(f"repeatedly until the arms were alike on {quoted(plan.covariates)}")
    return f"The units were randomised {', '.join(parts)}." if parts else ""


def groups_of(network: Network, columns: Sequence[str]) -> pd.Series:
    """Each unit's group as text, in the order of the groups' own values."""
    typed = [network.column(name) for name in columns]
    codes = pd.DataFrame({place: column.codes for place, column in enumerate(typed)})
    labels = [column.labels.append(pd.Index(["(blank)"])).take(column.codes) for column in typed]
    names = pd.Series(labels[0])
    for more in labels[1:]:
        names += " · " + more
    order = names[codes.drop_duplicates().sort_values(list(codes)).index].unique()
    return names.astype(pd.CategoricalDtype(order, ordered=True))


def by_stratum(design: Design, arm_names: Sequence[str]) -> pd.DataFrame:
    """How many units of each stratum are in each arm."""
    counts = pd.crosstab(groups_of(design.in_trial.network, design.plan.strata), design.in_trial.arms)
    counts = counts.reindex(columns=range(len(arm_names)), fill_value=0).set_axis(list(arm_names), axis=1)
    return labelled(counts, " · ".join(design.plan.strata))


def balance(design: Design, arm_names: Sequence[str]) -> pd.DataFrame:
    """Of the units in the trial. The column that says who they are is the same for all of them."""
    network = design.in_trial.network
    if design.plan.eligible:
        others = network.attributes.drop(columns=network.column(design.plan.eligible).name)
        network = replace(network, attributes=others)
    return labelled(balance_table(network, design.in_trial.arms, arm_names).round(2))


def about_real_arms(results: Results) -> str:
    arms = results.arms[results.in_trial]
    sizes = [f'{(arms == arm).sum():,} in arm "{name}"' for arm, name in enumerate(results.arm_names)]
    return (
        f"This trial was not randomised in netdesign. {results.table.name} has"
        f" {listed(sizes, most=len(sizes))}."
    )


def real_balance(results: Results) -> pd.DataFrame:
    arms = np.where(results.in_trial, results.arms, np.nan)
    table = balance_table(results.network, arms, results.arm_names)
    return labelled(table.round(2))


def about_plan(plan: AnalysisPlan) -> str:
    if not plan.is_recorded:
        return "This study was saved before studies held an analysis plan."
    outcomes = quoted(plan.outcomes) if plan.outcomes else "the outcome"
    adjusted = f"adjusted for {quoted(plan.covariates)}" if plan.covariates else "with no covariates"
    exposure = EXPOSURES[plan.exposure].label.lower().replace("both ", "")
    return (
        f"The analysis will estimate the effects on {outcomes}, {adjusted}. It measures exposure by the"
        f" {exposure}."
    )
