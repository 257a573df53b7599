"""What a design method hands back."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from netdesign_core.design.arrays import Arms, Floats


@dataclass(frozen=True)
class Assignment:
    arms: Arms
    traces: tuple[Floats, ...] = ()  # Each restart's scores as it went.
    redraws: int = 0  # Draws thrown away for leaving an arm empty.
    clusters: NDArray[np.int32] | None = None
    equals: Arms | None = None  # A sample of the designs that tie with this one, where all are known.
    notes: tuple[str, ...] = ()
