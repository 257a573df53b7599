"""Flags made from declared settings, and the settings that given flags amount to."""

import argparse
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from netdesign_core.options import Choice, Option, Switch


def add_flags(group: Any, options: Iterable[Option]) -> None:
    """A flag that two groups share, such as --seed in a report, stands in the first, and serves both."""
    for own in options:
        shows_default = own.default not in (None, (), "auto") and not isinstance(own.kind, Switch)
        text = own.help + (f" Default: {own.kind.format(own.default)}." if shows_default else "")
        how: dict[str, Any] = {"metavar": own.kind.placeholder}
        if isinstance(own.kind, Switch):
            how = {"action": "store_const", "const": "true"}
        elif type(own.kind) is Choice:
            how = {"choices": list(own.kind.labels)}
        with suppress(argparse.ArgumentError):
            group.add_argument(own.flag, help=text.replace("%", "%%"), **how)


def given(arguments: argparse.Namespace, options: Iterable[Option]) -> dict[str, Any]:
    texts = [(own, getattr(arguments, own.flag[2:].replace("-", "_"), None)) for own in options]
    return {own.name: own.parse(text) for own, text in texts if text is not None}
