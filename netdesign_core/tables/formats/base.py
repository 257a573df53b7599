"""What a table format must provide."""

from collections.abc import Callable
from dataclasses import dataclass

from netdesign_core.tables.grid import Grid


@dataclass(frozen=True)
class Part:
    """One table of a file, not yet read: a sheet, a member of an archive, or the whole file."""

    label: str  # Empty when the file holds a single table.
    load: Callable[[], bytes | Grid]  # Bytes are text, which is still to be decoded and split.


@dataclass(frozen=True)
class TableFormat:
    label: str
    signature: bytes  # A pattern that the file's first bytes match, once any gzip is undone.
    parts: Callable[[bytes, str], list[Part]]  # Takes the file's bytes, and its name for messages.
    zip_member: str | None = None  # For a format that is a zip file inside: a member that it always has.
