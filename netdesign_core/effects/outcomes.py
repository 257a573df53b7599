"""The outcome model: Y_i = α_i + β_i·t_i + Σ γ_ik·t_k + ε_i, summed over the neighbours k of i."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from netdesign_core.design.arrays import Floats
from netdesign_core.design.criteria.precision import ESTIMANDS, Exposed, spread
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.options import Choice, Number, Numbers, check_options, option

LARGEST = 1e9


@dataclass(frozen=True)
class Shape:
    label: str
    description: str
    dose: Callable[[Floats, Floats], Floats]  # From the treated neighbours and the degrees.


SHAPES = {
    "count": Shape(
        "Count (the paper's)", "every treated neighbour adds the same amount", lambda count, _: count
    ),
    "share": Shape(
        "Share",
        "what matters is the share of neighbours treated",
        lambda count, degrees: degrees.mean() * count / np.where(degrees > 0, degrees, 1),
    ),
    "threshold": Shape(
        "Threshold",
        "nothing spreads until more than half of the neighbours are treated",
        lambda count, degrees: degrees.mean() * (count > degrees * (0.5 + 1e-12)),
    ),
    "saturating": Shape(
        "Saturating",
        "each further treated neighbour adds half as much",
        lambda count, degrees: degrees.mean() * (1 - 0.5**count),
    ),
}


_MEAN, _BY_ARM = Number(-LARGEST, LARGEST, 0.25), Numbers(-LARGEST, LARGEST, 0.25, or_one=True)


def _variance(default: float, term: str) -> float:
    help_text = f"How much the {term} varies among units, as a variance."
    return option(default, Number(0, LARGEST, 0.25), "Variance", help_text, subject=f"The {term} variance")


@dataclass(frozen=True)
class OutcomeModel:
    """Means and variances of the baseline α, the direct effect β, the spillover γ per link and the noise ε.

    `direct` and `spillover` are one number for all treated arms, or a tuple with one for each.
    `similarity` is the part of the variance of α and ε that neighbours have in common.
    """

    # On the command line --baseline is a column of the results.
    baseline: float = option(
        1.0, _MEAN, "Baseline", "The outcome's average when no unit is treated.", flag="--baseline-mean"
    )
    baseline_variance: float = _variance(0.25, "baseline")
    direct: float | tuple[float, ...] = option(
        5.0,
        _BY_ARM,
        "Direct effect",
        "The mean effect of a unit's own treatment. Give one value, or one for each treated arm.",
    )
    direct_variance: float = _variance(0.25, "direct effect")
    spillover: float | tuple[float, ...] = option(
        5.0,
        _BY_ARM,
        "Spillover per link",
        "The mean effect of each treated neighbour. Give one value, or one for each treated arm.",
        subject="The spillover",
    )
    spillover_variance: float = _variance(0.25, "spillover")
    noise: float = option(
        0.0, _MEAN, "Noise", "The mean of the random error in each outcome.", flag="--noise-mean"
    )
    noise_variance: float = _variance(1.0, "noise")
    shape: str = option(
        "count",
        Choice(SHAPES),
        "Shape of the spillover",
        "How spillover grows as more neighbours are treated.",
    )
    similarity: float = option(
        0.0,
        Number(0, 1, 0.05),
        "Correlation between neighbours",
        "How much of their baseline and noise neighbours have in common, from 0 to 1.",
        subject="The correlation between neighbours",
    )

    def __post_init__(self) -> None:
        check_options(self)

    def by_arm(self, name: str, n_treated: int) -> Floats:
        means = np.atleast_1d(np.asarray(getattr(self, name), dtype=float))
        if len(means) not in (1, n_treated):
            raise InputError(
                f"There are {len(means)} {name} effects for {n_treated} treated arms. Give one, or one each."
            )
        return np.broadcast_to(means, n_treated)

    def standard_noise(self, network: Network, rng: np.random.Generator, n_trials: int) -> Floats:
        """Standard normals. The common part is a sum of shocks over each unit and its neighbours."""
        own = rng.standard_normal((n_trials, network.n_units))
        if not self.similarity:
            return own
        shocks = rng.standard_normal(own.shape)
        common = (shocks + spread(network.adjacency, shocks)) / np.sqrt(network.neighbour_counts + 1)
        return np.sqrt(1 - self.similarity) * own + np.sqrt(self.similarity) * common

    def effects(self, network: Network, n_treated: int) -> tuple[Floats, Floats]:
        """The mean direct effect and spillover per link, by treated arm and, if they vary, by unit."""
        return self.by_arm("direct", n_treated)[:, None], self.by_arm("spillover", n_treated)[:, None]


@dataclass(frozen=True)
class Outcomes:
    values: Floats  # trial, unit
    baselines: Floats | None = None
    truth: Floats | float = 0.0  # trial, estimand, treated arm

    def untreated(self, _exposed: Exposed, batch: range) -> "Outcomes":
        """These outcomes for a batch of placebo trials, in which the assignment changes nothing."""
        return Outcomes(self.values[batch], None if self.baselines is None else self.baselines[batch])


def draw_outcomes(exposed: Exposed, model: OutcomeModel, rng: np.random.Generator) -> Outcomes:
    network, shape = exposed.network, exposed.treated.shape
    n_trials, n_treated, _ = shape
    baselines, noise = (
        mean + np.sqrt(variance) * model.standard_noise(network, rng, n_trials)
        for mean, variance in ((model.baseline, model.baseline_variance), (model.noise, model.noise_variance))
    )
    direct_means, spillover_means = model.effects(network, n_treated)
    direct = rng.normal(direct_means, np.sqrt(model.direct_variance), shape)
    received, if_all_treated = _spillovers(exposed, model, spillover_means, rng)
    own, others = direct.mean(axis=2), if_all_treated.mean(axis=2)
    truth = np.stack(
        [effect.direct * own + effect.spillover * others for effect in ESTIMANDS.values()], axis=1
    )
    return Outcomes(baselines + noise + (direct * exposed.treated + received).sum(axis=1), baselines, truth)


def _spillovers(
    exposed: Exposed, model: OutcomeModel, means: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """What each unit receives, and what it would if everyone had that arm.

    Only sums of the γ_ik matter, and a sum of normals is normal: two draws a unit replace one a link.
    """
    degrees, shape = exposed.network.degrees, exposed.treated.shape
    # The variance of each sum is that of γ times Σ A_ik², over the treated neighbours or over all.
    treated, everyone = exposed.count, degrees
    if exposed.network.use_weights:
        squares = exposed.network.influence.power(2)
        treated, everyone = spread(squares, exposed.treated), squares.sum(axis=1)
    from_treated = np.sqrt(model.spillover_variance * treated) * rng.standard_normal(shape)
    others = np.maximum(everyone - treated, 0)
    from_others = np.sqrt(model.spillover_variance * others) * rng.standard_normal(shape)
    if model.shape == "count":
        return means * exposed.count + from_treated, means * degrees + from_treated + from_others
    strength = means + (from_treated + from_others) / np.where(degrees > 0, degrees, 1)
    dose = SHAPES[model.shape].dose
    return strength * dose(exposed.count, degrees), strength * dose(degrees, degrees)
