"""Every unit and every row is accounted for."""

import networkx as nx
import pandas as pd

from netdesign_core import Study, optimize


def test_the_flow_and_the_rows_left_out_match_a_count_by_hand():
    design = optimize(nx.cycle_graph(40), method="complete", seed=1)
    rows = design.to_frame()[["unit", "arm"]].assign(outcome=range(40), before=[1.0, 2, 4, 3] * 10)
    control, treated = (rows.index[rows["arm"] == arm] for arm in (0, 1))
    rows.loc[control[:3], "outcome"] = None
    rows.loc[treated[:1], "before"] = None
    rows = pd.concat([rows.drop(treated[1:3]), rows.loc[control[-2:]], rows[:1].assign(unit="")])
    analysis = Study(design).analyze(rows, baseline="before", errors="hc3")
    assert analysis.flow.drop(columns="arm_name").to_numpy().tolist() == [
        [0, 20, 20, 17, 17],
        [1, 20, 18, 18, 17],
    ]
    assert analysis.left_out == {
        "no unit id": 1,
        "a repeat of another row": 2,
        "no outcome": 3,
        "no baseline": 1,
    }
    assert sum(analysis.left_out.values()) + analysis.flow["analysed"].sum() == len(rows)
    assert len(analysis.reading_notes) == 2 and set(analysis.reading_notes) < set(analysis.notes)
