import gzip
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import networkx as nx
import pytest

from netdesign_core.errors import InputError
from netdesign_core.network.fetch import REMOTE_NETWORKS, fetch
from netdesign_core.network.reading import read_network
from tests.pages.visits import click, text, visit

EDGES = gzip.compress(b"0 1\n0 2\n1 2\n")
HOMES = b"""Creator "igraph" graph [ directed 0
node [ id 0 pidm 7654321 ] node [ id 1 pidm 7654322 label "7654322" ] node [ id 2 pidm 7654323 ]
node [ id 3 pidm 7654324 ] edge [ source 2 target 0 ] edge [ source 1 target 2 pidm 7654322 ] ]"""
ANSWERS = {
    "/homes": (200, len(HOMES), HOMES),
    "/half": (200, 70, HOMES[:70]),
    "/table": (200, 8, b"a,b\nb,c\n"),
    "/edges": (200, len(EDGES), EDGES),
    "/gone": (404, 0, b""),
    "/sign-in": (200, 6, b"<html>"),
    "/cut": (200, 999, EDGES),
    "/huge": (200, 10**10, EDGES),
}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        if self.path == "/silent":
            self.rfile.read(1)  # Until the client gives up.
        elif self.path in ANSWERS:
            status, length, body = ANSWERS[self.path]
            self.send_response(status)
            self.send_header("Content-Length", str(length))
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def address(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def served(name, url):
    return replace(REMOTE_NETWORKS[name], url=url)


def test_the_download_is_a_network(address):
    assert read_network(fetch(served("facebook", address + "/edges"))).n_edges == 3


def test_the_college_network_keeps_its_links_and_loses_its_student_numbers(address):
    data = fetch(served("college", address + "/homes"))
    graph = nx.parse_gml(data.decode(), label="id")
    assert dict(graph.nodes(data=True)) == {0: {}, 1: {}, 2: {}, 3: {}}
    assert sorted(graph.edges(data=True)) == [(0, 2, {}), (1, 2, {})]
    assert b"765432" not in data


def test_the_whole_college_network_comes_through(address, shared_data, monkeypatch):
    path = shared_data / "networks/geneseo_housing.gml"
    monkeypatch.setitem(ANSWERS, "/whole", (200, path.stat().st_size, path.read_bytes()))
    network = read_network(fetch(served("college", address + "/whole")))
    assert (network.n_units, network.n_edges, network.attributes.shape[1]) == (4919, 4045, 0)
    assert network.fingerprint == read_network(path).fingerprint


def test_the_dashboard_credits_the_college_network_and_holds_no_student_number(address, monkeypatch):
    monkeypatch.setitem(REMOTE_NETWORKS, "college", served("college", address + "/homes"))
    app = click(visit("network", source="samples"), "Fetch the college housing network")
    assert all(words in text(app) for words in ("Hartvigsen 2021", "does not say which", "no licence"))
    source = app.session_state["workspace"].source
    held = f"{source.upload.data} {source.reading.preview.to_csv()} {source.network.attributes.to_csv()}"
    assert source.network.n_units == 4
    assert "pidm" not in held
    assert "765432" not in held


@pytest.mark.parametrize("name", REMOTE_NETWORKS)
@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("/gone", "404"),
        ("/sign-in", "sign-in"),
        ("/table", "sign-in"),
        ("/cut", "cut short"),
        ("/half", "cut short"),
        ("/huge", "limit"),
        ("/hang-up", "offline"),
    ],
)
def test_a_failed_download_is_explained(address, name, path, message):
    with pytest.raises(InputError, match=message):
        fetch(served(name, address + path))


def test_a_silent_server_is_given_up_on(address):
    with pytest.raises(InputError, match="offline"):
        fetch(served("facebook", address + "/silent"), timeout=0.1)
