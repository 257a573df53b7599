"""One chart for each kind of result."""

import networkx as nx

from netdesign_core.charts.analysis import effects_plot
from netdesign_core.charts.network import design_picture, network_picture
from netdesign_core.charts.planning import power_curves, ranking_bars
from netdesign_core.charts.simulation import all_estimates
from netdesign_core.charts.style import Figure
from netdesign_core.design.compare import Comparison
from netdesign_core.design.model import Design, default_arm_names
from netdesign_core.effects.analysis.model import Analysis
from netdesign_core.effects.planning.power import Power
from netdesign_core.effects.simulation.simulate import Simulation
from netdesign_core.errors import InputError
from netdesign_core.network.convert import as_network
from netdesign_core.network.layout import layout
from netdesign_core.network.model import Network


def plot(result: object) -> Figure:
    """Returns a Plotly figure of a network or of a result.

    A design is its network coloured by arm. `compare` gives bars of effective sample size, `power` gives
    power curves, `simulate` the estimates of the total effect, and `analyze` the effects with intervals.

    >>> from netdesign_core import load_sample, optimize
    >>> figure = plot(optimize(load_sample("karate"), method="complete"))
    >>> [trace.name for trace in figure.data]
    ['Control (17)', 'Treatment (17)']
    """
    match result:
        case Network() | nx.Graph():
            network = as_network(result)
            return network_picture(network, layout(network))
        case Design():
            return design_picture(result, layout(result.network), default_arm_names(result.plan.arms))
        case Comparison(expected=ranking) if ranking:
            return ranking_bars(ranking)
        case Power():
            return power_curves(result)
        case Simulation():
            return all_estimates(result)
        case Analysis():
            return effects_plot(result)
    raise InputError(
        f"Cannot plot an object of type {type(result).__name__}. Pass a network, or the whole result of"
        " optimize, compare, power, simulate or analyze."
    )
