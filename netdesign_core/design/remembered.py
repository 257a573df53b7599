"""Work that does not depend on the seed, kept so that a further seed costs only its own draw."""

from collections.abc import Callable, Hashable

from netdesign_core.cache import Result, remember
from netdesign_core.network.model import Network
from netdesign_core.runner import checkpoint


def remembered(network: Network, key: Hashable, compute: Callable[[], Result]) -> Result:
    """Equal networks share a result, so `key` must cover any attributes that it reads."""
    return remember((remembered, network.fingerprint, key), compute, checkpoint)
