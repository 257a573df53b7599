"""A workbook for field staff: who gets what, with empty columns for what they record."""

import io
import re
from collections.abc import Sequence

import pandas as pd

from netdesign_core.design.model import Design
from netdesign_core.errors import InputError
from netdesign_core.study.model import StudyRecord
from netdesign_core.study.workbook_record import write_record
from netdesign_core.tables.table import RECORD_SHEET
from netdesign_core.text.assignments import groups_of

MOST_UNITS = 100_000
_MOST_SHEETS = 200  # With more strata than this, they follow each other on one sheet.
_CELL_LENGTH = 30_000
TAKE_UP = "attended"
_PLACES = r"\b(school|village|site|clinic|ward|grade|class(room)?|form|section|room|team|household)\b"


def field_workbook(study: StudyRecord, design: Design) -> bytes:
    """Returns a sheet a stratum, sorted by place and then by name. It holds no other attributes."""
    from xlsxwriter import Workbook

    arm_names, to_fill_in = study.settings.arm_names, (TAKE_UP, *(study.settings.outcome or ["outcome"]))
    network, strata = design.network, design.plan.strata
    if network.n_units > MOST_UNITS:
        raise InputError(f"A field workbook holds up to {MOST_UNITS:,} units. Take the assignment as CSV.")
    places = _places(design, to_fill_in)
    rows = pd.DataFrame({"unit": network.units} | {name: network.attributes[name] for name in places})
    rows = rows.assign(arm=design.arms.astype(int), arm_name=design.named_arms(arm_names))
    if design.saturations is not None:
        rows["saturation"] = pd.Series(design.saturations, dtype=object).where(
            pd.notna(design.saturations), ""
        )
    order = {place: groups_of(network, [name]) for place, name in enumerate(places)}
    order[len(order)] = pd.Series(network.units.map(_natural_order))
    rows = rows.loc[pd.DataFrame(order).sort_values(list(order)).index]

    sheets = list(rows.groupby(groups_of(network, strata), observed=True)) if strata else []
    if not 1 <= len(sheets) <= _MOST_SHEETS:
        sheets = [("Everyone", rows)]
    output = io.BytesIO()
    with Workbook(output, {"in_memory": True}) as workbook:
        header = workbook.add_format({"bold": True, "bottom": 1})
        blank = workbook.add_format({"bg_color": "#FFF9E5", "border": 1, "border_color": "#BBBBBB"})
        for name, (_, own) in zip(_sheet_names([label for label, _ in sheets]), sheets, strict=True):
            sheet, width = workbook.add_worksheet(name), own.shape[1]
            for column, title in enumerate([*own.columns, *to_fill_in]):
                sheet.write_string(0, column, title, header)
                longest = own[title].astype(str).str.len().max() if column < width else 10
                sheet.set_column(column, column, min(max(longest, len(title)), 40) + 2)
            for row, values in enumerate(own.itertuples(index=False), 1):
                for column, value in enumerate(values):
                    # Never `write`, which would make a formula of a name that starts with "=".
                    (sheet.write_string if isinstance(value, str) else sheet.write_number)(row, column, value)
                for column in range(len(to_fill_in)):
                    sheet.write_blank(row, width + column, None, blank)
            sheet.data_validation(1, width, len(own), width, {"validate": "list", "source": ["yes", "no"]})
            sheet.freeze_panes(1, 1)
            sheet.repeat_rows(0)
            sheet.fit_to_pages(1, 0)
            sheet.set_header("&C&A")
        sheet, record = workbook.add_worksheet(RECORD_SHEET), write_record(study, design)
        sheet.hide()
        sheet.write_string(0, 0, "With the original network file, this restores the design. Please leave it.")
        for row, start in enumerate(range(0, len(record), _CELL_LENGTH), 1):
            sheet.write_string(row, 0, record[start : start + _CELL_LENGTH])
    return output.getvalue()


def _places(design: Design, to_fill_in: Sequence[str]) -> list[str]:
    """The columns that say where to find someone: the strata, and then the others from large to small."""
    network, plan = design.network, design.plan
    named = [name for name in network.attributes if re.search(_PLACES, name.replace("_", " "), re.IGNORECASE)]
    others = [network.column(name) for name in [*named, *filter(None, [plan.cluster_column])]]
    # A place holds several people, and "maths grade" is not one.
    others = [
        column
        for column in others
        if len(column.labels) <= network.n_units // 2
        and not re.search(r"(?i)score|mark|\w grade", column.name)
    ]
    others.sort(key=lambda column: len(column.labels))
    names = [*(network.column(name).name for name in plan.strata), *(column.name for column in others)]
    own = ("unit", "arm", "arm_name", *map(str.casefold, to_fill_in))
    if design.saturations is not None:
        own += ("saturation",)
    return [name for name in dict.fromkeys(names) if name.casefold() not in own]


def _natural_order(unit: str) -> str:
    """So that p2 comes before p10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), unit.casefold())


def _sheet_names(labels: Sequence[str]) -> list[str]:
    """Excel takes 31 characters, forbids a few, and ignores case."""
    names: list[str] = []
    taken = {"history"}
    for label in labels:
        name = stem = re.sub(r"[\[\]:*?/\\\0-\x1f]", " ", label)[:25].strip("' ") or "Sheet"
        copy = 1
        while name.casefold() in taken:
            copy += 1
            name = f"{stem} ({copy})"
        names.append(name)
        taken.add(name.casefold())
    return names
