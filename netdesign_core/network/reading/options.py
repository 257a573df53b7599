"""The options for reading a network, and the result of reading one."""

from dataclasses import dataclass

import pandas as pd

from netdesign_core.network.model import Network


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. None means "guess". A column is a name, or a number from 1 as text."""

    form: str | None = None
    sheet: str | None = None  # A workbook's sheet, or a zip file's member.
    header: bool | None = None
    separator: str | None = None  # One character, or its name. A space stands for any run of blanks.
    encoding: str | None = None
    source: str | None = None  # The person, in a survey or a membership table.
    target: str | None = None  # The group, in a membership table.
    weight: str | None = None  # "none" reads no weights.
    keep_incomplete: bool = False
    merge_similar: bool = False

    @property
    def without_weights(self) -> bool:
        return self.weight is not None and str(self.weight).lower() == "none"


@dataclass(frozen=True, eq=False)
class Reading:
    """A network, with the options, preview and counts that show how it was read."""

    network: Network
    options: ReadOptions  # Every guess filled in; None where a choice does not apply to this file.
    columns: tuple[str, ...]
    sheets: tuple[str, ...]
    preview: pd.DataFrame
    counts: dict[str, int]
    similar: tuple[tuple[str, ...], ...]
    question: str | None
