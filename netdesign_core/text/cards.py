"""The few figures that stand beside a page's opening sentence."""

import html
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from netdesign_core.design.criteria.effective_clusters import FEWEST_CLUSTERS
from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.design.ranking import ORDINARY, YOURS, DesignComparison
from netdesign_core.effects.planning.power import Power
from netdesign_core.effects.simulation.simulate import Simulation
from netdesign_core.network.generators import GROUP_COLUMN
from netdesign_core.text.planning import (
    NOTABLE,
    effect_size,
    groups_needed,
    margin_text,
    power_text,
    rounded_up,
)
from netdesign_core.text.verdicts import about_coverage, holds_up


@dataclass(frozen=True)
class Card:
    label: str
    value: str
    note: str = ""
    warns: bool = False


def as_html(cards: Iterable[Card]) -> str:
    boxes = (
        f'<div class="nd-card{" nd-warns" if card.warns else ""}"><span>{html.escape(card.label)}</span>'
        f" <strong>{html.escape(card.value)}</strong> <small>{html.escape(card.note)}</small></div>"
        for card in cards
    )
    return f'<div class="nd-cards">{"".join(boxes)}</div>'


def trade_offs(designs: DesignComparison, warnings: Sequence[str]) -> list[Card]:
    """The precision, the cost and the risk of the user's design, against complete randomisation."""
    return [_precision(designs), _other_effects(designs), _risk(designs, warnings)]


def _precision(designs: DesignComparison) -> Card:
    label = f"Margin of error for the {ESTIMANDS[designs.estimand].label.lower()}"
    own, complete = designs.size(YOURS), designs.size(ORDINARY)
    if not own or not designs.has_interval(YOURS):
        return Card(label, "Unknown", "The trial would get no confidence interval", warns=True)
    margin = margin_text(designs, YOURS)
    if designs.is_ordinary(YOURS):
        return Card(label, margin, "This design is a complete randomisation")
    if not complete:
        return Card(label, margin, "Complete randomisation gives no estimate here")
    ratio = math.sqrt(complete / own)
    if own > NOTABLE * complete:
        return Card(label, margin, f"A gain: {1 - ratio:.0%} smaller than with complete randomisation")
    if own * NOTABLE < complete:
        return Card(
            label, margin, f"A loss: {ratio - 1:,.0%} larger than with complete randomisation", warns=True
        )
    return Card(label, margin, "About the same as with complete randomisation")


def _other_effects(designs: DesignComparison) -> Card:
    kept = {
        name: designs.size(YOURS, name) / complete
        for name in ESTIMANDS
        if name != designs.estimand and (complete := designs.size(ORDINARY, name))
    }
    worst = min(kept, key=kept.__getitem__, default=None)
    if worst is None or kept[worst] * NOTABLE >= 1:
        return Card("Precision of the other effects", "No loss", "Compared with complete randomisation")
    usual = margin_text(designs, ORDINARY, worst)
    return Card(
        f"Margin of error for the {ESTIMANDS[worst].label.lower()}",
        margin_text(designs, YOURS, worst).replace("no estimate", "No estimate"),
        f"A loss: complete randomisation gives {usual}",
    )


def _risk(designs: DesignComparison, warnings: Sequence[str]) -> Card:
    risk = partial(Card, "Main risk", warns=True)
    if not designs.size(YOURS):
        return risk("No estimate", "This design cannot estimate the effect on this network")
    if not designs.has_interval(YOURS):
        clusters = min(designs.effective_clusters(YOURS), FEWEST_CLUSTERS - 0.1)
        return risk(
            "Not random enough",
            f"The effective number of clusters is {clusters:.2g}, and needs to be {FEWEST_CLUSTERS}",
        )
    if warnings:
        return risk("The arms differ", "An existing difference could be mistaken for an effect")
    return Card("Confidence interval", "Available", "The design is random enough. Simulate checks its power")


def misses(
    simulation: Simulation, rows: Mapping[str, tuple[str, str]], estimand: str, arm: int = 1
) -> list[Card]:
    """`rows` gives each card's design and estimator."""
    found = []
    for label, (design, estimator) in rows.items():
        row = simulation.row(design, estimator, estimand, arm)
        if math.isnan(row["rmse"]):
            found.append(Card(label, "No estimate", warns=True))
            continue
        note, fails = about_coverage(row["coverage"]), not holds_up(row)
        found.append(Card(label, f"Typical error {simulation.text(row['rmse'], 2)}", note, fails))
    return found


def power(answer: Power) -> list[Card]:
    smallest, size = effect_size(answer, answer.smallest_effect), answer.needed[YOURS]
    at = f"Assuming {answer.alternatives.assumed.in_short}"
    needed = Card("Size needed", "None would do", "Use another design", warns=True)
    if size and size.groups and size.groups < size.units:
        has = answer.groups_in_trial
        note = f'For 80% power. You have {has:,} in "{answer.alternatives.assumed.column}"'
        if answer.alternatives.assumed.column == GROUP_COLUMN:
            note = f"For 80% power. You have {has:,}"
        needed = Card("Groups needed", f"{groups_needed(size):,}", note)
    elif size:
        has = answer.alternatives.n_units
        needed = Card("Units needed", f"{rounded_up(size.units):,}", f"For 80% power. You have {has:,}")
    return [
        Card("Power", power_text(answer.power), at, not answer.enough),
        needed,
        Card(
            "Minimum detectable effect",
            smallest.replace("none", "None"),
            "No possible effect has 80% power" if smallest == "none" else "The smallest that has 80% power",
        ),
        Card(
            "Power for any difference",
            power_text(answer.power_of_difference),
            "From simply comparing the arms"
            + (", with no baseline" if answer.options.baseline_correlation else ""),
        ),
    ]
