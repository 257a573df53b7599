"""What makes the picture of places a map: a scale bar, and a note on how to read it."""

import math

from netdesign_core.charts.network_parts import Drawing
from netdesign_core.charts.style import NEUTRAL
from netdesign_core.network.layout import Layout
from netdesign_core.wording import counted


def scale_bar(layout: Layout, below: float) -> Drawing:
    """A bar of a round length, this far under the places."""
    assert layout.scale is not None
    scale = layout.scale
    longest = scale.length * max(layout.width, layout.height / 2) / 3
    power = 10.0 ** math.floor(math.log10(longest))
    length = max(step * power for step in (1, 2, 5) if step == 1 or step * power <= longest)
    ends = {"x0": 0, "x1": length / scale.length, "y0": -below, "y1": -below}
    label = {"text": f"{length:,.10g} {scale.unit}".strip(), "font": {"size": 11, "color": NEUTRAL}}
    bar = {"type": "line", "line": {"color": NEUTRAL, "width": 2}, "label": label | {"yanchor": "bottom"}}
    notes = ["North is up" if scale.unit else "Drawn to scale, in the file's own units"]
    if scale.unplaced:
        notes.append(f"Under the map: {counted(scale.unplaced, 'unit')} with no position")
    return Drawing([], [bar | ends], ". ".join(notes))
