"""A small school trial, as the files that its planner and its field staff would have."""

import io

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd

PUPILS = [f"p{number}" for number in range(48)]
LINKS = "source,target\n" + "".join(
    f"p{a},p{b}\n" for a, b in nx.connected_watts_strogatz_graph(48, 4, 0.2, seed=1).edges
)
SCORES = np.random.default_rng(0).normal(50, 10, 48).round(1)
ROSTER = pd.DataFrame({"id": PUPILS, "school": np.repeat(["North", "South"], 24), "score": SCORES})
LATER_TABLES = {
    "moved": ROSTER.assign(school=ROSTER["school"].mask(ROSTER["id"] == "p3", "South")),
    "joiner": pd.concat([ROSTER, pd.DataFrame([{"id": "newcomer", "school": "North", "score": 44.0}])]),
    "baseline": pd.DataFrame({"id": PUPILS[::-1], "reading": np.arange(48) % 7}),
}


def results_of(design):
    """Treatment adds 5 to an outcome that otherwise follows the earlier score."""
    frame = design.to_frame()[["unit", "arm"]]
    earlier = frame["unit"].map(dict(zip(PUPILS, SCORES, strict=True))).fillna(44)
    return frame.assign(outcome=earlier + 5 * frame["arm"] + np.arange(len(frame)) % 3)


def filled(workbook, outcomes):
    """The field workbook with each unit's outcome in its last column."""
    book = openpyxl.load_workbook(io.BytesIO(workbook))
    for sheet in book:
        for row in sheet.iter_rows(min_row=2) if sheet.sheet_state == "visible" else ():
            row[-1].value = float(outcomes[row[0].value])
    book.save(saved := io.BytesIO())
    return saved.getvalue()
