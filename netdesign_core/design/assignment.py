"""What a design method hands back."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from netdesign_core.design.arrays import Arms, Floats, Integers, Seeds


@dataclass(frozen=True)
class Assignment:
    arms: Arms
    traces: tuple[Floats, ...] = ()  # Each restart's scores as it went.
    redraws: int = 0  # Draws thrown away for leaving an arm empty.
    clusters: Integers | None = None
    equals: Arms | None = None  # A sample of the designs that tie with this one, where all are known.
    notes: tuple[str, ...] = ()


class Sampler(Protocol):
    """A design with all its shared work done, so that many draws cost little."""

    @property
    def groups(self) -> Integers | None:
        """Each unit's group, where groups are assigned whole."""

    def draw(self, seeds: Seeds) -> Arms:
        """A row for each seed, which depends on that seed alone."""


def new_seeds(rng: np.random.Generator, count: int) -> Seeds:
    """The stream is the same however many are asked for at a time."""
    return rng.bit_generator.random_raw(count) >> np.uint64(11)
