"""A rough idea of how long work will take, to decide whether to ask first."""

from netdesign_core.network.model import Network
from netdesign_core.runner import thread_count
from netdesign_core.study.settings import Settings

LONG_SECONDS = 45


def comparison_seconds(network: Network, settings: Settings) -> float:
    """Drawing every design and simulating its trials. Right to within a factor of about three."""
    size = 10 * network.n_units + network.influence.nnz + 3000
    nanoseconds = size * (10 * settings.restarts + 300 + 80 * settings.effort) * (settings.arms / 2) ** 3
    return settings.replicates * nanoseconds * (4 if settings.theta else 1) / 1e9 / min(thread_count(), 4)
