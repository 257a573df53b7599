"""From the command line's words to a network, settings and results."""

import argparse
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import Any

from netdesign_core.api import Study
from netdesign_core.cli.flags import given
from netdesign_core.cli.reading_flags import given_reading
from netdesign_core.design.constraints.pins import pins_from
from netdesign_core.design.optimize import make_design
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.errors import Caution, InputError
from netdesign_core.network.reading import UnitsOptions, open_network
from netdesign_core.options import declared
from netdesign_core.runner import Runner
from netdesign_core.study.file import SUFFIX
from netdesign_core.study.later_data import about_later_data
from netdesign_core.study.origin import Origin
from netdesign_core.study.settings import SETTINGS, Settings
from netdesign_core.study.workbook_record import WorkbookRecord
from netdesign_core.tables import Table, read_table

_REDRAWN = (
    "These flags drew a new assignment, which is not the one in the saved study. Leave them out to get that"
    " one. Any results keep the design that they came from."
)
# With results, they describe the analysis, and perhaps the design too.
_FOR_BOTH = ("strata", "covariates", "eligible")


def load(arguments: argparse.Namespace, runner: Runner, notes: list[str]) -> Study:
    """Returns the study that a command works on. Only a saved study, or results, bring a design."""
    results = read_table(arguments.results) if getattr(arguments, "results", None) else None
    study = _open(arguments, results, notes)
    notes[:0] = study.network.notes
    options = given(arguments, declared(AnalysisOptions).values()) if "results" in arguments else {}
    if results:
        return _with_results(study, results, options, arguments, runner)
    if arguments.command == "analyze" or (study.trial and options):
        return study.with_options(**options)
    return study


def _open(arguments: argparse.Namespace, results: Table | None, notes: list[str]) -> Study:
    """Returns the saved study with the flags applied, or a study that has no design yet.

    A saved design stays, unless the flags change what it was drawn by.
    """
    path, reading, saved = Path(arguments.file), given_reading(arguments), None
    source: Any = path
    if arguments.file.startswith(("sample:", "generate:")):
        origin = Origin.from_recipe(arguments.file)
        source = origin.build()
    elif path.suffix.lower() == SUFFIX and path.is_file():
        saved = Study.open(path)
        origin, source = saved.origin, saved.network
    else:
        if not reading.given and results and (record := WorkbookRecord.of(results)) and record.reading.given:
            with suppress(InputError):  # It may be another file than the workbook's.
                open_network(path, record.reading)
                reading = record.reading
        origin = Origin("file", path.name, tuple(reading.given.items()))
    units_options = UnitsOptions(arguments.units_id, arguments.units_unused, reading.within)

    changes = given(arguments, SETTINGS.values())
    has_results = "results" in arguments and (arguments.results or (saved and saved.trial))
    if has_results or arguments.command == "analyze":
        # The flags that serve both are then the analysis's. The seed may still be that of a new design.
        shared = set() if saved else {"seed", "acceptance"}
        for name in declared(AnalysisOptions).keys() - shared - {"baseline"}:
            changes.pop(name, None)
    settings = saved.settings if saved else Settings()
    used = {name: changes.get(name, settings.value(name)) for name in ("weights", "direction")}
    network = open_network(source, reading, arguments.units, units_options, **used)
    if not network.n_edges and settings.method is None:
        changes.setdefault("method", "complete")
    settings = settings.changed(**changes)
    if "names" in changes and len(settings.names) != settings.arms:
        raise InputError(
            f"--names gives {len(settings.names)} names for {settings.arms} arms. Give one for each, or set"
            " --arms."
        )
    if getattr(arguments, "pin", None):
        pins = pins_from(read_table(arguments.pin[-1]), network, settings.arm_names, reading.within)
        settings = settings.changed(pins=pins)

    if saved and (has_results or not _redraws(saved, settings)):
        if saved.design and arguments.units:
            notes.append(about_later_data(saved.design, network))
        if saved.design and not saved.keeps_assignment(settings):
            notes.append(
                "The results are those of the saved assignment, so the design's flags had no effect."
            )
            settings = settings.changed(**saved.settings.design_options)
        return saved.changed(settings, network)
    if arguments.units:
        first, *later = (Path(file).name for file in arguments.units)
        origin = origin.with_units(first, units_options, tuple(later))
    if saved:
        notes += [Caution(_REDRAWN)] if saved.design and arguments.command != "inspect" else []
        return replace(saved.changed(settings, network), design=None, origin=origin, has_plan=True)
    return Study(None, network=network, origin=origin, settings=settings)


def _redraws(saved: Study, settings: Settings) -> bool:
    same_links = (settings.weights, settings.direction) == (saved.settings.weights, saved.settings.direction)
    return not (same_links and saved.keeps_assignment(settings))


def with_design(study: Study, runner: Runner) -> Study:
    return replace(study, design=study.design or make_design(study.network, study.settings.plan, runner))


def _with_results(
    study: Study, table: Table, options: dict[str, Any], arguments: argparse.Namespace, runner: Runner
) -> Study:
    if Path(arguments.file).suffix.lower() == SUFFIX:
        return study.with_results(table, **options)
    record = WorkbookRecord.of(table)
    if record and (restored := record.restore(study.network, study.origin, runner)):
        return Study.of(restored).with_results(table, **options)
    elsewhere = study.with_results(table, **options)
    for candidate in _designs_by_flags(study, options, runner) if arguments.command == "report" else ():
        if (tried := candidate.with_results(table, **options)).fits_results:
            return tried
        if arguments.method:  # The report then says that the trial did not follow it.
            elsewhere.design = candidate.design
    return elsewhere


def _designs_by_flags(study: Study, options: dict[str, Any], runner: Runner) -> Iterator[Study]:
    """Yields the studies that the flags may have drawn, those that use the most flags first."""
    shared = [name for name in _FOR_BOTH if name in options]
    for count in range(len(shared), -1, -1):
        for names in combinations(shared, count):
            with suppress(InputError):
                settings = study.settings.changed(**{name: options[name] for name in names})
                yield with_design(replace(study, settings=settings), runner)


def check_output(arguments: argparse.Namespace) -> None:
    """Checked before the work is done, not after."""
    path = Path(arguments.out)
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: give a file's name in a folder that exists.")
    inputs = [getattr(arguments, name, None) for name in ("file", "results")]
    inputs += arguments.units or []
    inputs += getattr(arguments, "pin", None) or []
    if any(name and Path(name).resolve() == path.resolve() for name in inputs):
        raise InputError(f"{path} is also an input, and would be overwritten. Give --out another name.")
