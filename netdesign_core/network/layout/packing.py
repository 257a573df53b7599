"""Fit separately laid out components, and the isolated units, into one landscape frame."""

import math

import numpy as np

from netdesign_core.network.layout.model import ASPECT, Points

_WIDTHS_TRIED = 24


def pack(shapes: list[Points], isolated: int, gap: float) -> Points:
    """Every shape's points in turn, then the isolated units, in rows underneath."""
    corners, boxes = np.empty(len(shapes), dtype=complex), []
    for index, shape in enumerate(shapes):
        # Large shapes have gaps inside them, and the gaps around them must look wider than those.
        margin = 0.04 * math.sqrt(min(len(shape), 1000))
        corners[index] = complex(shape.real.min() - margin, shape.imag.max() + margin)
        extra = gap + 2 * margin
        boxes.append((float(np.ptp(shape.real)) + extra, float(np.ptp(shape.imag)) + extra))
    order = sorted(range(len(boxes)), key=lambda index: -boxes[index][1])
    tallest_first = [boxes[index] for index in order]
    pitch = 0.8 * gap

    def arrange(limit: float) -> tuple[float, list[complex], int, float]:
        places, width, height = _shelve(tallest_first, limit)
        if isolated * pitch > width:
            width = max(width, limit)
        columns = max(1, int(width / pitch))
        return max(width / ASPECT, height + pitch * math.ceil(isolated / columns)), places, columns, height

    area = sum(width * height for width, height in boxes) + isolated * pitch**2
    narrowest = max([math.sqrt(area), *(width for width, _ in boxes)])
    tried = (arrange(limit) for limit in np.linspace(narrowest, 2 * narrowest, _WIDTHS_TRIED))
    _, places, columns, height = min(tried, key=lambda arrangement: arrangement[0])

    shifts = np.empty(len(shapes), dtype=complex)
    shifts[order] = places
    rows, places_in_row = np.divmod(np.arange(isolated), columns)
    grid = pitch * (places_in_row - 1j * rows) - 1j * height
    placed = [shape + shift for shape, shift in zip(shapes, shifts - corners, strict=True)]
    return np.concatenate([*placed, grid])


def _shelve(boxes: list[tuple[float, float]], limit: float) -> tuple[list[complex], float, float]:
    """Top left corners, and the width and height used. On a shelf, low boxes stack beside the tall ones."""
    places: list[complex] = []
    width = shelf_top = shelf_height = left = column_width = column_height = 0.0
    for box_width, box_height in boxes:
        if column_height + box_height > shelf_height or left + box_width > limit:
            left, column_width, column_height = left + column_width, 0.0, 0.0
            if left + box_width > limit or not places:
                shelf_top, shelf_height, left = shelf_top + shelf_height, box_height, 0.0
        places.append(complex(left, -shelf_top - column_height))
        column_width, column_height = max(column_width, box_width), column_height + box_height
        width = max(width, left + column_width)
    return places, width, shelf_top + shelf_height
