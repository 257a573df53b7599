"""Collects the notes and questions shown after a file is read."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from netdesign_core.wording import listed


@dataclass
class Log:
    name: str
    notes: list[str] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)
    chosen: dict[str, Any] = field(default_factory=dict)  # The fields of ReadOptions that were settled.

    def note(self, sentence: str) -> None:
        self.notes.append(sentence)

    def ask(self, sentence: str) -> None:
        self.notes.append(sentence)
        self.questions.append(sentence)


def quote(text: str) -> str:
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def quoted(texts: Sequence[str], most: int = 8) -> str:
    return listed([quote(text) for text in texts[:most]], len(texts), most)


def row_list(rows: Sequence[int] | NDArray[Any]) -> str:
    return ("row " if len(rows) == 1 else "rows ") + listed([str(row) for row in rows[:8]], len(rows))
