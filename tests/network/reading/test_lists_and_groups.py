"""Plain lists, tables with one row a group, and groups that are blank."""

import json
import shlex

import pandas as pd
import pytest

from netdesign_core import Study, optimize, plot, read_network
from netdesign_core.cli import main
from netdesign_core.network.reading import ReadOptions
from netdesign_core.study.code import command_lines
from netdesign_core.study.settings import Settings
from netdesign_core.tables import read_table
from pages.shared.state.source import Upload
from pages.shared.state.workspace import Workspace
from tests.surveys import answered, as_csv, links_of, questions

FARMS = [[f"R{n % 3}", 500 + n, 7 * n % 31] for n in range(12)]
WARDS = as_csv(["patient", "ward"], *([n + 1, n // 4 + 1] for n in range(12)))
FLOORS = ["top"] * 4 + ["low"] * 4 + ["mid"] * 4


@pytest.mark.parametrize(
    ("data", "units"),
    [
        (as_csv(["region", "farm_code", "cows"], *FARMS), [str(500 + n) for n in range(12)]),
        (b"name\nAda Moss\nBen Okoro\nCleo Tran\n", ["Ada Moss", "Ben Okoro", "Cleo Tran"]),
        (
            b"First name,Surname,age\nAda,Moss,9\nAda,Roth,9\nBen,Moss,8\n",
            ["Ada Moss", "Ada Roth", "Ben Moss"],
        ),
        (b"sex,income\nf,120\nm,345\nf,99\nm,71\n", ["1", "2", "3", "4"]),
        (b"id,wave,score\na,1,3\na,2,4\nb,1,5\nb,2,5\n", ["a", "b"]),
    ],
)
def test_a_plain_list_finds_its_ids_with_no_question(data, units):
    network = read_network(data, form="units")
    assert (network.units.tolist(), network.n_edges, questions(network)) == (units, 0, [])


def test_ids_that_restart_in_each_village_lose_no_row():
    data = as_csv(["village", "id"], *([village, n] for village in "AB" for n in (1, 2, 3)))
    assert read_network(data, form="units").n_units == answered(data, form="units").n_units == 6


def test_a_list_is_asked_about_and_can_be_stratified_saved_and_drawn(tmp_path):
    network = answered(as_csv(["region", "farm_code", "cows"], *FARMS))
    Study(optimize(network, method="complete", strata="region")).save(tmp_path / "s.netdesign")
    design = Study.open(tmp_path / "s.netdesign").design
    assert pd.Series(design.arms).groupby([region for region, *_ in FARMS]).sum().tolist() == [2, 2, 2]
    assert sum(len(trace.x) for trace in plot(design).data) == 12


@pytest.mark.parametrize(
    "table",
    [
        {"ward": [3, 1, 2], "floor": ["mid", "top", "low"]},
        {"id": [1, 2, 3], "floor": ["mid", "top", "low"], "Ward ID": [3.0, 1.0, 2.0]},
        {"ward": [3, 1, 2, 9], "floor": ["mid", "top", "low", "roof"]},
    ],
)
def test_a_table_of_groups_joins_on_the_group(table):
    network = read_network(WARDS, form="membership", units=pd.DataFrame(table))
    assert (network.attributes["floor"].tolist(), questions(network)) == (FLOORS, [])


def test_numbers_that_could_be_groups_or_units_are_asked_about():
    table = pd.DataFrame({"id": [1, 2, 3], "floor": ["top", "low", "mid"]})
    (question,) = questions(read_network(WARDS, form="membership", units=table))
    as_groups, as_units = (
        read_network(WARDS, form="membership", units=table, **options) for _, options in question.answers
    )
    assert as_groups.attributes["floor"].tolist() == FLOORS and not questions(as_groups)
    assert as_units.attributes["floor"].tolist() == ["top", "low", "mid"] + [""] * 9


def test_units_that_come_one_from_each_group_are_still_units():
    table = pd.DataFrame({"id": [1, 5, 9], "ward": [1, 2, 3], "leader": "yes"})
    assert read_network(WARDS, form="membership", units=table).attributes["leader"].eq("yes").sum() == 3


@pytest.mark.parametrize(("wards", "doubt"), [([1, 2], 'no row for "3"'), ([1, 2, 3, 1], "row 5")])
def test_a_group_with_no_row_or_with_two_is_asked_about(wards, doubt):
    table = pd.DataFrame({"ward": wards, "floor": ["top", "low", "mid", "roof"][: len(wards)]})
    network = read_network(WARDS, form="membership", units=table)
    assert doubt in questions(network)[0] and network.attributes["floor"].tolist()[:8] == FLOORS[:8]


def test_classes_that_are_numbered_within_schools_join_on_both():
    classes = [(school, number) for school in "AB" for number in (1, 2)]
    pupils = as_csv(["pupil", "school", "class"], *([f"p{n}", *classes[n // 2]] for n in range(8)))
    table = pd.DataFrame(classes, columns=["school", "class"]).assign(teacher=list("wxyz"))
    assert "".join(read_network(pupils, form="units", units=table).attributes["teacher"]) == "wwxxyyzz"


def test_a_table_of_groups_adds_to_the_table_of_units_that_names_them(tmp_path, monkeypatch, capsys):
    files = {
        "links.csv": as_csv(["from", "to"], *([n, n + 1] for n in range(1, 12))),
        "wards.csv": WARDS,
        "floors.csv": as_csv(["ward", "floor"], [1, "top"], [2, "low"], [3, "mid"]),
    }
    source = Workspace.fresh().source.after_reading(Upload("links.csv", files["links.csv"]))
    for name in ("wards.csv", "floors.csv", "floors.csv"):
        source = source.with_units(read_table(files[name], name))
    assert source.network.attributes["floor"].tolist() == FLOORS

    monkeypatch.chdir(tmp_path)
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    shown = command_lines(source.origin, Settings().changed(method="complete", strata=("floor",)))
    main([*shlex.split(shown.splitlines()[0])[1:-1], "s.netdesign", "--json"])
    assert json.loads(capsys.readouterr().out)
    assert Study.open("s.netdesign").origin == source.origin


@pytest.mark.parametrize("form", [None, "membership"])
def test_a_numbered_list_is_not_taken_for_the_samples_table_of_units(form):
    space = Workspace.fresh()
    space.receive(Upload("wards.csv", WARDS.replace(b"patient", b"id"), ReadOptions(form=form)), "network")
    assert (space.misplaced, space.network.name) == (None, "wards.csv")


def test_the_goal_is_asked_for_once_a_list_has_links():
    space = Workspace.fresh()
    space.read(Upload("wards.csv", WARDS, ReadOptions(form="units")))
    assert not space.asks_goal
    space.read(Upload("wards.csv", WARDS, ReadOptions(form="membership")))
    assert space.asks_goal


@pytest.mark.parametrize("blank", ["", "NA", ".", "#N/A", ".a"])
def test_people_in_a_blank_group_are_kept_and_not_linked(blank):
    data = as_csv(["name", "club"], ["Ann", "chess"], ["Bob", blank], ["Cy", blank], ["Di", "chess"])
    network = read_network(data, form="membership")
    assert network.units.tolist() == ["Ann", "Bob", "Cy", "Di"]
    assert links_of(network) == {frozenset(("Ann", "Di"))}
    assert network.column("club").is_blank.tolist() == [False, True, True, False]

    groups = read_network(data, form="units").column("club").as_groups
    assert (groups.codes.tolist(), groups.labels.tolist()) == ([0, -1, -1, 0], ["chess"])


@pytest.mark.parametrize("prefix", ["n", "X", "hh_", "id."])
@pytest.mark.parametrize("corner", [["plot"], [""], []])
def test_a_matrix_matches_columns_with_a_prefix_to_its_rows(prefix, corner):
    rows = [[71, 0, 0, 1, 0], [52, 1, 0, 0, 1], [93, 0, 0, 1, 0], [64, 0, 0, 0, 0]]
    network = read_network(as_csv([*corner, *(f"{prefix}{n}" for n in (71, 64, 52, 93))], *rows))
    assert (links_of(network), questions(network)) == ({frozenset(("71", "52")), frozenset(("52", "93"))}, [])
