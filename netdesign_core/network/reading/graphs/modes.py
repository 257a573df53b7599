"""Nodes that are not people: the clubs of a two-mode network, and the containers of a nested one."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from netdesign_core.network.limits import check_size
from netdesign_core.network.reading.links import Links
from netdesign_core.network.reading.options import ReadOptions
from netdesign_core.network.reading.relations import with_chosen_relations
from netdesign_core.tables.log import Answer, Log, quoted
from netdesign_core.wording import counted


def without_containers(links: Links, places: set[int], options: ReadOptions, log: Log) -> Links:
    containers = np.isin(np.arange(len(links.units)), list(places))
    names = quoted(links.units.filter(containers).to_pylist(), 4)
    lost = int(np.count_nonzero(containers[links.sources] | containers[links.targets]))
    if lost and options.nodes is None:
        log.ask_about_content(
            f"Nodes that hold other nodes ({names}) were left out, with their {counted(lost, 'link')}. "
            "Are they units?",
            Answer("They are only groups", nodes="people"),
            Answer("Keep them as units", nodes="all"),
        )
    else:
        log.note(f"Nodes that hold other nodes ({names}) are groups, not units.")
    return _without_blank_attributes(links.keep_units(~containers))


def one_mode(links: Links, declared: set[int], options: ReadOptions, log: Log, *, nested: bool) -> Links:
    """Returns a two-mode network as one of its modes, linked by what they share. Others are left alone."""
    second = np.isin(np.arange(len(links.units)), list(declared)) if declared else _marked_mode(links)
    if second is None:
        if options.nodes is not None and not (nested and options.nodes != "groups"):
            log.note(f"{log.name} does not have two modes, so the choice of nodes had no effect.")
        return links
    people, groups = (quoted(links.units.filter(mode).to_pylist(), 2) for mode in (~second, second))
    if options.nodes is None and not declared:
        log.ask_about_content(
            f"Every link joins one kind of node ({people}) to another ({groups}), and both were kept as "
            "units. Is only one kind to be treated, linked by what they share?",
            Answer("Keep the first kind", nodes="people"),
            Answer("Keep the second kind", nodes="groups"),
            Answer("Keep both", nodes="all"),
        )
    if options.nodes == "all" or (options.nodes is None and not declared):
        return links
    if options.nodes == "groups":
        second, people, groups = ~second, groups, people
    log.note(
        f"The network has two modes. The units are {people}, and are linked when they share one of {groups}. "
        "A link's weight is how many they share."
    )
    links = with_chosen_relations(links, options, log)
    return _without_blank_attributes(_projected(links, second, options, log))


def _marked_mode(links: Links) -> NDArray[np.bool_] | None:
    """NetworkX marks the second mode in "bipartite", and igraph in "type"."""
    for name in links.attributes.columns.intersection(["bipartite", "type"]):
        values = links.attributes[name].str.lower()
        second = values.isin(["1", "true"]).to_numpy()
        crossing = (second[links.sources] != second[links.targets]).all()
        if values.isin(["0", "1", "false", "true"]).all() and crossing and len(links.sources):
            return np.asarray(second)
    return None


def _projected(links: Links, second: NDArray[np.bool_], options: ReadOptions, log: Log) -> Links:
    if links.weights is not None:
        links = links.select(links.weights != 0)
    crossing, size = links.select(second[links.sources] != second[links.targets]), len(second)
    flipped = second[crossing.sources]
    cells = np.where(flipped, [crossing.targets, crossing.sources], [crossing.sources, crossing.targets])
    members = sparse.csr_array((np.ones(len(flipped), dtype=bool), tuple(cells)), shape=(size, size))
    sizes = np.bincount(members.indices).astype(float)
    check_size(log.name, edges=(sizes * (sizes - 1) / 2).sum())
    shared = sparse.triu(members.astype(np.int32) @ members.astype(np.int32).T, k=1, format="coo")
    direct = links.select(~second[links.sources] & ~second[links.targets])
    return Links(
        links.units,
        np.r_[shared.row, direct.sources],
        np.r_[shared.col, direct.targets],
        None if options.without_weights else np.r_[shared.data, np.ones(len(direct.sources))],
        directed=False,
        attributes=links.attributes,
    ).keep_units(~second)


def _without_blank_attributes(links: Links) -> Links:
    return replace(links, attributes=links.attributes.loc[:, (links.attributes != "").any()])
