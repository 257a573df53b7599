"""Links made into a network, with a count of all that was merged or dropped."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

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
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.tables import vocabulary
from netdesign_core.tables.cells import all_digits, distinct, loose, matches, strings, whole_ids
from netdesign_core.tables.log import Answer, Log, quote, quoted, row_list
from netdesign_core.wording import counted, listed

UNUSABLE_WEIGHTS = "The weight is blank, negative or not a number"


def assemble(links: Links, options: ReadOptions, log: Log) -> tuple[Network, dict[str, int]]:
    _ask_about_rounding(links.units, log)
    if not all_digits(links.units):
        links = _with_whole_ids(links, log)
        links = _with_similar_ids(links, options.merge_similar, log)
    links = _with_respondents(links, options, log)
    if not all_digits(links.units):
        _point_out_odd_ids(links.units, log)
    links, zeros = _with_usable_weights(links, log)
    loops = links.sources == links.targets
    if loop_count := int(loops.sum()):
        log.note(f"Dropped {counted(loop_count, 'self-loop')}{_where(links, loops)}; the units are kept.")
    if loop_count > max(2, len(loops) / 2):
        log.ask(
            "Most rows link a unit to itself, and were dropped. Do two columns hold the same person?",
            flags="--source and --target",
        )
    links = links.select(~loops)
    if not (len(links.sources) or links.may_be_empty or links.radii):
        cure = "Check that this is the file of links, or choose its form and columns."
        problem = f"{log.name} has no links between two different units."
        raise InputError(" ".join([problem, *log.notes, cure]))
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
            places=links.places,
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
        "self-loops": loop_count,
        "zero weights": zeros,
        "incomplete rows": links.incomplete,
    }
    return network, counts


def _where(links: Links, chosen: NDArray[np.bool_]) -> str:
    return "" if links.rows is None else f" ({row_list(np.unique(links.rows[chosen]))})"


def _with_respondents(links: Links, options: ReadOptions, log: Log) -> Links:
    if links.respondents is None or links.respondents.all():
        return links
    others = links.units.filter(~links.respondents)
    who = f"{counted(len(others), 'unit')} named by others only"
    names = listed([quote(name) for name in others[:4].to_pylist()], len(others), 4)
    if options.respondents_only:
        log.note(f"Dropped {who}: {names}.")
        return links.keep_units(links.respondents)
    if options.fix_spelling:  # Where names were mistyped, those that match nobody are in doubt too.
        log.ask_about_content(
            f"The network still has {who}: {names}. Are they in the trial?",
            Answer("Keep respondents only", respondents_only=True),
        )
    else:
        log.note(f"Kept {who}: {names}. To leave them out, keep respondents only.")
    return links


def _ask_about_rounding(units: pa.Array, log: Log) -> None:
    rounded = units.filter(pc.is_in(units, strings(log.rounded))) if log.rounded else units[:0]
    if not len(rounded) and not all_digits(units):
        rounded = units.filter(pc.match_substring(units, "E+"))
        rounded = rounded.filter(matches(rounded, r"^[0-9]([.,][0-9]{1,14})?E\+[1-9][0-9]$"))
    if len(rounded):
        log.ask_about_content(
            f"The id {quote(rounded[0].as_py())} looks like a long number that a spreadsheet has rounded, "
            "which can make two people one. Are the ids whole? If not, export them again as text."
        )


def _with_whole_ids(links: Links, log: Log) -> Links:
    ids = whole_ids(links.units)
    if ids is links.units:
        return links
    log.note("Ids written as decimals, such as 7.0, were read as whole numbers.")
    return replace(links, units=ids).merge(distinct(ids)[1])


def _with_similar_ids(links: Links, merge: bool, log: Log) -> Links:
    folded = loose(links.units)
    if folded.equals(links.units):
        return links
    keys, places = distinct(folded)
    if len(keys) == len(places):
        return links
    shared = np.bincount(places)[places] > 1
    groups: dict[int, list[str]] = {}
    for place, unit in zip(places[shared].tolist(), links.units.filter(shared).to_pylist(), strict=True):
        groups.setdefault(place, []).append(unit)
    similar = list(groups.values())
    examples = listed([" / ".join(map(quote, group[:4])) for group in similar[:3]], len(similar), 3)
    if merge:
        log.note(f"Merged ids that differ only in case, spacing or a final dot: {examples}.")
        return links.merge(places)
    log.ask_about_content(
        f"Some ids differ only in case, spacing or a final dot, and count as different units: {examples}. "
        "Are they the same?",
        Answer("Merge them", merge_similar=True),
    )
    return links


def _point_out_odd_ids(units: pa.Array, log: Log) -> None:
    blanks = strings([*vocabulary.MISSING, "#ref!", "#value!", "#name?"])
    if missing := units.filter(pc.is_in(pc.ascii_lower(units), blanks)).to_pylist():
        log.note(
            f"Ids are text, so {quoted(missing)} counts as a unit. If it means nobody, list it as missing."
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
    if zeros := int(zero.sum()):
        log.note(f"Dropped {counted(zeros, 'link')} of weight zero{_where(links, zero)}; the units are kept.")
    if unusable.any():
        log.ask(
            f"{UNUSABLE_WEIGHTS} for {counted(int(unusable.sum()), 'link')}"
            f"{_where(links, unusable)}. Those links are kept, but no weights are. "
            "Are they real links? To use weights, make each one a number from 0 up.",
            Answer("Read no weights", weight="none"),
        )
        links = replace(links, weights=None)
    return links.select(~zero), zeros


def _count_edges(links: Links) -> int:
    ends = np.minimum(links.sources, links.targets), np.maximum(links.sources, links.targets)
    return int(sparse.csr_array((np.ones(len(ends[0]), dtype=bool), ends), shape=(len(links.units),) * 2).nnz)
