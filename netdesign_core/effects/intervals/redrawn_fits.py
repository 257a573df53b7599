"""The one loop that redraws a real trial, for any number of regressions and outcomes.

All regressions take their columns from one set, so each draw is multiplied once by all the vectors that any
of them needs. A further outcome or subgroup then adds a few vectors, and no further pass over the draws.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import sparse

from netdesign_core.design.arrays import Arms, Floats, Groups
from netdesign_core.design.criteria.precision import Exposed, batch_size
from netdesign_core.design.criteria.regression import Regression, factorise, gram
from netdesign_core.effects.trials import Fit
from netdesign_core.runner import Runner, batches, checkpoint
from netdesign_core.seeds import child_seed

_REDRAWS_PER_TASK = 125


class Randomisation(Protocol):
    """How a trial's arms came about."""

    @property
    def redraws(self) -> int:
        """How many an interval can afford."""

    def redraw(self, count: int, seed: int) -> Arms: ...

    def sample(self, runner: Runner) -> Arms:
        """The draws to count the effective number of clusters on."""


def redrawn_products(
    residuals: dict[Fit, Floats], randomisation: Randomisation, count: int, seed: int, runner: Runner
) -> dict[Fit, Floats]:
    """Returns for each fit w_b·w_b, w_b·w and each outcome's w_b·e, by estimand, treated arm and draw."""
    by_regression: dict[Regression, list[Fit]] = {}
    for fit in residuals:
        by_regression.setdefault(fit.regression, []).append(fit)
    stack = _Stack.of([(fits[0], [residuals[fit] for fit in fits]) for fits in by_regression.values()])
    tasks = [(part, seed) for part in batches(count, _REDRAWS_PER_TASK)]
    parts = runner.map(_products, (randomisation, stack), tasks)
    found: dict[Fit, Floats] = {}
    for index, fits in enumerate(by_regression.values()):
        products = np.concatenate([part[index] for part in parts], axis=-1)
        noise = np.split(products[2:], np.cumsum([len(residuals[fit]) for fit in fits])[:-1])
        found |= {fit: np.concatenate([products[:2], own]) for fit, own in zip(fits, noise, strict=True)}
    return found


@dataclass(frozen=True, eq=False)
class _Rows:
    """The rows and strata that several regressions share."""

    units: Groups
    are_left_out: bool  # `units` lists the fewer: the rows, or the units that are not rows.
    strata: sparse.csr_array | None  # stratum, unit

    @classmethod
    def of(cls, regression: Regression) -> "_Rows":
        everyone = np.arange(regression.network.n_units)
        rows, strata = regression.on_rows(everyone), regression.fixed.strata
        if strata is not None:
            shape = (strata.shape[0], len(everyone))
            strata = sparse.csr_array((strata.data, rows[strata.indices], strata.indptr), shape)
        if 2 * len(rows) > len(everyone):
            return cls(np.delete(everyone, rows), True, strata)
        return cls(rows, False, strata)

    def grams(self, columns: Floats, whole: Floats) -> Floats:
        """Returns X'X on these rows, and the strata's part of it. `whole` is X'X on all units."""
        listed = gram(np.take(columns, self.units, axis=2))
        along_strata = np.zeros_like(whole)
        if self.strata is not None:
            means = (self.strata @ columns.reshape(-1, columns.shape[2]).T).T
            along_strata = gram(means.reshape(*columns.shape[:2], -1))
        return np.stack([whole - listed if self.are_left_out else listed, along_strata])


@dataclass(frozen=True, eq=False)
class _Stack:
    regressions: list[Regression]
    rows: list[_Rows]  # One for each regression, and the same object where they share it.
    vectors: Floats  # For each regression its fixed columns, weights and residuals, with 0 off its rows.
    ends: Groups  # Where each regression's vectors end.

    @classmethod
    def of(cls, targets: Sequence[tuple[Fit, list[Floats]]]) -> "_Stack":
        regressions, rows, vectors = [fit.regression for fit, _ in targets], [], []
        known: dict[tuple[bytes, int], _Rows] = {}
        for regression, (fit, residuals) in zip(regressions, targets, strict=True):
            units = regression.on_rows(np.arange(regression.network.n_units))
            key = (units.tobytes(), id(regression.strata))
            rows.append(known.get(key) or known.setdefault(key, _Rows.of(regression)))
            weights = np.nan_to_num(fit.solved.weights[0]).reshape(-1, len(units))
            own = np.concatenate([regression.fixed.dense, weights, *residuals])
            vectors.append(np.zeros((len(own), regression.network.n_units)))
            vectors[-1][:, units] = own
        return cls(regressions, rows, np.concatenate(vectors), np.cumsum([len(own) for own in vectors]))


def _products(shared: tuple[Randomisation, _Stack], task: tuple[range, int]) -> list[Floats]:
    (randomisation, stack), (part, seed) = shared, task
    network, n_arms = stack.regressions[0].network, stack.regressions[0].n_arms
    blocks = list(dict.fromkeys(block for regression in stack.regressions for block in regression.blocks))
    sums, grams = [], {rows: list[Floats]() for rows in stack.rows}
    for batch in batches(len(part), 2 * batch_size(network, n_arms)):
        draws = randomisation.redraw(len(batch), child_seed(seed, "redraw", part.start + batch.start))
        exposed = Exposed.of(network, draws, n_arms)
        values = [block(exposed) for block in blocks]
        columns = np.concatenate(values, axis=1)
        sums.append((columns.reshape(-1, network.n_units) @ stack.vectors.T).reshape(*columns.shape[:2], -1))
        whole = gram(columns)
        for rows, own in grams.items():
            own.append(rows.grams(columns, whole))
        checkpoint()

    owners = np.repeat(np.arange(len(blocks)), [each.shape[1] for each in values])
    by_regression, found = np.split(np.concatenate(sums), stack.ends[:-1], axis=2), []
    for regression, rows, products in zip(stack.regressions, stack.rows, by_regression, strict=True):
        places = np.concatenate([np.flatnonzero(owners == blocks.index(each)) for each in regression.blocks])
        raw, along_strata = np.concatenate(grams[rows], axis=1)[:, :, places[:, None], places]
        found.append(_solved(regression, raw, along_strata, products[:, places]))
    return found


def _solved(regression: Regression, raw: Floats, along_strata: Floats, products: Floats) -> Floats:
    along_dense, others = np.split(products, [len(regression.fixed.dense)], axis=2)
    whitening, loadings = factorise(raw, along_strata + gram(along_dense), regression.estimated)
    effects = loadings.shape[1:3]
    overlaps, noise = np.split(
        loadings @ (whitening.transpose(0, 2, 1) @ others)[:, None], [np.prod(effects)], 3
    )
    same_effect = np.einsum("beaea->bea", overlaps.reshape(len(raw), *effects, *effects))
    found = [np.square(loadings).sum(axis=3)[..., None], same_effect[..., None], noise]
    return np.concatenate(found, axis=3).transpose(3, 1, 2, 0)
