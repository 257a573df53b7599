"""The error that bad input raises, the checks that raise it, and the notes that doubtful input gets."""

import math
from collections.abc import Collection, Iterable
from numbers import Integral, Real
from typing import Any, Self


class InputError(ValueError):
    """Something that the user gave cannot be used. The message is plain text with the cause and the cure."""


Answers = tuple[tuple[str, dict[str, Any]], ...]


class _Doubt(str):
    """A note in two parts. A page shows `doubt`, with a button for each answer in place of the cure."""

    doubt: str
    answers: Answers  # Each is a label, and the options that it sets.

    def __new__(cls, doubt: str, cure: str = "", answers: Answers = ()) -> Self:
        note = super().__new__(cls, f"{doubt} {cure}".strip())
        note.doubt, note.answers = doubt, answers
        return note


class Question(_Doubt):
    """A note that names a doubt about the input, and the option that settles it."""


class Caution(_Doubt):
    """A note to read before the result, since it may undo it."""


def questions_first(notes: Iterable[str]) -> tuple[str, ...]:
    """Questions, then cautions, then the rest."""
    return tuple(
        sorted(notes, key=lambda note: (not isinstance(note, Question), not isinstance(note, Caution)))
    )


def check_whole(what: str, value: object, low: int, high: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(f"{what} must be a whole number from {low:,} to {high:,}, not {value}.")


def check_number(what: str, value: object, low: float, high: float) -> None:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and low <= value <= high and math.isfinite(value)):  # type: ignore[operator,arg-type]
        raise InputError(f"{what} must be a number from {low:,.10g} to {high:,.10g}, not {value}.")


def check_choice(what: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f'{what} must be one of {", ".join(choices)}, not "{value}".')
