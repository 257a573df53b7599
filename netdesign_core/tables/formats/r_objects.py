"""R's serialisation format, as "R Internals" describes it in section 1.8. No R code is run.

Every kind of object must be parsed, since none states its size; only vectors, lists and attributes are kept.
"""

import struct
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any

import numpy as np

from netdesign_core.errors import InputError
from netdesign_core.tables import limits
from netdesign_core.tables.grid import check_cells


class Kind(IntEnum):
    SYMBOL = 1
    PAIRS = 2
    FUNCTION = 3
    ENVIRONMENT = 4
    PROMISE = 5
    CALL = 6
    SPECIAL = 7
    BUILTIN = 8
    CHARACTERS = 9
    LOGICAL = 10
    INTEGER = 13
    DOUBLE = 14
    COMPLEX = 15
    TEXT = 16
    DOTS = 17
    LIST = 19
    EXPRESSION = 20
    BYTECODE = 21
    POINTER = 22
    WEAK_REFERENCE = 23
    RAW = 24
    S4 = 25
    ALTREP = 238
    PAIRS_WITH_ATTRIBUTES = 239
    CALL_WITH_ATTRIBUTES = 240
    BASE_ENVIRONMENT = 241
    EMPTY_ENVIRONMENT = 242
    REPEAT = 243
    FIRST_OF_REPEATS = 244
    PERSISTENT = 247
    PACKAGE = 248
    NAMESPACE = 249
    BASE_NAMESPACE = 250
    MISSING_ARGUMENT = 251
    UNBOUND = 252
    GLOBAL_ENVIRONMENT = 253
    NULL = 254
    REFERENCE = 255


_NUMBER_TYPES = {
    Kind.LOGICAL: ">i4",
    Kind.INTEGER: ">i4",
    Kind.DOUBLE: ">f8",
    Kind.COMPLEX: ">c16",
    Kind.RAW: "u1",
}
_CHAINS = {Kind.PAIRS, Kind.FUNCTION, Kind.PROMISE, Kind.CALL, Kind.DOTS}
_CONSTANTS = {Kind.BASE_ENVIRONMENT, Kind.EMPTY_ENVIRONMENT, *range(Kind.BASE_NAMESPACE, Kind.REFERENCE)}
_CALLS_WITH_ATTRIBUTES = {Kind.PAIRS_WITH_ATTRIBUTES, Kind.CALL_WITH_ATTRIBUTES}
_CALLS_IN_BYTECODE = {Kind.PAIRS, Kind.CALL, Kind.FIRST_OF_REPEATS, *_CALLS_WITH_ATTRIBUTES}
_HAS_ATTRIBUTES, _HAS_TAG, _IS_LATIN1 = 1 << 9, 1 << 10, 1 << 14
NA_INTEGER = -(2**31)


@dataclass(frozen=True, eq=False, slots=True)
class RObject:
    kind: Kind
    # Numbers are a view of the file or a range, so that a vector which nobody wants costs no memory.
    # Text is a list of strings and None, or the RObject of numbers that R had not yet turned into text.
    value: Any = ()
    attributes: dict[str, "RObject"] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.value)

    def attribute(self, name: str) -> "RObject":
        return self.attributes.get(name, NULL)


NULL = RObject(Kind.NULL)


def read_objects(data: bytes, name: str) -> dict[str, RObject]:
    """Returns a workspace's objects by name, or the one object of an .rds file under ""."""
    is_workspace = data.startswith(b"RD")
    parser = _Parser(data, len(b"RDX3\nX\n" if is_workspace else b"X\n"), name)
    try:
        root = parser.item()
    except RecursionError:
        raise InputError(
            f"{name} holds an object that is nested too deeply to read. Save the table alone, with saveRDS()."
        ) from None
    return dict(root.value) if is_workspace else {"": root}


class _Parser:
    def __init__(self, data: bytes, start: int, name: str) -> None:
        self.data, self.place, self.name = data, start, name
        self.references: list[RObject] = []
        self.objects = 0
        version, _, _ = self.integer(), self.integer(), self.integer()
        self.native_encoding = self.take(self.integer()).decode() if version == 3 else "cp1252"

    def integer(self) -> int:
        self.place += 4
        return int(struct.unpack_from(">i", self.data, self.place - 4)[0])

    def length(self) -> int:
        if (length := self.integer()) < 0:
            raise ValueError("A length is negative.")
        return length

    def take(self, count: int) -> bytes:
        if not 0 <= count <= len(self.data) - self.place:
            raise ValueError("The file ends too soon.")
        self.place += count
        return self.data[self.place - count : self.place]

    def count(self, objects: int) -> int:
        self.objects += objects
        if self.objects > limits.MAX_R_TEXTS:
            raise InputError(
                f"{self.name} has more texts than the limit of {limits.MAX_R_TEXTS:,}. Save it as CSV."
            )
        return objects

    def item(self, flags: int | None = None) -> RObject:
        flags = self.integer() if flags is None else flags
        kind = Kind(flags & 255)
        self.count(1)
        if kind in _CONSTANTS:
            return NULL
        if kind == Kind.REFERENCE:
            return self.references[(flags >> 8 or self.integer()) - 1]
        if kind in _CHAINS:
            return self.chain(flags)
        if kind == Kind.ALTREP:
            return self.compact_vector()
        if kind == Kind.SYMBOL:
            self.references.append(RObject(kind, self.text() or ""))
            return self.references[-1]
        value = self.content(kind)
        return RObject(kind, value, dict(self.item().value) if flags & _HAS_ATTRIBUTES else {})

    def content(self, kind: Kind) -> Any:
        if kind in _NUMBER_TYPES:
            check_cells(self.name, length := self.length())
            numbers = np.frombuffer(self.data, _NUMBER_TYPES[kind], length, self.place)
            self.place += numbers.nbytes
            return numbers
        if kind == Kind.TEXT:
            return self.texts()
        if kind in (Kind.LIST, Kind.EXPRESSION):
            return [self.item() for _ in range(self.length())]
        self.skip(kind)
        return ()

    def texts(self) -> list[str | None]:
        return [self.text() for _ in range(self.count(self.length()))]

    def text(self) -> str | None:
        flags, length = self.integer(), self.integer()
        if flags & 255 != Kind.CHARACTERS:
            raise ValueError("A text was expected.")
        if length == -1:
            return None
        characters = self.take(length)
        if not flags & _IS_LATIN1:
            for encoding in ("utf-8", self.native_encoding):
                with suppress(UnicodeError, LookupError):
                    return characters.decode(encoding)
        return characters.decode("cp1252", "replace")

    def chain(self, flags: int) -> RObject:
        """Reads a linked list in a loop, since a workspace is one, and may have thousands of objects."""
        kind, pairs = Kind(flags & 255), []
        while flags & 255 in _CHAINS:
            if flags & _HAS_ATTRIBUTES:
                self.item()
            tag = self.item() if flags & _HAS_TAG else NULL
            pairs.append((tag.value if tag.kind == Kind.SYMBOL else "", self.item()))
            flags = self.integer()
        if (last := self.item(flags)) is not NULL:
            pairs.append(("", last))
        return RObject(kind, pairs)

    def compact_vector(self) -> RObject:
        """Reads one of R's short forms (ALTREP), such as that of 6:1. An unknown one has no values."""
        form, state, attributes = self.item().value[0][1].value, self.item(), dict(self.item().value)
        if form in ("compact_intseq", "compact_realseq"):
            length, first, step = map(int, state.value)
            kind = Kind.INTEGER if form == "compact_intseq" else Kind.DOUBLE
            return RObject(kind, range(first, first + length * step, step), attributes)
        if form == "deferred_string":
            numbers = state.value[0][1]
            self.count(len(numbers))
            return RObject(Kind.TEXT, numbers, attributes)
        if form.startswith("wrap_"):
            inner = state.value[0] if state.kind == Kind.LIST else state.value[0][1]
            return replace(inner, attributes=attributes)
        return RObject(Kind.ALTREP)

    def skip(self, kind: Kind) -> None:
        if kind in (Kind.SPECIAL, Kind.BUILTIN):
            self.take(self.integer())
        elif kind == Kind.BYTECODE:
            self.integer()
            self.skip_bytecode()
        elif kind in (Kind.PERSISTENT, Kind.PACKAGE, Kind.NAMESPACE):
            self.references.append(NULL)
            self.integer()
            self.texts()
        elif kind == Kind.ENVIRONMENT:
            self.references.append(NULL)
            self.integer()
            for _ in ("parent", "frame", "hash table", "attributes"):
                self.item()
        elif kind == Kind.POINTER:
            self.references.append(NULL)
            for _ in ("protected value", "tag"):
                self.item()
        elif kind == Kind.WEAK_REFERENCE:
            self.references.append(NULL)
        elif kind != Kind.S4:  # Its slots are its attributes.
            raise ValueError(f"{kind.name} cannot stand here.")

    def skip_bytecode(self) -> None:
        self.item()
        for _ in range(self.length()):
            if (kind := self.integer()) == Kind.BYTECODE:
                self.skip_bytecode()
            else:
                self.skip_constant(kind)

    def skip_constant(self, kind: int) -> None:
        while kind in _CALLS_IN_BYTECODE:
            if kind == Kind.FIRST_OF_REPEATS:
                _, kind = self.integer(), self.integer()
            if kind in _CALLS_WITH_ATTRIBUTES:
                self.item()
            self.item()
            self.skip_constant(self.integer())
            kind = self.integer()
        if kind == Kind.REPEAT:
            self.integer()
        else:
            self.item()
