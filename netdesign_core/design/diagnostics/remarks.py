"""What a user would otherwise wonder about in a new design."""

from collections.abc import Iterator

from netdesign_core.design.constraints.balance import covariate_notes
from netdesign_core.design.constraints.strata import strata_notes
from netdesign_core.design.method import Assignment
from netdesign_core.design.plan import Plan
from netdesign_core.design.rule import Rule
from netdesign_core.network.model import Network
from netdesign_core.seeds import stream_warning


def remarks(network: Network, plan: Plan, rule: Rule, found: Assignment, sizes: list[int]) -> tuple[str, ...]:
    """`plan` is the user's, with the options that the rule has dropped."""
    method = rule.method
    notes = [*found.notes, *method.notes(network, rule.clusters), *_about_columns(network, rule)]
    if found.redraws:
        notes.append(f"Draws that left an arm empty were made again ({found.redraws:,} of them).")
    if plan.balance is not None and not method.searches:
        notes.append(f"The balance tolerance applies only to searches, so {method.phrase} did not use it.")
    if not method.chooses_clusters and (plan.patch_size or plan.pairing or plan.purity):
        notes.append(f"The size, pairing and purity of balanced clusters played no part in {method.phrase}.")
    if method.searches:
        notes += _about_search(network, rule, sizes)
    if warning := stream_warning():
        notes.insert(0, warning)
    return tuple(notes)


def _about_columns(network: Network, rule: Rule) -> Iterator[str]:
    plan, constraints = rule.plan, rule.constraints
    yield from covariate_notes(network, plan.covariates, constraints.stratum_of_each)
    if constraints.strata is not None and rule.method.fixes_sizes:
        pinned = constraints.by_stratum[:, :-1]
        yield from strata_notes(network, plan.strata, constraints.strata, constraints.shares, pinned)
    elif plan.strata:
        yield (
            f"Under {rule.method.phrase} no stratum's counts are fixed, so the strata enter only the"
            " analysis. To give each stratum its share, use complete randomisation (--method complete) or"
            " balanced clusters (--method patches)."
        )


def _about_search(network: Network, rule: Rule, sizes: list[int]) -> Iterator[str]:
    plan = rule.plan
    if len(rule.method.interchangeable_arms) > 1:
        yield (
            "The shares, the fixed assignments or the goal set some arms apart, so their labels could not be"
            " randomised: a unit's place in the network may decide its arm. Check that the arms are alike."
        )
    if plan.goal == "tau" and plan.balance is None and max(sizes) - min(sizes) > max(0.25 * max(sizes), 1):
        cause = "τ often peaks where one big arm holds the well-connected units"
        if plan.arms > 2:
            cause = "with three or more arms τ peaks at uneven sizes"
        split = " / ".join(f"{size:,}" for size in sizes)
        yield (
            f"The split is lopsided ({split}) because {cause}. To even it out, limit the arm sizes"
            f" (--balance)."
        )
    if plan.goal == "tau" and not network.is_plain:
        yield "τ here sums the weights or arrows between arms, which is our extension of the paper's τ."
    if rule.method.finds_all_ties:
        yield "This assignment is proven best: every one that the constraints allow was checked."
