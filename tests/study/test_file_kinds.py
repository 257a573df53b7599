import io

import networkx as nx
import pytest

from netdesign_core import Study, optimize, read_network
from netdesign_core.study.file import save_study
from netdesign_core.study.file_kinds import KINDS, other_kind
from tests.pages.files import UNITS, links, outcomes

NETWORK = read_network(links(1, "p").encode())
ROSTER = "name,school,age\n" + "".join(f"p{unit},{'AB'[unit % 2]},{10 + unit % 5}\n" for unit in range(UNITS))
SURVEY = "name,friend 1,friend 2,arm,outcome\n" + "".join(
    f"q{unit},q{(unit + 1) % 30},q{(unit + 7) % 30},{unit % 2},{unit % 9}\n" for unit in range(30)
)


def graphml():
    nx.write_graphml(nx.path_graph(5), file := io.BytesIO())
    return file.getvalue()


def study():
    return save_study(Study(optimize(NETWORK, method="complete")))


FILES = {
    "links.csv": (links(2).encode(), "network"),
    "pairs.txt": (links(2).partition("\n")[2].encode(), "network"),
    "graph.graphml": (graphml(), "network"),
    "trial.csv": (outcomes("p").encode(), "results"),
    "roster.csv": (ROSTER.encode(), "units"),
    "pins.csv": (b"unit,arm\np1,1\np2,0\np5,1\n", "pins"),
    "renamed.zip": (study(), "study"),
}
# Each of these could be meant where it was put, so that place's own checks decide.
PLAUSIBLE = {
    ("roster.csv", "results"),
    ("roster.csv", "pins"),
    ("pins.csv", "results"),
    ("pins.csv", "units"),
}


@pytest.mark.parametrize("name", FILES)
def test_a_file_is_recognised_on_every_uploader_but_its_own(name):
    data, kind = FILES[name]
    found = {place: other_kind(data, name, place, NETWORK) for place in KINDS}
    assert found == {place: None if place == kind or (name, place) in PLAUSIBLE else kind for place in KINDS}


@pytest.mark.parametrize("place", ["network", "results"])
def test_a_survey_with_arms_and_outcomes_is_both_a_network_and_results(place):
    assert other_kind(SURVEY.encode(), "survey.csv", place, NETWORK) is None


@pytest.mark.parametrize("data", [b"", b"\x89PNG\r\n\x1a\n\0\0"])
def test_an_unreadable_file_is_left_to_its_uploaders_own_message(data):
    assert not any(other_kind(data, "file", place, NETWORK) for place in KINDS)


def test_no_published_network_is_taken_for_something_else(shared_data):
    files = [
        path
        for path in (shared_data / "networks").iterdir()
        if path.is_file() and path.stat().st_size < 300_000
    ]
    assert files
    assert not [path.name for path in files if other_kind(path.read_bytes(), path.name, "network", NETWORK)]
