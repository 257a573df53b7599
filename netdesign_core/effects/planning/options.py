"""The question that people bring: can I find an effect of this size? Each setting is declared here, once."""

import math
from dataclasses import dataclass

from netdesign_core.design.constraints.eligible import trial_network
from netdesign_core.design.criteria.intraclass import USUAL_ICC, Intraclass, estimate_icc, named_groups
from netdesign_core.design.criteria.noise import CORRELATIONS, Correlation
from netdesign_core.design.diagnostics.recommend import groups_in
from netdesign_core.design.plan import Plan
from netdesign_core.effects.outcomes import LARGEST
from netdesign_core.effects.planning.placebo_check import as_outcome
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.options import Choice, ColumnName, Number, check_options, option

_LARGEST_EFFECT = 100  # In SDs.


@dataclass(frozen=True)
class PowerOptions:
    """The options of `power`, beyond those of the design."""

    effect: float = option(
        0.2,
        Number(-LARGEST, LARGEST, 0.05),
        "Effect to detect, in SDs",
        "The size of the effect, in standard deviations of the outcome: 0.2 is small, and 0.5 medium. If you"
        " give the outcome's SD, it is in the outcome's own units.",
        subject="The effect",
    )
    sd: float | None = option(
        None,
        Number(1 / LARGEST, LARGEST),
        "Standard deviation",
        "The outcome's standard deviation among units, in its own units. The effect is then in those too.",
    )
    points: float | None = option(
        None,
        Number(-100, 100),
        "Effect to detect, in points",
        "For a yes/no outcome: the effect in percentage points, in place of SDs. It needs the base rate.",
        subject="The effect in points",
    )
    base_rate: float | None = option(
        None,
        Number(0.001, 0.999, 0.05),
        "Base rate",
        "For a yes/no outcome: the share of units whose outcome is yes if none is treated, such as 0.3.",
    )
    take_up_rate: float = option(
        1.0,
        Number(0.01, 1, 0.05),
        "Take-up rate",
        "The share of those offered the treatment who will take it, such as 0.8. The trial sees only that"
        " share of the effect.",
    )
    spillover_share: float = option(
        0.5,
        Number(0, 1, 0.1),
        "Share that spills over",
        "How much of the total effect comes from neighbours' treatment, such as 0.5. It changes the power of"
        " the difference in means, which misses some of it.",
    )
    lost: float = option(
        0.0,
        Number(0, 0.9, 0.05),
        "Share of outcomes missing",
        "The share of the outcomes that will be missing at random, such as 0.1.",
    )
    baseline_correlation: float = option(
        0.0,
        Number(0, 0.99, 0.1),
        "Correlation with a baseline",
        "How well a measure from before the trial, which you will adjust for, predicts the outcome. 0 is"
        " none.",
    )
    likeness: str | None = option(
        None,
        Choice(CORRELATIONS),
        "Correlation between neighbours",
        "How much the outcomes of linked units resemble each other. Unless set, it is what is usual in real"
        " data.",
    )
    icc: float | None = option(
        None,
        Number(0, 0.99, 0.01),
        "Intraclass correlation (ICC)",
        "The share of the outcome's variance that lies between groups. In our real data it is 0.01 to 0.12"
        " for most outcomes, and 0.26 for test scores. It replaces the correlation between neighbours.",
        subject="The ICC",
        private=True,
    )
    icc_from: str | None = option(
        None,
        ColumnName(),
        "Take the ICC from",
        "A measurement from before the trial, like your outcome. Blanks are left out.",
        private=True,
    )
    rehearse: str | None = option(
        None,
        ColumnName(),
        "Placebo check on",
        "A measurement from before the trial. The design is tried on it with no unit treated, to see how far"
        " its estimates are from zero.",
        private=True,
    )

    def __post_init__(self) -> None:
        check_options(self)
        if self.sd is not None and self.base_rate is not None:
            raise InputError("A yes/no outcome's SD follows from its base rate. Leave out one of the two.")
        if self.icc is not None and self.icc_from is not None:
            raise InputError("Give the ICC (--icc) or a column to take it from (--icc-from), but not both.")
        if self.effect_in_sds > _LARGEST_EFFECT:
            raise InputError(
                f"An effect of {self.effect_in_sds:,.0f} standard deviations is beyond any trial. If it is in"
                " the outcome's own units, give the outcome's standard deviation (--sd)."
            )
        if self.points is not None and self.base_rate is None:
            raise InputError("An effect in points needs the base rate, such as 0.3. Give it (--base-rate).")
        if self.base_rate is not None and not 0 <= self.base_rate + (self.points or 0) / 100 <= 1:
            raise InputError(
                f"{self.points:g} points on a base rate of {self.base_rate:.0%} is outside 0 to 100%. Change"
                f" one of them."
            )

    @property
    def points_per_sd(self) -> float | None:
        """Of a yes/no outcome."""
        return None if self.base_rate is None else 100 * math.sqrt(self.base_rate * (1 - self.base_rate))

    @property
    def effect_in_sds(self) -> float:
        if self.points is not None and self.points_per_sd:
            return abs(self.points / self.points_per_sd)
        return abs(self.effect / (self.sd or 1))

    @property
    def has_icc(self) -> bool:
        """Whether the user gave one, or a column to take it from."""
        return self.icc is not None or self.icc_from is not None

    @property
    def offered_effect(self) -> float:
        """In SDs: the effect of being offered the treatment, which is what the trial compares."""
        return self.effect_in_sds * self.take_up_rate

    @property
    def largest_effect(self) -> float:
        """In SDs. A yes/no outcome can move only as far as 0 or 100%."""
        if self.base_rate is None or not self.points_per_sd:
            return math.inf
        room = self.base_rate if (self.points or self.effect) < 0 else 1 - self.base_rate
        return 100 * room / self.points_per_sd

    def effects(self, estimand: str) -> tuple[float, float]:
        """The offer's direct effect and spillover in SDs, if the effect to detect is this estimand."""
        asked, share = self.offered_effect, self.spillover_share
        if estimand == "tte":
            return (1 - share) * asked, share * asked
        # The rest of the total effect follows from the share, as far as the outcome has room for it.
        own_share = max(1 - share if estimand == "ate" else share, 0.05)
        rest = max(min(asked / own_share, self.largest_effect) - asked, 0)
        return (asked, rest) if estimand == "ate" else (rest, asked)

    def correlation(self, network: Network, plan: Plan) -> Correlation:
        """Returns how outcomes are correlated: by the ICC if there is one, and otherwise along the links."""
        # With no links to follow, outcomes would be independent, and no real groups' are.
        is_needed = not network.n_edges and plan.cluster_column and self.likeness != "none"
        if not (self.has_icc or is_needed):
            return self.neighbour_correlation()
        column = groups_in(network, plan) or next(iter(plan.strata), None)
        if column is None:
            raise InputError(
                f"An ICC is a correlation within groups, and no column of {network.name} has groups that hold"
                " its links. Assign whole groups (--method cluster --clusters COL), or set the correlation"
                " between neighbours (--likeness) in its place."
            )
        if self.icc_from is None:
            return Intraclass.of(network, column, USUAL_ICC if self.icc is None else self.icc)
        in_trial = trial_network(network, plan)
        icc = estimate_icc(as_outcome(in_trial, self.icc_from, "the ICC"), named_groups(in_trial, column))
        if not icc <= 0.99:
            raise InputError(
                f'"{self.icc_from}" gives no ICC: it must vary among the units within the groups of'
                f' "{column}", and have values in several groups. Pick another column, or give the ICC.'
            )
        return Intraclass.of(network, column, round(icc, 3))

    def neighbour_correlation(self, similarity: float = 0) -> str:
        """Unless set, it is the one nearest to an outcome model's `similarity`, or with none the usual."""
        nearest = min(CORRELATIONS, key=lambda name: abs(1 - CORRELATIONS[name].own - similarity))
        return self.likeness or (nearest if similarity else "usual")
