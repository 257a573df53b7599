"""What a user must hear before running a design."""

import numpy as np

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.design.constraints.model import FREE
from netdesign_core.design.criteria.effective_clusters import FEWEST_CLUSTERS
from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.design.criteria.tau import arm_sizes
from netdesign_core.design.diagnostics.arm_balance import measures, widest_gaps
from netdesign_core.design.method import Method
from netdesign_core.design.rule import Rule
from netdesign_core.network.model import Network
from netdesign_core.wording import listed

_FAR_APART = 0.5  # Standard deviations.
_BEYOND_CHANCE = 3  # Standard errors of a complete randomisation.


def too_few_clusters(method: Method, estimand: str, effective_clusters: dict[str, float]) -> list[str]:
    count, phrase = effective_clusters[estimand], ESTIMANDS[estimand].phrase
    if count >= FEWEST_CLUSTERS:
        return []
    if count == 0:
        return [
            f"This design cannot estimate {phrase} on this network: in most of its draws a unit's own arm"
            " cannot be told apart from its neighbours' arms."
        ]
    return [
        f"This design is not random enough. Its effective number of clusters for {phrase} is"
        f" {min(count, FEWEST_CLUSTERS - 0.1):.2g}, and a confidence interval needs {FEWEST_CLUSTERS}."
        f" Whatever already differs between its arms would be mistaken for an effect. {method.advice()}"
    ]


def far_apart(network: Network, rule: Rule, arms: Arms) -> list[str]:
    """Attributes on which the arms differ both by much, and by more than a complete randomisation's would."""
    smallest = np.sort(arm_sizes(arms, rule.plan.arms))[:2]
    bar = max(_FAR_APART, _BEYOND_CHANCE * np.sqrt((1 / smallest).sum()))
    # Whole groups that were assigned are apart by design.
    assigned = rule.plan.cluster_column and network.column(rule.plan.cluster_column).name
    gaps = {
        name: widest_gaps(frame, arms).max() for name, frame in measures(network).items() if name != assigned
    }
    far = sorted((name for name in gaps if gaps[name] >= bar), key=lambda name: -gaps[name])
    if not far:
        return []
    names = listed([f'"{name}"' for name in far], most=4)
    return [
        f"The arms are far apart on {names}, by up to {gaps[far[0]]:.1f} standard deviations, and that could"
        f" be mistaken for an effect.{_cure(rule, far)}"
    ]


def _cure(rule: Rule, columns: list[str]) -> str:
    """Empty if the design already uses every one of the columns."""
    if set(columns) <= {*rule.plan.strata, *rule.plan.covariates}:
        return ""
    first = "Use balanced clusters (--method patches), and name" if rule.method.searches else "Name"
    return f' {first} such a column under "Randomise within" (--strata) or "Balance on" (--covariates).'


def range_of_chances(rule: Rule, chances: Floats) -> str:
    free = chances[1:, rule.constraints.pinned == FREE]
    if not free.size or np.ptp(free, axis=1).max() < 0.005:
        return "Balancing leaves each unit's chance of each arm at its share, as far as simulation can tell."
    ranges = [f"{row.min():.0%} to {row.max():.0%}" for row in free]
    if len(ranges) > 1:
        ranges = [f"{text} for arm {arm}" for arm, text in enumerate(ranges, 1)]
    return (
        f"After balancing, the units' chances of treatment run from {listed(ranges, most=len(ranges))}. The"
        " analysis allows for this."
    )
