"""Colours for the values of an attribute: one for each category, or a scale of five steps for numbers."""

from typing import NamedTuple

import numpy as np

from netdesign_core.charts.network_parts import Series, brief
from netdesign_core.tables.columns import Column
from netdesign_core.wording import counted

# Paul Tol's colour-blind-safe muted set, with its green and indigo lightened for dark pages. It has neither
# the blue nor the orange of the first arms.
CATEGORY_COLOURS = ("#CC6677", "#1B8A45", "#DDCC77", "#5B4BC4", "#88CCEE", "#882255", "#999933", "#44AA99")
SCALE_COLOURS = ("#F9C3C6", "#F38FAE", "#E0559D", "#B3298C", "#7A1F8E")
BLANK_COLOUR = "#A6A9AE"
_KEY_CHARACTERS = 22
_MOST_IN_OTHERS = 0.25  # Of the units. With more, one colour for the rare values would hide too much.


class Colouring(NamedTuple):
    series: list[Series]  # One without a name has no place in the legend.
    note: str
    repeats: bool  # Whether different values have the same colour, and no legend tells them apart.


def colouring(column: Column, may_repeat: bool) -> Colouring:
    """Returns the units of each colour. `may_repeat` lets very many categories take the colours in turn."""
    count, most = len(column.labels), len(CATEGORY_COLOURS)
    sizes = np.bincount(column.codes[~column.is_blank], minlength=count)
    by_size = np.argsort(-sizes, kind="stable")
    note = f"Colours show {brief(column.name, _KEY_CHARACTERS)}"
    repeats = False
    if count <= most:
        series = _categories(column, list(range(count)))
    elif column.kind == "number":
        series = _steps(column)
    elif may_repeat and sizes[by_size[most - 1 :]].sum() > _MOST_IN_OTHERS * sizes.sum():
        series = [
            Series("", colour, ~column.is_blank & (column.codes % most == place))
            for place, colour in enumerate(CATEGORY_COLOURS)
        ]
        note, repeats = f"{note} ({count:,} values share {most} colours)", True
    else:
        common = sorted(by_size[: most - 1].tolist())
        rare = ~column.is_blank & ~np.isin(column.codes, common)
        others = Series(counted(count - len(common), "other value"), CATEGORY_COLOURS[-1], rare)
        series = [*_categories(column, common), others]
    if column.is_blank.any():
        series.append(Series("Blank", BLANK_COLOUR, column.is_blank))
    return Colouring(series, note, repeats)


def _categories(column: Column, codes: list[int]) -> list[Series]:
    return [
        Series(brief(column.labels[code], _KEY_CHARACTERS), colour, column.codes == code)
        for code, colour in zip(codes, CATEGORY_COLOURS, strict=False)
    ]


def _steps(column: Column) -> list[Series]:
    """Quintiles, so that a few extreme values cannot leave everyone else in one colour."""
    shares = np.linspace(0, 1, len(SCALE_COLOURS) + 1)[1:]
    tops = np.unique(np.quantile(column.codes[~column.is_blank], shares, method="lower"))
    if len(tops) == 1:  # Most units have the highest value.
        tops = np.array([tops[0] - 1, tops[0]])
    shades = np.linspace(0, len(SCALE_COLOURS) - 1, len(tops)).round().astype(int)
    series = []
    for low, high, shade in zip([0, *(tops[:-1] + 1)], tops, shades, strict=True):
        members = (column.codes >= low) & (column.codes <= high)
        values = column.numbers[members]
        ends = dict.fromkeys(_short(value) for value in (values.min(), values.max()))
        series.append(Series(" to ".join(ends), SCALE_COLOURS[shade], members))
    return series


def _short(value: float) -> str:
    text = f"{value:.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"
    return text.replace("-", "−")
