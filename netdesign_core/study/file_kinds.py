"""Tells what a file is, so that one given in the wrong place can be sent to the right one."""

import io
import zipfile

from netdesign_core.design.criteria.tau import MAX_ARMS
from netdesign_core.effects.analysis.inputs.column_names import suggests
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.network.reading import match_units, read
from netdesign_core.study.file import SUFFIX
from netdesign_core.study.file.archive import HEADER, bundled_study
from netdesign_core.tables import Table, read_table, vocabulary

KINDS = {
    "network": "a network",
    "study": "a saved study",
    "results": "a trial's results",
    "units": "a table of units",
    "pins": "a table of fixed assignments",
}
_MOST_BYTES, _HEAD_BYTES = 2_000_000, 200_000
_LIKE_ANY_TABLE = ("edges", "membership", "adjacency", "places", "units")  # Most tables can be read so.


def other_kind(data: bytes, name: str, expected: str, network: Network) -> str | None:
    """Returns the key of KINDS that the file plainly is, if it is not the `expected` one.

    `network` is the one in use, whose ids tell a table of its units from a file of links.
    """
    if _is_study(data, name):
        return None if expected == "study" else "study"
    head = _head(data)
    if head is None:
        return None
    try:
        table = read_table(head, name)
    except InputError:
        table = None
    has_arms = table is not None and _has_arms(table)
    has_outcomes = table is not None and has_arms and _has_outcomes(table)
    lists_units = table is not None and _lists_units(table, network)
    fits = {"network": not (has_arms or lists_units), "results": has_arms, "study": False}
    if fits.get(expected, (has_arms or lists_units) and not has_outcomes):
        return None
    if _has_links(head, name, table):
        # A survey can hold its people's attributes, arms and outcomes too.
        return None if expected == "network" or (lists_units and expected == "units") else "network"
    kind = "results" if has_outcomes else None
    if table is not None and kind is None and lists_units:
        kind = "pins" if has_arms and table.frame.shape[1] == 2 else "units"
    elif kind is None and has_arms:
        kind = "results"
    # Results whose columns have unusual names look like a table of units.
    return None if kind == expected or (expected, kind) == ("results", "units") else kind


def _is_study(data: bytes, name: str) -> bool:
    try:
        if name.lower().endswith(SUFFIX):
            return True
        archive = zipfile.ZipFile(io.BytesIO(data))
        return HEADER in archive.namelist() or bundled_study(archive) is not None
    except Exception:  # Whatever is not a sound zip file is not a study under another name.
        return False


def _head(data: bytes) -> bytes | None:
    """A large text is judged by its first rows. A large file of another kind is not judged."""
    if len(data) <= _MOST_BYTES:
        return data
    head = data[:_HEAD_BYTES]
    return None if b"\0" in head else head.rpartition(b"\n")[0]


def _has_arms(table: Table) -> bool:
    return any(
        suggests(name, "arm") and 2 <= cells.nunique() <= 3 * MAX_ARMS for name, cells in table.frame.items()
    )


def _has_outcomes(table: Table) -> bool:
    return any(suggests(name, "outcome") for name in table.frame)


def _lists_units(table: Table, network: Network) -> bool:
    """Whether just one column holds the network's ids, once each, under a header that names a person."""
    if not table.has_header or vocabulary.named_ends(list(table.frame)) is not None:
        return False
    holding = [
        name
        for name, cells in table.frame.iloc[:, :30].items()
        if (match_units(network, cells) >= 0).mean() > 0.8
    ]
    people = [name for name in holding if vocabulary.means(name, vocabulary.PERSON)]
    return len(people) == 1 and table.frame[people[0]].is_unique


def _has_links(data: bytes, name: str, table: Table | None) -> bool:
    try:
        reading = read(data, name)
    except InputError:
        return False
    if table is None or reading.options.form not in _LIKE_ANY_TABLE:
        return True
    is_pairs = (
        not table.has_header and table.frame.shape[1] == 2 and table.frame.iloc[:, 1].nunique() > MAX_ARMS
    )
    return is_pairs or vocabulary.named_ends(list(table.frame)) is not None
