"""Links made into a network, with a count of all that was merged or dropped."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from scipy import sparse

from netdesign_core.errors import InputError
from netdesign_core.network.limits import check_size
from netdesign_core.network.model import Network
from netdesign_core.network.reading.links import Links
from netdesign_core.tables import vocabulary
from netdesign_core.tables.cells import all_digits, distinct, loose, matches, strings, whole_ids
from netdesign_core.tables.log import Log, quote, quoted, row_list
from netdesign_core.wording import counted, listed

Similar = tuple[tuple[str, ...], ...]
UNUSABLE_WEIGHTS = "The weight is blank, negative or not a number"


def assemble(links: Links, merge_similar: bool, log: Log) -> tuple[Network, dict[str, int], Similar]:
    similar: Similar = ()
    if not all_digits(links.units):
        links = _with_whole_ids(links, log)
        links, similar = _find_similar(links, merge_similar, log)
        _point_out_odd_ids(links.units, log)
    links, zeros = _with_usable_weights(links, log)
    loops = links.sources == links.targets
    if loops.any():
        log.note(
            f"Dropped {counted(int(loops.sum()), 'self-loop')}{_where(links, loops)}; the units are kept."
        )
    links = _select(links, ~loops)
    if not len(links.sources):
        cure = "Check that this is the file of links, or choose its form and columns."
        raise InputError(
            " ".join([f"{log.name} has no links between two different units.", *log.notes, cure])
        )
    with ThreadPoolExecutor(1) as aside:  # Each of the two sorts every link.
        edges = aside.submit(_count_edges, links)
        network = Network.from_links(
            pd.Index(links.units, dtype="str"),
            links.sources,
            links.targets,
            links.weights,
            directed=links.directed,
            attributes=links.attributes if len(links.attributes.columns) else None,
            name=log.name,
        )
    repeats = len(links.sources) - len(network.sources)
    mutual = len(network.sources) - edges.result()
    check_size(log.name, edges=edges.result())
    if repeats:
        adding = "" if links.weights is None else ", adding up the weights"
        log.note(f"Merged {counted(repeats, 'repeated link')}{adding}.")
    if mutual:
        log.note(
            f"Links run both ways in {counted(mutual, 'pair')}; each counts once unless directions are on."
        )
    if network.weights is not None and not np.isfinite(network.weights).all():
        raise InputError(f"The weights of {log.name} are too large to add up. Scale them down.")
    counts = {
        "repeats": repeats,
        "directions": mutual,
        "self-loops": int(loops.sum()),
        "zero weights": zeros,
        "incomplete rows": links.incomplete,
    }
    return network, counts, similar


def _where(links: Links, chosen: NDArray[np.bool_]) -> str:
    return "" if links.rows is None else f" ({row_list(np.unique(links.rows[chosen]))})"


def _select(links: Links, keep: NDArray[np.bool_]) -> Links:
    if keep.all():
        return links
    return replace(
        links,
        sources=links.sources[keep],
        targets=links.targets[keep],
        weights=None if links.weights is None else links.weights[keep],
        rows=None if links.rows is None else links.rows[keep],
    )


def _merge(links: Links, places: NDArray[Any]) -> Links:
    """Merge the units that have the same place, under the first one's name."""
    first = np.unique(places, return_index=True)[1]
    return replace(
        links,
        units=links.units.take(first),
        sources=places[links.sources],
        targets=places[links.targets],
        attributes=links.attributes.iloc[first] if len(links.attributes) else links.attributes,
    )


def _with_whole_ids(links: Links, log: Log) -> Links:
    ids = whole_ids(links.units)
    if ids is links.units:
        return links
    rounded = links.units.filter(matches(links.units, r"^[0-9](\.[0-9]{1,5})?E\+[1-9][0-9]$"))
    if len(rounded):
        log.ask(
            f"The id {quote(rounded[0].as_py())} looks like a long number that a spreadsheet has rounded, "
            "which can make two people one. Are the ids whole? If not, export them again as text."
        )
    log.note("Ids written as decimals, such as 7.0, were read as whole numbers.")
    return _merge(replace(links, units=ids), distinct(ids)[1])


def _find_similar(links: Links, merge: bool, log: Log) -> tuple[Links, Similar]:
    folded = loose(links.units)
    if folded.equals(links.units):
        return links, ()
    keys, places = distinct(folded)
    if len(keys) == len(places):
        return links, ()
    shared = np.bincount(places)[places] > 1
    groups: dict[int, list[str]] = {}
    for place, unit in zip(places[shared].tolist(), links.units.filter(shared).to_pylist(), strict=True):
        groups.setdefault(place, []).append(unit)
    similar = tuple(tuple(group) for group in groups.values())
    examples = listed([" / ".join(map(quote, group[:4])) for group in similar[:3]], len(similar), 3)
    if merge:
        log.note(f"Merged ids that differ only in case, spacing or a final dot: {examples}.")
        return _merge(links, places), similar
    log.note(
        f"Some ids differ only in case, spacing or a final dot: {examples}. "
        "They are kept apart unless you merge similar ids."
    )
    return links, similar


def _point_out_odd_ids(units: pa.Array, log: Log) -> None:
    blanks = strings([*vocabulary.MISSING, "#ref!", "#value!", "#name?"])
    missing = units.filter(pc.is_in(pc.ascii_lower(units), blanks)).to_pylist()
    if missing:
        log.note(
            f"Ids are text, so {quoted(missing)} counts as a unit. If it means nobody, blank those cells."
        )
    words = units.filter(~matches(units, r"^-?[0-9]"))
    if len(missing) < len(words) <= min(4, len(units) / 10):
        log.ask(
            f"Nearly all ids are numbers, but not {quoted(words.to_pylist())}. "
            "If that is a remark, delete its row."
        )
    headings = units.filter(matches(units, "(?i)^(source|target|weight|from|to)$")).to_pylist()
    if len(headings) > 1:
        log.ask(f"Are {quoted(headings)} units? If they head a second table, save each table by itself.")
    torn = units.filter(pc.starts_with(units, '"'))
    torn = torn.filter(matches(torn, r'^"[^"]*$'))
    if len(torn):
        log.ask(f"The id {torn[0].as_py()[:60]} opens a quote and does not close it. Is a quote missing?")


def _with_usable_weights(links: Links, log: Log) -> tuple[Links, int]:
    if links.weights is None:
        return links, 0
    zero = links.weights == 0
    unusable = ~(np.isfinite(links.weights) & (links.weights >= 0)) & (links.sources != links.targets)
    if zero.any():
        log.note(
            f"Dropped {counted(int(zero.sum()), 'link')} of weight zero{_where(links, zero)}; the units are "
            "kept."
        )
    if unusable.any():
        log.ask(
            f"{UNUSABLE_WEIGHTS} for {counted(int(unusable.sum()), 'link')}"
            f"{_where(links, unusable)}. Those links are kept, but no weights are. "
            "Are they real links? To use weights, make each one a number from 0 up."
        )
        links = replace(links, weights=None)
    return _select(links, ~zero), int(zero.sum())


def _count_edges(links: Links) -> int:
    ends = np.minimum(links.sources, links.targets), np.maximum(links.sources, links.targets)
    return int(sparse.csr_array((np.ones(len(ends[0]), dtype=bool), ends), shape=(len(links.units),) * 2).nnz)
