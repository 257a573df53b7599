"""Every point pushes every other away, with a force of mass over distance, in about linear time.

Points in touching cells of a grid push each other exactly. Cells further apart act as wholes, on a pyramid of
ever coarser grids: the fast multipole method, cut off after its first terms. In complex numbers the push at z
is the conjugate of Σ mass / (z − source), so one derivative carries it from a cell's centre to its points.
"""

import math

import numpy as np

from netdesign_core.compiled import kernel
from netdesign_core.network.layout.model import Floats, Indices, Points

_EXACT_POINTS = 150
_SOFTENING = 1e-4  # Added to squared distances, so that points on top of each other give no infinity.


def repulsion(points: Points, masses: Floats) -> Points:
    """The push on each point, for each unit of its own mass."""
    count = len(points)
    push = np.zeros(count, dtype=complex)
    if count <= _EXACT_POINTS:
        _push_near(points, masses, np.array([0, count]), 1, push)
        return push

    side = 2 ** round(math.log(count / 2, 4))
    offsets = points - complex(points.real.min(), points.imag.min())
    offsets *= (side - 1e-6) / max(offsets.real.max(), offsets.imag.max(), 1e-9)
    cells = offsets.imag.astype(np.int64) * side + offsets.real.astype(np.int64)
    order = np.argsort(cells.astype(np.uint16), kind="stable")  # 16 bits get a radix sort.
    starts = np.searchsorted(cells[order], np.arange(side * side + 1))
    _push_near(points[order], masses[order], starts, side, push)
    push[order] = push.copy()

    centres, fields, slopes = np.zeros((3, 2 * side * side), dtype=complex)
    _push_far(points, masses, cells, side, np.zeros(2 * side * side), centres, fields, slopes, push)
    return push


@kernel
def _push_near(points: Points, masses: Floats, starts: Indices, side: int, push: Points) -> None:
    """Points come sorted by cell, so three cells in a row are one stretch. Each pair is met once."""
    for cell in range(side * side):
        left = cell - 1 if cell % side > 0 else cell
        right = cell + 2 if cell % side < side - 1 else cell + 1
        for one in range(starts[cell], starts[cell + 1]):
            total = 0j
            for row in range(2 if cell + side < side * side else 1):
                first = starts[left + side] if row else one + 1
                for other in range(first, starts[right + row * side]):
                    gap = points[one] - points[other]
                    inverse = 1 / (gap.real * gap.real + gap.imag * gap.imag + _SOFTENING)
                    x, y = gap.real * inverse, gap.imag * inverse
                    total += complex(x * masses[other], y * masses[other])
                    push[other] -= complex(x * masses[one], y * masses[one])
            push[one] += total


@kernel
def _push_far(
    points: Points,
    masses: Floats,
    cells: Indices,
    side: int,
    cell_masses: Floats,
    centres: Points,
    fields: Points,
    slopes: Points,
    push: Points,
) -> None:
    """The grid of width w is stored row by row from place w², which keeps the grids clear of each other."""
    for point in range(len(points)):
        cell_masses[side * side + cells[point]] += masses[point]
        centres[side * side + cells[point]] += masses[point] * points[point]
    width = side
    while width >= 2:
        half = width // 2
        for row in range(width):
            for column in range(width):
                cell = (width + row) * width + column
                if cell_masses[cell] > 0:
                    parent = (half + row // 2) * half + column // 2
                    cell_masses[parent] += cell_masses[cell]
                    centres[parent] += centres[cell]
                    centres[cell] *= 1 / cell_masses[cell]
        width = half

    width = 4
    while width <= side:
        half = width // 2
        for row in range(width):
            for column in range(width):
                cell = (width + row) * width + column
                if cell_masses[cell] == 0:
                    continue
                parent = (half + row // 2) * half + column // 2
                slope = slopes[parent]
                field = fields[parent] + slope * (centres[cell] - centres[parent])
                # Cells that touch this one's parent but not itself: no coarser grid has counted them.
                for y in range(row // 2 * 2 - 2, row // 2 * 2 + 4):
                    for x in range(column // 2 * 2 - 2, column // 2 * 2 + 4):
                        if 0 <= y < width and 0 <= x < width and (y - row) ** 2 + (x - column) ** 2 > 2:
                            other = (width + y) * width + x
                            if cell_masses[other] > 0:
                                gap = centres[cell] - centres[other]
                                inverse = gap.conjugate() * (1 / (gap.real * gap.real + gap.imag * gap.imag))
                                field += cell_masses[other] * inverse
                                slope -= cell_masses[other] * inverse * inverse
                fields[cell], slopes[cell] = field, slope
        width *= 2

    for point in range(len(points)):
        cell = side * side + cells[point]
        push[point] += (fields[cell] + slopes[cell] * (points[point] - centres[cell])).conjugate()
