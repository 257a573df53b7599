"""The few figures that stand beside a page's opening sentence."""

import html
import math
from collections.abc import Iterable
from dataclasses import dataclass

from netdesign_core.design.precision import ESTIMANDS
from netdesign_core.effects.analysis.model import Analysis
from netdesign_core.wording import number

_MEANINGS = {"tte": "everyone treated", "ate": "one unit alone", "aie": "everyone else"}


@dataclass(frozen=True)
class Card:
    label: str
    value: str
    note: str = ""
    warns: bool = False


def as_html(cards: Iterable[Card]) -> str:
    boxes = (
        f'<div class="nd-card{" nd-warns" * card.warns}"><span>{html.escape(card.label)}</span>'
        f" <strong>{html.escape(card.value)}</strong> <small>{html.escape(card.note)}</small></div>"
        for card in cards
    )
    return f'<div class="nd-cards">{"".join(boxes)}</div>'


def effects(analysis: Analysis, arm: int = 1) -> list[Card]:
    scale, unit = (100, " points") if analysis.results.yes_no else (1, "")
    cards = []
    for row in analysis.effects[analysis.effects["arm"] == arm].itertuples():
        label = f"{ESTIMANDS[row.estimand].label}: {_MEANINGS[row.estimand]}"
        if math.isnan(row.estimate):
            cards.append(Card(label, "No estimate", warns=True))
            continue
        value = "+" * (row.estimate > 0) + number(row.estimate * scale) + unit
        if row.reason:
            cards.append(Card(label, value, "No interval", warns=True))
            continue
        interval = f"{'Roughly ' * analysis.rough}{number(row.low * scale)} to {number(row.high * scale)}"
        p = "p < 0.001" if row.p < 0.001 else f"p = {row.p:.2g}"
        cards.append(Card(label, value, f"{interval} · {p}"))
    return cards
