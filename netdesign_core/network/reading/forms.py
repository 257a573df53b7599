"""The forms in which a network can arrive."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from netdesign_core.network.reading.graphs.gexf import read_gexf
from netdesign_core.network.reading.graphs.gml import read_gml
from netdesign_core.network.reading.graphs.graphml import read_graphml
from netdesign_core.network.reading.graphs.matrixmarket import read_matrixmarket
from netdesign_core.network.reading.graphs.nodelink import read_json
from netdesign_core.network.reading.graphs.pajek import read_pajek
from netdesign_core.network.reading.graphs.ucinet import read_dl
from netdesign_core.network.reading.links import Links
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.network.reading.shapes.adjacency import read_adjacency
from netdesign_core.network.reading.shapes.edges import read_edges
from netdesign_core.network.reading.shapes.matrix import read_matrix
from netdesign_core.network.reading.shapes.membership import read_membership
from netdesign_core.network.reading.shapes.plain_list import read_places, read_plain_list
from netdesign_core.network.reading.shapes.survey import read_survey
from netdesign_core.tables import format_names
from netdesign_core.tables.log import Log

_COLUMNS = ("header", "source", "target", "within", "missing", "unused", "keep_incomplete")
_DISTANCES = ("radius", "distance")
_LIST = ("header", "source", "within", "unused")
_NOMINEES = ("relation", "rename", "fix_spelling", "respondents_only")


@dataclass(frozen=True)
class Form:
    label: str
    read: Callable[[Any, ReadOptions, Log], Links]
    takes: Literal["body", "grid", "text"] = "body"  # A Body, a Grid, or the file's text as UTF-8.
    signature: bytes | None = None  # A pattern that gives the form away near the start of the text.
    uses: tuple[str, ...] = ("weight", "relation", "nodes", "unused")  # The options that it heeds.


FORMS = {
    "edges": Form("Edge list", read_edges, uses=(*_COLUMNS, *_NOMINEES, "weight", *_DISTANCES)),
    "matrix": Form(
        "Adjacency matrix", read_matrix, "grid", uses=("header", "weight", "missing", "relation", *_DISTANCES)
    ),
    "adjacency": Form(
        "Adjacency list",
        read_adjacency,
        uses=("header", "missing", "unused", "keep_incomplete", "respondents_only"),
    ),
    "survey": Form("Survey sheet", read_survey, uses=(*_COLUMNS, *_NOMINEES, "ticks")),
    "membership": Form("Membership table", read_membership, uses=(*_COLUMNS, "weight")),
    "places": Form("Places", read_places, uses=(*_LIST, "missing", "radius", "latitude", "longitude", "xy")),
    "units": Form("Plain list", read_plain_list, uses=_LIST),
    "graphml": Form("GraphML", read_graphml, "text", rb"(?s)\A\s*(?=<).*<(\w+:)?graphml[\s>]"),
    "gexf": Form("GEXF", read_gexf, "text", rb"(?s)\A\s*(?=<).*<(\w+:)?gexf[\s>]"),
    "gml": Form("GML", read_gml, "text", rb'(?im)(^|")[ \t]{0,40}graph\s*\[\s*[\w#\]]'),
    "pajek": Form("Pajek", read_pajek, "text", rb"(?im)^[ \t]*\*vertices[ \t]+\d"),
    "matrixmarket": Form("Matrix Market", read_matrixmarket, "text", rb"(?i)\A\s*%+ ?MatrixMarket"),
    "dl": Form("UCINET DL", read_dl, "text", rb"(?i)\A\s*dl[\s,]+(n[rcm]?\s*=|n\s+\d|format\b|title\b)"),
    "json": Form("Node-link JSON", read_json, "text", rb'\A\s*(\{\s*["}]|\[\s*[\[{\]])'),
}


def describe_network_files() -> str:
    """Returns the sentence that tells the user which files can hold a network."""
    *others, last = (form.label for form in FORMS.values() if form.takes == "text")
    graphs = f"{', '.join(others)} or {last}"
    return f"A list of links, a matrix, a survey sheet or a list of places, as {format_names()}; or {graphs}."


def signed_form(text: bytes) -> str | None:
    """Returns the graph format whose signature the text has, if any."""
    for key, form in FORMS.items():
        if form.signature and re.search(form.signature, text[:20_000]):
            return key
    return None
