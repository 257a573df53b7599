"""What the compiled designs have in common."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from netdesign_core.design.arrays import Arms

Seeds = NDArray[np.uint64]


class Sampler(Protocol):
    """A design with all its shared work done, so that many draws cost little."""

    def draw(self, seeds: Seeds) -> Arms:
        """A row for each seed, which depends on that seed alone."""


def new_seeds(rng: np.random.Generator, count: int) -> Seeds:
    """The stream is the same however many are asked for at a time."""
    return rng.bit_generator.random_raw(count) >> np.uint64(11)
