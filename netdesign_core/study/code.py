"""The Python and the command line that reproduce a study."""

import shlex
from dataclasses import asdict, fields
from typing import Any

from netdesign_core.effects.analysis.analyze import AnalysisOptions
from netdesign_core.effects.outcomes import OutcomeModel
from netdesign_core.study.origin import Origin
from netdesign_core.study.settings import Settings
from netdesign_core.study.text_values import as_text

PINS_FILE = "pins.csv"
# A model's `baseline` is a mean, and on the command line --baseline is a column.
MODEL_FLAGS = {
    item.name: item.name + "_mean" * (item.name in ("baseline", "noise")) for item in fields(OutcomeModel)
}


def _only(settings: Settings, names: Any) -> dict[str, Any]:
    return {name: value for name, value in settings.departures().items() if name in names}


def _analysis(choices: AnalysisOptions) -> dict[str, Any]:
    defaults = asdict(AnalysisOptions())
    return {
        name: value
        for name, value in asdict(choices).items()
        if name in ("unit", "arm", "outcome") or value != defaults[name]
    }


def python_code(
    origin: Origin, settings: Settings, results: tuple[str, AnalysisOptions] | None = None
) -> str:
    def call(function: str, *values: str, **options: Any) -> str:
        arguments = [*values, *(f"{name}={value!r}" for name, value in options.items())]
        return f"nd.{function}({', '.join(arguments)})"

    function = {"sample": "load_sample", "generate": "generate", "file": "read_network"}[origin.kind]
    network = call(function, repr(origin.name), **dict(origin.options))
    if reading := _only(settings, ("weights", "direction")) | (
        {"units": origin.units_file} if origin.units_file else {}
    ):
        network += "\nnetwork = " + call("read_network", "network", **reading)
    options = _only(settings, settings.design_options) | {"seed": settings.seed}
    if settings.pins:
        options["pins"] = dict(settings.pins)
    replicates = f"replicates={settings.replicates}"
    lines = [
        "import netdesign_core as nd\n",
        f"network = {network}",
        f"options = {options!r}",
        "design = nd.optimize(network, **options)",
        "design.to_frame().to_csv('assignment.csv', index=False)\n",
        f"print({call('compare', 'network', replicates, '**options')})",
        f"model = {call('OutcomeModel', **_only(settings, MODEL_FLAGS))}",
        f"print({call('simulate', 'network', replicates, 'model=model', '**options')})",
    ]
    if results:
        lines.append(f"print({call('analyze', 'network', repr(results[0]), **_analysis(results[1]))})")
    return "\n".join(lines)


def command_lines(
    origin: Origin, settings: Settings, results: tuple[str, AnalysisOptions] | None = None
) -> str:
    def command(name: str, options: dict[str, Any]) -> str:
        words = ["netdesign", name, source]
        for key, value in (reading | options).items():
            flag = f"--{'no-' if value is False else ''}{key.replace('_', '-')}"
            text = as_text(value)
            words += (
                [flag]
                if isinstance(value, bool)
                else [f"{flag}={text}"]
                if text.startswith("-")
                else [flag, text]
            )
        return shlex.join(words)

    is_file = origin.kind == "file"
    source = ("./" * origin.name.startswith("-") + origin.name) if is_file else origin.recipe
    reading = (dict(origin.options) if is_file else {}) | _only(settings, ("weights", "direction"))
    if origin.units_file:
        reading["units"] = origin.units_file
    design = _only(settings, settings.design_options) | {"seed": settings.seed}
    if design.pop("pins", None):
        design["pin"] = PINS_FILE
    model = {MODEL_FLAGS[name]: value for name, value in _only(settings, MODEL_FLAGS).items()}
    lines = [
        command("design", design | {"out": "assignment.csv"}),
        command("simulate", design | {"replicates": settings.replicates} | model),
    ]
    if results:
        lines.append(command("analyze", {"results": results[0]} | _analysis(results[1])))
    return "\n".join(lines)
