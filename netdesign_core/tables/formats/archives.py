"""Zip, gzip, bzip2 and xz files, unpacked within the size limit."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

from netdesign_core.errors import InputError
from netdesign_core.tables import limits

ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_COMPRESSIONS: dict[bytes, Any] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_BAD_DATA = (zlib.error, lzma.LZMAError, zipfile.BadZipFile)
_DAMAGE = (*_BAD_DATA, OSError, EOFError, RuntimeError, ValueError, OverflowError)


def check_unpacked_size(size: int, name: str) -> None:
    if size > limits.MAX_UNPACKED_BYTES:
        raise InputError(f"{name} unpacks to more than the limit of 1 GB. Use a smaller file.")


@contextmanager
def _damage_explained(name: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE:
        cause = "it is damaged, cut short or has a password"
        raise InputError(f"{name} cannot be unpacked: {cause}. Pack it again.") from None


def _opened(stream: IO[bytes], start: bytes) -> Any:
    """Returns the stream with its compression undone, or None if it has none."""
    return next((opener(stream) for mark, opener in _COMPRESSIONS.items() if re.match(mark, start)), None)


def is_packed(data: bytes) -> bool:
    return data.startswith(ZIP) or any(re.match(mark, data) for mark in _COMPRESSIONS)


def decompress(data: bytes, name: str) -> bytes:
    if (opened := _opened(io.BytesIO(data), data)) is None:
        return data
    # The size that a file states can be false, so measure it first, keeping nothing.
    with _damage_explained(name), opened as stream:
        size = 0
        while size <= limits.MAX_UNPACKED_BYTES and (block := stream.read(1 << 20)):
            size += len(block)
        if size <= limits.MAX_UNPACKED_BYTES:
            stream.seek(0)
            data = stream.read(size)
    check_unpacked_size(size, name)
    return data


def open_zip(data: bytes, name: str) -> zipfile.ZipFile:
    with _damage_explained(name):
        archive = zipfile.ZipFile(io.BytesIO(data))
    check_unpacked_size(sum(member.file_size for member in archive.infolist()), name)
    # Python unpacks the other methods without regard to the size that the member states.
    if {member.compress_type for member in archive.infolist()} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise InputError(f"{name} is compressed in an unusual way. Pack it again as a standard zip file.")
    return archive


def extract(archive: zipfile.ZipFile, member: str, name: str) -> bytes:
    with _damage_explained(name), archive.open(member) as stream:
        return stream.read(archive.getinfo(member).file_size + 1)


def member_start(archive: zipfile.ZipFile, member: str, size: int) -> bytes:
    """Returns a member's first bytes, decompressed. Damage is left for `extract` to report."""
    with suppress(*_DAMAGE), archive.open(member) as stream:
        start = stream.read(size)
        stream.seek(0)
        return bytes((_opened(stream, start) or stream).read(size))
    return b""
