"""Let points settle under springs, repulsion and a pull to the centre, and push overlapping discs apart."""

import math
from typing import NamedTuple

import numpy as np

from netdesign_core.compiled import kernel
from netdesign_core.network.layout.model import Floats, Points, Progress, Springs
from netdesign_core.network.layout.repulsion import repulsion

_MOMENTUM = 0.8
_COOLING = 0.03  # The last step's limit, as a share of the first's.


class Physics(NamedTuple):
    """With slack springs, whose pull grows in proportion to length, a community is equally dense whatever its
    size. Taut ones, whose pull grows with its square, give the even lengths that suit a small graph."""

    taut: bool = False
    gravity: float = 0.0  # A fixed pull to the centre, which holds loosely tied communities in the frame.
    rein: float = 0.0  # A further pull, as a share of the repulsion. Under 1, it leaves a ring stretched.
    flatten: float = 0.0  # How much stronger the pull is vertically, and weaker horizontally.


def settle(
    points: Points, masses: Floats, springs: Springs, physics: Physics, steps: int, progress: Progress
) -> None:
    """Move the points, in place, by ever shorter steps."""
    velocities, stiffness = np.zeros_like(points), np.empty_like(masses)
    first_limit = 0.15 * max(float(points.std()), 1.0)
    for step in range(steps):
        limit = first_limit * _COOLING ** (step / steps)
        forces = repulsion(points, masses)
        _advance(points, masses, springs, physics, limit, forces, stiffness, velocities)
        progress((step + 1) / steps)


def separate(points: Points, radii: Floats, rounds: int, progress: Progress) -> None:
    """Push overlapping discs apart, in place, until none overlap or the rounds run out."""
    for done in range(rounds):
        order = np.argsort(points.real)
        moved = points[order]
        if not _push_apart(moved, moved.real.copy(), radii[order], radii.max()):
            return
        points[order] = moved
        progress((done + 1) / rounds)


def lay_flat(points: Points) -> Points:
    """Centred, and turned so that the longest axis is horizontal."""
    centred = points - points.mean()
    return centred * np.exp(-0.5j * np.angle(np.sum(centred**2)))


@kernel
def _advance(
    points: Points,
    masses: Floats,
    springs: Springs,
    physics: Physics,
    limit: float,
    forces: Points,
    stiffness: Floats,
    velocities: Points,
) -> None:
    """One step. Dividing each force by the point's stiffness lets hubs and leaves settle equally fast."""
    (tails, heads, weights), (taut, gravity, rein, flatten) = springs, physics
    mass, moment, inertia = 0.0, 0j, 1e-9
    for point in range(len(points)):
        mass += masses[point]
        moment += masses[point] * points[point]
    for point in range(len(points)):
        points[point] -= moment * (1 / mass)
        inertia += masses[point] * (points[point].real ** 2 + points[point].imag ** 2)
    pull = gravity + rein * mass * (mass - 1) / (2 * inertia)
    for point in range(len(points)):
        inward = pull * (points[point] - flatten * points[point].conjugate())
        forces[point] = masses[point] * (forces[point] - inward)
        stiffness[point] = masses[point] * (pull + 0.05)

    for spring in range(len(tails)):
        tail, head, weight = tails[spring], heads[spring], weights[spring]
        gap = points[head] - points[tail]
        if taut:
            weight *= math.sqrt(gap.real * gap.real + gap.imag * gap.imag)
        force = complex(weight * gap.real, weight * gap.imag)
        forces[tail] += force
        forces[head] -= force
        stiffness[tail] += weight
        stiffness[head] += weight

    for point in range(len(points)):
        velocity = _MOMENTUM * velocities[point] + forces[point] * (0.5 / stiffness[point])
        speed = math.sqrt(velocity.real * velocity.real + velocity.imag * velocity.imag)
        if speed > limit:
            velocity *= limit / speed
        velocities[point] = velocity
        points[point] += velocity


@kernel
def _push_apart(points: Points, sorted_x: Floats, radii: Floats, largest: float) -> bool:
    overlapped = False
    for one in range(len(points)):
        for other in range(one + 1, len(points)):
            if sorted_x[other] - sorted_x[one] > radii[one] + largest:
                break
            gap = points[other] - points[one] + (1e-9 + 1e-9j)
            squared, needed = gap.real * gap.real + gap.imag * gap.imag, radii[one] + radii[other]
            if squared < needed * needed:
                overlapped = True
                # Overshooting a little ends the jostling in far fewer rounds.
                shove = gap * (1.08 * needed / math.sqrt(squared) - 1)
                points[one] -= shove * (radii[other] / needed)
                points[other] += shove * (radii[one] / needed)
    return overlapped
