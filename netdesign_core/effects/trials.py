"""What an estimator is given, and what it gives back."""

from dataclasses import dataclass

import numpy as np

from netdesign_core.design.arrays import Floats
from netdesign_core.design.precision import Exposed

Z_95 = 1.959963984540054


@dataclass(frozen=True)
class Chances:
    """Each unit's chance of being surrounded by each arm (arm, unit), and what counts as surrounded."""

    values: Floats
    share: float


@dataclass(frozen=True)
class Trials:
    """A batch of trials on one network. Arrays have a row a trial and a column a unit."""

    exposed: Exposed
    outcomes: Floats
    baselines: Floats | None = None
    chances: Chances | None = None


@dataclass(frozen=True)
class Estimates:
    """By trial, estimand and treated arm. NaN where there is none."""

    values: Floats
    errors: Floats

    @classmethod
    def without_errors(cls, values: Floats) -> "Estimates":
        return cls(values, np.full_like(values, np.nan))
