"""Flags made from declared settings, and the settings that given flags amount to."""

import argparse
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from netdesign_core.options import Choice, Codes, ColumnNames, Option, Switch


def add_flags(group: Any, options: Iterable[Option]) -> None:
    """A flag that two groups share, such as --seed in a report, stands in the first, and serves both."""
    for own in options:
        shows_default = own.default not in (None, (), "auto") and not isinstance(own.kind, Switch)
        text = own.help + (f" Default: {own.kind.format(own.default)}." if shows_default else "")
        how: dict[str, Any] = {"metavar": own.kind.placeholder, "action": "append"}
        if isinstance(own.kind, Switch):
            how = {"action": "append_const", "const": "true"}
        elif type(own.kind) is Choice:
            how = {"choices": list(own.kind.labels), "action": "append"}
            text += _meanings(own.kind)
        with suppress(argparse.ArgumentError):
            group.add_argument(own.flag, help=text.replace("%", "%%"), **how)


def _meanings(choice: Choice) -> str:
    """The name that the dashboard and the manual give each value, where its spelling does not show it."""
    named = [
        f'"{value}" is {label}'
        for value, label in choice.labels.items()
        if not label.lower().startswith(value)
    ]
    return f" {'; '.join(named)}." if named else ""


def _texts(arguments: argparse.Namespace, own: Option) -> list[str]:
    texts = getattr(arguments, own.flag[2:].replace("-", "_"), None) or []
    return [own.kind.joiner.join(texts)] if texts and isinstance(own.kind, ColumnNames | Codes) else texts


def given(arguments: argparse.Namespace, options: Iterable[Option]) -> dict[str, Any]:
    """Lists of columns or codes add up. Of any other flag that is repeated, the last counts."""
    return {own.name: own.parse(texts[-1]) for own in options if (texts := _texts(arguments, own))}


def overruled(arguments: argparse.Namespace, options: Iterable[Option]) -> list[str]:
    """A note for each flag that was given with two different values."""
    repeated = {own.flag: texts for own in options if len(set(texts := _texts(arguments, own))) > 1}
    advice = {"--baseline": " To adjust for several columns, use --covariates."}
    return [
        f'{flag} was given more than once, and only the last, "{texts[-1]}", was used.{advice.get(flag, "")}'
        for flag, texts in repeated.items()
    ]


def with_negative_values_joined(words: Iterable[str]) -> list[str]:
    """argparse would take the value in `--missing -99,999` for a flag."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--[a-z-]+", joined[-1]) and re.match(r"-\.?\d", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
