"""Networks written as GraphML or GEXF."""

from collections.abc import Iterator

import pandas as pd
import pyarrow.compute as pc
from pandas.api.types import is_bool_dtype, is_float_dtype, is_integer_dtype

from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.tables.cells import as_text, distinct_names
from netdesign_core.tables.columns import with_numbers
from netdesign_core.tables.writing import NOT_XML, XML_ESCAPES, column_texts


def network_graphml(network: Network, extra: pd.DataFrame | None = None) -> bytes:
    """GraphML, with the units' attributes and the columns of `extra`, which has one row a unit."""
    columns, units = _unit_columns(network, extra), _xml_ids(network)
    # igraph keeps the nodes' own ids in an attribute "id", which one of ours would overwrite.
    spare = distinct_names([*columns, "id_given"])[-1]
    columns = {spare if name == "id" else name: column for name, column in columns.items()}
    if "name" not in columns and network.units.str.contains("&", regex=False).any():
        columns["name"] = pd.Series(network.units)  # igraph garbles an ampersand in an id, but not in a name.
    lines = ['<graphml xmlns="http://graphml.graphdrawing.org/xmlns">']
    for key, (name, column) in enumerate(columns.items()):
        kind = _xml_type(column)
        lines.append(f'<key id="d{key}" for="node" attr.name="{_escape(name)}" attr.type="{kind}"/>')
    if network.weights is not None:
        lines.append('<key id="weight" for="edge" attr.name="weight" attr.type="double"/>')
    lines.append(f'<graph id="netdesign" edgedefault="{"directed" if network.directed else "undirected"}">')
    for unit, values in zip(units, _xml_values(columns, len(units)), strict=True):
        data = "".join(f'<data key="d{key}">{value}</data>' for key, value in values)
        lines.append(f'<node id="{unit}">{data}</node>')
    for ends, weight in _xml_edges(network, units):
        ending = f'><data key="weight">{weight}</data></edge>' if weight else "/>"
        lines.append(f"<edge {ends}{ending}")
    return _xml_file([*lines, "</graph>", "</graphml>"])


def network_gexf(network: Network, extra: pd.DataFrame | None = None) -> bytes:
    """GEXF 1.2, with the units' attributes and the columns of `extra`, which has one row a unit."""
    columns, units = _unit_columns(network, extra), _xml_ids(network)
    lines = [
        '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">',
        f'<graph mode="static" defaultedgetype="{"directed" if network.directed else "undirected"}">',
        '<attributes class="node">',
    ]
    for key, (name, column) in enumerate(columns.items()):
        lines.append(f'<attribute id="{key}" title="{_escape(name)}" type="{_xml_type(column)}"/>')
    lines += ["</attributes>", "<nodes>"]
    for unit, values in zip(units, _xml_values(columns, len(units)), strict=True):
        data = "".join(f'<attvalue for="{key}" value="{value}"/>' for key, value in values)
        lines.append(f'<node id="{unit}" label="{unit}">{data and f"<attvalues>{data}</attvalues>"}</node>')
    lines += ["</nodes>", "<edges>"]
    for number, (ends, weight) in enumerate(_xml_edges(network, units)):
        weighted = f' weight="{weight}"' if weight else ""
        lines.append(f'<edge id="{number}" {ends}{weighted}/>')
    return _xml_file([*lines, "</edges>", "</graph>", "</gexf>"])


def _unit_columns(network: Network, extra: pd.DataFrame | None) -> dict[str, pd.Series]:
    """The network's attributes, typed, and the extra columns, which win where a name is in both."""
    if extra is not None and len(extra) != network.n_units:
        raise InputError(
            f"The table has {len(extra):,} rows, but needs one for each of {network.n_units:,} units."
        )
    frames = [with_numbers(network.attributes), *([] if extra is None else [extra])]
    return {as_text(name): column for frame in frames for name, column in frame.items()}


def _escape(text: str) -> str:
    return NOT_XML.sub("\ufffd", text).translate(XML_ESCAPES)


def _xml_ids(network: Network) -> list[str]:
    units = network.units.tolist()
    if bad := next((unit for unit in units if NOT_XML.search(unit)), None):
        raise InputError(
            f"The id {bad!r} has a control character, which XML cannot hold. Rename it, or save as CSV."
        )
    return [unit.translate(XML_ESCAPES) for unit in units]


def _xml_type(column: pd.Series) -> str:
    if is_bool_dtype(column):
        return "boolean"
    return "long" if is_integer_dtype(column) else "double" if is_float_dtype(column) else "string"


def _xml_values(columns: dict[str, pd.Series], size: int) -> Iterator[list[tuple[int, str]]]:
    """For each unit, the number and the text of every column that it has a value in."""
    texts = [
        (pc.utf8_lower(column_texts(column)) if is_bool_dtype(column) else column_texts(column)).to_pylist()
        for column in columns.values()
    ]
    for unit in range(size):
        yield [(key, _escape(column[unit])) for key, column in enumerate(texts) if column[unit]]


def _xml_edges(network: Network, units: list[str]) -> Iterator[tuple[str, float | None]]:
    weights = [None] * len(network.sources) if network.weights is None else network.weights.tolist()
    sources, targets = network.sources.tolist(), network.targets.tolist()
    for source, target, weight in zip(sources, targets, weights, strict=True):
        yield f'source="{units[source]}" target="{units[target]}"', weight


def _xml_file(lines: list[str]) -> bytes:
    return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', *lines, ""]).encode()
