"""What a table format must provide."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from netdesign_core.errors import InputError
from netdesign_core.tables import limits
from netdesign_core.tables.grid import Grid, check_cells


@dataclass(frozen=True)
class Part:
    """One table of a file, not yet read: a sheet, a member of an archive, or the whole file."""

    label: str  # Empty when the file holds a single table.
    load: Callable[[], bytes | Grid]  # Bytes are text, which is still to be decoded and split.
    hidden: bool = False  # A hidden sheet is read only on request, or if no other can be.
    # The cells with their percentages as they are shown, "85%" for 0.85. It gives None if there are none.
    load_as_shown: Callable[[], Grid | None] | None = None


@dataclass(frozen=True)
class TableFormat:
    label: str
    signature: bytes  # A pattern that the file's first bytes match, once it is decompressed.
    parts: Callable[[bytes, str], list[Part]]  # Takes the file's bytes, and its name for messages.
    zip_member: str | None = None  # For a format that is a zip file inside: a member that it always has.


@contextmanager
def damage_explained(name: str, kind: str) -> Iterator[None]:
    """Turn whatever another library raises on a bad file into an InputError."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in a Rust reader is not an Exception.
        raise InputError(
            f"{name} cannot be opened as {kind}: it is damaged or has a password. Save it again, or as CSV."
        ) from None


def check_extent(name: str, cells: float = 0, text_bytes: float = 0) -> None:
    """Refuse a table that would be too large once unpacked. Call it before the memory is spent."""
    check_cells(name, cells, limits.MAX_SHEET_CELLS)
    if text_bytes > limits.MAX_UNPACKED_BYTES:
        raise InputError(f"The text in {name} comes to over 1 GB, which is the limit. Use a smaller file.")
