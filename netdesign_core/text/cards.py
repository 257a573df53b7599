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
from netdesign_core.text.planning import NOTABLE, effect_size, power_text, rounded_size
from netdesign_core.text.verdicts import about_coverage, holds_up
from netdesign_core.wording import number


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
    """The gain, the price and the risk of the user's design, against ordinary randomisation."""
    return [_gain(designs), _price(designs), _risk(designs, warnings)]


def _gain(designs: DesignComparison) -> Card:
    label = "Gain over ordinary randomisation"
    own, ordinary = designs.size(YOURS), designs.size(ORDINARY)
    if not designs.has_interval(YOURS):
        return Card(label, "None to rely on", "The trial would get no interval", warns=True)
    note = f"As precise as a trial of {rounded_size(own)} strangers, against {rounded_size(ordinary)}"
    if own <= NOTABLE * ordinary:
        return Card(label, "None", note, warns=own * NOTABLE < ordinary)
    gain = f"{number(own / ordinary, 2)} times the precision" if ordinary else "An estimate"
    return Card(label, gain, note)


def _price(designs: DesignComparison) -> Card:
    kept = {
        name: designs.size(YOURS, name) / ordinary
        for name in ESTIMANDS
        if name != designs.estimand and (ordinary := designs.size(ORDINARY, name))
    }
    worst = min(kept, key=kept.__getitem__, default=None)
    if worst is None or kept[worst] * NOTABLE >= 1:
        return Card("Price", "None", "The other effects are measured as well")
    own, usual = (rounded_size(designs.size(name, worst)) for name in (YOURS, ORDINARY))
    note = f"As precise as a trial of {own}, against {usual}"
    return Card("Price", f"A vaguer {ESTIMANDS[worst].label.lower()}", note)


def _risk(designs: DesignComparison, warnings: Sequence[str]) -> Card:
    risk, clusters = partial(Card, "Risk", warns=True), designs.effective_clusters(YOURS)
    amount = "one coin toss" if clusters < 1.5 else f"{rounded_size(clusters)} coin tosses"
    randomness = f"As random as {amount}; an interval needs {FEWEST_CLUSTERS}"
    if not designs.size(YOURS):
        return risk("No estimate", "This design cannot measure the effect here")
    if not designs.has_interval(YOURS):
        return risk("Hardly random", randomness)
    if warnings:
        return risk("The arms differ", "A difference from before could pass for an effect")
    return Card("Risk", "Random enough", randomness)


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
        found.append(Card(label, f"Misses by {number(row['rmse'], 2)}", note, fails))
    return found


def power(answer: Power) -> list[Card]:
    smallest = effect_size(answer, answer.smallest_effect)
    needed = effect_size(answer, answer.detectable_effect(ORDINARY))
    return [
        Card("Chance of finding it", power_text(answer.power), "80% is the usual aim", not answer.enough),
        Card("Smallest effect within reach", smallest.replace("none", "None"), "Found four times in five"),
        Card(
            "Ordinary randomisation",
            power_text(answer.power_of(ORDINARY)),
            "No effect is within its reach" if needed == "none" else f"Its smallest effect is {needed}",
        ),
    ]
