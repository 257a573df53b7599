"""The regression that designs are scored by, and that trials, real or simulated, are analysed by.

The columns that depend on the assignment are t_j and its exposures, for each treated arm j. The fixed columns
(1, d, covariates, strata, chances) are projected out of them (Frisch–Waugh–Lovell). Every estimate is then
w·y, with weights w = X(X'X)⁻¹c. It works on many assignments at once, or on many outcomes of one.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from netdesign_core.design.arrays import Arms, Floats, Groups
from netdesign_core.design.criteria.precision import (
    DEFAULT_EXPOSURE,
    ESTIMANDS,
    EXPOSURES,
    LINEAR_EXPOSURE,
    Exposed,
)
from netdesign_core.lazy import cached_property
from netdesign_core.network.model import Network

_IDLE = 1e-11  # A column is idle when less than this share of its square is left after the others.


@dataclass(frozen=True, eq=False)
class FixedColumns:
    """An orthonormal basis of the columns that no redraw changes. Strata never become dense columns."""

    dense: Floats  # column, row
    strata: sparse.csr_array | None  # stratum, row

    @classmethod
    def of(cls, columns: Floats, strata: Groups | None) -> "FixedColumns":
        n_rows = columns.shape[1]
        basis = cls(np.full((1, n_rows), n_rows**-0.5), None)
        if strata is not None:
            _, codes, sizes = np.unique(strata, return_inverse=True, return_counts=True)
            basis = cls(
                np.empty((0, n_rows)), sparse.csr_array((sizes[codes] ** -0.5, (codes, range(n_rows))))
            )
        # Centred before they are scaled, so that a year or a date does not look constant.
        centred = columns - columns.mean(axis=1, keepdims=True)
        lengths = np.linalg.norm(centred, axis=1)
        varies = lengths > 1e-10 * np.linalg.norm(columns, axis=1)
        left = basis.remove_from(centred[varies] / lengths[varies, None])
        values, vectors = np.linalg.eigh(left @ left.T)
        live = values > _IDLE
        orthonormal = (vectors[:, live] / np.sqrt(values[live])).T @ left
        return cls(np.concatenate([basis.dense, orthonormal]), basis.strata)

    def remove_from(self, values: Floats) -> Floats:
        """What is left of each vector along the last axis."""
        flat = values.reshape(-1, values.shape[-1])
        left = (flat @ self.dense.T) @ self.dense
        np.subtract(flat, left, out=left)
        if self.strata is not None:
            left -= (self.strata.T @ (self.strata @ flat.T)).T
        return left.reshape(values.shape)

    def coordinates(self, values: Floats) -> Floats:
        flat = values.reshape(-1, values.shape[-1])
        parts = flat @ self.dense.T
        if self.strata is not None:
            parts = np.concatenate([parts, (self.strata @ flat.T).T], axis=1)
        return parts.reshape(*values.shape[:-1], -1)

    @cached_property
    def leverage(self) -> Floats:
        in_stratum = 0 if self.strata is None else self.strata.power(2).sum(axis=0)
        return np.square(self.dense).sum(axis=0) + in_stratum


@dataclass(frozen=True, eq=False)
class Regression:
    """Which columns and rows the regression has. Arrays cover all units, whether they are rows or not.

    The columns that depend on the assignment come in this order, each but the last once for every treated
    arm: the unit's own treatment, the columns of `exposure`, that of `by_degree`, and `more_columns`.
    """

    network: Network
    n_arms: int
    exposure: str | None = LINEAR_EXPOSURE  # A key of EXPOSURES. None ignores the network, degrees too.
    # The units with an outcome, or by default all in the trial. The rest still expose their neighbours.
    rows: NDArray[np.bool_] | None = None
    covariates: Floats | None = None  # column, unit
    strata: Groups | None = None
    chances: Floats | None = None  # arm, unit. Where they differ among units, p, A·p and A·p/d are columns.
    by_degree: bool = False  # Adds t·(d − d̄), so that effects that grow with degree are not spillover.
    more_columns: Callable[[Exposed], Floats] | None = None  # Gives them by draw, column and unit.
    # What is estimated, in place of `effect_contrasts` and with its axes. Columns beyond theirs count 0.
    contrasts: Floats | None = None
    is_cluster_trial: bool = False  # The default exposure then ignores the network, and gives no split.

    def __post_init__(self) -> None:
        if self.rows is None:
            object.__setattr__(self, "rows", self.network.eligible)

    @property
    def population(self) -> NDArray[np.bool_] | slice:
        """The units that the effects are means over: all in the trial."""
        return slice(None) if self.network.eligible is None else self.network.eligible

    @property
    def _modelled(self) -> str | None:
        """The exposure that has columns."""
        return None if self.is_cluster_trial and self.exposure == DEFAULT_EXPOSURE else self.exposure

    def with_exposure(self, exposure: str | None) -> "Regression":
        """The effects under another exposure, set up once. None is the difference in means, within strata."""
        if exposure == self.exposure:
            return self
        if exposure is None:
            other = Regression(self.network, self.n_arms, None, self.rows, strata=self.strata)
        else:
            other = replace(self, exposure=exposure, contrasts=None)
        return self._by_exposure.setdefault(exposure, other)

    @cached_property
    def _by_exposure(self) -> dict[str | None, "Regression"]:
        return {}

    def effect_contrasts(self, units: NDArray[np.bool_] | None = None) -> Floats:
        """The three effects as means over these units, by estimand, treated arm and column."""
        direct, spillover = np.array([(each.direct, each.spillover) for each in ESTIMANDS.values()]).T
        everyone = self.network.degrees[self.population]
        degrees, weights = everyone if units is None else self.network.degrees[units], [direct]
        if self.exposure and not self._modelled:
            weights = [np.where(direct * spillover > 0, 1.0, np.nan)]
        elif not self.network.n_edges:  # There is no spillover to estimate.
            weights = [np.where(direct > 0, 1.0, np.nan)]
        for column in EXPOSURES[self._modelled].columns if self._modelled else ():
            weights.append(spillover * column.if_all_treated(degrees).mean())
        if self.by_degree:
            weights.append(direct * (degrees.mean() - everyone.mean()))
        return np.concatenate([each[:, None, None] * np.eye(self.n_arms - 1) for each in weights], axis=2)

    def on_rows(self, values: NDArray) -> NDArray:
        return values if self.rows is None else np.compress(self.rows, values, axis=-1)

    @cached_property
    def fixed(self) -> FixedColumns:
        network = self.network
        columns = [network.degrees[None] if self._modelled else np.empty((0, network.n_units))]
        if self.covariates is not None:
            columns.append(self.covariates)
        chances = self.chances if self._modelled == self.exposure else None
        if chances is not None and np.ptp(chances[:, self.population], axis=1).max() > 1e-12:
            expected = Exposed(network, chances[None, 1:])
            columns += [expected.treated[0], expected.count[0], expected.share[0]]
        strata = None if self.strata is None else self.on_rows(self.strata)
        return FixedColumns.of(self.on_rows(np.concatenate(columns)), strata)

    @property
    def blocks(self) -> list[Callable[[Exposed], Floats]]:
        """What gives the columns that depend on the assignment, by draw, column and unit."""
        blocks: list[Callable[[Exposed], Floats]] = [_treated]
        if self._modelled:
            blocks += [column.values for column in EXPOSURES[self._modelled].columns]
        if self.by_degree:
            blocks.append(_treated_by_degree)
        return [*blocks, self.more_columns] if self.more_columns else blocks

    @cached_property
    def estimated(self) -> Floats:
        return self.effect_contrasts() if self.contrasts is None else self.contrasts

    def solve(self, draws: Arms | Exposed, baselines: Floats | None = None) -> "Solved":
        """`baselines` is one more covariate, with a row for each draw, as in simulated trials."""
        exposed = draws if isinstance(draws, Exposed) else Exposed.of(self.network, draws, self.n_arms)
        columns = [block(exposed) for block in self.blocks]
        if baselines is not None:
            centred = baselines - baselines.mean(axis=1, keepdims=True)
            columns.append((centred * (np.ptp(baselines, axis=1, keepdims=True) > 0))[:, None])
        return Solved.of(self.fixed, self.on_rows(np.concatenate(columns, axis=1)), self.estimated)


def _treated(exposed: Exposed) -> Floats:
    return exposed.treated


def _treated_by_degree(exposed: Exposed) -> Floats:
    degrees, eligible = exposed.network.degrees, exposed.network.eligible
    return exposed.treated * (degrees - (degrees if eligible is None else degrees[eligible]).mean())


def factorise(raw: Floats, along_fixed: Floats, contrasts: Floats) -> tuple[Floats, Floats]:
    """Returns `Solved`'s whitening and loadings, from each draw's X'X and the fixed columns' part of it.

    Idle columns drop out, as with a pseudo-inverse.
    """
    squares = np.einsum("bii->bi", raw)
    scale = 1 / np.sqrt(np.where(squares > 1e-200, squares, 1))
    values, vectors = np.linalg.eigh((raw - along_fixed) * scale[:, :, None] * scale[:, None, :])
    live = values > _IDLE
    whitening = vectors * scale[:, :, None] * (live / np.sqrt(np.where(live, values, 1)))[:, None, :]

    flat = np.zeros((contrasts[..., 0].size, raw.shape[1]))
    flat[:, : contrasts.shape[-1]] = contrasts.reshape(len(flat), -1)
    scaled = flat * scale[:, None, :]
    along_idle = np.square((scaled @ vectors) * ~live[:, None, :]).sum(axis=2)
    lost = along_idle > 1e-12 * np.square(scaled).sum(axis=2)
    loadings = np.where(lost[..., None], np.nan, flat @ whitening)
    return whitening, loadings.reshape(len(raw), *contrasts.shape[:2], -1)


def gram(columns: Floats) -> Floats:
    """X'X for each draw."""
    return columns @ columns.transpose(0, 2, 1)


@dataclass(frozen=True, eq=False)
class Solved:
    """The regression for each of many draws, before any outcome. NaN marks what cannot be estimated.

    Outcomes are a matrix: a row for each draw or, for a single draw, any number of rows, which then share
    its factorisation. The first axis of a result follows those rows.
    """

    fixed: FixedColumns
    columns: Floats  # draw, column, row
    whitening: Floats  # draw, column, axis: makes the columns orthonormal, once the fixed ones are removed.
    loadings: Floats  # draw, estimand, treated arm, axis

    @classmethod
    def of(cls, fixed: FixedColumns, columns: Floats, contrasts: Floats) -> "Solved":
        return cls(fixed, columns, *factorise(gram(columns), gram(fixed.coordinates(columns)), contrasts))

    @property
    def variances(self) -> Floats:
        """c'(X'X)⁻¹c = ‖w‖², by draw, estimand and treated arm."""
        return np.square(self.loadings).sum(axis=-1)

    @cached_property
    def basis(self) -> Floats:
        """By draw, axis and row: orthonormal, and orthogonal to the fixed columns."""
        return self._combined(np.eye(self.columns.shape[1]))

    @property
    def weights(self) -> Floats:
        """Each estimate is these times the outcomes. Axes: draw, estimand, treated arm, row."""
        flat = self.loadings.reshape(len(self.columns), -1, self.columns.shape[1])
        return self._combined(flat).reshape(*self.loadings.shape[:3], -1)

    @property
    def leverage(self) -> Floats:
        return self.fixed.leverage + np.einsum("bcu,bcu->bu", self.basis, self.basis)

    def estimates(self, outcomes: Floats) -> Floats:
        """By row of the outcomes, estimand and treated arm."""
        return np.einsum("beac,bc->bea", self.loadings, self._coordinates(outcomes))

    def residuals(self, outcomes: Floats) -> Floats:
        coefficients = self.whitening @ self._coordinates(outcomes)[..., None]
        return self.fixed.remove_from(outcomes - (coefficients.transpose(0, 2, 1) @ self.columns)[:, 0])

    def weights_times(self, vectors: Floats) -> Floats:
        """w·v by draw, estimand, treated arm and vector, without forming w.

        The fixed columns must have been removed from the vectors.
        """
        n_draws, n_columns, n_rows = self.columns.shape
        products = (self.columns.reshape(-1, n_rows) @ vectors.T).reshape(n_draws, n_columns, -1)
        return self.loadings @ (self.whitening.transpose(0, 2, 1) @ products)[:, None]

    def _coordinates(self, outcomes: Floats) -> Floats:
        products = self.columns @ self.fixed.remove_from(outcomes)[..., None]
        return (self.whitening.transpose(0, 2, 1) @ products)[..., 0]

    def _combined(self, amounts: Floats) -> Floats:
        """Sums of the basis's vectors, in these amounts (draw, sum, axis)."""
        return self.fixed.remove_from(amounts @ self.whitening.transpose(0, 2, 1) @ self.columns)


def variances(network: Network, draws: Arms, n_arms: int) -> Floats:
    """Under independent noise: the mean over the treated arms, by draw and estimand. Infinite if none."""
    by_arm = Regression(network, n_arms).solve(draws).variances
    return np.where(np.isnan(by_arm), np.inf, by_arm).mean(axis=2)
