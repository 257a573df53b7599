"""Surveys as their tools export them, and the questions that doubtful ones get."""

import json
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from netdesign_core import InputError, read_network
from netdesign_core.network.reading import ReadOptions, read
from netdesign_core.network.reading.roles import column_roles, with_roles
from tests.files import workbook
from tests.surveys import (
    NAMED,
    NAMES,
    NUMBERS,
    answered,
    as_csv,
    is_the_network,
    links_of,
    nominations,
    questions,
    ticks,
)

HOUSES = [f"hh0{number}" for number in NUMBERS]
FRIENDS = ["name", "friend 1", "friend 2"]


def with_times(header, rows):
    return [["Timestamp", *header], *([f"2025-01-0{day + 1} 9:00", *row] for day, row in enumerate(rows))]


def lists(ids, mark):
    return [[ids[person], mark.join(ids[friend] for friend in named)] for person, named in enumerate(NAMED)]


def qualtrics(names, labels, rows, imports=True):
    ids = [[json.dumps({"ImportId": name}) for name in ["_recordId", *names]]] * imports
    return [
        ["ResponseId", *names],
        ["Response ID", *labels],
        *ids,
        *([f"R_{n}x", *row] for n, row in enumerate(rows)),
    ]


LUNCH = [f"Whom do you eat with? - {name}" for name in NAMES]
BOXES = [f"Q2_{number}" for number in NUMBERS]
SURNAME_FIRST = [", ".join(name.split()[::-1]) for name in NAMES]
CLEAN = {
    "Qualtrics": (
        NAMES,
        as_csv(
            *qualtrics(
                ["Q1", "Q2_1", "Q2_2"], ["Your name", "Friends - 1", "Friends - 2"], nominations(NAMES)
            )
        ),
    ),
    "Qualtrics workbook": (
        NAMES,
        workbook(S=qualtrics(FRIENDS, ["Type it", "First", "Second"], nominations(NAMES), False)),
    ),
    "Qualtrics roster": (
        NAMES,
        as_csv(*qualtrics(["Q1", *BOXES], ["Who are you?", *LUNCH], ticks(NAMES, "1", ""))),
    ),
    "Qualtrics roster with choice text": (
        NAMES,
        as_csv(
            *qualtrics(
                ["Q1", *BOXES],
                ["Who are you?", *LUNCH],
                [
                    [row[0], *(n * bool(t) for n, t in zip(NAMES, row[1:], strict=True))]
                    for row in ticks(NAMES, "1", "")
                ],
            )
        ),
    ),
    "roster with the name in two parts": (
        NAMES,
        as_csv(
            *qualtrics(
                ["RecipientFirstName", "RecipientLastName", *BOXES],
                ["First", "Last", *LUNCH],
                [[*row[0].split(), *row[1:]] for row in ticks(NAMES, "Yes", "")],
            )
        ),
    ),
    "Google grid": (
        NAMES,
        as_csv(*with_times(["Your name", *(f"Who helps? [{n}]" for n in NAMES)], ticks(NAMES, "Yes", "No"))),
    ),
    "Google checkboxes": (NAMES, as_csv(*with_times(["Your name", "Who helps?"], lists(NAMES, ", ")))),
    "checkboxes of names with commas": (
        SURNAME_FIRST,
        as_csv(*with_times(["Your name", "Who helps?"], lists(SURNAME_FIRST, ", "))),
    ),
    "roster headed by bare names": (
        NAMES,
        as_csv(
            ["When", "Class", "Age", "Pupil", *NAMES],
            *(["May", "7a", "12", *row] for row in ticks(NAMES, "x", "")),
        ),
    ),
    "lists in words": (NAMES, as_csv(["name", "friends"], *lists(NAMES, " and "))),
    "a first name and a last name": (
        NAMES,
        as_csv(
            ["First name", "Last name", *FRIENDS[1:]], *([*r[0].split(), *r[1:]] for r in nominations(NAMES))
        ),
    ),
    "boxes with no mark before the id": (
        NUMBERS,
        as_csv(
            ["id", "sex", "age", *(f"talk{n}" for n in NUMBERS)],
            *([r[0], 1, 40, *r[1:]] for r in ticks(NUMBERS, 1, 0)),
        ),
    ),
    "Kobo list": (HOUSES, as_csv(*with_times(["hhid", "visits"], lists(HOUSES, " ")), delimiter=";")),
    "Kobo list of numbers": (
        NUMBERS,
        as_csv(*with_times(["hhid", "visits"], lists(NUMBERS, " ")), delimiter=";"),
    ),
    "Kobo boxes": (
        HOUSES,
        as_csv(*with_times(["hhid", *(f"visits/{h}" for h in HOUSES)], ticks(HOUSES, 1, 0))),
    ),
    "Kobo list and boxes": (
        HOUSES,
        as_csv(
            ["hhid", "visits", *(f"visits/{h}" for h in HOUSES)],
            *(a + b[1:] for a, b in zip(lists(HOUSES, " "), ticks(HOUSES, 1, 0), strict=True)),
        ),
    ),
    "REDCap": (NUMBERS, as_csv(["record_id", *(f"talk___{n}" for n in NUMBERS)], *ticks(NUMBERS, 1, 0))),
    "REDCap with labels": (
        NAMES,
        as_csv(["Name", *(f"Talks to (choice={n})" for n in NAMES)], *ticks(NAMES, "Checked", "Unchecked")),
    ),
    "Stata's missing values": (NUMBERS, as_csv(["id", "friend1", "friend2"], *nominations(NUMBERS, ".b"))),
    "ratings and boxes beside friends": (
        NUMBERS,
        as_csv(
            ["id", "friend1", "friend2", "mood1", "mood2", "race___1", "race___2", "race___3"],
            *([*row, 1 + n % 3, 1 + n % 2, n % 2, 0, 1] for n, row in enumerate(nominations(NUMBERS))),
        ),
    ),
}


@pytest.mark.parametrize("case", CLEAN)
def test_each_export_gives_the_network_with_no_question(case):
    ids, data = CLEAN[case]
    reading = read(data, "f")
    assert is_the_network(reading.network, ids)
    assert reading.question is None
    assert read(data, "f", reading.options).network.fingerprint == reading.network.fingerprint


ENEMIES = [NAMES[(place + 3) % 7] for place in range(7)]
DOUBTFUL = {
    "a code for nobody": (NUMBERS, as_csv(["id", "ST1", "ST2", "ST3"], *nominations(NUMBERS, "999", 3))),
    "a code used once": (
        NUMBERS,
        as_csv(["id", "friend1", "friend2"], *nominations(NUMBERS)).replace(b"6,,", b"6,888,"),
    ),
    "a code in an edge list": (
        NUMBERS,
        as_csv(["from", "to"], *([r[0], f] for r in nominations(NUMBERS, "-9") for f in r[1:])),
    ),
    "zero for no alter": (
        NUMBERS,
        as_csv(["ego", "alter"], *([r[0], f] for r in nominations(NUMBERS, "0") for f in r[1:])),
    ),
    "lost leading zeros": (
        [f"00{n}" for n in NUMBERS],
        as_csv(["id", *FRIENDS[1:]], *([f"00{r[0]}", *r[1:]] for r in nominations(NUMBERS))),
    ),
    "someone named by all": (
        NAMES,
        as_csv([*FRIENDS, "friend 3"], *([*row, "Teacher"] for row in nominations(NAMES))),
    ),
    "no answer in words": (NAMES, as_csv(FRIENDS, *nominations(NAMES, "Don't know"))),
    "slips": (
        NAMES,
        as_csv(FRIENDS, *nominations(NAMES))
        .replace(b",Ben Okoro", b",Ben Okorro")
        .replace(b",Emil Roth", b",Roth Emil"),
    ),
    "another case": (NAMES, as_csv(FRIENDS, *nominations(NAMES)).replace(b",Ben Okoro", b",ben okoro")),
    "disliking": (
        NAMES,
        as_csv(
            ["name", "Likes 1", "Likes 2", "Who don't you like?"],
            *([*r, e] for r, e in zip(nominations(NAMES), ENEMIES, strict=True)),
        ),
    ),
    "a least liked friend": (
        NAMES,
        as_csv(
            [*FRIENDS, "least liked friend"],
            *([*r, e] for r, e in zip(nominations(NAMES), ENEMIES, strict=True)),
        ),
    ),
    "a second question": (
        NUMBERS,
        as_csv(
            ["id", "net11", "net12", "net21"],
            *([*r, (n + 3) % 7 + 1] for n, r in enumerate(nominations(NUMBERS, "0"))),
        ),
    ),
    "two rosters": (
        NAMES,
        as_csv(
            ["name", *(f"{q} [{n}]" for q in ("Works with", "Avoids") for n in NAMES)],
            *(
                r + ["Yes" if n == e else "" for n in NAMES]
                for r, e in zip(ticks(NAMES, "Yes", ""), ENEMIES, strict=True)
            ),
        ),
    ),
    "a roster of ratings": (
        NAMES,
        as_csv(["name", *(f"Meets [{n}]" for n in NAMES)], *ticks(NAMES, "Often", "Hardly")),
    ),
    "1 for yes and 2 for no": (
        HOUSES,
        as_csv(["hhid", *(f"visits/{h}" for h in HOUSES)], *ticks(HOUSES, 1, 2)),
    ),
    "kinds in an edge list": (
        NAMES,
        as_csv(
            ["from", "to", "tie"],
            *([r[0], f, "likes"] for r in nominations(NAMES) for f in r[1:] if f),
            *zip(NAMES, ENEMIES, ["dislikes"] * 7, strict=True),
        ),
    ),
    "signs in an edge list": (
        NAMES,
        as_csv(
            ["from", "to", "weight"],
            *([r[0], f, 1] for r in nominations(NAMES) for f in r[1:] if f),
            *zip(NAMES, ENEMIES, [-1] * 7, strict=True),
        ),
    ),
    "a column that went unused": (NAMES, as_csv(["source", "target", "also"], *nominations(NAMES))),
}


@pytest.mark.parametrize("case", DOUBTFUL)
def test_a_doubt_is_asked_first_and_its_first_answer_gives_the_network(case, capsys):
    ids, data = DOUBTFUL[case]
    assert is_the_network(answered(data), ids)
    assert "To answer, give --" in capsys.readouterr().err


@pytest.mark.parametrize(
    "case",
    ["disliking", "a least liked friend", "two rosters", "kinds in an edge list", "signs in an edge list"],
)
def test_opposites_are_not_pooled_even_before_the_answer(case):
    assert is_the_network(read_network(DOUBTFUL[case][1]), NAMES)


def test_either_relation_can_be_chosen_but_not_both():
    data = DOUBTFUL["kinds in an edge list"][1]
    assert links_of(read_network(data, relation="dislikes")) == set(
        map(frozenset, zip(NAMES, ENEMIES, strict=True))
    )
    with pytest.raises(InputError, match="opposites"):
        read_network(data, relation=["likes", "dislikes"])


def test_a_slip_is_never_merged_unasked_and_can_be_mended_alone_or_dropped():
    data = DOUBTFUL["slips"][1]
    assert read_network(data).n_units == 9
    assert set(read_network(data, rename={"Roth Emil": "Emil Roth"}).units) == {*NAMES, "Ben Okorro"}
    assert set(read_network(data, respondents_only=True).units) == set(NAMES)


VILLAGES = {
    "survey": as_csv(
        ["village", "id", "friend1", "friend2"], *([v, *r] for v in "AB" for r in nominations(NUMBERS, "0"))
    ),
    "survey with decimals": as_csv(
        ["village", "id", "friend1", "friend2"],
        *([v, r[0], *(f and f"{f}.0" for f in r[1:])] for v in "AB" for r in nominations(NUMBERS)),
    ),
    "survey with an odd group": as_csv(
        ["gp", "id", "friend1", "friend2"], *([v, *r] for v in "AB" for r in nominations(NUMBERS))
    ),
    "edges": as_csv(
        ["from", "to", "site"],
        *([r[0], f, v] for v in "AB" for r in nominations(NUMBERS) for f in r[1:] if f),
    ),
    "roster": as_csv(
        ["class", "id", *(f"talk_{n}" for n in NUMBERS)],
        *([v, *r] for v in "AB" for r in ticks(NUMBERS, 1, 0)),
    ),
}


@pytest.mark.parametrize("case", VILLAGES)
def test_ids_that_restart_in_each_group_make_separate_units(case):
    network = answered(VILLAGES[case])
    assert links_of(network) == {
        frozenset((f"{v}_{p + 1}", f"{v}_{f + 1}"))
        for v in "AB"
        for p, named in enumerate(NAMED)
        for f in named
    }
    assert (network.attributes.iloc[:, 0] + "_" + network.attributes["id"]).tolist() == network.units.tolist()
    assert read_network(VILLAGES[case], within="none").n_units == 7


def test_namesakes_are_told_apart_by_their_school_and_friends_may_be_in_another():
    rows = [["North", *row] for row in nominations(NAMES)] + [["South", "Ada Moss", "Hal Ng", ""]]
    rows += [["South", name, "Ada Moss", "Gus Ortiz"] for name in ("Hal Ng", "Ivy Cho", "Jo Bell")]
    network = answered(as_csv(["school", *FRIENDS], *rows))
    assert network.n_units == 11
    assert {
        frozenset(("South_Hal Ng", other)) for other in ("South_Ada Moss", "North_Gus Ortiz")
    } <= links_of(network)


def test_a_second_wave_is_not_taken_for_a_village():
    network = read_network(
        as_csv(["wave", *FRIENDS], *([wave, *row] for wave in (1, 2) for row in nominations(NAMES)))
    )
    assert is_the_network(network, NAMES)
    assert "more than one row" in questions(network)[0]


def test_network_canvas_interviews_stay_apart():
    header = [
        "edgeID",
        "from",
        "to",
        "networkCanvasEgoUUID",
        "networkCanvasSourceUUID",
        "networkCanvasTargetUUID",
    ]
    rows = [[1, a, b, ego, f"{ego}{a}", f"{ego}{b}"] for ego in "xy" for a, b in ((1, 2), (2, 3))]
    assert read_network(as_csv(header, *rows)).n_units == 6


def test_a_table_of_people_is_doubted_as_an_edge_list():
    rng = np.random.default_rng(0)
    rows = [[*rng.integers(2, size=2), row // 4] for row in range(40)]
    network = answered(as_csv(["y", "z", "household"], *rows))
    assert (network.n_units, network.n_edges, network.attributes["household"][39]) == (40, 60, "9")


def test_members_numbered_in_each_household_are_doubted():
    network = answered(
        as_csv(["household", "member"], *([h, m] for h in range(5) for m in (1, 2, 3))), form="membership"
    )
    assert (network.n_units, network.n_edges) == (15, 15)


def test_mostly_self_links_are_doubted():
    assert "itself" in read_network(b"from,to\n1,1\n2,2\n3,3\n4,4\n4,1\n").notes[0]


def test_a_large_survey_keeps_its_ratings_apart_from_its_nominations():
    graph, rng = nx.random_regular_graph(3, 200, seed=1), np.random.default_rng(1)
    header = ["id", *(stem.format(n) for stem in ("friend{}_close", "kids{}", "friend{}") for n in (1, 2, 3))]
    rows = [
        [u + 1, *rng.integers(1, 6, 3), *rng.integers(0, 4, 3), *(f + 1 for f in graph[u])] for u in graph
    ]
    network = read_network(as_csv(header, *rows))
    assert links_of(network) == {frozenset((str(a + 1), str(b + 1))) for a, b in graph.edges}
    assert not questions(network)


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (CLEAN["REDCap"][1], {"weight": "2"}),
        (CLEAN["Qualtrics workbook"][1], {"separator": ";"}),
        (CLEAN["Qualtrics"][1], {"missing": [999]}),
        (CLEAN["Qualtrics"][1], {"rename": {"Zed": "Ada Moss"}}),
        (b"from,to\na,b\n", {"relation": "likes"}),
        (b"from,to\na,b\n", {"nodes": "people"}),
        (b"from,to\na,b\n", {"units_id": "id"}),
        (b",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\n", {"within": "a"}),
        (b"*Vertices 2\n*Edges\n1 2\n", {"source": "1"}),
        (nx.path_graph(3), {"header": True}),
    ],
)
def test_an_option_that_has_no_effect_says_so(data, options):
    assert "no effect" not in " ".join(read_network(data).notes)
    assert "no effect" in " ".join(read_network(data, **options).notes)


def test_columns_may_be_named_with_commas_or_a_star():
    data = as_csv(["age", "who", "x, first", "x, second"], *([9, *row] for row in nominations(NAMES)))
    for target in ("x, first,x, second", ["x, first", "x, second"], "x*", "3,4"):
        assert is_the_network(read_network(data, target=target), NAMES)


def test_the_guess_fills_in_the_roles_and_a_changed_role_is_obeyed():
    data = DOUBTFUL["a second question"][1]
    guess = read(data, "f")
    roles = column_roles(guess.options, guess.columns)
    assert roles == {"id": "source", "net11": "target", "net12": "target", "net21": "attribute"}
    options = with_roles(
        ReadOptions(), guess.options, roles | {"net11": "unused", "net12": "attribute", "net21": "target"}
    )
    network = read(data, "f", options).network
    assert (network.n_edges, list(network.attributes)) == (7, ["net12"])
    by_row = with_roles(ReadOptions(), replace(guess.options, form="edges"), roles | {"id": "unused"})
    assert is_the_network(read(data, "f", by_row).network, NUMBERS)
