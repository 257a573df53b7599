"""Design and analyse experiments on networks. The names here are public; the rest is private."""

from netdesign_core.design.compare import compare
from netdesign_core.design.optimize import optimize
from netdesign_core.design.tau import tau
from netdesign_core.effects.analysis.analyze import analyze
from netdesign_core.effects.outcomes import OutcomeModel
from netdesign_core.effects.planning.power import power
from netdesign_core.effects.simulation.simulate import simulate
from netdesign_core.errors import InputError
from netdesign_core.network.generators import generate
from netdesign_core.network.reading import read_network
from netdesign_core.network.samples import load_sample

__all__ = [
    "InputError",
    "OutcomeModel",
    "analyze",
    "compare",
    "generate",
    "load_sample",
    "optimize",
    "power",
    "read_network",
    "simulate",
    "tau",
]
