"""Collects the notes and questions shown after a file is read."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from netdesign_core.errors import Question
from netdesign_core.wording import listed


class Answer:
    """One way to settle a question: the label of its button, and the options that it sets."""

    def __init__(self, label: str, **options: Any) -> None:
        self.label, self.options = label, options

    @property
    def flags(self) -> str:
        return " ".join(_flag(name.replace("_", "-"), value) for name, value in self.options.items())


def _flag(name: str, value: Any) -> str:
    if isinstance(value, bool):
        return f"--{name}" if value else f"--no-{name}"
    text = ",".join(value) if isinstance(value, tuple) else str(value)
    word = f'"{text}"' if "'" in text and not set(text) & set('"$`\\!') else shlex.quote(text)
    return f"--{name}{'=' if text.startswith('-') else ' '}{word}"


def question(doubt: str, *answers: Answer, flags: str = "") -> Question:
    """Returns a question with its answers as flags. `flags` is for when no value suggests itself."""
    ways = [f"{answer.flags} ({answer.label[0].lower()}{answer.label[1:]})" for answer in answers]
    ways += [flags] if flags else []
    cure = f"To answer, give {' or '.join(ways)}." if ways else ""
    return Question(doubt, cure, tuple((answer.label, answer.options) for answer in answers))


@dataclass
class Log:
    name: str
    notes: list[str] = field(default_factory=list)
    chosen: dict[str, Any] = field(default_factory=dict)  # The fields of ReadOptions that were settled.
    has_options: bool = True  # The reading options are for the network's file, not for a second table.
    layout_in_doubt: bool = False
    rounded: tuple[str, ...] = ()  # Numbers too long for the file to have held them exactly.

    def note(self, sentence: str) -> None:
        self.notes.append(sentence)

    def ask(self, doubt: str, *answers: Answer, flags: str = "") -> None:
        """Ask about a guess at the layout. Among several sheets, one with no such doubt is preferred."""
        self.layout_in_doubt = True
        self.ask_about_content(doubt, *answers, flags=flags)

    def ask_about_content(self, doubt: str, *answers: Answer, flags: str = "") -> None:
        self.notes.append(question(doubt, *answers, flags=flags) if self.has_options else question(doubt))


def quote(text: str) -> str:
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def quoted(texts: Sequence[str], most: int = 8) -> str:
    return listed([quote(text) for text in texts[:most]], len(texts), most)


def row_list(rows: Sequence[int] | NDArray[Any]) -> str:
    return ("row " if len(rows) == 1 else "rows ") + listed([str(row) for row in rows[:8]], len(rows))
