"""How a setting is declared.

A setting is a field of a frozen dataclass, made by `option`. Its checks, its flag, its place in the address
and the study file, and its control in the dashboard all follow from that one declaration.
"""

import csv
import io
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cache
from typing import Any, TypeVar

from netdesign_core.errors import InputError, check_choice, check_number, check_whole

Value = TypeVar("Value")


def format_value(value: object) -> str:
    """A value as it is written in an address or on a command line."""
    if isinstance(value, tuple):
        return ",".join(map(str, value))
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)


def parse_number(subject: str, text: str) -> Any:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            pass
    raise InputError(f'"{text[:40]}" is not a number, which {subject[0].lower()}{subject[1:]} must be.')


def parse_number_list(subject: str, text: str) -> tuple[Any, ...]:
    return tuple(parse_number(subject, part) for part in text.split(","))


def as_tuples(value: Any) -> Any:
    """Lists as tuples, at any depth, so that settings can be hashed and compared."""
    return tuple(as_tuples(item) for item in value) if isinstance(value, list | tuple) else value


@dataclass(frozen=True)
class Kind:
    """Which values a setting takes, and how they are written. This base kind takes any one word."""

    placeholder = "TEXT"  # Stands for the value in --help.

    def checked(self, subject: str, value: Any) -> Any:
        """The value in its stored form, or an InputError about `subject`."""
        return str(value)

    def parse(self, subject: str, text: str) -> Any:
        return text

    def format(self, value: Any) -> str:
        return format_value(value)

    def from_address(self, subject: str, text: str) -> Any:
        return self.parse(subject, text)

    def to_address(self, value: Any) -> str:
        return self.format(value)


class ColumnName(Kind):
    placeholder = "COL"


class Switch(Kind):
    def checked(self, subject: str, value: Any) -> Any:
        return bool(value)

    def parse(self, subject: str, text: str) -> Any:
        check_choice(subject, text, ("true", "false"))
        return text == "true"


@dataclass(frozen=True)
class Number(Kind):
    low: float
    high: float
    step: float = 1
    placeholder = "X"

    def checked(self, subject: str, value: Any) -> Any:
        check_number(subject, value, self.low, self.high)
        return value

    def parse(self, subject: str, text: str) -> Any:
        return parse_number(subject, text)


class Whole(Number):
    placeholder = "N"

    def checked(self, subject: str, value: Any) -> Any:
        check_whole(subject, value, int(self.low), int(self.high))
        return int(value)


@dataclass(frozen=True)
class Numbers(Number):
    """Several numbers. With `or_one`, a single number stays a number."""

    or_one: bool = False
    placeholder = "X,Y"

    def checked(self, subject: str, value: Any) -> Any:
        if self.or_one and not isinstance(value, list | tuple):
            return super().checked(subject, value)
        return tuple(Number.checked(self, subject, item) for item in value)

    def parse(self, subject: str, text: str) -> Any:
        values = parse_number_list(subject, text)
        return values[0] if self.or_one and len(values) == 1 else values


@dataclass(frozen=True)
class Choice(Kind):
    """One key of a table whose values are labels, or have one. A function stands for a table made later."""

    table: Mapping[str, Any] | Callable[[], Mapping[str, Any]]

    @property
    def labels(self) -> dict[str, str]:
        table = self.table() if callable(self.table) else self.table
        return {key: getattr(item, "label", item) for key, item in table.items()}

    def checked(self, subject: str, value: Any) -> Any:
        check_choice(subject, value, self.table() if callable(self.table) else self.table)
        return value


class Texts(Kind):
    """Several words. They may hold commas, so an address has them as JSON, and a flag as a row of CSV."""

    placeholder = "A,B"
    joiner = ","  # Between the values of a flag that is given twice.

    def checked(self, subject: str, value: Any) -> Any:
        if hasattr(value, "__iter__") and not isinstance(value, str):
            return tuple(map(str, value))
        return () if value is None else (str(value),)

    def parse(self, subject: str, text: str) -> Any:
        return tuple(next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True)))

    def format(self, value: Any) -> str:
        row = io.StringIO()
        csv.writer(row, lineterminator="").writerow(value)
        return row.getvalue()

    def from_address(self, subject: str, text: str) -> Any:
        try:
            return self.checked(subject, list(json.loads(text)))
        except (ValueError, TypeError, LookupError, RecursionError):
            raise InputError(
                f"{subject} in the address are cut off or mistyped. Ask for the link again."
            ) from None

    def to_address(self, value: Any) -> str:
        return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


class ColumnNames(Texts):
    placeholder = "COL[,COL]"


class Codes(Texts):
    placeholder = "CODE[,CODE]"


@dataclass(frozen=True)
class Option:
    default: Any
    kind: Kind
    label: str  # Beside its control.
    help: str  # Its tooltip, and its line in --help.
    subject: str  # What a message calls it.
    private: bool = False  # It names one network's units or columns, so stays out of an upload's address.
    used_by: tuple[str, ...] | None = None  # The design methods, or their families, that read it, if not all.
    flag: str = ""
    name: str = ""

    def checked(self, value: Any) -> Any:
        if value is None and self.default is None:
            return None
        return self.kind.checked(self.subject, value)

    def parse(self, text: str) -> Any:
        return self.kind.parse(self.subject, text)


def option(default: Value, kind: Kind, label: str, help: str, *, subject: str = "", **details: Any) -> Value:
    """Declare a dataclass's field as a setting, with an `Option`. It may be None only if its default is."""
    declaration = Option(default, kind, label, help, subject or f"The {label.lower()}", **details)
    return field(default=default, metadata={"option": declaration})


def _declared(settings_class: type) -> dict[str, Option]:
    """The settings of a class, by name. One that a subclass narrows keeps its parent's declaration."""
    found = {
        item.name: replace(own, name=item.name, flag=own.flag or f"--{item.name.replace('_', '-')}")
        for parent in settings_class.__mro__[-2::-1]
        for item in fields(parent)
        if (own := item.metadata.get("option"))
    }
    return {item.name: found[item.name] for item in fields(settings_class) if item.name in found}


declared: Callable[[type], dict[str, Option]] = cache(_declared)


def check_options(settings: object) -> None:
    """For `__post_init__`: checks every setting, and puts it in its stored form."""
    for name, own in declared(type(settings)).items():
        if (value := getattr(settings, name)) is not own.default:
            object.__setattr__(settings, name, own.checked(value))


def values_of(settings: object, settings_class: type | None = None) -> dict[str, Any]:
    return {name: getattr(settings, name) for name in declared(settings_class or type(settings))}


def changed_values(settings: object, settings_class: type | None = None) -> dict[str, Any]:
    """The settings that differ from their defaults."""
    options = declared(settings_class or type(settings))
    return {name: value for name, own in options.items() if (value := getattr(settings, name)) != own.default}
