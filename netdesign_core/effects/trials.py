"""What an estimator is given, and what it gives back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from netdesign_core.design.arrays import Floats
from netdesign_core.design.criteria.precision import Exposed
from netdesign_core.design.criteria.regression import Regression, Solved
from netdesign_core.lazy import cached_property

Z_95 = 1.959963984540054


@dataclass(frozen=True)
class Chances:
    """Each unit's chance of being surrounded by each arm (arm, unit), and what counts as surrounded."""

    values: Floats
    share: float


@dataclass(frozen=True)
class Trials:
    """A batch of trials on one network, or one trial with several outcomes. Arrays have a column a unit."""

    regression: Regression  # Estimators vary its exposure.
    exposed: Exposed
    outcomes: Floats  # A row for each trial, or for each outcome. NaN outside the regression's rows.
    baselines: Floats | None = None  # The true ones, which only a simulation has.
    chances: Chances | None = None
    first: int = 0  # The number of the replicate with which a simulated batch begins.


@dataclass(frozen=True, eq=False)
class Fit:
    """A regression fitted to each row of a batch's outcomes."""

    regression: Regression
    solved: Solved
    outcomes: Floats  # Centred, so that a large mean costs no digits.
    first: int

    @classmethod
    def of(cls, trials: Trials, exposure: str | None, with_baseline: bool = False) -> "Fit":
        regression = trials.regression.with_exposure(exposure)
        solved = regression.solve(trials.exposed, trials.baselines if with_baseline else None)
        return cls.to(trials.outcomes, regression, solved, trials.first)

    @classmethod
    def to(cls, outcomes: Floats, regression: Regression, solved: Solved, first: int = 0) -> "Fit":
        outcomes = regression.on_rows(outcomes)
        return cls(regression, solved, outcomes - outcomes.mean(axis=1, keepdims=True), first)

    @property
    def parts(self) -> tuple[tuple[int, "Fit"], ...]:
        return ((1, self),)

    @cached_property
    def values(self) -> Floats:
        return self.solved.estimates(self.outcomes)

    @cached_property
    def residuals(self) -> Floats:
        return self.solved.residuals(self.outcomes)


@dataclass(frozen=True, eq=False)
class FitDifference:
    """One fit's estimates less another's. They share no row, so their weights stack."""

    fit: Fit
    versus: Fit

    @property
    def parts(self) -> tuple[tuple[int, Fit], ...]:
        return (1, self.fit), (-1, self.versus)

    @property
    def values(self) -> Floats:
        return self.fit.values - self.versus.values


AnyFit = Fit | FitDifference


@dataclass(frozen=True)
class Estimates:
    """By trial or outcome, estimand and treated arm, with 95% intervals and p-values. NaN marks none."""

    values: Floats
    standard_errors: Floats
    low: Floats
    high: Floats
    p: Floats
    effective_clusters: Floats | None = None  # From redraws, and so one row for all outcomes.

    def only_where(self, usable: NDArray[np.bool_] | bool) -> "Estimates":
        """The same estimates, with no interval anywhere else."""
        parts = (self.standard_errors, self.low, self.high, self.p)
        errors, low, high, p = (np.where(usable, part, np.nan) for part in parts)
        return Estimates(self.values, errors, low, high, p, self.effective_clusters)

    @classmethod
    def joined(cls, batches: Sequence["Estimates"]) -> "Estimates":
        parts = [(each.values, each.standard_errors, each.low, each.high, each.p) for each in batches]
        return cls(*np.concatenate(parts, axis=1))

    @classmethod
    def without_intervals(cls, values: Floats) -> "Estimates":
        return cls(values, values, values, values, values).only_where(False)

    @classmethod
    @np.errstate(divide="ignore", invalid="ignore")
    def symmetric(cls, values: Floats, standard_errors: Floats, freedom: Floats | None = None) -> "Estimates":
        """Intervals from the normal distribution, or from Student's t on these degrees of freedom."""
        distance = np.where(np.abs(values) + standard_errors == 0, 0, -np.abs(values) / standard_errors)
        margin = standard_errors * (Z_95 if freedom is None else special.stdtrit(freedom, 0.975))
        tail = special.ndtr(distance) if freedom is None else special.stdtr(freedom, distance)
        return cls(values, standard_errors, values - margin, values + margin, 2 * tail)


# A kind of interval takes all fits of a batch together, so that they can share its work.
Interval = Callable[[Sequence[Fit]], list[Estimates]]
RealInterval = Callable[[Sequence[AnyFit]], list[Estimates]]  # For one real trial.
