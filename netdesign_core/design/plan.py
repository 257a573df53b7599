"""The options of `optimize`, and the plan that they amount to."""

from dataclasses import dataclass, replace
from typing import Any

from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.method import Method
from netdesign_core.design.methods import METHODS
from netdesign_core.design.parameters import CLUSTERINGS, DEFAULT_BALANCE, RANDOMISED, SEARCH, Parameters
from netdesign_core.design.whole_groups import TwoStage, WholeGroups, two_stage_settings
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.options import Choice, Option, declared, option, values_of


@dataclass(frozen=True)
class DesignOptions(Parameters):
    """The options as given, before the defaults that depend on other choices are filled in."""

    method: str | None = option(
        None,
        Choice(METHODS),
        "Method",
        "How the units are assigned. Exchange is the paper's search, and the default for tau. Annealing, the"
        " default for other goals, escapes the local optima where it stops. Exact tries every assignment. The"
        " other methods randomise. For a real trial, use balanced clusters.",
    )


@dataclass(frozen=True)
class Plan(DesignOptions):
    """The same, with the method and the balance decided."""

    method: str = "exchange"
    balance: float | None = None

    @property
    def cluster_column(self) -> str | None:
        return super().cluster_column if METHODS[self.method].assigns_groups else None

    @property
    def method_class(self) -> type[Method]:
        """The method, or the form that it takes where a column names the groups."""
        if self.cluster_column:
            return TwoStage if self.saturations else WholeGroups
        return METHODS[self.method]

    @property
    def method_label(self) -> str:
        return self.method_class.label


def options_of(method: str) -> dict[str, Option]:
    """The settings that this method reads."""
    names = {method, SEARCH if METHODS[method].searches else RANDOMISED}
    return {
        name: own for name, own in declared(Plan).items() if own.used_by is None or names & set(own.used_by)
    }


def make_plan(**options: Any) -> Plan:
    """From the options of `optimize`: fills in the defaults that depend on other choices."""
    given = DesignOptions(**options)
    two_stages = {} if given.saturations is None else two_stage_settings(given)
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
        task, columns = ("randomise within", "strata") if given.strata else ("balance on", "covariates")
        raise InputError(
            f"{method.phrase.capitalize()} cannot {task} {columns}. Choose a randomised method, such as"
            f" balanced clusters (--method patches) or complete randomisation, or drop the {columns}."
        )
    if given.cluster_column and not method.assigns_groups:
        raise InputError(
            "Only cluster randomisation (--method cluster) assigns whole groups, such as those of"
            f' "{given.clusters[:40]}". Choose it, or set the clustering to'
            f" {' or '.join(CLUSTERINGS)}."
        )
    pins = tuple(sorted(dict(given.pins).items()))
    decided: dict[str, Any] = {"method": name, "balance": balance, "pins": pins}
    return Plan(**values_of(given) | decided | two_stages)


def plan_for(network: Network, **options: Any) -> Plan:
    """As `make_plan`, but units with no links are completely randomised unless a method is named."""
    if not network.n_edges and options.get("method") is None:
        options["method"] = "complete"
    return make_plan(**options)


def without_unused_options(plan: Plan) -> Plan:
    """The plan without the options that its method ignores, so that equal work has equal plans."""
    used = {name: getattr(plan, name) for name in options_of(plan.method)}
    if "goal" in used and not METHODS[plan.method].searches:  # Only a search can aim at τ.
        used["goal"] = GOALS[plan.goal].judged_on
    return Plan(**used)


def assign_alike(first: Plan, second: Plan) -> bool:
    """Whether two plans give the same assignment. θ is always reported, but steers only a search for τ."""
    first, second = without_unused_options(first), without_unused_options(second)
    steers = METHODS[first.method].searches and first.goal == "tau"
    return first == (second if steers else replace(second, theta=first.theta))
