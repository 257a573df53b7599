"""Design and analyse experiments on networks. The names here are public; the rest is private."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from netdesign_core.api import Study, analyze
    from netdesign_core.charts.plot import plot
    from netdesign_core.design.compare import compare
    from netdesign_core.design.criteria.tau import tau
    from netdesign_core.design.model import Design
    from netdesign_core.design.optimize import optimize
    from netdesign_core.effects.analysis.model import Analysis
    from netdesign_core.effects.outcomes import OutcomeModel
    from netdesign_core.effects.planning.power import power
    from netdesign_core.effects.simulation.simulate import simulate
    from netdesign_core.errors import InputError
    from netdesign_core.network.generators import generate
    from netdesign_core.network.model import Network
    from netdesign_core.network.reading import read_network
    from netdesign_core.network.samples import load_sample

__all__ = [
    "Analysis",
    "Design",
    "InputError",
    "Network",
    "OutcomeModel",
    "Study",
    "analyze",
    "compare",
    "generate",
    "load_sample",
    "optimize",
    "plot",
    "power",
    "read_network",
    "simulate",
    "tau",
]
# Each is imported when first used, so that the `netdesign` command starts the dashboard at once.
_HOMES = {
    "Analysis": "effects.analysis.model",
    "Design": "design.model",
    "InputError": "errors",
    "Network": "network.model",
    "OutcomeModel": "effects.outcomes",
    "Study": "api",
    "analyze": "api",
    "compare": "design.compare",
    "generate": "network.generators",
    "load_sample": "network.samples",
    "optimize": "design.optimize",
    "plot": "charts.plot",
    "power": "effects.planning.power",
    "read_network": "network.reading",
    "simulate": "effects.simulation.simulate",
    "tau": "design.criteria.tau",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
