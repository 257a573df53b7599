"""What an estimator is given, and what it gives back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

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


@dataclass(frozen=True, eq=False)
class Regressions:
    """The regressions that a design is analysed by. Each is set up once, however many trials use it."""

    template: Regression
    _made: dict[str | None, Regression] = field(default_factory=dict)

    def with_exposure(self, exposure: str | None) -> Regression:
        """None gives the plain comparison of the arms, on the same rows."""
        own = self.template
        plain = Regression(own.network, own.n_arms, None, own.rows)
        return self._made.setdefault(exposure, replace(own, exposure=exposure) if exposure else plain)


@dataclass(frozen=True)
class Trials:
    """A batch of trials on one network. Arrays have a row a trial and a column a unit."""

    exposed: Exposed
    outcomes: Floats  # NaN where missing.
    baselines: Floats | None = None  # The true ones, which only a simulation has.
    chances: Chances | None = None
    regressions: Regressions | None = None  # By default all units are rows, and only the degree is fixed.

    def regression(self, exposure: str | None) -> Regression:
        if self.regressions is None:
            return Regression(self.exposed.network, self.exposed.treated.shape[1] + 1, exposure)
        return self.regressions.with_exposure(exposure)


@dataclass(frozen=True, eq=False)
class Fit:
    """A regression fitted to each trial of a batch."""

    regression: Regression
    solved: Solved
    outcomes: Floats  # trial, row. Centred, so that a large mean costs no digits.

    @classmethod
    def of(cls, trials: Trials, exposure: str | None, baselines: Floats | None = None) -> "Fit":
        regression = trials.regression(exposure)
        outcomes = regression.on_rows(trials.outcomes)
        centred = outcomes - outcomes.mean(axis=1, keepdims=True)
        return cls(regression, regression.solve(trials.exposed, baselines), centred)

    @cached_property
    def values(self) -> Floats:
        return self.solved.estimates(self.outcomes)

    @cached_property
    def residuals(self) -> Floats:
        return self.solved.residuals(self.outcomes)


@dataclass(frozen=True)
class Estimates:
    """By trial, estimand and treated arm, with 95% intervals and p-values. NaN where there is none."""

    values: Floats
    standard_errors: Floats
    low: Floats
    high: Floats
    p: Floats
    coins: Floats | None = None  # Counted where the intervals come from redrawing.

    def only_where(self, usable: NDArray[np.bool_] | bool) -> "Estimates":
        """The same estimates, with no interval anywhere else."""
        parts = (self.standard_errors, self.low, self.high, self.p)
        errors, low, high, p = (np.where(usable, part, np.nan) for part in parts)
        return Estimates(self.values, errors, low, high, p, self.coins)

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
