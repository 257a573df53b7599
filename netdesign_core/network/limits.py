"""The sizes past which a network is refused."""

from netdesign_core.errors import InputError

MAX_UNITS = 2_000_000
MAX_EDGES = 20_000_000


def check_size(what: str, units: float = 0, edges: float = 0) -> None:
    """Refuse a network past the limits. Call it with an estimate before the memory is spent."""
    for count, limit, noun in ((units, MAX_UNITS, "units"), (edges, MAX_EDGES, "links")):
        if count > limit:
            raise InputError(
                f"{what} comes to {count:,.0f} {noun}, and the limit is {limit:,}. Use a smaller network."
            )
