"""The files that an assignment can be taken away as."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from netdesign_core import tables
from netdesign_core.design.model import Design
from netdesign_core.network import writing


@dataclass(frozen=True)
class Export:
    label: str
    write: Callable[[Design, Sequence[str]], bytes]


def _as_graph(writer: Callable[..., bytes]) -> Callable[[Design, Sequence[str]], bytes]:
    return lambda design, names: writer(design.network, design.to_frame(names).filter(["arm", "arm_name"]))


EXPORTS = {
    ".csv": Export("CSV", lambda design, names: tables.table_csv(design.to_frame(names))),
    ".xlsx": Export(
        "Excel",
        lambda design, names: tables.table_excel(
            tables.with_numbers(design.to_frame(names), keep_text=("unit", "arm_name"))
        ),
    ),
    ".graphml": Export("GraphML", _as_graph(writing.network_graphml)),
    ".gexf": Export("GEXF", _as_graph(writing.network_gexf)),
}
