"""The question that people bring: can I find an effect of this size? Each setting is declared here, once."""

import math
from dataclasses import dataclass

from netdesign_core.design.criteria.noise import CORRELATIONS
from netdesign_core.errors import InputError
from netdesign_core.options import Choice, ColumnName, Number, check_options, option


@dataclass(frozen=True)
class PowerOptions:
    """The options of `power`, beyond those of the design."""

    effect: float = option(
        0.2,
        Number(-100, 100, 0.05),
        "Effect to detect, in SDs",
        "The size of the effect, in standard deviations of the outcome. 0.2 is small, and 0.5 medium.",
        subject="The effect",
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
        return abs(
            self.effect if self.points is None or not self.points_per_sd else self.points / self.points_per_sd
        )

    def neighbour_correlation(self, similarity: float = 0) -> str:
        """Unless set, it is the one nearest to an outcome model's `similarity`, or with none the usual."""
        nearest = min(CORRELATIONS, key=lambda name: abs(1 - CORRELATIONS[name].own - similarity))
        return self.likeness or (nearest if similarity else "usual")
