"""Keeps people's names, and what a table says about them, out of the notes in a report."""

import re
from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from netdesign_core.errors import InputError
from netdesign_core.study.model import StudyRecord
from netdesign_core.study.settings import SETTINGS
from netdesign_core.tables.cells import loose_text

HIDDEN = "…"
_QUOTED = re.compile(r'"([^"]*)"')
_WORD = re.compile(r'[^\s,;:()"]*[^\s,;:()".?!]')
# A list runs from a colon to the end of its sentence. An initial, as in "J. Smith", does not end one.
_LIST = re.compile(r": (.+?)(?:(?<!\b[A-Z])(?<!\b[DM]r)(?<!\bMs)(?<!\bMrs)\.(?= [A-Z\"]|$)|\.?$)")
_LONGEST_NAME = 6  # In words.


@dataclass(frozen=True)
class Redactor:
    """Notes are written for the user, and name units in three ways: in a list, in quotes, and in passing."""

    ids: frozenset[str]
    public: frozenset[
        str
    ]  # The names of columns, arms, files and settings. Anything else in quotes is a cell.

    @classmethod
    def of(cls, study: StudyRecord) -> "Redactor":
        networks = [study.network, *(each.network for each in (study.design, study.design_run) if each)]
        ids = [network.units for network in networks]
        public = [name for network in networks for name in (network.name, *network.attributes)]
        public += [*study.settings.arm_names, *study.settings.outcome]
        public += [value for _, value in study.origin.options if isinstance(value, str)]
        public += [own.label for own in SETTINGS.values()]
        if trial := study.trial:
            public += [
                trial.table.name,
                *trial.table.frame,
                *trial.options.outcomes,
                *trial.options.covariates,
            ]
            for condition in filter(None, (trial.options.where, trial.options.baseline_where)):
                public += condition.split("=", 1)
            with suppress(InputError):
                ids.append(trial.table.column(trial.options.unit))
            with suppress(InputError):
                public += [*trial.results.arm_names, *trial.results.labels]
                public += [label for scale in trial.results.scales.values() for label in scale]
                ids.append(trial.results.network.units)
        folded = (name for each in ids for name in pd.Index(each).str.casefold().tolist())
        return cls(frozenset(folded), frozenset(map(loose_text, public)))

    def redact(self, note: str) -> str:
        note = _LIST.sub(lambda found: "." if self._lists_units(found[1]) else found[0], note)
        note = _QUOTED.sub(lambda found: found[0] if self._is_public(found[1]) else f'"{HIDDEN}"', note)
        return self._without_names(note)

    def _is_public(self, text: str) -> bool:
        return loose_text(text) in self.public

    def _lists_units(self, text: str) -> bool:
        ends = [found.start() for found in re.finditer(r", | and |$", text)]
        return any(text[:end].strip('"').casefold() in self.ids for end in ends)

    def _without_names(self, note: str) -> str:
        """An id that is a number, or a letter or two, cannot be told from the note's own words."""
        words, pieces, copied = list(_WORD.finditer(note)), [], 0
        for place, first in enumerate(words):
            for last in reversed(words[place : place + _LONGEST_NAME]):
                name = note[first.start() : last.end()]
                if first.start() >= copied and self._is_name(name):
                    pieces += [note[copied : first.start()], HIDDEN]
                    copied = last.end()
        return "".join([*pieces, note[copied:]])

    def _is_name(self, text: str) -> bool:
        # A lower-case word is the note's own: "will", in a network that has a Will.
        is_plain_word = text.isalpha() and text.islower()
        could_be = len(text) > 2 and any(map(str.isalpha, text)) and not is_plain_word
        return could_be and text.casefold() in self.ids and not self._is_public(text)
