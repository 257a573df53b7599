"""From the command line's words to a network, settings and results."""

import argparse
from dataclasses import fields
from pathlib import Path
from typing import Any

from netdesign_core.design.pins import pins_from
from netdesign_core.effects.analysis.analyze import AnalysisOptions
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.network.reading import ReadOptions, read_network
from netdesign_core.study.code import MODEL_FLAGS
from netdesign_core.study.file import SUFFIX, open_study
from netdesign_core.study.model import Study
from netdesign_core.study.origin import Origin
from netdesign_core.study.settings import Settings
from netdesign_core.study.text_values import as_balance, as_effect, as_numbers
from netdesign_core.tables import read_table

_FROM_TEXT: dict[str, Any] = {
    "balance": as_balance,
    "shares": lambda text: as_numbers("a share", text),
    "names": lambda text: tuple(text.split(",")),
    "direct": as_effect,
    "spillover": as_effect,
}


def _given(arguments: argparse.Namespace, kind: Any) -> dict[str, Any]:
    return {
        item.name: value
        for item in fields(kind)
        if (value := getattr(arguments, item.name, None)) is not None
    }


def load(arguments: argparse.Namespace) -> tuple[Origin, Network, Settings, Study | None]:
    """A saved study supplies the settings that are not given."""
    path, reading, saved = Path(arguments.file), _given(arguments, ReadOptions), None
    source: Any = path
    if arguments.file.startswith(("sample:", "generate:")):
        origin = Origin.from_recipe(arguments.file)
        source = origin.build()
    elif path.suffix.lower() == SUFFIX and path.is_file():
        saved = open_study(path.read_bytes(), path.name)
        origin, source = saved.origin, saved.design.network
    else:
        origin = Origin(
            "file", path.name, tuple(reading.items()), arguments.units and Path(arguments.units).name
        )

    changes = _given(arguments, Settings)
    changes |= {
        name: value
        for name, flag in MODEL_FLAGS.items()
        if (value := getattr(arguments, flag, None)) is not None
    }
    changes = {
        name: _FROM_TEXT[name](value) if name in _FROM_TEXT else value for name, value in changes.items()
    }
    settings = (saved.settings if saved else Settings()).changed(**changes)
    if "names" in changes and len(settings.names) != settings.arms:
        raise InputError(
            f"--names gives {len(settings.names)} names for {settings.arms} arms. Give one for each, or set"
            " --arms."
        )
    network = read_network(
        source, units=arguments.units, weights=settings.weights, direction=settings.direction, **reading
    )
    if getattr(arguments, "pin", None):
        settings = settings.changed(
            pins=tuple(pins_from(read_table(arguments.pin), network, settings.arm_names).items())
        )
    return origin, network, settings, saved


def choices(arguments: argparse.Namespace) -> AnalysisOptions:
    return AnalysisOptions(**_given(arguments, AnalysisOptions))


def output_path(arguments: argparse.Namespace) -> Path:
    """Checked before the work is done, not after."""
    path = Path(arguments.out)
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: give a file's name in a folder that exists.")
    inputs = [getattr(arguments, name, None) for name in ("file", "units", "pin", "results")]
    if any(name and Path(name).resolve() == path.resolve() for name in inputs):
        raise InputError(f"{path} is also an input, and would be overwritten. Give --out another name.")
    return path
