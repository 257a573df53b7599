"""The Network type."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import Any, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from netdesign_core.cache import Result, size_of, turn
from netdesign_core.errors import InputError, check_choice
from netdesign_core.network.geometry import Places
from netdesign_core.network.limits import check_size
from netdesign_core.runner import checkpoint
from netdesign_core.tables.body import find_column
from netdesign_core.tables.columns import Column, typed_column
from netdesign_core.tables.log import quote
from netdesign_core.tables.table import text_column

DIRECTIONS = {
    "ignore": "Links work both ways",
    "names": "A → B means that A names B, so B influences A",
    "reaches": "A → B means that A reaches B, so A influences B",
}


def per_network(compute: Callable[[Network], Result]) -> Callable[[Network], Result]:
    """Keeps a result that follows from the links alone with the network, and with its snapshots."""

    @wraps(compute)
    def look_up(network: Network) -> Result:
        known = network._from_links
        if compute not in known:
            with turn((compute, id(known)), checkpoint):
                if compute not in known:
                    known[compute] = compute(network)
        return cast(Result, known[compute])

    return look_up


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Units and the links between them.

    The links are kept as they were read, with their weights and directions. Everything else sees a simple
    undirected graph, until `using` turns weights or directions on. `attributes` may be edited, and the
    links may not.
    """

    units: pd.Index  # Distinct text ids. A unit's position here is its number everywhere else.
    sources: NDArray[np.int32]  # With `targets`: distinct ordered pairs, sorted, with no self-loops.
    targets: NDArray[np.int32]
    weights: NDArray[np.float64] | None = None  # Positive and finite.
    directed: bool = False  # If not, each pair is stored once, lower position first.
    attributes: pd.DataFrame = field(default_factory=pd.DataFrame)  # Text; a row a unit, "" where unknown.
    name: str = "network"
    notes: tuple[str, ...] = ()
    use_weights: bool = False
    direction: str = "ignore"
    eligible: NDArray[np.bool_] | None = None  # Those in the trial, if not all are. See `with_eligible`.
    places: Places | None = None  # If the units were read with coordinates.
    _from_links: dict[Callable[..., Any], Any] = field(default_factory=dict, init=False)
    _typed_columns: dict[str, tuple[pd.Series, Column]] = field(default_factory=dict, init=False)

    is_sent_once = True  # To Dask's workers, whatever holds it.

    def __post_init__(self) -> None:
        # An edit must reach no other network. The copy is cheap, since Arrow's text is shared and immutable.
        object.__setattr__(self, "attributes", self.attributes.copy())

    @classmethod
    def from_links(
        cls,
        units: Sequence[str] | pd.Index,
        sources: ArrayLike,
        targets: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        directed: bool = False,
        attributes: pd.DataFrame | None = None,
        name: str = "network",
        notes: Sequence[str] = (),
        places: Places | None = None,
    ) -> Network:
        """Build from positions in `units`. Self-loops are dropped, and repeats merged by adding weights."""
        index = pd.Index(units, dtype="str")
        size = len(index)
        tails, heads = np.asarray(sources, dtype=np.int32), np.asarray(targets, dtype=np.int32)
        check_size(name, units=size)
        if not directed:
            tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
        values = np.ones(len(tails), dtype=bool) if weights is None else np.asarray(weights, dtype=float)
        if not (keep := tails != heads).all():
            values, tails, heads = values[keep], tails[keep], heads[keep]
        links = sparse.csr_array((values, (tails, heads)), shape=(size, size)).tocoo(copy=False)
        network = cls(
            index,
            links.row.astype(np.int32, copy=False),
            links.col.astype(np.int32, copy=False),
            None if weights is None else links.data,
            directed,
            pd.DataFrame(index=range(size)) if attributes is None else attributes.reset_index(drop=True),
            name,
            tuple(notes),
            places=places,
        )
        # An arrow and its reverse make one edge, so the stored pairs overcount by at most two.
        check_size(name, edges=links.nnz / 2 if directed else links.nnz)
        return network

    def using(self, *, weights: bool = False, direction: str = "ignore") -> Network:
        """The same network with its weights, its directions, both or neither turned on."""
        check_choice("The direction", direction, DIRECTIONS)
        if weights and self.weights is None:
            raise InputError(f"{self.name} has no weights. Name its weight column, or leave weights off.")
        if direction != "ignore" and not self.directed:
            raise InputError(f"The links of {self.name} have no direction. Leave directions off.")
        if (weights, direction) == (self.use_weights, self.direction):
            return self
        return replace(self, use_weights=weights, direction=direction)

    def with_eligible(self, eligible: NDArray[np.bool_]) -> Network:
        """Returns the network in which only these units can pass treatment on: A becomes A·diag(e)."""
        return self if eligible.all() and self.eligible is None else replace(self, eligible=eligible)

    def among(self, members: NDArray[np.bool_]) -> Network:
        """Returns the network of these units alone, with their attributes and the links between them."""
        parts, key = self._parts, members.tobytes()
        if key not in parts:
            kept = members[self.sources] & members[self.targets]
            positions = (np.cumsum(members) - 1).astype(np.int32)
            parts[key] = replace(
                self,
                units=self.units[members],
                sources=positions[self.sources[kept]],
                targets=positions[self.targets[kept]],
                weights=None if self.weights is None else self.weights[kept],
                attributes=pd.DataFrame(),
                eligible=None,
                places=self.places and self.places.take(members),
            )
        return parts[key]._with_attributes(self.attributes.loc[members].reset_index(drop=True))

    @property
    @per_network
    def _parts(self) -> dict[bytes, Network]:
        return {}

    def snapshot(self) -> Network:
        """Returns a network with the same links, whose attributes no later edit of this one's can change.

        Any attribute that was set to numbers, or has gaps, becomes text like the others.
        """
        texts = {name: self._texts(name) for name in self.attributes}
        return self._with_attributes(pd.DataFrame(texts, index=range(self.n_units)))

    def _with_attributes(self, attributes: pd.DataFrame) -> Network:
        copy = replace(self, attributes=attributes)
        object.__setattr__(copy, "_from_links", self._from_links)
        object.__setattr__(copy, "_typed_columns", self._typed_columns)
        return copy

    def column(self, name: str) -> Column:
        """Returns the attribute of this name, in any case and spacing, with its type."""
        names = list(self.attributes.columns)
        if not names:
            raise InputError(
                f"{self.name} has no column {quote(str(name))}. Add a table of units that has it."
            )
        name = names[find_column(names, name, self.name)]
        texts, known = self._texts(name), self._typed_columns.get(name)
        if known is None or not known[0].equals(texts):
            known = self._typed_columns[name] = texts.copy(), typed_column(texts)
        return known[1]

    def _texts(self, name: str) -> pd.Series:
        values = self.attributes[name]
        if not (values.index.equals(pd.RangeIndex(self.n_units)) or values.index.equals(self.units)):
            raise InputError(
                f"The attributes of {self.name} no longer have one row for each unit, in the units' order."
                " Change their values or columns only, and leave their rows and index as they were."
            )
        if values.dtype == "str" and not values.hasnans:
            return values.reset_index(drop=True)
        return pd.Series(text_column(values).array, name=name)

    @property
    def nbytes(self) -> int:
        """Roughly the memory that it takes, with its matrices."""
        return 100 * self.n_units + 40 * len(self.sources) + size_of(self.attributes)

    @property
    def n_units(self) -> int:
        return len(self.units)

    @property
    def n_edges(self) -> int:
        """The number of linked pairs, whatever their directions."""
        return int(self.adjacency.nnz // 2)

    @property
    def is_plain(self) -> bool:
        return not self.use_weights and self.direction == "ignore"

    @property
    @per_network
    def adjacency(self) -> sparse.csr_array:
        """The simple undirected graph: symmetric, with entries of 1 and sorted 32-bit indices."""
        arrows = self._arrows(np.ones(len(self.sources), dtype=bool))
        return (arrows + arrows.T).tocsr().astype(float)

    @property
    @per_network
    def neighbour_counts(self) -> NDArray[np.int32]:
        return np.diff(self.adjacency.indptr)

    @property
    @per_network
    def influence(self) -> sparse.csr_array:
        """A: entry (i, k) is how much k influences i, scaled to a mean of 1 over the links."""
        if self.eligible is not None:
            matrix = replace(self, eligible=None).influence.copy()
            matrix.data *= self.eligible[matrix.indices]
            matrix.eliminate_zeros()
            return matrix
        if self.is_plain:
            return self.adjacency
        if self.use_weights and self.weights is not None:
            arrows = self._arrows(self.weights / self.weights.max())
        else:
            arrows = self._arrows(np.ones(len(self.sources)))
        matrix = {"ignore": arrows + arrows.T, "names": arrows, "reaches": arrows.T}[self.direction]
        return sparse.csr_array(matrix / matrix.data.mean())

    @property
    @per_network
    def reach(self) -> sparse.csr_array:
        """A transposed: row k lists the units that k influences."""
        is_symmetric = self.direction == "ignore" and self.eligible is None
        return self.influence if is_symmetric else self.influence.T.tocsr()

    @property
    @per_network
    def ties(self) -> sparse.csr_array:
        """The symmetric weights that τ sums: each edge once, or the arrows in both directions added."""
        return self.influence if self.direction == "ignore" else (self.influence + self.reach).tocsr()

    @property
    @per_network
    def degrees(self) -> NDArray[np.float64]:
        """d: the total influence on each unit, which in a plain network is its number of neighbours."""
        return np.asarray(self.influence.sum(axis=1), dtype=float)

    @property
    @per_network
    def fingerprint(self) -> str:
        """SHA-256 of the ids, in order, and of the links as they are used."""
        digest = hashlib.sha256("\0".join(self.units.tolist()).encode("utf-8", "replace"))
        digest.update(self.influence.indptr.astype("<i4").tobytes())
        digest.update(self.influence.indices.astype("<i4").tobytes())
        if self.use_weights:
            digest.update(self.influence.data.astype("<f4").tobytes())
        return digest.hexdigest()

    def _arrows(self, values: NDArray[Any]) -> sparse.csr_array:
        return sparse.csr_array((values, (self.sources, self.targets)), shape=(self.n_units, self.n_units))

    def __getstate__(self) -> dict[str, Any]:
        # Workers rebuild the matrices faster than they could receive them.
        return vars(self) | {"_from_links": {}, "_typed_columns": {}}

    def __repr__(self) -> str:
        return f"Network({self.name!r}: {self.n_units:,} units, {self.n_edges:,} links)"
