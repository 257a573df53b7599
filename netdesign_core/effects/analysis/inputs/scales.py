"""The likely order of worded answers, for the user to confirm."""

import re
from collections.abc import Sequence

from netdesign_core.tables import vocabulary

_WORDS = {
    -3: "never none absent terrible nunca jamais nie niemals ninguno aucun",
    -2: "poor bad low rarely seldom mild small little few worse fail failed negative dead died sick ill less"
    " difficult hard weak wrong against oppose disagree dissatisfied decreased no malo mala ruim bajo baixo"
    " mauvais faible rarement selten schlecht niedrig raramente desacuerdo discordo insatisfecho",
    -1: "occasionally monthly",
    0: "neutral neither undecided maybe fair average medium moderate middle same unchanged sometimes some ok"
    " okay weekly regular neutro neutre medio moyen parfois manchmal mittel veces vezes",
    2: "good high often frequently severe large lot many better pass passed positive alive survived healthy"
    " well more easy strong correct right support agree satisfied likely happy important useful helpful"
    " confident safe true present success successful employed improved increased complete completed daily yes"
    " enrolled vaccinated bueno buena bom boa alto bon souvent oft gut hoch acuerdo accord concordo"
    " satisfecho",
    2.5: "usually mostly",
    4: "always excellent siempre sempre toujours immer excelente",
}
_SCORES = {word: score for score, words in _WORDS.items() for word in words.split()}
_DEGREES = {
    0.25: "slightly",
    0.5: "somewhat fairly rather tend moderately quite partly almost plutôt eher algo",
    1.5: "very strongly much highly muy muito très sehr",
    1.75: "extremely completely totally totalmente tout",
}
_FACTORS = {word: factor for factor, words in _DEGREES.items() for word in words.split()}
_NEGATIONS = {"not", "non", "no", "t", "pas", "nicht", "não"}
_NUMBERED = re.compile(r"\(?([0-9]{1,2}) *[-–=.:)] *[^\W\d].*|[^\W\d].*\(([0-9]{1,2})\)")


def own_number(label: str) -> str:
    """Returns 5 for "5 - Very good" or "Very good (5)", and any other label as it is."""
    found = _NUMBERED.fullmatch(label)
    return (found[1] or found[2]) if found else label


def likely_order(labels: Sequence[str]) -> list[str] | None:
    """Returns the labels from low to high. Two always get an order, and more only if their words tell it.

    >>> likely_order(["Agree", "Strongly disagree", "Neither agree nor disagree", "Somewhat disagree"])
    ['Strongly disagree', 'Somewhat disagree', 'Neither agree nor disagree', 'Agree']
    """
    if len(labels) != 2 and not has_known_order(labels):
        return None
    return sorted(labels, key=lambda label: (_score(label) or 0, label.casefold()))


def has_known_order(labels: Sequence[str]) -> bool:
    return len(set(map(_score, labels)) - {None}) == len(labels) > 1


def _score(label: str) -> float | None:
    words = vocabulary.tokens(label)
    is_negated = len(words) > 1 and not _NEGATIONS.isdisjoint(words)
    if "all" in words and is_negated:
        return -4
    factor = next((_FACTORS[word] for word in words if word in _FACTORS), None)
    for word in (word for word in words if not (is_negated and word in _NEGATIONS)):
        stem = word if word in _SCORES else re.sub("^(un|in|dis)", "", word)
        if stem in _SCORES:
            if is_negated:  # "Not very good" is no worse than "not good".
                return -_SCORES[stem] / (factor or 1)
            return _SCORES[stem] * (factor or 1) * (1 if stem == word else -1)
    return -2 if is_negated else factor
