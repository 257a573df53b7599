"""The table of design methods, and the plan that a user's options amount to."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from netdesign_core.design.arrays import Arms
from netdesign_core.design.assignment import Assignment
from netdesign_core.design.constraints import Constraints
from netdesign_core.design.plan import DEFAULT_BALANCE, Plan
from netdesign_core.design.randomised.cluster import cluster
from netdesign_core.design.randomised.rerandomize import rerandomize
from netdesign_core.design.randomised.simple import bernoulli, complete
from netdesign_core.design.searches.anneal import anneal, repeat_anneal
from netdesign_core.design.searches.exact import exact
from netdesign_core.design.searches.exchange import exchange, repeat_exchange
from netdesign_core.errors import InputError, check_choice
from netdesign_core.network.model import Network
from netdesign_core.runner import Runner


@dataclass(frozen=True)
class Method:
    label: str
    phrase: str
    run: Callable[[Network, Plan, Constraints, Runner], Assignment]
    options: tuple[str, ...] = ()  # The fields of Plan that it reads, beyond those that all methods do.
    balance: float | None = None
    # Draws many designs faster than calling `run` for each would.
    repeat: Callable[[Network, Plan, Constraints, int], Arms] | None = None

    @property
    def searches(self) -> bool:
        return "goal" in self.options


_SEARCH = ("goal", "balance")
METHODS = {
    "exchange": Method(
        "Exchange (published)",
        "the exchange search",
        exchange,
        (*_SEARCH, "restarts", "single_pass"),
        repeat=repeat_exchange,
    ),
    "anneal": Method(
        "Annealing",
        "simulated annealing",
        anneal,
        (*_SEARCH, "restarts", "effort"),
        DEFAULT_BALANCE,
        repeat_anneal,
    ),
    "exact": Method("Exact (small networks)", "a search of every assignment", exact, _SEARCH),
    "rerandomize": Method("Rerandomised", "rerandomisation", rerandomize, ("acceptance",)),
    "complete": Method("Complete", "complete randomisation", complete),
    "bernoulli": Method("Bernoulli", "a coin flip for each unit", bernoulli),
    "cluster": Method("Cluster", "graph-cluster randomisation", cluster, ("clusters",)),
}


def make_plan(
    *,
    method: str | None = None,
    goal: str = "tau",
    balance: float | str | None = "auto",
    shares: Sequence[float] | None = None,
    pins: Mapping[Any, int] | Sequence[tuple[Any, int]] | None = None,
    **options: Any,
) -> Plan:
    """Fill in the defaults that depend on other choices."""
    if method is None:
        method = "exchange" if goal == "tau" else "anneal"
    check_choice("The method", method, METHODS)
    if balance == "auto":
        # A search follows the shares only through the bounds around them.
        balance = METHODS[method].balance if shares is None else DEFAULT_BALANCE
        balance = balance if METHODS[method].searches else None
    if balance is None and shares is not None and METHODS[method].searches:
        raise InputError(
            "A search keeps to the shares only within a balance tolerance. Set one, or drop the shares."
        )
    return Plan(
        method=method,
        goal=goal,
        balance=balance,  # type: ignore[arg-type]
        shares=None if shares is None else tuple(shares),
        pins=tuple(sorted((str(unit), arm) for unit, arm in dict(pins or {}).items())),
        **options,
    )


def without_unused_options(plan: Plan) -> Plan:
    """The plan without the options that its method ignores, so that equal work has equal plans."""
    names = ("method", "arms", "seed", "shares", "pins", "theta", *METHODS[plan.method].options)
    return Plan(**{name: getattr(plan, name) for name in names})
