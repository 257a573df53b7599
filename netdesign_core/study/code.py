"""The Python and the command line that reproduce a study."""

import re
import shlex
from collections.abc import Mapping
from typing import Any

from netdesign_core.design.plan import DesignOptions
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.options import Option, changed_values, declared, format_value
from netdesign_core.study.origin import Origin
from netdesign_core.study.settings import SETTINGS, Settings

STUDY_FILE = "study.netdesign"  # It holds the results, any later tables, and how the trial was assigned.


def _design_options(settings: Settings) -> dict[str, Any]:
    return changed_values(settings, DesignOptions) | {"seed": settings.seed}


def _network_options(origin: Origin, settings: Settings) -> dict[str, Any]:
    """Those that apply to a network from any source."""
    used = {name: value for name, value in settings.departures().items() if name in ("weights", "direction")}
    tables = [origin.units_file, *origin.later_tables] if origin.later_tables else origin.units_file
    return used | ({"units": tables, **dict(origin.units_options)} if origin.units_file else {})


def _power_options(settings: Settings) -> dict[str, Any]:
    likeness = {"likeness": settings.power_options.likeness} if settings.model.similarity else {}
    return changed_values(settings.question) | likeness


def _analysis_options(trial: Trial) -> dict[str, Any]:
    options = trial.options
    return {"unit": options.unit, "arm": options.arm, "outcome": options.outcome} | changed_values(options)


def _call(function: str, *values: str, **options: Any) -> str:
    arguments = [*values, *(f"{name}={value!r}" for name, value in options.items())]
    return f"nd.{function}({', '.join(arguments)})"


def python_code(origin: Origin, settings: Settings, trial: Trial | None = None) -> str:
    function = {"sample": "load_sample", "generate": "generate", "file": "read_network"}[origin.kind]
    network = _call(function, repr(origin.name), **dict(origin.options))
    if reading := _network_options(origin, settings):
        network += "\nnetwork = " + _call("read_network", "network", **reading)
    options = _design_options(settings)
    if settings.pins:
        options["pins"] = dict(settings.pins)
    replicates = f"replicates={settings.replicates}"
    lines = [
        "import netdesign_core as nd\n",
        f"network = {network}",
        f"options = {options!r}",
        "design = nd.optimize(network, **options)",
        "design.to_frame().to_csv('assignment.csv', index=False)\n",
        f"print({_call('compare', 'network', replicates, '**options')})",
        f"model = {_call('OutcomeModel', **changed_values(settings.model))}",
        f"print({_call('simulate', 'network', replicates, 'model=model', '**options')})",
        f"print({_call('power', 'network', '**options', **_power_options(settings))})",
    ]
    if trial:
        options = _analysis_options(trial)
        lines.append(f"print({_call(f'Study.open({STUDY_FILE!r}).analyze', **options)})")
    return "\n".join(lines)


def _flags(values: Mapping[str, Any], options: Mapping[str, Option]) -> list[str]:
    """Names that `options` lacks are flags of the command itself, or of the reader."""
    words = []
    for name, value in values.items():
        if name == "units" and isinstance(value, list):
            words += [word for file in value for word in _flags({name: file}, options)]
            continue
        flag = options[name].flag if name in options else f"--{name.replace('_', '-')}"
        text = options[name].kind.format(value) if name in options else format_value(value)
        if isinstance(value, bool):
            words.append(flag if value else f"--no-{flag[2:]}")
        else:
            words += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return words


def _for_powershell(words: list[str]) -> str:
    """In single quotes nothing is special but the quote itself, straight or curly, which is doubled."""
    plain = re.compile(r"--[a-z-]+|[A-Za-z0-9_][A-Za-z0-9_./:=-]*")
    return " ".join(
        word if plain.fullmatch(word) else "'" + re.sub("(['‘’‚‛])", r"\1\1", word) + "'" for word in words
    )


SHELLS = {"bash": shlex.join, "powershell": _for_powershell}


def command_lines(origin: Origin, settings: Settings, trial: Trial | None = None, shell: str = "bash") -> str:
    is_file = origin.kind == "file"
    source = re.sub("^-", "./-", origin.name) if is_file else origin.recipe
    network = [
        source,
        *_flags((dict(origin.options) if is_file else {}) | _network_options(origin, settings), {}),
    ]
    design = _flags(_design_options(settings), SETTINGS)
    simulation = _flags({"replicates": settings.replicates} | changed_values(settings.model), SETTINGS)
    commands = [
        ["design", *network, *design, "--out", "assignment.csv"],
        ["simulate", *network, *design, *simulation],
        ["power", *network, *design, *_flags(_power_options(settings), SETTINGS)],
    ]
    if trial:
        commands.append(["analyze", STUDY_FILE, *_flags(_analysis_options(trial), declared(AnalysisOptions))])
    return "\n".join(SHELLS[shell](["netdesign", *words]) for words in commands)
