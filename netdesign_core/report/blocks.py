"""What a report, a slide and a workbook are made of. Blocks hold plain text, which the templates escape."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import pandas as pd

from netdesign_core.charts.style import Figure
from netdesign_core.text.cards import Card

_ROWS_ON_A_SLIDE = 9


@dataclass(frozen=True)
class Text:
    text: str
    style: str = "body"  # Or "lead", "note", "warning" or "label".


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Cards:
    items: Sequence[Card]


@dataclass(frozen=True, eq=False)
class Table:
    name: str  # Of its sheet in the workbook: at most 31 characters, and never a user's words.
    frame: pd.DataFrame
    text_columns: int = 1
    in_full: pd.DataFrame | None = None  # For the workbook, where `frame` is only the rows that matter most.


@dataclass(frozen=True, eq=False)
class Chart:
    name: str
    figure: Figure


@dataclass(frozen=True)
class Fields:
    """Headed paragraphs, to be pasted into a form."""

    name: str
    items: dict[str, str]

    @property
    def table(self) -> Table:
        return Table(self.name, pd.DataFrame(self.items.items(), columns=["Item", "Text"]), 2)


@dataclass(frozen=True, eq=False)
class Flow:
    """A flow diagram of participants. Each box is a list of lines, of which the first is its heading."""

    stem: Sequence[Sequence[str]]
    branches: Sequence[Sequence[Sequence[str]]]  # One for each arm.
    table: Table  # The same counts, for the workbook.


@dataclass(frozen=True)
class Columns:
    sides: Sequence[Sequence["Block"]]


Block: TypeAlias = Text | Bullets | Cards | Table | Chart | Fields | Flow | Columns


@dataclass(frozen=True)
class Section:
    """A slide shows the title, the lead and the blocks. A report adds the details."""

    title: str
    lead: str = ""
    blocks: Sequence[Block] = ()
    details: Sequence[Block] = ()
    warnings: Sequence[str] = ()  # To be read before the lead.

    def as_slide(self) -> "Section":
        blocks = [shown for block in self.blocks for shown in _shortened(block)]
        return replace(self, blocks=blocks, details=())


def notes(*sentences: str) -> list[Text]:
    """One note of the sentences that are not empty, if there are any."""
    text = " ".join(filter(None, sentences))
    return [Text(text, "note")] if text else []


def tables_in(blocks: Iterable[Block]) -> Iterator[Table]:
    for block in blocks:
        if isinstance(block, Table):
            yield block
        elif isinstance(block, Fields | Flow):
            yield block.table
        elif isinstance(block, Columns):
            for side in block.sides:
                yield from tables_in(side)


def _shortened(block: Block) -> list[Block]:
    if not isinstance(block, Table) or len(block.frame) <= _ROWS_ON_A_SLIDE + 1:
        return [block]
    rest = f"These are the first {_ROWS_ON_A_SLIDE} of {len(block.frame):,} rows. The report has them all."
    return [replace(block, frame=block.frame.head(_ROWS_ON_A_SLIDE)), Text(rest, "note")]
