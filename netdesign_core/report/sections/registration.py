"""For a registry: the plan, as text to paste into a form."""

import numpy as np

from netdesign_core.design.model import Design
from netdesign_core.effects.planning.power import Power
from netdesign_core.report import methods
from netdesign_core.report.blocks import Block, Bullets, Fields, Section, Text, notes
from netdesign_core.report.brief import Brief
from netdesign_core.report.references import cited_in
from netdesign_core.resources import version
from netdesign_core.tables.log import quoted
from netdesign_core.text import planning
from netdesign_core.text.verdicts import about_outsiders
from netdesign_core.wording import counted, listed, number

_ON_A_SLIDE = ("Outcomes", "Analysis plan", "Seed", "Fingerprint of the assignment")
_ABOUT_FINGERPRINT = (
    "The assignment's fingerprint is the SHA-256 hash of one byte for each unit, its arm's number, in the"
    " order of the assignment file. It shows later that no arm was changed, and names nobody."
)


def registration(brief: Brief) -> Section:
    fields = _fields(brief)
    if brief.on_slides:
        return Section(
            "What is fixed in advance", "", [Fields("", {name: fields[name] for name in _ON_A_SLIDE})]
        )
    blocks: list[Block] = [Fields("Pre-registration", fields), *notes(_ABOUT_FINGERPRINT)]
    references: list[Block] = [Text("References", "label"), Bullets(cited_in(fields.values()))]
    return Section("Text for a pre-registration", "", [*blocks, *references])


def _fields(brief: Brief) -> dict[str, str]:
    design, plan, names = brief.figures.design(), brief.study.plan, brief.settings.arm_names
    about_network = methods.about_network(design.network, brief.study.origin)
    total = counted(sum(design.sizes), "unit")
    return {
        "Randomisation method": methods.about_method(design),
        "Unit of randomisation": _unit(design),
        "Clusters": _clusters(design, names),
        "Sample size by arm": f"{total} in all: {methods.arm_sizes(design, names)}.{about_outsiders(design)}",
        "Outcomes": _outcomes(plan.outcomes),
        "Minimum detectable effect": _detectable_effect(brief.figures.power()),
        "Analysis plan": methods.planned_analysis(design, plan),
        "Seed": f"{design.plan.seed}, in netdesign {version()}.",
        "Fingerprint of the assignment": methods.fingerprint(design),
        "Data": f"{about_network} {methods.about_fingerprints(design.network, None)}",
    }


def _cluster_labels(design: Design) -> np.ndarray | None:
    """Those of the units in the trial, or None if each was randomised alone."""
    own = design.in_trial
    labels = own.clusters if own.patch_labels is None else own.patch_labels
    return None if labels is None or len(np.unique(labels)) == len(labels) else labels


def _unit(design: Design) -> str:
    plan = design.plan
    if plan.method_class.searches:
        return "None: a search chose the groups of units, and only their labels were randomised."
    if plan.cluster_column:
        group = f'The group ("{plan.cluster_column}")'
        return f"{group}, and then the individual unit within it." if plan.saturations else f"{group}."
    if _cluster_labels(design) is None:
        return "The individual unit."
    if design.patches and design.patches.purity < 1:
        return "The cluster of neighbours in the network, and then the individual unit within it."
    return "The cluster of neighbours in the network."


def _clusters(design: Design, arm_names: tuple[str, ...]) -> str:
    if (labels := _cluster_labels(design)) is None:
        return "None."
    _, codes, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    spread = f"{sizes[0]:,} units each"
    if sizes.min() < sizes.max():
        spread = f"{sizes.min():,} to {sizes.max():,} units (mean {number(sizes.mean())})"
    sentence = f"{counted(len(sizes), 'cluster')} of {spread}."
    if design.saturations is not None or (design.patches and design.patches.purity < 1):
        return sentence
    arms = design.in_trial.arms
    whole = [int((np.bincount(codes, arms == arm) == sizes).sum()) for arm in range(len(arm_names))]
    parts = [f"{count:,} in {name}" for count, name in zip(whole, arm_names, strict=True)]
    if divided := len(sizes) - sum(whole):
        parts.append(f"{divided:,} divided between arms")
    return f"{sentence} By arm: {listed(parts, most=len(parts))}."


def _outcomes(names: tuple[str, ...]) -> str:
    if not names:
        return "The study names no outcome yet. Add the primary outcome before you register."
    others = listed([f'"{name}"' for name in names[1:]], most=len(names))
    return f"Primary: {quoted(names[:1])}." + (f" Secondary: {others}." if others else "")


def _detectable_effect(power: Power) -> str:
    subject, smallest = (
        planning.subject(power.alternatives),
        planning.effect_size(power, power.smallest_effect),
    )
    if smallest == "none":
        return f"None: no size of {subject} reaches 80% power."
    conditions = ""
    if power.options.base_rate:
        conditions += f", on a base rate of {power.options.base_rate:.0%}"
    if power.options.take_up_rate < 1:
        conditions += f", with {power.options.take_up_rate:.0%} take-up"
    if power.options.lost:
        conditions += f", with {power.options.lost:.0%} of the outcomes missing"
    if power.options.baseline_correlation:
        conditions += (
            f", adjusting for a baseline with a correlation of {power.options.baseline_correlation:g}"
        )
    return (
        f"{smallest} for {subject}, at 80% power and a two-sided level of 5%{conditions}."
        f" {planning.power_assumption(power)}"
    )
