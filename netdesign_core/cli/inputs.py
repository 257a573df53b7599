"""From the command line's words to a network, settings and results."""

import argparse
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from netdesign_core.cli.flags import given
from netdesign_core.cli.reading_flags import given_reading
from netdesign_core.design.constraints.pins import pins_from
from netdesign_core.design.model import Design
from netdesign_core.effects.analysis.inputs.results import match_results
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.network.reading import UnitsOptions, open_network
from netdesign_core.options import declared
from netdesign_core.study.file import SUFFIX, open_study
from netdesign_core.study.model import Study
from netdesign_core.study.origin import Origin
from netdesign_core.study.settings import SETTINGS, Settings
from netdesign_core.tables import read_table


@dataclass(frozen=True)
class Inputs:
    origin: Origin
    network: Network
    settings: Settings
    saved: Study | None


def load(arguments: argparse.Namespace) -> Inputs:
    """A saved study supplies the settings that are not given."""
    path, reading, saved = Path(arguments.file), given_reading(arguments), None
    source: Any = path
    if arguments.file.startswith(("sample:", "generate:")):
        origin = Origin.from_recipe(arguments.file)
        source = origin.build()
    elif path.suffix.lower() == SUFFIX and path.is_file():
        saved = open_study(path.read_bytes(), path.name)
        origin, source = saved.origin, saved.design.network
    else:
        origin = Origin("file", path.name, tuple(reading.given.items()))
    units_options = UnitsOptions(arguments.units_id, arguments.units_unused, reading.within)
    if arguments.units:
        origin = origin.with_units(Path(arguments.units).name, units_options)

    changes = given(arguments, SETTINGS.values())
    if "results" in arguments and (
        arguments.results or arguments.command == "analyze" or (saved and saved.trial)
    ):
        # With results, the flags that serve both are the analysis's. The seed may still be the design's too.
        for name in declared(AnalysisOptions).keys() - {"seed", "acceptance", "baseline"}:
            changes.pop(name, None)
    settings = (saved.settings if saved else Settings()).changed(**changes)
    if "names" in changes and len(settings.names) != settings.arms:
        raise InputError(
            f"--names gives {len(settings.names)} names for {settings.arms} arms. Give one for each, or set"
            " --arms."
        )
    network = open_network(
        source,
        reading,
        arguments.units,
        units_options,
        weights=settings.weights,
        direction=settings.direction,
    )
    if getattr(arguments, "pin", None):
        settings = settings.changed(
            pins=pins_from(read_table(arguments.pin[-1]), network, settings.arm_names, reading.within)
        )
    return Inputs(origin, network, settings, saved)


def trial(arguments: argparse.Namespace, inputs: Inputs, design: Design | None) -> Trial | None:
    """From --results, or else the one in a saved study, whose options the flags overrule."""
    changes = given(arguments, declared(AnalysisOptions).values())
    if getattr(arguments, "results", None):
        new = Trial(inputs.network, read_table(arguments.results), AnalysisOptions(**changes), design)
        # A design drawn just now made this trial only if the arms say so.
        is_own = inputs.saved or (
            design and match_results(new.network, new.table, new.options).follows(design.arms)
        )
        return new if is_own else replace(new, design=None)
    if inputs.saved is None or inputs.saved.trial is None:
        return None
    saved = inputs.saved.trial.on(inputs.network)
    return replace(saved, options=replace(saved.options, **changes)) if "results" in arguments else saved


def output_path(arguments: argparse.Namespace) -> Path:
    """Checked before the work is done, not after."""
    path = Path(arguments.out)
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: give a file's name in a folder that exists.")
    inputs = [getattr(arguments, name, None) for name in ("file", "units", "results")]
    inputs += getattr(arguments, "pin", None) or []
    if any(name and Path(name).resolve() == path.resolve() for name in inputs):
        raise InputError(f"{path} is also an input, and would be overwritten. Give --out another name.")
    return path
