"""Where to draw each unit or, in a network too large to draw, each group of units."""

from netdesign_core.network.layout.groups import summary_layout
from netdesign_core.network.layout.maps import map_layout
from netdesign_core.network.layout.model import ASPECT, Layout, Progress
from netdesign_core.network.layout.units import unit_layout
from netdesign_core.network.model import Network

__all__ = ["ASPECT", "MAX_DRAWN_UNITS", "Layout", "layout"]

MAX_DRAWN_UNITS = 20_000


def layout(network: Network, progress: Progress | None = None) -> Layout:
    """Lay out the simple undirected graph, or map the places. The same network gets the same layout.

    `progress` is called often, from this thread, with the fraction done. Raise from it to cancel.
    """
    report = progress or (lambda _: None)
    report(0.0)
    if network.places and network.places.has_extent:
        result = map_layout(network.places)
    else:
        result = (summary_layout if network.n_units > MAX_DRAWN_UNITS else unit_layout)(network, report)
    report(1.0)
    return result
