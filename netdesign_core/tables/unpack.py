"""Files opened up into their parts: a text, the sheets of a workbook, or the members of an archive."""

import os
import re
import zipfile
from dataclasses import replace
from functools import partial
from pathlib import Path

from netdesign_core.errors import InputError
from netdesign_core.tables import limits
from netdesign_core.tables.cells import loose_text
from netdesign_core.tables.formats import FORMATS
from netdesign_core.tables.formats.archives import ZIP, decompress, extract, is_packed, member_start, open_zip
from netdesign_core.tables.formats.base import Part, TableFormat
from netdesign_core.tables.grid import Grid
from netdesign_core.tables.log import quote, quoted

_SIGNATURE_BYTES = 1000
_OTHER_KINDS = {
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP|II\*\0|MM\0\*|BM....\0\0\0\0": "a picture",
    rb"(<\?xml[^>]*>\s*)?<svg\s": "a picture",
    rb"%PDF-": "a PDF",
    rb"\{\\rtf": "a rich-text document",
    rb"(?i:\s*<(!doctype html|html))": "a web page",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar": "an unusual archive",
    rb"\x80[\x04\x05]\x95|\x93NUMPY": "a Python data file",
    rb"RD[AB][23]\r?\n": "an R file that was not saved in R's default format",
    rb"SQLite format": "an SQLite database",
}


def load_file(path: str | os.PathLike[str]) -> bytes:
    try:
        if Path(path).is_dir():
            raise InputError(f"{path} is a folder. Choose a file in it.")
        _check_file_size(Path(path).stat().st_size, Path(path).name)
        with open(path, "rb") as stream:
            return stream.read(limits.MAX_FILE_BYTES + 1)
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check its name and its folder.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"{path} cannot be opened ({reason}). Check the file.") from None


def unpack(data: bytes, name: str) -> list[Part]:
    """Returns the tables or texts that a file holds. Its content decides the format, not its name."""
    _check_file_size(len(data), name)
    data = decompress(data, name)
    if table_format := _format_of(data, name):
        return table_format.parts(data, name)
    if not data.startswith(ZIP):
        return [Part("", partial(_text, data, name))]
    archive = open_zip(data, name)
    members = archive.namelist()
    if "[Content_Types].xml" in members or "mimetype" in members:
        raise InputError(
            f"{name} is an office document, but not an .xlsx or .ods workbook. Save it as .xlsx or CSV."
        )
    members = [member for member in members if not _is_clutter(member)]
    parts = [part for member in members for part in _member_parts(archive, member, name)]
    if not parts:
        raise InputError(f"{name} is an empty zip file. Pack it again.")
    return parts


def _formats_starting(start: bytes) -> list[TableFormat]:
    return [item for item in FORMATS if re.match(item.signature, start[:_SIGNATURE_BYTES], re.DOTALL)]


def _format_of(data: bytes, name: str) -> TableFormat | None:
    for table_format in _formats_starting(data):
        if not data.startswith(ZIP) or table_format.zip_member in open_zip(data, name).namelist():
            return table_format
    return None


def _member_parts(archive: zipfile.ZipFile, member: str, name: str) -> list[Part]:
    def content() -> bytes:
        return decompress(extract(archive, member, name), member)

    def refuse(error: InputError) -> bytes:
        raise error

    def load(table_format: TableFormat, place: int) -> bytes | Grid:
        # Unpacked again, so that only one member is in memory at a time.
        return table_format.parts(content(), member)[place].load()

    try:
        may_be_table = _formats_starting(member_start(archive, member, _SIGNATURE_BYTES))
        if not may_be_table or (found := _format_of(data := content(), member)) is None:
            return [Part(member, lambda: _text(content(), member))]
        return [
            replace(part, label=f"{member}/{part.label}".removesuffix("/"), load=partial(load, found, place))
            for place, part in enumerate(found.parts(data, member))
        ]
    except InputError as error:  # It matters only if this member is the one that is wanted.
        return [Part(member, partial(refuse, error))]


def find_part(parts: list[Part], label: str, name: str) -> Part:
    return parts[find_label([part.label for part in parts], label, name)]


def find_label(labels: list[str], label: str, name: str) -> int:
    if labels == [""]:
        raise InputError(f"{name} has no sheets, so leave the sheet unset.")
    for tidy in (str, loose_text, lambda text: loose_text(text.rpartition("/")[2])):
        if found := [place for place, own in enumerate(labels) if tidy(own) == tidy(str(label))]:
            return found[0]
    raise InputError(f"{name} has no sheet {quote(str(label))}. Choose one of {quoted(labels, 30)}.")


def _check_file_size(size: int, name: str) -> None:
    if size > limits.MAX_FILE_BYTES:
        raise InputError(
            f"{name} is over the limit of 200 MB. Compress it with gzip or zip, or use a smaller file."
        )


def _is_clutter(member: str) -> bool:
    return member.endswith("/") or member.startswith("__MACOSX/") or member.rpartition("/")[2][:1] in ".~"


def _text(data: bytes, name: str) -> bytes:
    if is_packed(data):
        raise InputError(f"{name} is an archive inside an archive. Unpack it first.")
    for signature, kind in _OTHER_KINDS.items():
        if re.match(signature, data[:1000], re.DOTALL):
            raise InputError(f"{name} is {kind}, which cannot be read here. Save the data as CSV or Excel.")
    return data
