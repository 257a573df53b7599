"""The regression that a trial is analysed by, and the variance that a design gives it.

X = [1, d, t_j, A·t_j], with a pair of columns for each treated arm j. Each effect is c'·coefficients, so its
variance is σ²·c'(X'X)⁻¹c, known before anyone is treated. Everything here works on many designs at once.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from netdesign_core.design.arrays import Arms, Floats
from netdesign_core.network.model import Network

EXPOSURES = {
    "count": "Number of treated neighbours",
    "share": "Share of neighbours treated",
    "both": "Both number and share",
}


@dataclass(frozen=True)
class Estimand:
    label: str
    phrase: str
    direct: float  # Whether it includes the unit's own treatment,
    spillover: float  # and whether it includes that of all the others.


ESTIMANDS = {
    "tte": Estimand("Total effect", "the effect of treating everyone", 1.0, 1.0),
    "ate": Estimand("Direct effect", "the direct effect", 1.0, 0.0),
    "aie": Estimand("Spillover", "the spillover", 0.0, 1.0),
}


@dataclass(frozen=True)
class Exposed:
    """Who is treated, and how much of their neighbourhood. Axes: design, treated arm, unit."""

    network: Network
    treated: Floats
    count: Floats

    @classmethod
    def of(cls, network: Network, draws: Arms, n_arms: int) -> "Exposed":
        treated = (draws[:, None, :] == np.arange(1, n_arms, dtype=np.int8)[:, None]).astype(float)
        return cls(network, treated, spread(network.influence, treated))

    @property
    def share(self) -> Floats:
        return self.count / np.where(self.network.degrees > 0, self.network.degrees, 1)


def spread(matrix: sparse.csr_array, values: Floats) -> Floats:
    """The sparse matrix times each vector along the last axis."""
    flat = values.reshape(-1, values.shape[-1])
    return np.ascontiguousarray((matrix @ flat.T).T).reshape(values.shape)


def regressors(exposed: Exposed, exposure: str, baseline: Floats | None = None) -> tuple[Floats, Floats]:
    """X' without the intercept (design, column, unit), and the contrasts (estimand, treated arm, column)."""
    degrees = exposed.network.degrees
    n_draws, n_treated, n_units = exposed.treated.shape
    direct = np.array([estimand.direct for estimand in ESTIMANDS.values()])
    spillover = np.array([estimand.spillover for estimand in ESTIMANDS.values()])

    blocks = [(exposed.treated, direct)]
    if exposure != "share":
        blocks.append((exposed.count, spillover * degrees.mean()))
    if exposure != "count":
        blocks.append((exposed.share, spillover * (degrees > 0).mean()))
    controls = [degrees] if baseline is None else [degrees, baseline]

    columns = [values for values, _ in blocks]
    columns += [np.broadcast_to(values, (n_draws, n_units))[:, None] for values in controls]
    contrasts = [weight[:, None, None] * np.eye(n_treated) for _, weight in blocks]
    contrasts.append(np.zeros((len(ESTIMANDS), n_treated, len(controls))))
    return np.concatenate(columns, axis=1), np.concatenate(contrasts, axis=2)


@dataclass(frozen=True)
class Solved:
    """X as orthonormal rows `basis`, and each contrast in that basis. NaN marks what cannot be estimated."""

    basis: Floats  # design, column, unit
    loadings: Floats  # design, estimand, treated arm, column

    @property
    def variances(self) -> Floats:
        """c'(X'X)⁻¹c, by design, estimand and treated arm."""
        return np.square(self.loadings).sum(axis=-1)

    @property
    def weights(self) -> Floats:
        """Each estimate is these weights times the outcomes. Axes: design, estimand, treated arm, unit."""
        flat = self.loadings.reshape(len(self.basis), -1, self.basis.shape[1]) @ self.basis
        return flat.reshape(*self.loadings.shape[:3], -1)


def solve(columns: Floats, contrasts: Floats) -> Solved:
    """Centring stands in for the intercept. Idle columns drop out, as with a pseudo-inverse."""
    means = columns.mean(axis=2, keepdims=True)
    centred = columns - means
    gram = centred @ centred.transpose(0, 2, 1)
    squares = np.einsum("bii->bi", gram)
    varies = squares > 1e-20 * columns.shape[2] * np.square(means[..., 0]) + 1e-200
    scale = varies / np.sqrt(np.where(varies, squares, 1))
    values, vectors = np.linalg.eigh(gram * scale[:, :, None] * scale[:, None, :])
    live = values > 1e-11
    whiten = vectors * scale[:, :, None] * (live / np.sqrt(np.where(live, values, 1)))[:, None, :]

    flat = contrasts.reshape(-1, contrasts.shape[-1])
    scaled = flat * np.where(varies, scale, 1)[:, None, :]
    lost = np.square((scaled @ vectors) * ~live[:, None, :]).sum(axis=2) > 1e-12 * np.square(scaled).sum(
        axis=2
    )
    loadings = np.where(lost[..., None], np.nan, flat @ whiten)
    return Solved(whiten.transpose(0, 2, 1) @ centred, loadings.reshape(len(columns), *contrasts.shape))


def variances(network: Network, draws: Arms, n_arms: int) -> Floats:
    """The mean over the treated arms, by design and estimand. Infinite where there is no estimate."""
    by_arm = solve(*regressors(Exposed.of(network, draws, n_arms), "count")).variances
    return np.where(np.isnan(by_arm), np.inf, by_arm).mean(axis=2)


def effective_size(variance: float, n_arms: int) -> float:
    """The size of the trial without spillover that is as precise: 4/variance for two arms. At most n."""
    return float((1 + np.sqrt(n_arms - 1)) ** 2 / variance)


def batch_size(network: Network, n_arms: int) -> int:
    """How many designs to hold at once: enough to keep NumPy busy, few enough to stay in the cache."""
    return max(1, min(125, 40_000 // (network.n_units * (n_arms - 1))))
