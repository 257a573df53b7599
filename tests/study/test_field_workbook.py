import io

import networkx as nx
import openpyxl
import pytest

from netdesign_core import Study, analyze, load_sample, optimize
from netdesign_core.study.field_workbook import field_workbook
from netdesign_core.tables import read_table


def opened(design):
    return openpyxl.load_workbook(io.BytesIO(field_workbook(Study(design), design)))


def test_a_sheet_a_school_in_class_order_and_without_personal_attributes():
    design = optimize(load_sample("schools_synthetic"), method="complete", strata=["school"])
    frame, workbook = design.to_frame().set_index("unit"), opened(design)
    assert workbook.worksheets[-1].sheet_state == "hidden"
    assert workbook.sheetnames[:-1] == sorted(frame["school"].unique())
    for sheet in workbook.worksheets[:-1]:
        header, *rows = sheet.values
        assert header == ("unit", "school", "class", "arm", "arm_name", "attended", "outcome")
        own = frame[frame["school"] == sheet.title]
        assert {row[0]: row[3] for row in rows} == own["arm"].to_dict()
        assert [row[2] for row in rows] == sorted(own["class"])
        assert {row[5:] for row in rows} == {(None, None)}


@pytest.mark.parametrize("sites", [1, 20])
def test_a_filled_workbook_gives_the_same_estimates_as_one_table(sites, tmp_path):
    graph = nx.relabel_nodes(nx.watts_strogatz_graph(80, 4, 0.3, seed=1), lambda unit: f"=p{unit}")
    # Excel forbids the slash, and would cut all these names to the same one.
    nx.set_node_attributes(graph, {u: f"{'a/b' * 12}{k % sites}" for k, u in enumerate(graph)}, "site")
    design = optimize(graph, method="complete", strata=["site"])
    outcomes = {unit: place * 37 % 11 for place, unit in enumerate(graph)}
    workbook = opened(design)
    first = [cell.value for cell in workbook.worksheets[0]["A"][1:]]
    assert first == sorted(first, key=lambda unit: int(unit[2:]))
    for sheet in workbook.worksheets[:-1]:
        for row in sheet.iter_rows(min_row=2):
            assert row[0].data_type == "s"
            row[-1].value = outcomes[row[0].value]
    workbook.create_sheet("Notes")["A1"] = "Two were away on Monday."
    workbook.save(tmp_path / "filled.xlsx")
    table = design.to_frame().assign(outcome=list(outcomes.values()))
    back, whole = (analyze(graph, each, design=design).effects for each in (tmp_path / "filled.xlsx", table))
    assert back["estimate"].tolist() == pytest.approx(whole["estimate"].tolist())


def test_sheets_that_list_the_same_units_are_not_stacked():
    workbook = opened(optimize(load_sample("karate"), method="complete"))
    workbook.copy_worksheet(workbook.active)
    workbook.save(twice := io.BytesIO())
    assert len(read_table(twice.getvalue(), "waves.xlsx").frame) == 34
