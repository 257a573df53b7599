"""Lay out a connected graph from coarse to fine, which untangles it where forces alone would stick."""

import numpy as np

from netdesign_core.compiled import kernel
from netdesign_core.network.layout.forces import Physics, lay_flat, settle
from netdesign_core.network.layout.model import Floats, Indices, Points, Progress, Springs, part_of

_COARSEST = 4


def unfold(
    masses: Floats,
    springs: Springs,
    physics: Physics,
    rng: np.random.Generator,
    progress: Progress,
    steps: int,
) -> Points:
    """Merge neighbours until a handful of points is left, then split them again, settling at each level."""
    levels, parents = [(masses, springs)], []
    while len(masses) > _COARSEST and len(springs.tails):
        parent = _merge_neighbours(masses, springs, rng)
        masses, springs = np.bincount(parent, masses).astype(float), springs.between(parent)
        levels.append((masses, springs))
        parents.append(parent)
        progress(0.0)

    points = scatter(len(masses), rng) * np.sqrt(masses.sum())
    work = np.cumsum([0] + [len(masses) for masses, _ in reversed(levels)])
    for done, (masses, springs) in enumerate(reversed(levels)):
        if done:
            points = lay_flat(points)[parents.pop()] + 0.3 * np.sqrt(masses) * scatter(len(masses), rng)
        report = part_of(progress, work[done] / work[-1], work[done + 1] / work[-1])
        # The coarsest levels need room to untangle, so gravity comes in by degrees.
        eased = physics._replace(gravity=physics.gravity * ((done + 1) / len(levels)) ** 4)
        settle(points, masses, springs, eased, steps, report)
    return points


def scatter(count: int, rng: np.random.Generator) -> Points:
    return rng.standard_normal(2 * count).view(complex)


def _merge_neighbours(masses: Floats, springs: Springs, rng: np.random.Generator) -> Indices:
    """Strong springs between light points go first, which keeps communities together and masses even."""
    bonds = springs.weights / (masses[springs.tails] * masses[springs.heads])
    order = np.argsort(-bonds * rng.uniform(1, 1.05, len(bonds)))
    parents = np.full(len(masses), -1, dtype=np.int64)
    _pair_up(springs.tails[order], springs.heads[order], parents)
    return parents


@kernel
def _pair_up(tails: Indices, heads: Indices, parents: Indices) -> None:
    """A point whose best neighbour is taken joins it anyway, or a star would lose just one leaf a level."""
    count = 0
    for spring in range(len(tails)):
        tail, head = tails[spring], heads[spring]
        if parents[tail] < 0 and parents[head] < 0:
            parents[tail] = parents[head] = count
            count += 1
        elif parents[tail] < 0:
            parents[tail] = parents[head]
        elif parents[head] < 0:
            parents[head] = parents[tail]
    for point in range(len(parents)):
        if parents[point] < 0:
            parents[point] = count
            count += 1
