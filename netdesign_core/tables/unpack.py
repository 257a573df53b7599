"""Files opened up into their parts: a text, the sheets of a workbook, or the members of an archive."""

import gzip
import io
import os
import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from netdesign_core.errors import InputError
from netdesign_core.tables import limits
from netdesign_core.tables.cells import loose_text
from netdesign_core.tables.formats.workbook import read_sheet, sheet_names
from netdesign_core.tables.grid import Grid
from netdesign_core.tables.log import quote, quoted

_GZIP, _ZIP, _OLD_EXCEL = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"
_DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError, OverflowError)
_OTHER_KINDS = {
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP|II\*\0|MM\0\*|BM....\0\0\0\0": "a picture",
    rb"(<\?xml[^>]*>\s*)?<svg\s": "a picture",
    rb"%PDF-": "a PDF",
    rb"\{\\rtf": "a rich-text document",
    rb"(?i:\s*<(!doctype html|html))": "a web page",
    rb"BZh[1-9]1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar": "an unusual archive",
    rb"\x80[\x04\x05]\x95|\x93NUMPY|PAR1\x15|RD[XA][23]\n|X\n\0\0\0": "a Python, Parquet or R data file",
    rb"SQLite format|<stata_dta>|\$FL2@": "an SQLite, Stata or SPSS file",
}


@dataclass(frozen=True)
class Part:
    label: str  # Empty when the file is a single text.
    load: Callable[[], bytes | Grid]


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
        raise InputError(
            f"{path} cannot be opened ({getattr(error, 'strerror', error)}). Check the file."
        ) from None


def unpack(data: bytes, name: str) -> list[Part]:
    _check_file_size(len(data), name)
    data = _gunzip(data, name)
    if data.startswith(_OLD_EXCEL):
        return _sheets(data, name)
    if not data.startswith(_ZIP):
        return [Part("", partial(_text, data, name))]
    archive = _open_zip(data, name)
    members = archive.namelist()
    if "xl/workbook.xml" in members:
        return _sheets(data, name)
    if "[Content_Types].xml" in members or "mimetype" in members:
        raise InputError(f"{name} is an office document, but not an .xlsx workbook. Save it as .xlsx or CSV.")
    parts = []
    for member in members:
        if member.lower().endswith((".xlsx", ".xlsm", ".xls")) and not _is_clutter(member):
            sheets = _sheets(_extract(archive, member, name), member)
            parts += [Part(f"{member}/{sheet.label}", sheet.load) for sheet in sheets]
        elif not _is_clutter(member):
            parts.append(Part(member, partial(_member_text, archive, member, name)))
    if not parts:
        raise InputError(f"{name} is an empty zip file. Pack it again.")
    return parts


def find_part(parts: list[Part], label: str, name: str) -> Part:
    labels = [part.label for part in parts]
    if labels == [""]:
        raise InputError(f"{name} has no sheets, so leave the sheet unset.")
    for tidy in (str, loose_text, lambda text: loose_text(text.rpartition("/")[2])):
        if found := [part for part in parts if tidy(part.label) == tidy(str(label))]:
            return found[0]
    raise InputError(f"{name} has no sheet {quote(str(label))}. Choose one of {quoted(labels, 30)}.")


def _check_file_size(size: int, name: str) -> None:
    if size > limits.MAX_FILE_BYTES:
        raise InputError(
            f"{name} is over the limit of 200 MB. Compress it with gzip or zip, or use a smaller file."
        )


def _check_unpacked_size(size: int, name: str) -> None:
    if size > limits.MAX_UNPACKED_BYTES:
        raise InputError(f"{name} unpacks to more than the limit of 1 GB. Use a smaller file.")


def _damaged(name: str) -> InputError:
    return InputError(
        f"{name} cannot be unpacked: it is damaged, cut short or has a password. Pack it again."
    )


def _gunzip(data: bytes, name: str) -> bytes:
    if not data.startswith(_GZIP):
        return data
    try:
        # The size that a gzip file states can be false, so measure it first, keeping nothing.
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            size = 0
            while size <= limits.MAX_UNPACKED_BYTES and (block := stream.read(1 << 20)):
                size += len(block)
            if size <= limits.MAX_UNPACKED_BYTES:
                stream.seek(0)
                data = stream.read(size)
    except _DAMAGE:
        raise _damaged(name) from None
    _check_unpacked_size(size, name)
    return data


def _open_zip(data: bytes, name: str) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except _DAMAGE:
        raise _damaged(name) from None
    _check_unpacked_size(sum(member.file_size for member in archive.infolist()), name)
    # Python unpacks the other methods without regard to the size that the member states.
    if any(
        member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        for member in archive.infolist()
    ):
        raise InputError(f"{name} is compressed in an unusual way. Pack it again as an ordinary zip file.")
    return archive


def _extract(archive: zipfile.ZipFile, member: str, name: str) -> bytes:
    try:
        with archive.open(member) as stream:
            return stream.read(archive.getinfo(member).file_size + 1)
    except _DAMAGE:
        raise _damaged(name) from None


def _member_text(archive: zipfile.ZipFile, member: str, name: str) -> bytes:
    return _text(_gunzip(_extract(archive, member, name), member), member)


def _is_clutter(member: str) -> bool:
    return member.endswith("/") or member.startswith("__MACOSX/") or member.rpartition("/")[2][:1] in ".~"


def _sheets(data: bytes, name: str) -> list[Part]:
    if data.startswith(_ZIP):
        _open_zip(data, name)
    if not (sheets := sheet_names(data, name)):
        raise InputError(f"{name} has no sheet with cells. Save it again.")
    return [Part(sheet, partial(read_sheet, data, sheet, name)) for sheet in sheets]


def _text(data: bytes, name: str) -> bytes:
    if data.startswith((_GZIP, *_ZIP)):
        raise InputError(f"{name} is an archive inside an archive. Unpack it first.")
    for signature, kind in _OTHER_KINDS.items():
        if re.match(signature, data[:1000], re.DOTALL):
            raise InputError(f"{name} is {kind}, which cannot be read here. Save the data as CSV or Excel.")
    return data
