"""The table of design methods, and the plan that a user's options amount to."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from netdesign_core.design.arrays import Arms
from netdesign_core.design.assignment import Assignment
from netdesign_core.design.constraints.model import Constraints
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.plan import CLUSTERINGS, DEFAULT_BALANCE, RANDOMISED, SEARCH, DesignOptions, Plan
from netdesign_core.design.randomised.cluster import cluster
from netdesign_core.design.randomised.rerandomize import rerandomize
from netdesign_core.design.randomised.simple import bernoulli, complete
from netdesign_core.design.searches.anneal import anneal, repeat_anneal
from netdesign_core.design.searches.exact import exact
from netdesign_core.design.searches.exchange import exchange, repeat_exchange
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.options import Option, declared, values_of
from netdesign_core.runner import Runner


@dataclass(frozen=True)
class Method:
    label: str
    phrase: str
    family: str
    # None for a design that is always drawn by a lottery: see `Rule.prepared`.
    run: Callable[[Network, Plan, Constraints, Runner], Assignment] | None
    balance: float | None = None
    # Draws many designs faster than calling `run` for each would.
    repeat: Callable[[Network, Plan, Constraints, int], Arms] | None = None
    repeats_are_short: bool = False  # They search less than `run`, and so vary more than it does.
    can_be_permuted: bool = False  # Given the arms' sizes, every arrangement that it allows is as likely.
    finds_all_ties: bool = False
    fixes_sizes: bool = True  # Pinned units then count against their arm's share.
    keeps_chances: bool = False  # Whether every unit has just the chance that the shares and pins give it.

    @property
    def searches(self) -> bool:
        return self.family == SEARCH


METHODS = {
    "exchange": Method(
        "Exchange (published)", "the exchange search", SEARCH, exchange, repeat=repeat_exchange
    ),
    "anneal": Method(
        "Annealing",
        "simulated annealing",
        SEARCH,
        anneal,
        DEFAULT_BALANCE,
        repeat_anneal,
        repeats_are_short=True,
    ),
    "exact": Method(
        "Exact (small networks)", "a search of every assignment", SEARCH, exact, finds_all_ties=True
    ),
    "patches": Method("Patches", "the patches design", RANDOMISED, None, keeps_chances=True),
    "rerandomize": Method("Rerandomised", "rerandomisation", RANDOMISED, rerandomize, can_be_permuted=True),
    "complete": Method(
        "Complete", "complete randomisation", RANDOMISED, complete, keeps_chances=True, can_be_permuted=True
    ),
    "bernoulli": Method(
        "Bernoulli",
        "a coin flip for each unit",
        RANDOMISED,
        bernoulli,
        fixes_sizes=False,
        can_be_permuted=True,
    ),
    "cluster": Method(
        "Cluster", "graph-cluster randomisation", RANDOMISED, cluster, fixes_sizes=False, can_be_permuted=True
    ),
}


def options_of(method: str) -> dict[str, Option]:
    """The settings that this method reads."""
    names = {method, METHODS[method].family}
    return {
        name: own for name, own in declared(Plan).items() if own.used_by is None or names & set(own.used_by)
    }


def make_plan(**options: Any) -> Plan:
    """From the options of `optimize`: fills in the defaults that depend on other choices."""
    given = DesignOptions(**options)
    name = given.method or ("exchange" if given.goal == "tau" else "anneal")
    method, balance = METHODS[name], given.balance
    if balance == "auto":
        # A search follows the shares only through the bounds around them.
        balance = DEFAULT_BALANCE if method.searches and given.shares else method.balance
    if balance is None and given.shares and method.searches:
        raise InputError(
            "A search keeps to the shares only within a balance tolerance. Set one, or drop the shares."
        )
    if method.searches and (given.strata or given.covariates):
        task, option = ("randomise within", "strata") if given.strata else ("balance on", "covariates")
        raise InputError(
            f"{method.phrase.capitalize()} cannot {task} {option}. Choose a randomised method, such as"
            f" patches or complete, or drop the {option}."
        )
    if given.clusters not in CLUSTERINGS and name != "cluster":
        raise InputError(
            f'Only the method cluster assigns whole groups, such as those of "{given.clusters[:40]}".'
            f" Choose it, or set the clustering to {' or '.join(CLUSTERINGS)}."
        )
    pins = tuple(sorted(dict(given.pins).items()))
    decided: dict[str, Any] = {"method": name, "balance": balance, "pins": pins}
    return Plan(**values_of(given) | decided)


def without_unused_options(plan: Plan) -> Plan:
    """The plan without the options that its method ignores, so that equal work has equal plans."""
    used = {name: getattr(plan, name) for name in options_of(plan.method)}
    if plan.method == "patches":
        used["goal"] = GOALS[plan.goal].judged_on
    return Plan(**used)


def columns_key(network: Network, plan: Plan) -> tuple[str, ...]:
    """Digests of the columns that the plan reads. It sees only these and what the fingerprint covers."""
    return tuple(network.column(name).digest for name in plan.columns)


def assign_alike(first: Plan, second: Plan) -> bool:
    """Whether two plans give the same assignment. θ is always reported, but steers only a search for τ."""
    first, second = without_unused_options(first), without_unused_options(second)
    steers = METHODS[first.method].searches and first.goal == "tau"
    return first == (second if steers else replace(second, theta=first.theta))
