"""The settings in which two runs differ."""

from typing import Any

from netdesign_core.design.plan import Plan, options_of
from netdesign_core.effects.outcomes import OutcomeModel
from netdesign_core.network.model import Network
from netdesign_core.options import Choice, Option, declared
from netdesign_core.study.origin import Origin
from netdesign_core.study.settings import SETTINGS, Settings
from netdesign_core.text.runs import Difference
from netdesign_core.wording import counted, listed

# Beside the plan, these are all that a run's figures depend on.
_OTHERS = ("weights", "direction", "replicates", *declared(OutcomeModel), "likeness")


def network_differences(
    origins: tuple[Origin, Origin], networks: tuple[Network, Network]
) -> list[Difference]:
    """Returns the generator's parameters that differ, or else the two networks if they do."""
    kept, current = (origin.parameters for origin in origins)
    if kept and kept.keys() == current.keys() and kept != current:
        return [
            Difference(item.label, _as_text(kept[item]), _as_text(current[item]))
            for item in kept
            if kept[item] != current[item]
        ]
    if networks[0] is networks[1] or len({network.using().fingerprint for network in networks}) == 1:
        return []
    first, second = (
        f"{network.name} ({counted(network.n_units, 'unit')}, {counted(network.n_edges, 'link')})"
        for network in networks
    )
    return [Difference("Network", first, second)]


def setting_differences(kept: Settings, current: Settings) -> list[Difference]:
    """Returns the settings that differ, leaving out those that neither run's method reads."""
    rows = []
    for name in declared(Plan):
        is_read = [name in options_of(settings.plan.method) for settings in (kept, current)]
        if any(is_read) and getattr(kept.plan, name) != getattr(current.plan, name):
            first, second = (
                _setting_text(SETTINGS[name], getattr(settings.plan, name), settings) if read else "Not used"
                for settings, read in zip((kept, current), is_read, strict=True)
            )
            rows.append(Difference(SETTINGS[name].label, first, second))
    for name in _OTHERS:
        if kept.value(name) != current.value(name):
            option = SETTINGS[name]
            label = option.subject.removeprefix("The ").capitalize() if "variance" in name else option.label
            first, second = (_setting_text(option, each.value(name), each) for each in (kept, current))
            rows.append(Difference(label, first, second))
    return rows


def _setting_text(option: Option, value: Any, settings: Settings) -> str:
    if option.name == "pins" and value:
        return listed([f"{unit} in {settings.arm_names[arm]}" for unit, arm in value], most=3)
    if isinstance(option.kind, Choice) and value in option.kind.labels:
        return option.kind.labels[value]
    return _as_text(value)


def _as_text(value: Any) -> str:
    if value is None or value == ():
        return "Not set"
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, tuple):
        return ", ".join(map(_as_text, value))
    return f"{value:.10g}" if isinstance(value, float) else str(value)
