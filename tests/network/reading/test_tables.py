"""Edge lists, matrices, adjacency lists, surveys and membership tables, as people save them."""

import pytest

from netdesign_core.errors import InputError
from netdesign_core.network.reading import ReadOptions, peek, read


def reading(text, **options):
    data = text.encode() if isinstance(text, str) else text
    result = read(data, "f.csv", ReadOptions(**options))
    again = read(data, "f.csv", result.options).network
    assert again.fingerprint == result.network.fingerprint
    assert (again.weights is None) == (result.network.weights is None)
    return result


def links(result):
    network = result.network
    ends = zip(network.units[network.sources], network.units[network.targets], strict=True)
    return " ".join(sorted({"-".join(sorted(pair)) for pair in ends}))


TRIANGLE_AND_TAIL = "Ann-Bob Ann-Cat Bob-Cat Cat-Dan"
ROWS = "Ann,Bob\nAnn,Cat\nBob,Cat\nCat,Dan\n"
WEIGHTED = "Ann,Bob,1\nAnn,Cat,2\nBob,Cat,3\nCat,Dan,4\n"
MATRIX = "Ann,0,1,1,0\nBob,1,0,1,0\nCat,1,1,0,1\nDan,0,0,1,0\n"
NAMED = {
    "no header": ROWS,
    "known header": "From,To\n" + ROWS,
    "padded header": "\ufeff source , TARGET \n" + ROWS,
    "numbered header": "Person 1,Person 2\n" + ROWS,
    "unknown header over numbers": "wer,wen,oft\n" + WEIGHTED,
    "pandas default header": "0,1\n" + ROWS,
    "pandas index": ",a,b\n0,Ann,Bob\n1,Ann,Cat\n2,Bob,Cat\n3,Cat,Dan\n",
    "R row names": '"from" "to"\n"1" "Ann" "Bob"\n"2" "Ann" "Cat"\n"3" "Bob" "Cat"\n"4" "Cat" "Dan"\n',
    "title": "Friends in class 4\n\nfrom,to\n" + ROWS,
    "title and no header": "Friends in class 4\n" + ROWS,
    "padded title": "Report,,\n,,\nwer,wen,oft\n" + WEIGHTED,
    "export details": "Exported,today\nBy,Zed\n\nfrom,to\n" + ROWS,
    "title over spaces": "Friends, class 4\n" + ROWS.replace(",", " "),
    "comments": "# my, friends\n% more\n" + ROWS + "#Ann,Dan\n",
    "trailing comments": "Ann Bob # old friends\nAnn Cat\nBob Cat\nCat Dan\n",
    "commented header": "# target, x, source\nAnn,u,Bob\nAnn,u,Cat\nBob,v,Cat\nCat,w,Dan\n",
    "numbering column": "#,a,b\n1,Ann,Bob\n2,Ann,Cat\n3,Bob,Cat\n4,Cat,Dan\n",
    "totals": "from,to,weight\n" + WEIGHTED + "Total,,10\n",
    "totals in a name column": "from,to,weight\n" + WEIGHTED + "Total,10\n",
    "units row": "from,to,weight\n(name),(name),(hours)\n" + WEIGHTED,
    "repeated header": "from,to\nAnn,Bob\nAnn,Cat\nfrom,to\nBob,Cat\nCat,Dan\n",
    "semicolons": "von;nach;Gewicht\n" + ROWS.replace(",", ";").replace("\n", ";0,5\n"),
    "spaces and decimal commas": ROWS.replace(",", " ").replace("\n", " 0,5\n"),
    "aligned with spaces": "  Ann   Bob\n  Ann\tCat\n  Bob   Cat \n  Cat   Dan\n",
    "Excel's hint": "sep=;\n" + ROWS.replace(",", ";"),
    "old Mac line ends": ROWS.replace("\n", "\r"),
    "UTF-16 without a mark": ROWS.encode("utf-16-le"),
    "UTF-32": ROWS.encode("utf-32"),
    "arrows": ROWS.replace(",", " -> "),
    "hyphens": ROWS.replace(",", "-"),
    "Python tuples": str([tuple(row.split(",")) for row in ROWS.split()]),
    "every pair, with a switch": "from,to,connected\n" + ROWS.replace("\n", ",TRUE\n") + "Ann,Dan,FALSE\n",
    "dashes": ROWS.replace(",", " - "),
    "Markdown": "| from | to |\n|---|---|\n"
    + "".join(f"| {r.replace(',', ' | ')} |\n" for r in ROWS.split()),
    "NetworkX data": ROWS.replace(",", " ").replace("\n", " {'kind': 'a b', 'weight': 2}\n"),
    "dates first": "".join(f"2024-01-0{day + 1},{row}\n" for day, row in enumerate(ROWS.split())),
    "a kind between the ends": ROWS.replace(",", ",likes,"),
    "a kind after the ends": ROWS.replace("\n", ",friend\n"),
    "attributes of the ends": (
        "source_age,source,target_age,target\n9,Ann,8,Bob\n9,Ann,7,Cat\n8,Bob,7,Cat\n7,Cat,9,Dan"
    ),
    "friends and a weight": "friend1,friend2,weight\n" + WEIGHTED,
    "matrix": ",Ann,Bob,Cat,Dan\n" + MATRIX,
    "matrix with a corner": "Name,Ann,Bob,Cat,Dan\n" + MATRIX,
    "matrix with a title": "Who likes whom\n\n,Ann,Bob,Cat,Dan\n" + MATRIX,
    "matrix with no corner": "Ann,Bob,Cat,Dan\n" + MATRIX,
    "matrix with row labels": MATRIX,
    "matrix with column labels": "Ann,Bob,Cat,Dan\n0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n",
    "matrix in another order": ",Dan,Cat,Bob,Ann\nAnn,0,1,1,0\nBob,0,1,0,1\nCat,1,0,1,1\nDan,0,1,0,0\n",
    "matrix labelled on the right": "Ann,Bob,Cat,Dan,\n0,1,1,0,Ann\n1,0,1,0,Bob\n1,1,0,1,Cat\n0,0,1,0,Dan\n",
    "matrix with remarks": ",Ann,Bob,Cat,Dan,Seen\n" + MATRIX.replace("\n", ",checked\n"),
    "matrix with ages": ",Ann,Bob,Cat,Dan,Age\n" + MATRIX.replace("\n", ",11\n"),
    "matrix with totals": ",Ann,Bob,Cat,Dan,Total\n" + MATRIX.replace("\n", ",2\n") + "Total,2,2,3,1,8\n",
    "matrix of ticks": ",Ann,Bob,Cat,Dan\nAnn,-,x,X,\nBob,,-,x,\nCat,,,-,x\nDan,,,,-\n",
    "lower triangle": ",Ann,Bob,Cat,Dan\nAnn\nBob,1\nCat,1,1\nDan,0,0,1\n",
    "upper triangle": "Ann Bob Cat Dan\nAnn 0 1 1 0\nBob 0 1 0\nCat 0 1\nDan 0\n",
    "adjacency list": "Ann Bob Cat\nBob Cat\nCat Dan\nDan\n",
    "adjacency list with colons": "Ann: Bob, Cat\nBob: Cat\nCat: Dan\nDan:\n",
    "adjacency list with a header": "name,friends\nAnn,Bob,Cat\nBob,Cat\nCat,Dan,Ann\n",
    "survey": "Name,Age,Friend 1,Friend 2\nAnn,9,Bob,Cat\nBob,8,Cat,\nCat,9,Dan,none\nDan,7,,\n",
    "survey from a form": (
        "Timestamp,Your name,Who is your best friend?,Who is your second best friend?\n"
        "1/2/2024 9:00,Ann,Bob,Cat\n1/2/2024 9:01,Bob,Cat,\n1/2/2024 9:02,Cat,Dan,Ann\n"
    ),
    "survey with lists": 'Name,Friends\nAnn,"Bob, Cat"\nBob,Cat\nCat,Dan; Ann\nDan,\n',
}
NUMBERED = {
    "two columns": "1 2\n1 3\n2 3\n3 4\n",
    "unknown header": "p,q\n1,2\n1,3\n2,3\n3,4\n",
    "floats": "a,b\n1,2.0\n1,3.0\n2,3.0\n3,4.0\n",
    "NumPy's savetxt": "".join(f"{a:.18e} {b:.18e}\n" for a, b in [(1, 2), (1, 3), (2, 3), (3, 4)]),
    "small weights": "1 2 1\n1 3 2\n2 3 1\n3 4 3\n",
    "four by four": "1 2 1 1700000000\n1 3 2 1700000001\n2 3 1 1700000002\n3 4 3 1700000003\n",
    "some weights missing": "1 2 0.5\n1 3\n2 3\n3 4 2\n",
    "header with spaces": "Node 1 Node 2\n1 2\n1 3\n2 3\n3 4\n",
    "matrix under its size": "4\n0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n",
    "SNAP": "# Nodes: 4 Edges: 4\n# FromNodeId\tToNodeId\n1\t2\n1\t3\n2\t3\n3\t4\n",
    "KONECT": "% sym\n% 4 4 4\n1 2\t1\n1 3\t1\n2 3\t1\n3 4\t1\n",
    "matrix": "0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n",
    "weighted matrix": "0,2,3,0\n2,0,4,0\n3,4,0,5\n0,0,5,0\n",
    "matrix with blanks": ",1,1,\n,,1,\n,,,1\n,,,\n",
    "matrix from R": '"","V1","V2","V3","V4"\n"1",0,1,1,0\n"2",1,0,1,0\n"3",1,1,0,1\n"4",0,0,1,0\n',
    "matrix with numbers on top": "1,2,3,4\n0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n",
    "lower triangle": "0\n1 0\n1 1 0\n0 0 1 0\n",
    "adjacency list": "1 2 3\n2 1 3\n3 1 2 4\n4 3\n",
    "survey": "id,age,friend1,friend2\n1,3,2,3\n2,4,3,NA\n3,1,4,0\n4,2,-99,\n",
}


@pytest.mark.parametrize("case", NAMED)
def test_one_network_of_names_is_read_from_every_spelling_with_no_question(case):
    result = reading(NAMED[case])
    assert (links(result), result.network.n_units, result.question) == (TRIANGLE_AND_TAIL, 4, None)


@pytest.mark.parametrize("case", NUMBERED)
def test_one_network_of_numbers_is_read_from_every_spelling(case):
    result = reading(NUMBERED[case])
    assert (links(result), result.network.n_units) == ("1-2 1-3 2-3 3-4", 4)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("from,to\n007,NA\n7,null\nNA,null\n", "007-NA 7-null NA-null"),
        ("from,to\n1.0,1.1\n1.1,1.10\n", "1.0-1.1 1.1-1.10"),
        ("node1,node2\nnode2,node3\nnode3,node4\n", "node1-node2 node2-node3 node3-node4"),
        ("#a,#b\n#b,#c\n#c,#a\n", "#a-#b #a-#c #b-#c"),
        ("from,to\n#a,x\n#b,x\n", "#a-x #b-x"),
        ('from,to\n"Lee, A","5"" B"\n6" C,"Lee, A"\n', '5" B-Lee, A 6" C-Lee, A'),
        ("Lee, A;Ray, B\nRay, B;Fox, C\n", "Fox, C-Ray, B Lee, A-Ray, B"),
        ("giver_x,taker\na@x.org,b@x.org\nb@x.org,c@x.org\n", "a@x.org-b@x.org b@x.org-c@x.org"),
        ("Ann Lee   Bob Ray\nBob Ray   Cat\n", "Ann Lee-Bob Ray Bob Ray-Cat"),
        ("P01,P02\nP03,P04\n", "P01-P02 P03-P04"),
        ("from,to\nJose\u0301,B\nJosé\xa0,C\n", "B-José C-José"),
        ("from,to\nTotal,Shell\nBP,Total\n", "BP-Total Shell-Total"),
    ],
)
def test_ids_are_text(text, expected):
    assert links(reading(text)) == expected


@pytest.mark.parametrize(
    ("text", "about"),
    [
        ("wer,wen\n" + ROWS, "header"),
        ("Eve,Fay\n" + ROWS, "header"),
        ("0 1 1\n1 0 0\n1 0 0\n", "matrix"),
        ("1 2 3\n2 3 4\n3 4 1\n4 1 2\n", "adjacency"),
        ("person,room\nAnn,1a\nBob,1a\nCat,2b\n", "membership"),
        ("from,to,weight\n" + WEIGHTED + "Dan,Ann,n/a\n", "row 6"),
        ("from,to,weight\n" + WEIGHTED + "Dan,Ann,-1\n", "negative"),
        ('from,to,weight\nAnn,Bob,"1,234"\nBob,Cat,2\n', "thousands"),
        ("from,to\n" + ROWS + "\nMade by Zed, 2024\n", "remark"),
        ("1 2 0\n2 3 20\n1 3 40\n1 4 60\n", "third column"),
        ("Name,Friend 1,Friend 2,Dislikes\nAnn,Bob,Cat,Dan\nBob,Ann,,Dan\nDan,Cat,,Ann\n", "Dislikes"),
        ("userId,filmId\n1,1\n1,3\n2,1\n", "two ends"),
        ("from,to\n1.23457E+11,5\n5,6\n", "rounded"),
        ('from,to\n"Ann,Bob\nBob,Cat\n', "quote"),
        (",Ann,Bob,Kat\nAnn,0,1,1\nBob,1,0,0\nCat,1,0,0\n", "Kat"),
    ],
)
def test_a_doubtful_guess_is_put_as_a_question(text, about):
    result = reading(text)
    assert about in result.question
    assert any(about in note for note in result.network.notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        (",,\n,,\n", "empty"),
        ("from,to\n", "no links"),
        ("Ann\nBob\nCat\n", "one column"),
        ("from,to\nAnn,Bob\nLee, Cat,Bob\nBob,Dan\n", "Row 3"),
        ("Ann Bob\nAnn Cat Lee\nBob Cat Lee\nAnn Dan\n", "Row 2"),
        (",Ann,Bob,Cat\nAnn,0,1,1\nBob,1,0,often\nCat,1,0,0\n", 'Row 3 .* "often"'),
        ("0 1 1 0 1\n1 0 1 0 1\n1 1 0 1 1\n0 0 1 0 1\n", "square"),
        (",Art,Chess,Golf\nAnn,1,0,1\nBob,0,1,1\nCat,1,1,0\nDan,1,0,0\n", "membership"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "picture"),
        ("digraph G {\n a -> b;\n b -> c;\n}", "format"),
    ],
)
def test_a_file_that_is_no_network_is_refused_with_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        reading(text)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["José", "Zoë", "Müller", "Françoise"]),
        ("cp1251", ["Иван Петров", "Мария Смирнова", "Ольга", "Дмитрий"]),
        ("cp1250", ["Łukasz Wałęsa", "Małgorzata", "Paweł Dąbrowski", "Grażyna"]),
        ("cp932", ["山田たろう", "鈴木はなこ", "さとう", "タナカ"]),
    ],
)
def test_a_legacy_code_page_is_guessed_and_asked_about(encoding, names):
    text = "from,to\n" + "".join(f"{names[0]},{name}\n" for name in names[1:])
    result = reading(text.encode(encoding))
    assert result.network.units.tolist() == names
    assert "encoding" in result.question
    assert reading(text.encode(encoding), encoding=encoding).question is None


def test_everything_merged_or_dropped_is_counted_with_its_rows():
    text = "from,to,weight\nA,B,1\nA,B,2\nB,A,4\n\nC,C,1\nA,D,0\nE,,1\n"
    result = reading(text)
    assert result.counts == {
        "repeats": 1, "directions": 1, "self-loops": 1, "zero weights": 1, "incomplete rows": 1,
    }  # fmt: skip
    assert result.network.units.tolist() == ["A", "B", "C", "D"]
    assert result.network.weights.tolist() == [3, 4]
    notes = " ".join(result.network.notes)
    assert all(part in notes for part in ("self-loop (row 6)", "zero (row 7)", "blank (row 8)"))
    assert reading(text, keep_incomplete=True).network.units.tolist() == ["A", "B", "C", "D", "E"]
    assert reading(text, weight="none").network.n_edges == 2


def test_similar_ids_are_pointed_out_and_merged_only_on_request():
    text = "from,to\nAnn Lee,Bob\nann  lee,Cat\nBOB,Cat\n"
    assert '"Ann Lee" / "ann  lee" and "Bob" / "BOB"' in reading(text).question
    assert reading(text).network.n_units == 5
    assert links(reading(text, merge_similar=True)) == "Ann Lee-Bob Ann Lee-Cat Bob-Cat"


def test_a_timestamp_is_not_a_weight():
    assert reading("1 2 1700000000\n2 3 1700000500\n1 3 1700000900\n1 4 1700000901\n").network.weights is None


def test_a_line_of_sizes_is_not_a_link():
    assert reading("6 7\n1 2\n2 3\n3 4\n4 5\n5 6\n6 1\n1 4\n").network.n_edges == 7


def test_every_guess_can_be_overruled():
    result = reading("from;to;x\nA;B;C\nB;D;A\n", header=False, source="1", target="3", separator="semicolon")
    assert links(result) == "A-B A-C from-x"
    assert links(reading("0 1 1\n1 0 0\n1 2 5\n", form="edges", weight="none")) == "0-1 1-2"
    with pytest.raises(InputError, match='"from" and "to"'):
        reading("from,to\n" + ROWS, source="who")


def test_only_an_asymmetric_matrix_has_directions():
    assert not reading(",Ann,Bob,Cat,Dan\n" + MATRIX).network.directed
    assert not reading(NAMED["lower triangle"]).network.directed
    network = reading(",A,B,C\nA,0,2,0\nB,0,0,3\nC,4,0,0\n").network
    assert network.directed
    assert (network.sources.tolist(), network.targets.tolist()) == ([0, 1, 2], [1, 2, 0])
    assert network.weights.tolist() == [2, 3, 4]


def test_a_survey_keeps_the_friendless_and_its_other_columns():
    network = reading("Name,Age,Friend 1,Friend 2\nAnn,9,Bob,Cat\nEve,8,,\nBob,7,Ann,\n").network
    assert network.units.tolist() == ["Ann", "Bob", "Cat", "Eve"]
    assert network.attributes["Age"].tolist() == ["9", "7", "", "8"]


def test_people_who_share_groups_are_linked_by_how_many_they_share():
    text = "Room,Student\n1,Ann\n1,Bob\n1,Cat\n2,Ann\n2,Bob\n2,Bob\n3,Dan\n"
    result = reading(text, form="membership")
    assert links(result) == "Ann-Bob Ann-Cat Bob-Cat"
    assert (result.network.n_units, result.network.weights.tolist()) == (4, [2, 1, 1])


def test_peek_offers_the_columns_of_a_file_that_is_refused():
    assert peek(b"from,to\nAnn,Ann\n", "f.csv", ReadOptions())[0].to_dict("list") == {
        "from": ["Ann"],
        "to": ["Ann"],
    }
    assert peek(b"\x89PNG", "f.png", ReadOptions())[0].empty
